package workload

import (
	"context"
	"math"
	"slices"

	"github.com/ramify/ramify/examples/tsptw/model"
)

// Windows is a tour with time windows, already prepared. Both of its searches are
// beams of width 1, 2, 4 and so on until one is a proof, with no neighbourhoods.
type Windows struct{ *model.Problem }

// Beam finds the cheapest tour with the example's Tree.
func (w Windows) Beam(ctx context.Context, workers int) (Result, error) {
	search := w.Search()
	search.Neighborhood, search.Workers = nil, workers
	outcome, err := search.Minimize(ctx, w.Tours(search.Solution))
	return Result{int(outcome.Cost), outcome.Nodes}, err
}

// Plain finds it with the example's branching, guide and dominance, and no library.
func (w Windows) Plain() Result {
	b := plainBeam{Problem: w.Problem, best: math.MaxInt64, latest: map[model.State]int32{}}
	for width := 1; ; width *= 2 {
		if b.round(width); b.dropped >= b.best {
			return Result{int(b.best), b.nodes}
		}
	}
}

type plainBeam struct {
	*model.Problem
	best, dropped   int64 // the cheapest tour, and the least bound that there was no room for
	nodes           int64
	layer, children []model.Node
	next            []candidate
	latest          map[model.State]int32 // one more than an index in next
	guides          []float64
}

type candidate struct {
	model.Node
	sameState int32 // as in latest
	dominated bool
}

func (b *plainBeam) round(width int) {
	b.layer, b.dropped = append(b.layer[:0], b.Root()), math.MaxInt64
	for b.nodes++; len(b.layer) > 0; b.keepBest(width) {
		clear(b.latest)
		b.next = b.next[:0]
		for _, n := range b.layer {
			if n.Left == (model.Set{}) {
				b.best = min(b.best, n.Cost)
				continue
			}
			b.children = b.Branch(n, b.children[:0])
			for i := range b.children {
				if b.nodes++; b.children[i].Bound < b.best {
					b.add(&b.children[i])
				}
			}
		}
	}
}

func (b *plainBeam) add(n *model.Node) {
	first := b.latest[n.State]
	for at := first; at != 0; at = b.next[at-1].sameState {
		switch old := &b.next[at-1]; {
		case old.Cost <= n.Cost && old.Time <= n.Time:
			return
		case n.Cost <= old.Cost && n.Time <= old.Time:
			old.dominated = true
		}
	}
	b.next = append(b.next, candidate{Node: *n, sameState: first})
	b.latest[n.State] = int32(len(b.next))
}

func (b *plainBeam) keepBest(width int) {
	b.guides, b.layer = b.guides[:0], b.layer[:0]
	for i := range b.next {
		if c := &b.next[i]; !c.dominated {
			b.guides = append(b.guides, c.Guide())
		}
	}
	last, ties := math.Inf(1), 0
	if len(b.guides) > width {
		slices.Sort(b.guides)
		last = b.guides[width-1]
		better, _ := slices.BinarySearch(b.guides, last)
		ties = width - better
	}
	for i := range b.next {
		switch c := &b.next[i]; {
		case c.dominated:
		case c.Guide() < last:
			b.layer = append(b.layer, c.Node)
		case c.Guide() == last && ties > 0:
			b.layer, ties = append(b.layer, c.Node), ties-1
		default:
			b.dropped = min(b.dropped, c.Bound)
		}
	}
}
