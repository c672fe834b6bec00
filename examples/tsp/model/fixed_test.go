package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func usesAll(order []int, fixed [][2]int) bool {
	return lo.EveryBy(fixed, func(e [2]int) bool {
		i, n := slices.Index(order, e[0]), len(order)
		return order[(i+1)%n] == e[1] || order[(i+n-1)%n] == e[1]
	})
}

// bruteForce tries every order of the cities from the kth on.
func bruteForce(in model.Instance, order []int, k int) int64 {
	if k == len(order) && usesAll(order, in.Fixed) {
		return in.Weights.Tour(order).Length
	}
	best := int64(math.MaxInt64)
	for i := k; i < len(order); i++ {
		order[k], order[i] = order[i], order[k]
		best = min(best, bruteForce(in, order, k+1))
		order[k], order[i] = order[i], order[k]
	}
	return best
}

func TestFixedEdgesAgreeWithBruteForce(t *testing.T) {
	proptest.Check(t, 600, func(t *rapid.T) {
		in := model.Instance{Weights: drawWeights(t, 9)}
		n, share := len(in.Weights), rapid.IntRange(1, 4).Draw(t, "quarters fixed")
		order := rapid.Permutation(lo.Range(n)).Draw(t, "some tour")
		for i := range lo.Ternary(n > 2, n, n-1) {
			if rapid.IntRange(0, 3).Draw(t, "quarter") >= 4-share {
				in.Fixed = append(in.Fixed, [2]int{order[i], order[(i+1)%n]})
			}
		}
		someContext := func() bool { return rapid.Bool().Draw(t, "cut short") }
		known := in.Weights.Tour(order)
		if rapid.Bool().Draw(t, "local search") {
			known = in.ShortTour(lo.Ternary(someContext(), canceled(), t.Context()))
		}
		require.True(t, usesAll(known.Cities, in.Fixed))
		problem := in.Problem(lo.Ternary(someContext(), canceled(), t.Context()), known)
		search, goal := newSearch(problem, known)
		outcome, err := search.Minimize(t.Context(), goal)
		require.NoError(t, err)
		require.Equal(t, bb.Optimal, outcome.Status)
		requireTour(t, in.Weights, outcome.Solution)
		require.True(t, usesAll(outcome.Solution.Cities, in.Fixed))
		require.Equal(t, bruteForce(in, lo.Range(n), 1), outcome.Cost)
		require.LessOrEqual(t, problem.Bound(), outcome.Cost)
	})
}
