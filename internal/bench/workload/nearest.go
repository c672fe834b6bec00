package workload

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/nearest/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/points"
)

// Nearest is a set of points, and targets to find the nearest of them to.
type Nearest struct {
	Tree    *model.BSP
	Targets []points.Point
}

// NewNearest spreads n targets over the bounding box of set.
func NewNearest(set []points.Point, n int) Nearest {
	random := rand.New(rand.NewPCG(1, 2))
	along := func(axis model.Axis) func() float64 {
		all := lo.Map(set, func(p points.Point, _ int) float64 { return axis.Of(p) })
		low, high := slices.Min(all), slices.Max(all)
		return func() float64 { return low + random.Float64()*(high-low) }
	}
	x, y := along(model.X), along(model.Y)
	targets := lo.Times(n, func(int) points.Point { return points.Point{X: x(), Y: y()} })
	return Nearest{model.Partition(slices.Clone(set), model.X), targets}
}

// Plain returns the sum of the distances, each rounded down, by Go recursion.
func (w Nearest) Plain() (sum int) {
	for _, target := range w.Targets {
		sum += int(math.Sqrt(closest(target, w.Tree, math.Inf(1))))
	}
	return sum
}

func closest(target points.Point, tree *model.BSP, best float64) float64 {
	if tree == nil {
		return best
	}
	toBoundary := tree.Axis.Of(target) - tree.Axis.Of(tree.Point)
	near, far := tree.Above, tree.Below
	if toBoundary < 0 {
		near, far = far, near
	}
	best = min(closest(target, near, best), model.SquaredDistance(target, tree.Point))
	if toBoundary*toBoundary < best {
		return closest(target, far, best)
	}
	return best
}

// Walks returns the same by that recursion as a Walk, with a search for each target.
func (w Nearest) Walks(ctx context.Context) (sum int, err error) {
	for _, target := range w.Targets {
		search := bb.Search[points.Point, float64]{Cost: func(p points.Point) float64 { return model.SquaredDistance(target, p) }}
		outcome, err := search.MinimizeWalk(ctx, func(walk *bb.Walk[points.Point, float64]) { walkNear(walk, target, w.Tree) })
		if err != nil {
			return 0, err
		}
		sum += int(math.Sqrt(outcome.Cost))
	}
	return sum, nil
}

func walkNear(w *bb.Walk[points.Point, float64], target points.Point, tree *model.BSP) {
	if tree == nil {
		return
	}
	toBoundary := tree.Axis.Of(target) - tree.Axis.Of(tree.Point)
	near, far := tree.Above, tree.Below
	if toBoundary < 0 {
		near, far = far, near
	}
	walkNear(w, target, near)
	w.Found(tree.Point)
	for range w.Branch(toBoundary * toBoundary) {
		walkNear(w, target, far)
	}
}

// OneFound is the least that a search can do.
func OneFound(ctx context.Context) (int, error) {
	outcome, err := bb.Search[int, int]{Cost: identity}.MinimizeWalk(ctx, func(w *bb.Walk[int, int]) { w.Found(1000) })
	return outcome.Cost, err
}

// Goals returns the same by the example's combinators, with a search for each target.
func (w Nearest) Goals(ctx context.Context) (sum int, err error) {
	for _, target := range w.Targets {
		outcome, err := model.Find(ctx, target, w.Tree)
		if err != nil {
			return 0, err
		}
		sum += int(math.Sqrt(outcome.Cost))
	}
	return sum, nil
}
