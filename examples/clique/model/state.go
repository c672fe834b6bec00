package model

import (
	"math/bits"
	"slices"

	"github.com/samber/lo"
)

// A State is a clique and its candidates, the vertices that may yet join it. One run
// of the search changes it in place, and allocates only to go deeper than before.
type State struct {
	graph            *Graph
	clique           []int
	levels           []level // by the size of the clique
	uncoloured, open set     // for Colour
}

type level struct {
	candidates set
	coloured   []Coloured
}

// Coloured is a candidate with its colour, counted from 1.
type Coloured struct{ Vertex, Colour int }

// Start returns the empty clique, for which every vertex is a candidate.
func (g *Graph) Start() *State {
	n := len(g.order)
	all := newSet(n)
	for v := range n {
		all.add(v)
	}
	return &State{graph: g, levels: []level{{candidates: all}}, uncoloured: newSet(n), open: newSet(n)}
}

func (s *State) level() *level { return &s.levels[len(s.clique)] }

// Size is the number of vertices in the clique.
func (s *State) Size() int { return len(s.clique) }

// IsLeaf reports whether no candidate is left.
func (s *State) IsLeaf() bool { return s.level().candidates.isEmpty() }

// IsMaximal reports whether no vertex, candidate or not, is joined to all of the clique.
func (s *State) IsMaximal() bool {
	if len(s.clique) == 0 {
		return len(s.graph.order) == 0
	}
	for i, common := range s.graph.neighbours[s.clique[0]] {
		for _, v := range s.clique[1:] {
			common &= s.graph.neighbours[v][i]
		}
		if common != 0 {
			return false
		}
	}
	return true
}

// Clique returns a copy of the clique, in the numbering that [New] was given.
func (s *State) Clique() Clique {
	c := lo.Map(s.clique, func(v, _ int) int { return s.graph.order[v] })
	slices.Sort(c)
	return c
}

// Push adds the candidate v to the clique, and keeps the candidates joined to it.
func (s *State) Push(v int) {
	before := s.level().candidates
	if s.clique = append(s.clique, v); len(s.clique) == len(s.levels) {
		s.levels = append(s.levels, level{candidates: make(set, len(before))})
	}
	after := s.level().candidates
	for i, word := range s.graph.neighbours[v] {
		after[i] = before[i] & word
	}
}

// Pop undoes the last Push.
func (s *State) Pop() { s.clique = s.clique[:len(s.clique)-1] }

// Exclude stops v being a candidate.
func (s *State) Exclude(v int) { s.level().candidates.remove(v) }

// Colour colours the candidates greedily, so that no neighbours are alike. It returns
// those with a colour above tooFew, by increasing colour: the others cannot add more
// than tooFew vertices by themselves. The list holds until the next call at this size.
func (s *State) Colour(tooFew int) []Coloured {
	here, neighbours := s.level(), s.graph.neighbours
	uncoloured, open := s.uncoloured, s.open[:len(s.uncoloured)]
	copy(uncoloured, here.candidates)
	left, list := uncoloured.count(), here.coloured[:0]
	for colour := 1; left > 0; colour++ {
		copy(open, uncoloured) // those that may still take this colour
		for i := range open {
			for word := open[i]; word != 0; left-- {
				v := i<<6 + bits.TrailingZeros64(word)
				uncoloured[i] &^= word & -word
				joined := neighbours[v][:len(open)]
				word &= (word - 1) &^ joined[i]
				for j := i + 1; j < len(open); j++ {
					open[j] &^= joined[j]
				}
				if colour > tooFew {
					list = append(list, Coloured{v, colour})
				}
			}
		}
	}
	here.coloured = list
	return list
}
