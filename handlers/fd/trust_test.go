package fd_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

func TestAWarmStartIsCheckedAndPricedAgain(t *testing.T) {
	x, y, best := fd.Int(0, 5), fd.Int(0, 5), logic.Var[fd.Solution]()
	model, s := fd.All(fd.Eq(fd.Sum(x, y), 5), fd.Ge(y, 1)), optimiser{Solution: best, Cost: fd.Solution.Cost}
	leastX := logic.Conj(model, fd.Minimize(x, best))
	first, err := s.Minimize(t.Context(), leastX)
	require.NoError(t, err)
	s.WarmStart = []fd.Solution{first.Solution}
	initial := -1
	s.OnInitialSolution = func(_ fd.Solution, cost int) { initial = cost }

	out, err := s.Minimize(t.Context(), logic.Conj(model, fd.Minimize(y, best)))
	require.NoError(t, err)
	assert.Equal(t, lo.T3(5, bb.Optimal, 1), lo.T3(initial, out.Status, out.Cost), "another objective")

	z := fd.Int(0, 20)
	out, err = s.Minimize(t.Context(), logic.Conj(model, fd.Ge(z, y.Plus(2)), fd.Minimize(z, best)))
	require.NoError(t, err)
	assert.Equal(t, lo.T2(7, 3), lo.T2(initial, out.Cost), "a variable that it lacks")

	out, err = s.Minimize(t.Context(), logic.Conj(logic.Disj(fd.Gt(x, 2), fd.Lt(x, 2)), leastX))
	require.NoError(t, err)
	assert.Equal(t, lo.T2(0, 0), lo.T2(initial, out.Cost), "a solution of one branch")

	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	out, err = s.Minimize(stopped, leastX)
	require.NoError(t, err)
	assert.True(t, out.Found(), "a search that is stopped at once")

	for name, g := range map[string]logic.Goal{
		"tighter":         logic.Conj(fd.Ge(x, 2), leastX),
		"infeasible":      logic.Conj(fd.Ge(x, 9), leastX),
		"under a handler": cut.Scope(logic.Conj(fd.Ge(x, 2), leastX)),
		"a later test":    logic.Conj(leastX, logic.Guard(best, func(s fd.Solution) bool { return s.Value(x) > 1 })),
		"other variables": fd.Minimize(fd.Int(3, 4), best),
	} {
		out, err = s.Minimize(t.Context(), g)
		require.ErrorIs(t, err, logic.ErrMisuse, name)
		require.ErrorContains(t, err, "WarmStart[0]", name)
		require.False(t, out.Found(), name)
	}

	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "sum"}
	for range 2 {
		out, err = s.Minimize(t.Context(), leastX)
		require.NoError(t, err)
		require.Equal(t, lo.T2(bb.Optimal, 0), lo.T2(out.Status, out.Cost))
	}
	_, err = s.Minimize(t.Context(), logic.Conj(fd.Ge(x, 2), leastX))
	require.ErrorIs(t, err, logic.ErrMisuse, "a checkpoint that rests on it")
}

func TestASolutionOfANeighborhoodIsCheckedAndPricedAgain(t *testing.T) {
	q, queens := pairwiseQueens(8)
	total, best := fd.Int(0, 1000), logic.Var[fd.Solution]()
	sum := fd.Eq(fd.WeightedSum([]int{9, 1, 7, 3, 8, 2, 6, 4}, q), total)
	label := fd.Minimize(total, best, fd.Branching{Vars: q, Try: fd.Greatest})
	g, s := logic.Conj(queens, sum, label), optimiser{Solution: best, Cost: fd.Solution.Cost}
	want, err := s.Minimize(t.Context(), g)
	require.NoError(t, err)

	s.Neighborhood = func(fd.Solution, *rand.Rand) logic.Goal { return logic.Conj(sum, label) }
	out, err := s.Minimize(t.Context(), g)
	require.ErrorIs(t, err, logic.ErrMisuse)
	require.ErrorContains(t, err, "Neighborhood")
	require.GreaterOrEqual(t, out.Cost, want.Cost)

	s.Neighborhood = func(fd.Solution, *rand.Rand) logic.Goal { return logic.Conj(queens, fd.Minimize(q[0], best)) }
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "queens"}
	for _, s.MaxNodes = range []int64{150, 150, 0} {
		out, err = s.Minimize(t.Context(), g)
		require.NoError(t, err)
	}
	require.Equal(t, lo.T2(bb.Optimal, want.Cost), lo.T2(out.Status, out.Cost))
}

func TestASolutionHasNoValueForAStranger(t *testing.T) {
	x, given, best := fd.Int(0, 5), fd.Int(2, 3), logic.Var[fd.Solution]()
	out, err := optimiser{Solution: best, Cost: fd.Solution.Cost}.Minimize(t.Context(), fd.Minimize(x, best, fd.Branching{Vars: []fd.Var{given}}))
	require.NoError(t, err)
	assert.Equal(t, []int{0, 2, 7}, out.Solution.Values([]fd.Var{x, given, fd.Const(7)}))
	defer func() { assert.ErrorContains(t, recover().(error), "its model never had") }()
	out.Solution.Value(fd.Int(0, 5))
}

func TestACostOrADirectionThatIsNotTheModelsIsRefused(t *testing.T) {
	x, y, best := fd.Int(0, 5), fd.Int(-5, 0), logic.Var[fd.Solution]()
	model := fd.Eq(fd.Sum(x, y), 0)
	least, most := logic.Conj(model, fd.Minimize(x, best)), logic.Conj(model, fd.Maximize(x, best))
	refused := func(says string, g logic.Goal, cost func(fd.Solution) int) {
		t.Helper()
		s := optimiser{Solution: best, Cost: cost}
		_, inPlace := s.Minimize(t.Context(), g)
		_, handled := s.Minimize(t.Context(), cut.Scope(logic.Apart(best, best, g)))
		_, nested := findall.All(t.Context(), best, bb.Best(best, g, cost, cmp.Compare[int], best))
		for _, err := range []error{inPlace, handled, nested} {
			require.ErrorIs(t, err, logic.ErrMisuse)
			require.ErrorContains(t, err, says)
		}
	}
	refused("other direction", most, fd.Solution.Cost)
	refused("Cost gives -10", least, func(s fd.Solution) int { return s.Value(x) - 10 })
	refused("Cost gives 10", least, func(s fd.Solution) int { return s.Cost() + 10 })
	refused("Cost is not the objective", least, func(s fd.Solution) int { return -s.Cost() })
	refused("Cost is not the objective", least, func(s fd.Solution) int { return s.Value(y) })
	refused("Cost is not the objective", logic.Conj(model, fd.Minimize(fd.Const(0), best)), func(s fd.Solution) int { return s.Value(y) })

	out, err := optimiser{Solution: best, Cost: func(s fd.Solution) int { return s.Value(x) }}.Maximize(t.Context(), most)
	require.NoError(t, err)
	assert.Equal(t, 5, out.Cost)
	greatest := answers(t, best, bb.Best(best, most, fd.Solution.Cost, func(a, b int) int { return b - a }, best))
	assert.Equal(t, 5, greatest[0].Cost())

	v := logic.Var[int]()
	_, err = bb.Search[int, int]{Solution: v, Cost: itself}.Maximize(t.Context(), logic.Conj(least, logic.Apply(fd.Solution.Cost, best, v)))
	assert.ErrorContains(t, err, "other direction", "under a solution of another type")
}

func TestAPropagatorUsesOnlyWhatItLists(t *testing.T) {
	for _, n := range []int{1, 20} {
		own, other := fd.Ints(n, 0, 5), fd.Int(0, 5)
		for _, model := range []fd.Constraint{fd.All(), fd.Ge(other, 1)} {
			for says, narrow := range map[string]func(*fd.Narrower) bool{
				"narrows": func(d *fd.Narrower) bool { d.AtMost(other, 3); return true },
				"reads":   func(d *fd.Narrower) bool { return d.Max(other) > 0 },
			} {
				_, err := findall.All(t.Context(), logic.Val(0), logic.Conj(model, fd.Propagator(own, narrow)))
				require.ErrorIs(t, err, logic.ErrMisuse)
				require.ErrorContains(t, err, "Propagator "+says)
			}
		}
		views := fd.Propagator(own, func(d *fd.Narrower) bool { return d.AtMost(own[0].Plus(1), d.Min(fd.Const(2))) })
		v := logic.Var[int]()
		assert.Equal(t, []int{0, 1}, answers(t, v, logic.Conj(views, fd.Value(own[0], v))))
	}
}
