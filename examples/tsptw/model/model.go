// Package model states the travelling salesman problem with time windows as a
// [bb.Tree]. A node is the start of a tour, and its children go one stop further.
package model

import (
	"cmp"
	"math/rand/v2"
	"slices"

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

// haste is what a unit of time counts for in a guide, beside one of cost.
const haste = 0.3

// Guide ranks a node in a beam. By its bound alone, the beam would fill with cheap
// nodes that have waited too long to finish.
func (n Node) Guide() float64 { return float64(n.Bound) + haste*float64(n.Time) }

// Search returns the settings that suit the problem best.
func (p *Problem) Search() bb.Search[Tour, int64] {
	tour := logic.Var[Tour]()
	return bb.Search[Tour, int64]{
		Solution:     tour,
		Cost:         func(t Tour) int64 { return t.Cost },
		Order:        bb.Beam,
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

// Branch appends the ways to go one stop further that leave time to reach each other stop.
func (p *Problem) Branch(n Node, children []Node) []Node {
	for next := range n.Left.and(p.successors[n.Last]).all {
		if p.before[next].meets(n.Left) {
			continue
		}
		travel := p.travel[n.Last][next]
		state, time := State{n.Left.without(next), next}, max(n.Time+travel, p.windows[next].Earliest)
		if time <= p.deadline(state) {
			children = append(children, Node{State: state, Time: time, Cost: n.Cost + travel})
		}
	}
	if len(children) == 0 {
		return nil
	}
	rest, connected := p.span(n.Left, nil)
	if !connected {
		return nil
	}
	earlier, inTime := &trail{n.Last, n.earlier}, children[:0]
	for _, child := range children {
		if ahead := p.pathBound(rest, child.Last); child.Time+ahead <= p.windows[p.home].Latest {
			child.Bound, child.earlier = child.Cost+ahead, earlier
			inTime = append(inTime, child)
		}
	}
	slices.SortFunc(inTime, func(a, b Node) int { return cmp.Or(cmp.Compare(a.Bound, b.Bound), a.Last-b.Last) })
	return inTime
}

// deadline is the last time in a state from which each stop can still be reached.
func (p *Problem) deadline(s State) int64 {
	for _, due := range p.dues[s.Last] {
		if s.Left.has(due.stop) {
			return due.leaveBy
		}
	}
	return p.windows[s.Last].Latest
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
