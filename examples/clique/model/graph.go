package model

import (
	"slices"

	"github.com/samber/lo"
)

// A Graph is made ready for the search. It never changes, so workers share it.
type Graph struct {
	// Inside the search a vertex is known by its place in order.
	order      []int
	neighbours []set
	colours    int
}

// New returns the graph with the vertices from 0 to n-1. An edge may be repeated,
// and loops are ignored.
func New(n int, edges [][2]int) *Graph {
	order, place := smallestLast(adjacency(n, edges, lo.Range(n))), make([]int, n)
	for i, v := range order {
		place[v] = i
	}
	g := &Graph{order: order, neighbours: adjacency(n, edges, place)}
	g.colours = lo.LastOrEmpty(g.Start().Colour(0)).Colour
	return g
}

// Bound is a size that no clique exceeds: the colours that the whole graph takes.
func (g *Graph) Bound() int { return g.colours }

// Greedy returns a clique to start from, by always taking the first candidate.
func (g *Graph) Greedy() Clique {
	s := g.Start()
	for !s.IsLeaf() {
		for v := range s.level().candidates.members() {
			s.Push(v)
			break
		}
	}
	return s.Clique()
}

// adjacency returns the neighbours of each vertex, with v renamed to name[v].
func adjacency(n int, edges [][2]int, name []int) []set {
	neighbours := lo.Times(n, func(int) set { return newSet(n) })
	for _, e := range edges {
		if u, v := name[e[0]], name[e[1]]; u != v {
			neighbours[u].add(v)
			neighbours[v].add(u)
		}
	}
	return neighbours
}

// smallestLast orders the vertices so that each has the least degree among those up
// to it. The dense core is then coloured first, which takes few colours, and the
// search branches first on the vertices with the fewest candidates.
func smallestLast(neighbours []set) []int {
	degree := lo.Map(neighbours, func(s set, _ int) int { return s.count() })
	left, order := lo.Range(len(neighbours)), make([]int, len(neighbours))
	for len(left) > 0 {
		v, at := lo.MinIndexBy(left, func(a, b int) bool { return degree[a] <= degree[b] })
		left = slices.Delete(left, at, at+1)
		order[len(left)] = v
		for u := range neighbours[v].members() {
			degree[u]--
		}
	}
	return order
}
