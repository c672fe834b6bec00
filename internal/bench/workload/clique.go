package workload

import (
	"context"
	"slices"

	"github.com/ramify/ramify/examples/clique/model"
	"github.com/ramify/ramify/handlers/bb"
)

// A Clique is a maximum clique problem, with its vertices already ordered.
type Clique struct{ graph *model.Graph }

// NewClique returns the problem for a graph of n vertices.
func NewClique(n int, edges [][2]int) Clique { return Clique{model.New(n, edges)} }

// RandomClique returns it for a graph in which that percentage of pairs are joined.
func RandomClique(n, percent int) Clique { return NewClique(n, model.RandomEdges(n, percent, 1)) }

// Plain finds a largest clique by the example's recursion, with no library in it.
func (c Clique) Plain() Result {
	p := plainClique{nodes: 1}
	p.expand(c.graph.Start())
	return Result{len(p.best), p.nodes}
}

type plainClique struct {
	best  model.Clique
	nodes int64
}

func (p *plainClique) expand(s *model.State) {
	if s.IsLeaf() {
		p.best = s.Clique() // a leaf's bound is its size, so it is an improvement
		return
	}
	for _, c := range slices.Backward(s.Colour(len(p.best) - s.Size())) {
		if p.nodes++; s.Size()+c.Colour > len(p.best) {
			s.Push(c.Vertex)
			p.expand(s)
			s.Pop()
		}
		s.Exclude(c.Vertex)
	}
}

// Walk finds it with the example's [bb.Walk], and the settings of search.
func (c Clique) Walk(ctx context.Context, search bb.Search[model.Clique, int]) (Result, error) {
	search.Cost = model.Size
	outcome, err := search.MaximizeWalk(ctx, c.graph.Search)
	return Result{outcome.Cost, outcome.Nodes}, err
}
