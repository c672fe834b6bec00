// Package beam searches breadth first, and keeps only the best nodes of each depth.
package beam

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/handlers/bb/internal/order"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// A Beam is the strategy. It has the layer that is being expanded, and the next.
//
// Most nodes wait as subtrees, and learn that they are dominated only when they run; those
// then do not count towards the width. The nodes of one Tree may wait as plain values instead.
type Beam struct {
	order.Rounds
	over bool // it has given way to depth first
	// stalls counts the resumed runs in a row that stopped before finishing a round.
	stalls   int
	finished bool // a round, in this call

	present []layer.Item[sched.Subtree] // best first
	room    int64                       // for more of them to be expanded
	next    layer.Layer[sched.Subtree]
	values  treeLayers // or nil
	depth   int        // of the nodes that the present layer visits

	placements map[*sched.Worker]*sched.Placement
}

const (
	// Up to spare times the width may wait as subtrees, since some will turn out to be dominated.
	spare      = 4
	mostStalls = 3
)

// New returns a Beam whose first round is one node wide.
func New() sched.Strategy {
	return &Beam{Rounds: order.Rounds{Name: "beam", Size: 1}, placements: map[*sched.Worker]*sched.Placement{}}
}

func (b *Beam) isOver() bool {
	return b.Size > int64(b.Scheduler.MaxQueue.Limit) || b.stalls >= mostStalls
}

// Begin implements sched.Strategy.
func (b *Beam) Begin(s *sched.Scheduler) {
	b.Join(s)
	if !s.Layered { // by a later pass, workers read it with no lock
		s.Layered = true
	}
	if b.over = b.isOver(); b.over {
		s.Round.Dropped = false
		return
	}
	b.Rounds.Begin(s)
	b.beginRound()
}

func (b *Beam) beginRound() {
	b.present, b.values, b.depth, b.next.Drop = nil, nil, 0, func(t *sched.Subtree) { b.Scheduler.Drop(t.Bound) }
	b.next.Reset(spare * b.width())
}

func (b *Beam) width() int { return int(min(b.Size, math.MaxInt32/(4*spare))) }

// rank is less for a better node.
func rank(d backend.Direction, bound float64, tag effect.Tag) float64 {
	if guide, ok := tag.Guide(); ok {
		bound = guide
	}
	return lo.Ternary(d == backend.Maximize, -bound, bound)
}

// Placement implements sched.Strategy.
func (b *Beam) Placement(w *sched.Worker, _ *sched.Task) *sched.Placement {
	if b.over {
		return nil
	}
	if s := b.Scheduler; b.placements[w] == nil {
		b.placements[w] = &sched.Placement{
			Place: order.Always(sched.Postpone),
			Postpone: func(t sched.Subtree, label sched.Label) {
				b.next.Add(&layer.Item[sched.Subtree]{Rank: rank(s.Direction, s.Float(label.Bound), label.Tag), Node: t})
			},
			Reply: func(effect any) logic.Goal { return b.takeOver(w, effect) },
			Depth: func(uint32) int { return b.depth },
		}
	}
	return b.placements[w]
}

// takeOver takes the nodes of a Tree as plain values, unless the layers have another Tree's.
func (b *Beam) takeOver(w *sched.Worker, effect any) (reply logic.Goal) {
	switch e := effect.(type) {
	case NodeByNode:
		if !w.Tagged {
			return e()
		}
	case treeNode:
		if !w.Explorer.Replaying() {
			b.Scheduler.Locked(func() {
				if e.join(b, w) {
					reply = logic.Fail()
				}
			})
		}
	}
	return reply
}

// Next implements sched.Strategy.
func (b *Beam) Next(w *sched.Worker) *sched.Task {
	if b.over {
		return nil
	}
	s := b.Scheduler
	if b.values != nil && b.values.give(w) {
		return &sched.Task{Subtree: sched.Subtree{Bound: s.Round.Floor, Covered: true}, Short: true}
	}
	for b.room > 0 && len(b.present) > 0 {
		t := b.present[0].Node
		if b.present = b.present[1:]; s.Wants(t.Bound) {
			b.room, t.Covered = b.room-1, true
			return &sched.Task{Subtree: t, IfEmpty: func() { b.room++ }} // it was dominated, or had no children
		}
	}
	return nil
}

// Advance implements sched.Strategy.
func (b *Beam) Advance() bool {
	switch {
	case b.over:
		return false
	case b.nextLayer():
		return true
	case !b.Another():
		return false
	}
	b.Size, b.stalls, b.finished = max(min(2*b.Size, int64(b.Scheduler.MaxQueue.Limit)), b.Size+1), 0, true
	b.over = b.isOver()
	if b.Reopen(!b.over); !b.over {
		b.beginRound()
	}
	return true
}

// nextLayer drops what is left of the present layer, and reports whether there is another.
func (b *Beam) nextLayer() bool {
	s := b.Scheduler
	for _, item := range b.present {
		s.Drop(item.Node.Bound)
	}
	b.present, b.room = slices.Clone(b.next.Finish()), b.Size
	slices.SortStableFunc(b.present, func(x, y layer.Item[sched.Subtree]) int { return cmp.Compare(x.Rank, y.Rank) })
	b.next.Reset(spare * b.width())
	b.depth++
	s.MaxQueue.Update(b.width())
	return b.values != nil && b.values.nextLayer(s.Drop) || len(b.present) > 0
}

// Waiting implements sched.Strategy.
func (b *Beam) Waiting(yield func(sched.Cost)) {
	if b.over || !b.begun() {
		return
	}
	within := func(bound sched.Cost) { yield(max(bound, b.Scheduler.Round.Floor)) }
	for _, item := range b.present {
		within(item.Node.Bound)
	}
	for t := range b.next.All {
		within(t.Bound)
	}
	if b.values != nil {
		b.values.bounds(within)
	}
}

func (b *Beam) begun() bool { return b.next.Drop != nil }

// Store leaves out the open subtrees: to replay a layer would cost more than to search up to it again.
func (b *Beam) Store() (*checkpoint.Round, bool) {
	round, _ := b.Rounds.Store()
	if round == nil {
		return nil, true
	}
	if round.Stalls = b.stalls; !b.over && !b.finished && b.Scheduler.Nodes() > 0 {
		round.Stalls++
	}
	return round, b.over
}

// Restore takes up the round that a checkpoint holds, and reports whether it could.
func (b *Beam) Restore(s *sched.Scheduler, saved *checkpoint.Round) bool {
	if !b.Rounds.Restore(s, saved) {
		return false
	}
	b.stalls = saved.Stalls
	return !b.isOver()
}
