package search_test

import (
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	. "github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

func costing(n int) Goal { return Conj(StepCost(float64(n), 0), is(n)) }

func TestANestedConstructHidesNoCheapAnswer(t *testing.T) {
	for _, nest := range append(complete, cut.Scope) {
		assert.Equal(t, []int{1, 5, 9}, answers(t, CheapestFirst(Disj(nest(Disj(costing(9), costing(1))), costing(5))), nil))
	}
	givenBack := Conj(cut.Not(Conj(StepCost(9, 20), Fail())), costing(1))
	assert.Equal(t, []int{1, 5}, answers(t, CheapestFirst(Disj(givenBack, costing(5))), nil))
}

func TestAnAnswerThatComesTooLateIsAnError(t *testing.T) {
	long := cut.Scope(Disj(after(5000, Fail()), costing(1)))
	assert.Equal(t, []int{5}, answers(t, CheapestFirst(Disj(long, costing(5))), ErrOrder))
}

func TestAnEstimateThatIsTooHighIsAnError(t *testing.T) {
	for _, estimate := range []float64{20, 1, math.Inf(1)} {
		beneath := Conj(StepCost(0.5, estimate), StepTo("end", 0.5, 0), is(1))
		answers(t, CheapestFirst(Disj(beneath, costing(5))), ErrOrder)
		answers(t, CheapestFirst(cut.Scope(beneath)), ErrOrder)
	}
	tenth := 0.1
	rounded := Conj(StepCost(0, tenth+0.2), StepCost(0.3, 0), is(1))
	assert.Equal(t, []int{1}, answers(t, CheapestFirst(Disj(rounded, Conj(StepCost(0, 20), Fail()))), nil))
}

// given lists the answers of g, as a search for the least meets them.
func given(t require.TestingT, g Goal) (all []int) {
	optimum(t, Conj(g, Guard(x, func(n int) bool { all = append(all, n); return true })))
	return all
}

var inRounds = []func(Goal) Goal{complete[2], complete[4]}

func TestPruningRepeatsNoAnswer(t *testing.T) {
	for _, strategy := range inRounds {
		assert.Equal(t, []int{5, 1}, given(t, strategy(Disj(is(5), is(1), Conj(bb.Bound(9), is(9))))))
		// Once the bound fails, the second alternative takes fewer steps than the round allows.
		shortened := cut.Once(Disj(Conj(bb.Bound(7), after(3, Fail())), is(1)))
		assert.ElementsMatch(t, []int{5, 1}, given(t, strategy(Disj(shortened, after(2, is(5))))))
	}
}

func TestRoundsGiveEachAnswerOnceWhateverIsPruned(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		leaves := 0
		var draw func(depth int) (Goal, int)
		draw = func(depth int) (Goal, int) {
			if leaves++; depth == 0 {
				cost := 1000*rapid.IntRange(0, 9).Draw(t, "cost") + leaves
				return is(cost), cost
			}
			lowest := math.MaxInt
			g := Disj(lo.Times(rapid.IntRange(1, 3).Draw(t, "width"), func(int) Goal {
				g, cost := draw(rapid.IntRange(0, depth-1).Draw(t, "depth"))
				lowest = min(lowest, cost)
				bound, twice := bb.Bound(cost), Conj(Disj(True(), True()), bb.Reached(leaves*10+depth, 0))
				return Conj(rapid.SampledFrom([]Goal{
					Conj(bound, Step()), Conj(Step(), bound), bound, Step(), cut.Once(bound), Conj(twice, Step()),
				}).Draw(t, "move"), g)
			})...)
			return rapid.SampledFrom([]Goal{g, g, g, g, cut.Scope(g), BreadthFirst(g), Deepening(g)}).Draw(t, "nesting"), lowest
		}
		g, lowest := draw(5)
		for _, strategy := range inRounds {
			all := given(t, strategy(g))
			require.Equal(t, lo.Uniq(all), all)
			require.Equal(t, lowest, slices.Min(all))
		}
	})
}

func TestAGoalThatChangesBetweenRoundsIsAnError(t *testing.T) {
	for _, strategy := range inRounds {
		seen := map[int]bool{}
		unseen := func(n int) Goal {
			return Delay(func() Goal { defer func() { seen[n] = true }(); return When(!seen[n]) })
		}
		answers(t, strategy(Each([]int{1, 2}, func(n int) Goal { return Conj(unseen(n), Step(), is(n)) })), ErrChanged)
	}
}

func TestBoundsWithNoStepsEndAtThePendingLimit(t *testing.T) {
	var endless func() Goal
	endless = func() Goal { return Disj(Conj(bb.Bound(0), Delay(endless)), is(1)) }
	limited := least
	limited.Limits = []Option{MaxPending(500), MaxSteps(1e6)}
	_, err := limited.Minimize(t.Context(), Deepening(endless()))
	assert.ErrorIs(t, err, ErrPendingLimit)
}
