package workload

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A Salesman is a travelling salesman problem, with its warm start and its root
// already worked out.
type Salesman struct {
	problem *model.Problem
	known   model.Tour
}

// NewSalesman scatters n cities over a square.
func NewSalesman(ctx context.Context, n int, seed uint64) Salesman {
	random := rand.New(rand.NewPCG(seed, 0))
	cities := lo.Times(n, func(int) [2]float64 { return [2]float64{1000 * random.Float64(), 1000 * random.Float64()} })
	weights := lo.Map(cities, func(a [2]float64, _ int) []int32 {
		return lo.Map(cities, func(b [2]float64, _ int) int32 { return int32(math.Round(math.Hypot(a[0]-b[0], a[1]-b[1]))) })
	})
	known := model.Instance{Weights: weights}.ShortTour(ctx)
	return Salesman{model.Instance{Weights: weights}.Problem(ctx, known), known}
}

// Plain finds the shortest tour by Go recursion.
func (s Salesman) Plain() Result {
	best, branch := Result{Value: int(s.known.Length)}, s.problem.Tree(logic.Var[model.Tour]()).Branch
	var search func(n *model.Node, bound int64)
	search = func(n *model.Node, bound int64) {
		best.Nodes++
		if bound = max(bound, n.Bound); bound >= int64(best.Value) {
			return
		}
		if n.Tour != nil {
			best.Value = min(best.Value, int(n.Tour.Length))
		}
		for _, child := range branch(n, nil) {
			search(child, bound)
		}
	}
	search(s.problem.Root(), math.MinInt64)
	return best
}

// Tree finds it with the example's [bb.Tree].
func (s Salesman) Tree(ctx context.Context) (Result, error) {
	tour := logic.Var[model.Tour]()
	search := bb.Search[model.Tour, int64]{Solution: tour, Cost: func(t model.Tour) int64 { return t.Length }, WarmStart: []model.Tour{s.known}}
	outcome, err := search.Minimize(ctx, s.problem.Tree(tour).From(s.problem.Root()))
	return Result{int(outcome.Cost), outcome.Nodes}, err
}
