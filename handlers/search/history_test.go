package search_test

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/exhaust"
	. "github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

var least = bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }}

func optimum(t require.TestingT, g Goal) int {
	out, err := least.Minimize(context.Background(), g)
	require.NoError(t, err)
	require.Equal(t, bb.Optimal, out.Status)
	return out.Cost
}

func TestPruningDoesNotRenumberTheMoves(t *testing.T) {
	leaf := func(c int) Goal { return Conj(bb.Bound(c), Step(), is(c)) }
	for _, strategy := range complete {
		assert.Equal(t, 1, optimum(t, strategy(Disj(leaf(5), leaf(1)))))
		assert.Equal(t, 1, optimum(t, strategy(cut.Scope(Disj(leaf(5), leaf(3), leaf(1))))))
		assert.Equal(t, []int{1}, answers(t, bb.Best(x, strategy(Disj(leaf(5), leaf(1))), least.Cost, cmp.Compare[int], x), nil))
	}
}

// bounded draws a tree whose moves may have no step, and its least leaf.
func bounded(t *rapid.T, depth int) (Goal, int) {
	if depth == 0 {
		cost := rapid.IntRange(0, 99).Draw(t, "cost")
		return Conj(When(cost%5 > 0), is(cost)), cost
	}
	lowest := math.MaxInt
	return Disj(lo.Times(rapid.IntRange(1, 3).Draw(t, "width"), func(int) Goal {
		g, cost := bounded(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
		lowest = min(lowest, cost)
		return Conj(rapid.SampledFrom([]Goal{
			Conj(bb.Bound(cost), Step()), Conj(Step(), bb.Bound(cost)), bb.Bound(cost),
		}).Draw(t, "move"), g)
	})...), lowest
}

func TestALimitedDiscrepancyHasTheSameOptimumUnpruned(t *testing.T) {
	proptest.Check(t, 400, func(t *rapid.T) {
		g, _ := bounded(t, 5)
		g = Disj(is(100), IfCutOff(Discrepancy(rapid.IntRange(0, 2).Draw(t, "limit"), g), Fail()))
		unpruned := Intercept(g, func(interface{ Prunes() }) Goal { return True() })
		require.Equal(t, slices.Min(answers(t, unpruned, nil)), optimum(t, g))
	})
}

func TestOneRoundDoesNotDominateTheNext(t *testing.T) {
	exhaust.Check(t, func(t *exhaust.T) {
		outer, inner := exhaust.OneOf(t, complete...), exhaust.OneOf(t, complete...)
		assert.Equal(t, 23, optimum(t, outer(inner(Conj(bb.Reached("root", 0), Disj(after(1, Fail()), after(2, is(23))))))))
	}, exhaust.Options{})
}

type road struct {
	from, to string
	cost     int
}

func drive(at string, spent int, arrive func(r road, spent int) Goal) Goal {
	if at == "t" {
		return is(spent)
	}
	roads := []road{{"s", "a", 1}, {"a", "m", 1}, {"s", "m", 5}, {"m", "t", 1}, {"s", "t", 100}, {"a", "s", 0}}
	return Each(roads, func(r road) Goal {
		return Conj(When(r.from == at), arrive(r, spent+r.cost), drive(r.to, spent+r.cost, arrive))
	})
}

func TestADeeperBranchDominatesNoShallowerOne(t *testing.T) {
	named := drive("s", 0, func(r road, _ int) Goal { return StepTo(r.to, float64(r.cost), 0) })
	assert.Equal(t, 6, answers(t, CheapestFirst(DepthLimit(2, named)), ErrCutOff)[0])
	assert.Equal(t, 6, answers(t, DepthLimit(2, CheapestFirst(named)), ErrCutOff)[0])
	assert.Equal(t, 3, answers(t, DepthLimit(9, CheapestFirst(named)), nil)[0], "a cycle still ends")

	reached := drive("s", 0, func(r road, spent int) Goal { return Conj(Step(), bb.Reached(r.to, spent)) })
	for _, strategy := range complete {
		assert.Equal(t, 6, optimum(t, IfCutOff(strategy(DepthLimit(2, reached)), Fail())))
		assert.Equal(t, 6, optimum(t, IfCutOff(DepthLimit(2, strategy(reached)), Fail())))
		assert.Equal(t, 3, optimum(t, strategy(reached)))
	}
	hidden := Apart(x, x, Conj(bb.Reached("s", 0), is(4)))
	assert.Equal(t, 4, optimum(t, DepthLimit(1, hidden)))
}

func TestAStateThatCannotBeCompared(t *testing.T) {
	answers(t, CheapestFirst(StepTo(any([]int{1}), 1, 0)), ErrMisuse)
	for _, strategy := range append(complete, cut.Scope) {
		_, err := least.Minimize(t.Context(), strategy(bb.Reached([1]any{[]int{1}}, 0)))
		assert.ErrorIs(t, err, ErrMisuse)
	}
}

type ticket struct{ number int }

func (ticket) Unrepeatable() {}

func TestAnUnrepeatableEffectHappensOnce(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		tickets, leaves := 0, 0
		var draw func(depth int) Goal
		draw = func(depth int) Goal {
			if leaves++; depth == 0 {
				return is(leaves)
			}
			return Disj(lo.Times(rapid.IntRange(1, 3).Draw(t, "width"), func(int) Goal {
				effect := True()
				if rapid.IntRange(0, 5).Draw(t, "effect") == 5 {
					tickets++
					effect = Shift(ticket{tickets})
				}
				return Conj(Step(), effect, draw(rapid.IntRange(0, depth-1).Draw(t, "depth")))
			})...)
		}
		g := draw(4)
		for _, strategy := range []func(Goal) Goal{complete[2], complete[4], func(g Goal) Goal { return Deepening(complete[4](g)) }} {
			drawn := []int{}
			got := answers(t, Intercept(strategy(g), func(e ticket) Goal { drawn = append(drawn, e.number); return True() }), nil)
			require.ElementsMatch(t, lo.RangeFrom(1, tickets), drawn)
			require.Equal(t, answers(t, strategy(Intercept(g, func(ticket) Goal { return True() })), nil), got)
		}
	})
}
