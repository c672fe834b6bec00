package model

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"
)

// ShortTour returns a good tour that uses the fixed edges, by chained Lin-Kernighan: it improves a tour
// until it cannot, kicks it, and keeps the result if that is no longer. The
// tour is the same on every run, unless ctx ends first and cuts the work short.
func (in Instance) ShortTour(ctx context.Context) Tour {
	weights, n := in.Weights, len(in.Weights)
	if n <= 3 {
		return weights.Tour(lo.Range(n))
	}
	s := localSearch{
		weights: weights, partners: in.partners(), anyFixed: len(in.Fixed) > 0,
		near: nearestCities(weights), awake: make([]bool, n),
	}
	for a, partners := range s.partners {
		s.near[a] = slices.Concat(partners, lo.Without(s.near[a], partners...))
	}
	s.ring = newRing(s.nearestNeighbourOrder())
	s.wake(s.order...)
	s.descend(ctx)
	random := rand.NewPCG(1, 2)
	for kicks := min(20*n, 5000); kicks > 0 && ctx.Err() == nil; kicks-- {
		s.commit()
		if s.kick(random)+s.descend(ctx) < 0 {
			s.undoTo(0)
		}
	}
	return weights.Tour(s.order)
}

const (
	neighbours = 10 // the nearest cities, to which a city may be joined anew
	maxDepth   = 10 // the most exchanges in one move
	maxBreadth = 3  // the choices tried for a move's first exchange; one fewer for each later one
	maxSegment = 50 // the most cities in a stretch that a kick moves
)

// A localSearch changes its ring. Each method that does returns the length saved.
type localSearch struct {
	ring
	weights  Weights
	partners [][]int // by fixed edges
	anyFixed bool
	near     [][]int
	queue    []int // the cities at which a move may have become possible
	awake    []bool
	added    [maxDepth][2]int // the edges that the present move has put in
}

func (s *localSearch) wake(cities ...int) {
	for _, a := range cities {
		if !s.awake[a] {
			s.awake[a], s.queue = true, append(s.queue, a)
		}
	}
}

// descend makes moves until no city has one.
func (s *localSearch) descend(ctx context.Context) (saved int64) {
	for i := 0; i < len(s.queue) && ctx.Err() == nil; i++ {
		a := s.queue[i]
		s.awake[a] = false
		for _, forward := range [...]bool{true, false} {
			b := s.beside(a, forward)
			saved += s.exchange(a, b, s.weight(a, b), 0)
		}
	}
	s.queue = s.queue[:0]
	return saved
}

// exchange extends a move that is ahead by gain if the edge a-b is left out. It
// joins b to a near city c and parts c from d, which closes the tour with a-d.
// If that is no shorter it goes on from a-d, and failing that takes all back.
func (s *localSearch) exchange(a, b int, gain int64, depth int) (saved int64) {
	type choice struct {
		c, d int
		gain int64
	}
	choices, forward := make([]choice, 0, neighbours), s.beside(a, true) == b
	for _, c := range s.near[b] {
		if s.weight(b, c) >= gain {
			break
		}
		d := s.beside(c, !forward)
		if c != a && d != b && !slices.Contains(s.added[:depth], [2]int{min(c, d), max(c, d)}) {
			choices = append(choices, choice{c, d, gain - s.weight(b, c) + s.weight(c, d)})
		}
	}
	slices.SortStableFunc(choices, func(x, y choice) int { return cmp.Compare(y.gain, x.gain) })
	for _, x := range choices[:min(len(choices), max(1, maxBreadth-depth))] {
		mark := len(s.journal)
		s.flip(b, x.d, forward)
		s.added[depth] = [2]int{min(b, x.c), max(b, x.c)}
		if saved = x.gain - s.weight(a, x.d); saved <= 0 && depth+1 < maxDepth {
			saved = s.exchange(a, x.d, x.gain, depth+1)
		}
		if saved > 0 {
			s.wake(a, b, x.c, x.d)
			return saved
		}
		s.undoTo(mark)
	}
	return 0
}

// kick makes a double bridge, which no one move undoes: three stretches in a
// row change places, B C D becoming D C B.
func (s *localSearch) kick(random rand.Source) (saved int64) {
	n := len(s.order)
	below := func(limit int) int { return int(random.Uint64() % uint64(limit)) }
	size := func() int { return 1 + below(min(maxSegment, (n-1)/3)) }
	start, b, c, d := below(n), size(), size(), size()
	joints := func(offsets ...int) (length int64) {
		for _, offset := range offsets {
			x, y := s.order[(start+offset+n-1)%n], s.order[(start+offset)%n]
			s.wake(x, y)
			length += s.weight(x, y)
		}
		return length
	}
	before := joints(0, b, b+c, b+c+d)
	for _, r := range [...]stretch{{start, b + c + d}, {start, d}, {start + d, c}, {start + d + c, b}} {
		s.reverse(r)
	}
	return before - joints(0, d, d+c, b+c+d)
}

// nearestNeighbourOrder goes always to the nearest city not yet seen. It enters a
// run of fixed edges only at an end, and so follows it to the other.
func (s *localSearch) nearestNeighbourOrder() []int {
	isEnd := func(partners []int) bool { return len(partners) < 2 }
	cost := func(from, to int) int64 {
		return s.weight(from, to) + lo.Ternary[int64](isEnd(s.partners[to]), 0, rebate/2)
	}
	order, start := lo.Range(len(s.weights)), max(0, slices.IndexFunc(s.partners, isEnd))
	order[0], order[start] = start, 0
	for i := 1; i < len(order); i++ {
		for j := i + 1; j < len(order); j++ {
			if cost(order[i-1], order[j]) < cost(order[i-1], order[i]) {
				order[i], order[j] = order[j], order[i]
			}
		}
	}
	return order
}

// nearestCities returns each city's neighbours, nearest first.
func nearestCities(weights Weights) [][]int {
	return lo.Map(weights, func(row []int32, a int) []int {
		near := make([]int, 0, neighbours+1)
		for b, weight := range row {
			i := len(near)
			for i > 0 && weight < row[near[i-1]] {
				i--
			}
			if b != a && i < neighbours {
				near = slices.Insert(near, i, b)[:min(len(near)+1, neighbours)]
			}
		}
		return near
	})
}
