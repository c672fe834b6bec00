// Package model states the travelling salesman problem with time windows as a
// [bb.Tree]. A node is the start of a tour, and its children go one stop further.
//
// It bounds by a spanning tree, and its dominance compares cost and time. Preparing the
// model takes time cubic in the number of stops.
package model

import (
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A Tour begins at the depot, which is stop 0. Its cost includes the way back.
type Tour struct {
	Stops []int
	Cost  int64
}

// A Node is the start of a tour.
type Node struct {
	State
	Time, Cost int64
	Bound      int64 // on the cost of the whole tour
	leisure    int64 // the sum of the closing times of the stops so far
	earlier    *trail
}

// A State is all that the rest of a tour depends on, but for the time.
type State struct {
	Left Set
	Last int
}

type trail struct {
	stop    int
	earlier *trail
}

// Of two ways to one state, one that is no dearer and no later is enough.
var dominance = bb.NewDominance(
	func(n Node) State { return n.State },
	func(a, b Node) bool { return a.Cost <= b.Cost && a.Time <= b.Time })

// Guide ranks a node in a beam. By its bound alone, the beam would fill with cheap
// nodes that cannot finish: those that are late, or have put off the pressing stops.
func (n Node) Guide() float64 { return float64(100*n.Bound + 30*n.Time + 3*n.leisure) }

// Search returns the settings that suit the problem best.
func (p *Problem) Search() bb.Search[Tour, int64] {
	tour := logic.Var[Tour]()
	return bb.Search[Tour, int64]{
		Solution:     tour,
		Cost:         func(t Tour) int64 { return t.Cost },
		Order:        bb.Beam,
		KnownBound:   lo.ToPtr(p.rootBound),
		Neighborhood: func(best Tour, random *rand.Rand) logic.Goal { return p.Near(best, random).Tours(tour) },
	}
}

// Tours is the goal that binds tour to each tour that keeps the windows.
func (p *Problem) Tours(tour logic.Term[Tour]) logic.Goal {
	return bb.Tree[Node, int64]{
		Bound:     func(n Node) int64 { return n.Bound },
		Guide:     Node.Guide,
		Dominance: dominance,
		Branch:    p.Branch,
		Leaf: func(n Node) logic.Goal {
			if n.Last != p.home {
				return logic.Fail()
			}
			return logic.Eq(tour, logic.Val(n.Tour()))
		},
	}.From(p.Root())
}

// Root is the salesman at the depot, at time 0.
func (p *Problem) Root() Node { return Node{State: State{Left: p.stops()}, Bound: p.rootBound} }

// Branch appends the ways to go one stop further that leave time for the rest.
func (p *Problem) Branch(n Node, children []Node) []Node {
	travel, steps := p.travel[n.Last], make([]ranked, 0, 32)
	arrival := func(next int) int64 { return max(n.Time+travel[next], p.windows[next].Earliest) }
	for next := range n.Left.and(p.successors[n.Last]).all {
		if !p.before[next].meets(&n.Left) && arrival(next) <= p.deadline(next, &n.Left) {
			steps = append(steps, rank(fine*travel[next]-p.enter[next], next))
		}
	}
	if len(steps) == 0 {
		return children
	}
	span, connected := p.span(n.Left, nil)
	if !connected {
		return children
	}
	slices.Sort(steps) // into the order of their bounds
	earlier := &trail{n.Last, n.earlier}
	for _, step := range steps {
		next := step.index()
		time, cost, rest := arrival(next), n.Cost+travel[next], p.pathBound(span, next)
		if time+rest <= p.windows[p.home].Latest {
			children = append(children, Node{State{n.Left, next}, time, cost, cost + rest, n.leisure + p.windows[next].Latest, earlier})
			children[len(children)-1].Left.remove(next)
		}
	}
	return children
}

// deadline is the last time at stop from which each that is left can still be reached.
func (p *Problem) deadline(stop int, left *Set) int64 {
	for _, due := range p.dues[stop] {
		if left.has(due.stop) {
			return due.leaveBy
		}
	}
	return p.windows[stop].Latest
}

// Tour returns the tour of a node that has come home.
func (n Node) Tour() Tour {
	tour := Tour{Cost: n.Cost}
	for t := n.earlier; t != nil; t = t.earlier {
		tour.Stops = append(tour.Stops, t.stop)
	}
	slices.Reverse(tour.Stops)
	return tour
}
