package bb_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// A stopover is a branch that comes to a state, and then has some solutions.
type stopover struct {
	Key, SoFar, Time int
	Costs            []int
}

func stopoversAs(form string, x logic.Term[int], all []stopover) logic.Goal {
	d := bb.ResourceDominance(func(s stopover) int { return s.Key }, func(s stopover) int { return s.SoFar }, func(s stopover) int { return s.Time })
	leaf := func(s stopover) logic.Goal { return logic.Member(x, logic.Val(s.Costs)) }
	return logic.Each(all, func(s stopover) logic.Goal {
		tree := bb.Tree[stopover, int]{
			Bound:  func(s stopover) int { return lo.Sum(s.Costs[:min(1, len(s.Costs))]) },
			Branch: func(stopover, []stopover) []stopover { return nil },
			Leaf:   leaf,
		}
		switch form {
		case "Reached":
			return logic.Conj(bb.Reached(s.Key, s.SoFar), leaf(s))
		case "Guard":
			tree.Guard = func(s stopover) logic.Goal { return bb.Reached(s.Key, s.SoFar) }
			return tree.From(s)
		case "Dominance":
			return logic.Conj(d.Reached(s), leaf(s))
		case "Tree.Dominance":
			tree.Dominance = d
			return tree.From(s)
		}
		return bb.Recursive(x, func(w *walk) {
			if form == "ReachedIn" && bb.ReachedIn(w, s.Key, s.SoFar) || form != "ReachedIn" && d.ReachedIn(w, s) {
				lo.ForEach(s.Costs, func(cost, _ int) { w.Found(cost) })
			}
		})
	})
}

// A dominance is wrong just if a real search of some two branches, in some order, loses by it.
func TestCheckReportsADominanceIfASearchCanLoseByIt(t *testing.T) {
	small, verdicts := rapid.IntRange(0, 2), map[bool]int{}
	stopovers := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) stopover {
		return stopover{small.Draw(t, "key"), small.Draw(t, "so far"), small.Draw(t, "time"), rapid.SliceOfN(small, 0, 1).Draw(t, "costs")}
	}), 0, 5)
	proptest.Check(t, 400, func(t *rapid.T) {
		s, x := costs[int]()
		all := stopovers.Draw(t, "branches")
		form := rapid.SampledFrom([]string{"Reached", "Guard", "ReachedIn", "Dominance", "Tree.Dominance", "Dominance.ReachedIn"}).Draw(t, "form")
		check, optimize, best := s.CheckMinimize, s.Minimize, slices.Min[[]int]
		if rapid.Bool().Draw(t, "maximize") {
			check, optimize, best = s.CheckMaximize, s.Maximize, slices.Max[[]int]
		}
		loses := false
		for _, a := range all {
			for _, b := range all {
				out, both := lo.Must(optimize(t.Context(), stopoversAs(form, x, []stopover{a, b}))), slices.Concat(a.Costs, b.Costs)
				loses = loses || len(both) > 0 && (!out.Found() || out.Cost != best(both))
			}
		}
		verdicts[loses]++
		if err := check(t.Context(), stopoversAs(form, x, all)); loses {
			require.ErrorAs(t, err, new(*bb.DominanceError[int, int]))
		} else {
			require.NoError(t, err)
		}
	})
	assert.Len(t, verdicts, 2)
}

func TestADominanceErrorShowsBothBranches(t *testing.T) {
	s, x := costs[int]()
	all := []stopover{{7, 2, 0, []int{3}}, {7, 1, 0, nil}}
	var wrong *bb.DominanceError[int, int]
	require.ErrorAs(t, s.CheckMinimize(t.Context(), stopoversAs("Guard", x, all)), &wrong)
	assert.Equal(t, bb.DominanceError[int, int]{
		Kept:    bb.Arrival[int, int]{Path: []int{1}, State: "7", SoFar: 1},
		Dropped: bb.Arrival[int, int]{Path: []int{0}, State: "7", SoFar: 2, Found: true, Solution: 3, Cost: 3},
	}, *wrong)
	assert.EqualError(t, s.CheckMinimize(t.Context(), stopoversAs("Tree.Dominance", x, all)), `bb: a branch is dominated by one that leads to nothing as good
  kept:    path [1], key 7, value {Key:7 SoFar:1 Time:0 Costs:[]}; beneath it, no solution
  dropped: path [0], key 7, value {Key:7 SoFar:2 Time:0 Costs:[3]}; beneath it, at best 3, which costs 3`)
	assert.ErrorIs(t, s.CheckMinimize(t.Context(), bb.Reached(any([]int{1}), 0)), logic.ErrMisuse)
}

func TestCheckReportsABranchThatPrunesItselfIfThatLoses(t *testing.T) {
	s, x := costs[int]()
	loop := func(direct, around int) error {
		return s.CheckMinimize(t.Context(), logic.Conj(bb.Reached("a", 0), logic.Disj(logic.Conj(bb.Reached("a", 1), is(x, around)), is(x, direct))))
	}
	assert.NoError(t, loop(5, 6))
	assert.NoError(t, loop(5, 5))
	var wrong *bb.DominanceError[int, int]
	require.ErrorAs(t, loop(5, 4), &wrong)
	assert.Equal(t, []any{true, 5, 4}, []any{wrong.SameBranch, wrong.Kept.Cost, wrong.Dropped.Cost})
}

func TestCheckComparesStatesByTheirStanding(t *testing.T) {
	s, x := costs[int]()
	steps := func(n int) logic.Goal { return logic.Conj(slices.Repeat([]logic.Goal{search.Step()}, n)...) }
	via := func(n, soFar, cost int) logic.Goal {
		return logic.Conj(steps(n), bb.Reached("m", soFar), steps(1), is(x, cost))
	}
	for name, under := range map[string]func(logic.Goal) logic.Goal{
		"a limit":       func(g logic.Goal) logic.Goal { return search.IfCutOff(search.DepthLimit(2, g), logic.Fail()) },
		"deepening":     search.Deepening,
		"breadth first": search.BreadthFirst,
	} {
		assert.NoError(t, s.CheckMinimize(t.Context(), under(logic.Disj(via(2, 2, 3), via(1, 5, 6)))), name)
		assert.NoError(t, s.CheckMinimize(t.Context(), under(logic.Disj(via(0, 2, 3), via(1, 5, 6)))), name)
		assert.ErrorContains(t, s.CheckMinimize(t.Context(), under(logic.Disj(via(1, 2, 9), via(1, 5, 6)))), "dominated", name)
	}
}

// checkOffer checks a solution beneath some bounds.
func checkOffer[C bb.Number](t *testing.T, cost C, bounds ...C) error {
	s, x := costs[C]()
	above := lo.Map(bounds, func(bound C, _ int) logic.Goal { return bb.Bound(bound) })
	return s.CheckMinimize(t.Context(), logic.Conj(logic.Conj(above...), logic.Eq(x, logic.Val(cost))))
}

func TestCheckForgivesRoundingAndNoMore(t *testing.T) {
	tenth, inf := 0.1, math.Inf(1)
	for _, scale := range []float64{0x1p-900, 0x1p-60, 1, 0x1p60, 0x1p900} {
		assert.NoError(t, checkOffer(t, 0.3*scale, (tenth+0.2)*scale), scale)
		assert.Error(t, checkOffer(t, 4*scale, 5*scale), scale)
		assert.Error(t, checkOffer(t, 0, scale), scale)
		assert.Error(t, checkOffer(t, 0.3*scale, 0.300000000001*scale), scale)
	}
	for i, err := range []error{
		checkOffer(t, 1000, lo.Sum(slices.Repeat([]float64{0.1}, 10_000))),
		checkOffer(t, 10, lo.Sum(slices.Repeat([]float32{0.1}, 100))),
		checkOffer(t, 0, -0.3, tenth+0.2-0.3),
		checkOffer(t, tenth+1e6-1e6, -1e6, 0.1),
		checkOffer[float32](t, -16384, -6e11, -2e11, -1e11, 0),
		checkOffer(t, inf, -inf, inf),
		checkOffer(t, -inf, -inf),
	} {
		assert.NoError(t, err, i)
	}
	for i, err := range []error{
		checkOffer(t, 1e-9, 1e-9+1e-12),
		checkOffer(t, 1e-9, -1e9, 1e-9+1e-12),
		checkOffer[float32](t, 1e-9, 1e-9+1e-12),
		checkOffer(t, 1e12+0.3, 1e12+1.3),
		checkOffer(t, 9e12, 9e12+1),
		checkOffer(t, 2.5, -1e18, 3.5),
		checkOffer[int64](t, math.MaxInt64-1, math.MaxInt64),
		checkOffer(t, math.MaxFloat64, inf),
		checkOffer(t, -inf, -math.MaxFloat64),
		checkOffer(t, 1.5, -inf, 1.6),
	} {
		assert.ErrorContains(t, err, "is wrong", i)
	}
}

// The bound adds from the last row, and the cost from the first.
func tenthsSummedBothWays[C float32 | float64](t *rapid.T) {
	scale := rapid.SampledFrom([]C{1, 1e-9, 1e12}).Draw(t, "scale")
	term := rapid.Map(rapid.IntRange(-9, 9), func(n int) C { return C(n) / 10 * scale })
	rows := rapid.SliceOfN(rapid.SliceOfNDistinct(term, 2, 2, rapid.ID), 0, 5).Draw(t, "rows")
	s, x := costs[C]()
	var pick func(i int, sum C) logic.Goal
	pick = func(i int, sum C) logic.Goal {
		if i == len(rows) {
			return logic.Eq(x, logic.Val(sum))
		}
		rest := lo.ReduceRight(rows[i:], func(rest C, row []C, _ int) C { return rest + slices.Min(row) }, 0)
		return logic.Conj(bb.Bound(sum+rest), bb.Reached(i, sum), logic.Each(rows[i], func(n C) logic.Goal { return pick(i+1, sum+n) }))
	}
	require.NoError(t, s.CheckMinimize(t.Context(), pick(0, 0)), fmt.Sprint(rows))
}

func TestCheckForgivesSumsThatCancel(t *testing.T) {
	proptest.Check(t, 200, tenthsSummedBothWays[float64])
	proptest.Check(t, 200, tenthsSummedBothWays[float32])
}
