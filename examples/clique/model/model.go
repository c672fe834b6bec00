// Package model finds a largest clique of a graph: a set of vertices of which every
// two are joined.
//
// The search is Tomita's, on bit sets as in San Segundo's BBMC. A clique has at most
// one vertex of each colour, so a colouring of the candidates bounds what they can add.
package model

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb"
)

// A Clique lists its vertices in increasing order. Its cost is its length.
type Clique = []int

// Size is the cost of a clique, to be maximised.
func Size(c Clique) int { return len(c) }

// Search is the root of the recursion, for [bb.Search.MaximizeWalk].
func (g *Graph) Search(w *bb.Walk[Clique, int]) { g.search(w, false) }

// SearchMaximal is Search for the best few. It gives only maximal cliques, where Search
// also gives some that an excluded vertex could join.
func (g *Graph) SearchMaximal(w *bb.Walk[Clique, int]) { g.search(w, true) }

func (g *Graph) search(w *bb.Walk[Clique, int], onlyMaximal bool) {
	w.Repeatable()
	if w.Bound(g.Bound()) {
		expand(w, g.Start(), onlyMaximal)
	}
}

// expand tries each way to add candidates to the clique of s.
func expand(w *bb.Walk[Clique, int], s *State, onlyMaximal bool) {
	if s.IsLeaf() {
		if !onlyMaximal || s.IsMaximal() {
			w.Found(s.Clique())
		}
		return
	}
	best, _ := w.Best()
	for _, c := range slices.Backward(s.Colour(best - s.Size())) {
		// The candidates that are left have c's colour or a lower one.
		for range w.Branch(s.Size() + c.Colour) {
			s.Push(c.Vertex)
			expand(w, s, onlyMaximal)
			s.Pop()
		}
		s.Exclude(c.Vertex)
	}
}
