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
func (g *Graph) Search(w *bb.Walk[Clique, int]) {
	w.Repeatable()
	if w.Bound(g.Bound()) {
		expand(w, g.Start())
	}
}

// expand tries each way to add candidates to the clique of s.
func expand(w *bb.Walk[Clique, int], s *State) {
	if s.IsLeaf() {
		w.Found(s.Clique())
		return
	}
	best, _ := w.Best()
	for _, c := range slices.Backward(s.Colour(best - s.Size())) {
		// The candidates that are left have c's colour or a lower one.
		for range w.Branch(s.Size() + c.Colour) {
			s.Push(c.Vertex)
			expand(w, s)
			s.Pop()
		}
		s.Exclude(c.Vertex)
	}
}
