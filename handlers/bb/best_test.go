package bb_test

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func least[C cmp.Ordered](x logic.Term[C], g logic.Goal, best logic.Term[C]) logic.Goal {
	return bb.Best(x, g, identity[C], cmp.Compare[C], best)
}

func answers[T any](t *testing.T, x logic.Term[T], g logic.Goal) []T {
	t.Helper()
	found, err := findall.All(t.Context(), x, g)
	require.NoError(t, err)
	return found
}

func TestBestAgreesWithBruteForce(t *testing.T) {
	t.Run("int", func(t *testing.T) { checkBest(t, intCosts) })
	t.Run("uint8", func(t *testing.T) { checkBest(t, uint8Costs) })
	t.Run("float64", func(t *testing.T) { checkBest(t, floatCosts) })
}

func checkBest[C bb.Number](t *testing.T, costs *rapid.Generator[C]) {
	proptest.Check(t, 300, func(t *rapid.T) {
		d, m := direction[C]{rapid.Bool().Draw(t, "maximize")}, newModel[C]()
		root := d.drawTree(t, costs, "n", 4)
		compare := cmp.Compare[C]
		if d.maximize {
			compare = func(a, b C) int { return cmp.Compare(b, a) }
		}
		want := []solution[C]{}
		if optimum, ok := d.optimum(root); ok {
			want = append(want, optimum)
		}
		best := logic.Var[solution[C]]()
		for _, f := range forms {
			got, err := findall.All(t.Context(), best, bb.Best(m.found, m.goal(f, root), costOf[C], compare, best))
			require.NoError(t, err)
			require.Equal(t, want, got, "%s: %#v", f, root)
		}
	})
}

func TestBestPrunesWhatCannotImprove(t *testing.T) {
	x, best := logic.Var[int](), logic.Var[int]()
	g := logic.Disj(offer(x, 0, 5), logic.Conj(bb.Bound(5), logic.Error(assert.AnError)), offer(x, 4, 4))
	assert.Equal(t, []int{4}, answers(t, best, least(x, g, best)))
}

func TestBestRunsAfreshUnderEachOfItsCallersAnswers(t *testing.T) {
	floor, x, best := logic.Var[int](), logic.Var[int](), logic.Var[int]()
	above := logic.With(floor, func(floor int) logic.Goal {
		return logic.Each([]int{8, 2, 5}, func(n int) logic.Goal { return logic.Conj(logic.When(n > floor), offer(x, n, n)) })
	})
	g := logic.Conj(logic.Member(floor, logic.Val([]int{0, 9, 6, 3})), least(x, above, best), logic.Eq(x, logic.Val(-1)))
	assert.Equal(t, []int{2, 8, 5}, answers(t, best, g))
}

func TestBestChecksABoundResult(t *testing.T) {
	x := logic.Var[int]()
	g := logic.Disj(offer(x, 3, 3), offer(x, 2, 2))
	assert.Equal(t, []int{2}, answers(t, x, logic.Conj(least(x, g, x), least(logic.Val(2), logic.True(), x))))
	assert.Empty(t, answers(t, x, least(x, g, logic.Val(3))))
}

func TestAnInnerBestKeepsItsBoundsFromAnOuterSearch(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 9), 1, 4), 1, 4).Draw(t, "rows")
		x, rowMin, best := logic.Var[int](), logic.Var[int](), logic.Var[int]()
		g := logic.Each(rows, func(row []int) logic.Goal {
			entries := logic.Each(row, func(n int) logic.Goal { return offer(x, n, n) })
			return logic.Conj(bb.Bound(row[0]), least(x, entries, rowMin))
		})
		want := 0
		for _, row := range rows {
			want = max(want, slices.Min(row))
		}

		got, err := findall.All(t.Context(), best, bb.Best(rowMin, g, identity[int], func(a, b int) int { return b - a }, best))
		require.NoError(t, err)
		require.Equal(t, []int{want}, got)
		for _, order := range orders {
			outcome, err := bb.Search[int, int]{Solution: rowMin, Cost: identity[int], Order: order}.Maximize(t.Context(), g)
			require.NoError(t, err)
			require.Equal(t, want, outcome.Cost)
		}
	})
}

func TestBestTakesCostsThatAreNotNumbers(t *testing.T) {
	word, best := logic.Var[string](), logic.Var[string]()
	letters := func(s string) []string { return strings.Split(s, "") }
	var reached []string
	g := logic.Each([]string{"pear", "plum", "quince", "fig", "lime"}, func(w string) logic.Goal {
		return logic.Conj(bb.Bound(letters(w[:1])), logic.Delay(func() logic.Goal {
			reached = append(reached, w)
			return logic.Eq(word, logic.Val(w))
		}))
	})
	assert.Equal(t, []string{"fig"}, answers(t, best, bb.Best(word, g, letters, slices.Compare[[]string], best)))
	assert.Equal(t, []string{"pear", "plum", "fig"}, reached)
}

func TestACutIsLocalToBest(t *testing.T) {
	x, best := logic.Var[int](), logic.Var[int]()
	g := logic.Disj(offer(x, 7, 7), logic.Conj(offer(x, 5, 5), cut.Cut()), offer(x, 1, 1))
	assert.Equal(t, []int{5, 5}, answers(t, best, logic.Conj(logic.Disj(logic.True(), logic.True()), least(x, g, best))))
}

func TestBestMayBeResumedTwice(t *testing.T) {
	type ask struct{}
	x, best := logic.Var[int](), logic.Var[int]()
	g := least(x, logic.Disj(offer(x, 5, 5), logic.Shift(ask{}), offer(x, 4, 4)), best)
	twice := logic.Reset(g, func(r logic.Result[ask]) logic.Goal {
		return logic.Disj(r.Resume(offer(x, 1, 1)), r.Resume(offer(x, 9, 9)))
	})
	assert.Equal(t, []int{1, 4}, answers(t, best, twice))
}

func TestACancelledBestGivesNoAnswer(t *testing.T) {
	x, best := logic.Var[int](), logic.Var[int]()
	ctx, stop := cancelling(t.Context())
	got, err := findall.All(ctx, best, least(x, logic.Disj(offer(x, 5, 5), stop), best))
	require.ErrorIs(t, err, context.Canceled)
	assert.Empty(t, got)
}

func TestBestReportsAFaultyModel(t *testing.T) {
	x, best := logic.Var[float64](), logic.Var[float64]()
	for name, c := range faultyModels(x) {
		_, err := findall.All(t.Context(), best, least(x, c.goal, best))
		require.ErrorIs(t, err, c.want, name)
		require.ErrorContains(t, err, c.text, name)
	}
}

func TestAnIncompleteBestIsMisuse(t *testing.T) {
	x := logic.Var[int]()
	for name, g := range map[string]logic.Goal{
		"no cost":     bb.Best(x, offer(x, 1, 1), nil, cmp.Compare[int], x),
		"no compare":  bb.Best(x, offer(x, 1, 1), identity[int], nil, x),
		"no goal":     least(x, nil, x),
		"no solution": least(logic.Term[int]{}, offer(x, 1, 1), x),
	} {
		_, err := findall.All(t.Context(), x, g)
		assert.ErrorIs(t, err, logic.ErrMisuse, name)
	}
}
