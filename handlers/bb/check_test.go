package bb_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// pickOneEach takes a number from each row, and bounds the sum by what it has
// so far. That is right only if no number is negative.
func pickOneEach(rows [][]int, sum int, total logic.Term[int]) logic.Goal {
	if len(rows) == 0 {
		return logic.Eq(total, logic.Val(sum))
	}
	return logic.Each(rows[0], func(n int) logic.Goal {
		return logic.Conj(bb.Bound(sum+n), pickOneEach(rows[1:], sum+n, total))
	})
}

func ExampleSearch_CheckMinimize() {
	total := logic.Var[int]()
	search := bb.Search[int, int]{Solution: total, Cost: func(sum int) int { return sum }}
	fmt.Println(search.CheckMinimize(context.Background(), pickOneEach([][]int{{3, 5}, {1, 2}}, 0, total)))
	fmt.Println(search.CheckMinimize(context.Background(), pickOneEach([][]int{{3, 5}, {1, -2}}, 0, total)))
	// Output:
	// <nil>
	// bb: the bound 3 at path [0] is wrong: beneath it, 1 costs 1
}

// This is how a model's own test uses the check, with rapid and testify.
func TestBoundsHoldOnRandomInstances(t *testing.T) {
	instances := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 99), 1, 3), 0, 4)
	proptest.Check(t, 100, func(t *rapid.T) {
		total := logic.Var[int]()
		search := bb.Search[int, int]{Solution: total, Cost: func(sum int) int { return sum }}
		require.NoError(t, search.CheckMinimize(t.Context(), pickOneEach(instances.Draw(t, "rows"), 0, total)))
	})
}

func TestCheckFindsThePlantedWrongBound(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		d, m := direction[int]{rapid.Bool().Draw(t, "maximize")}, newModel[int]()
		root := d.drawTree(t, rapid.IntRange(-9, 9), "", 3)
		search := bb.Search[solution[int], int]{Solution: m.found, Cost: costOf[int]}
		check, past := search.CheckMinimize, 1
		if d.maximize {
			check, past = search.CheckMaximize, -1
		}
		form := rapid.SampledFrom(forms).Draw(t, "form")
		require.NoError(t, check(t.Context(), m.goal(form, root)))

		n, path := root, []int{0}
		for len(n.children) > 0 && rapid.Bool().Draw(t, "deeper") {
			i := rapid.IntRange(0, len(n.children)-1).Draw(t, "child")
			n, path = n.children[i], append(path, i)
		}
		best, ok := d.optimum(n)
		if !ok {
			return
		}
		n.bound = best.Cost + past
		var wrong *bb.BoundError[solution[int], int]
		require.ErrorAs(t, check(t.Context(), m.goal(form, root)), &wrong)
		require.Equal(t, bb.BoundError[solution[int], int]{Bound: n.bound, Solution: best, Cost: best.Cost, Maximize: d.maximize, Path: path}, *wrong)
	})
}

func TestCheckFollowsABoundThroughHandlers(t *testing.T) {
	x := logic.Var[float64]()
	search := bb.Search[float64, float64]{Solution: x, Cost: identity[float64]}
	check := func(before logic.Goal, cost float64) error {
		return search.CheckMinimize(t.Context(), logic.Conj(before, logic.Eq(x, logic.Val(cost))))
	}
	assert.ErrorContains(t, check(logic.Reset(bb.Bound(2.0), logic.Result[logic.None].Cont), 1), "the bound 2")
	assert.NoError(t, check(cut.Not(cut.Not(bb.Bound(2.0))), 1))
	assert.ErrorIs(t, check(bb.Bound(2), 1), bb.ErrCostType)
	assert.ErrorIs(t, check(bb.Bound(math.NaN()), 1), bb.ErrNaN)
	assert.ErrorIs(t, check(logic.True(), math.NaN()), bb.ErrNaN)
	assert.ErrorIs(t, bb.Search[int, int]{}.CheckMaximize(t.Context(), logic.True()), logic.ErrMisuse)
}

func TestCheckReportsACutThatMayBePrunedUnseen(t *testing.T) {
	x := logic.Var[int]()
	g := logic.Disj(logic.Conj(bb.Bound(10), cut.Cut(), is(x, 10)), logic.Conj(bb.Bound(1), is(x, 1)))
	plain := bb.Search[int, int]{Solution: x, Cost: identity[int]}
	assert.NoError(t, plain.CheckMinimize(t.Context(), g))
	ordered, parallel := plain, plain
	ordered.Order, parallel.Workers = bb.BestFirst, 2
	for _, search := range []bb.Search[int, int]{ordered, parallel} {
		err := search.CheckMinimize(t.Context(), g)
		assert.ErrorIs(t, err, logic.ErrMisuse)
		assert.ErrorContains(t, err, "cut.Scope")
		assert.NoError(t, search.CheckMinimize(t.Context(), cut.Scope(g)))
		assert.NoError(t, search.CheckMinimize(t.Context(), logic.Conj(cut.Cut(), bb.Bound(1), is(x, 1))))
	}
}

func TestADividedSearchThatMeetsABareCutProvesNothing(t *testing.T) {
	s, x := costs[int]()
	s.Order = bb.BestFirst // which takes the second branch first
	out, err := s.Minimize(t.Context(), logic.Disj(logic.Conj(bb.Bound(1), cut.Cut(), is(x, 10)), logic.Conj(bb.Bound(0), is(x, 5))))
	require.ErrorIs(t, err, logic.ErrMisuse)
	assert.ErrorContains(t, err, "cut.Scope")
	assert.False(t, out.Bounded)
}

func TestAnUnsetSolutionIsNamed(t *testing.T) {
	s := bb.Search[int, int]{Cost: func(x int) int { return x }}
	g := bb.Recursive(s.Solution, func(w *bb.Walk[int, int]) { w.Found(1) })
	_, err := s.Minimize(t.Context(), g)
	require.ErrorContains(t, err, "bb.Search.Solution is unset")
	require.ErrorContains(t, s.CheckMinimize(t.Context(), g), "bb.Search.Solution is unset")
}
