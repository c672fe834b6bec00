// Package model is the nearest-neighbour search of the paper "Disjunctive
// Delimited Control", as a goal.
package model

import (
	"context"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/points"
	"github.com/ramify/ramify/logic"
)

// Nearest binds found to each point of tree, the likeliest first. Minimising
// SquaredDistance to target then prunes whole partitions.
func Nearest(target points.Point, tree *BSP, found logic.Term[points.Point]) logic.Goal {
	if tree == nil {
		return logic.Fail()
	}
	return logic.Delay(func() logic.Goal {
		toBoundary := tree.Axis.Of(target) - tree.Axis.Of(tree.Point)
		targetPart, otherPart := tree.Above, tree.Below
		if toBoundary < 0 {
			targetPart, otherPart = tree.Below, tree.Above
		}
		return logic.Disj(
			Nearest(target, targetPart, found),
			logic.Eq(found, logic.Val(tree.Point)),
			// Nothing beyond the boundary is nearer than the boundary itself.
			// The bound is squared, as the cost is.
			logic.Conj(bb.Bound(toBoundary*toBoundary), Nearest(target, otherPart, found)),
		)
	})
}

// Search returns the search for the point nearest to target.
func Search(target points.Point) bb.Search[points.Point, float64] {
	return bb.Search[points.Point, float64]{
		Solution: logic.Var[points.Point](),
		Cost:     func(p points.Point) float64 { return SquaredDistance(target, p) },
	}
}

// Find runs the search.
func Find(ctx context.Context, target points.Point, tree *BSP) (bb.Outcome[points.Point, float64], error) {
	search := Search(target)
	return search.Minimize(ctx, Nearest(target, tree, search.Solution))
}

// SquaredDistance is the cost of a point.
func SquaredDistance(a, b points.Point) float64 {
	dx, dy := a.X-b.X, a.Y-b.Y
	return dx*dx + dy*dy
}
