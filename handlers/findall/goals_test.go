package findall_test

import (
	"context"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// gatherers are the package's goals, each as a function of the goal it runs.
var gatherers = map[string]func(logic.Goal) logic.Goal{
	"Into":      func(g logic.Goal) logic.Goal { return findall.Into(x, g, list) },
	"FirstInto": func(g logic.Goal) logic.Goal { return findall.FirstInto(5, x, g, list) },
	"CountInto": func(g logic.Goal) logic.Goal { return findall.CountInto(g, total) },
	"FoldInto":  func(g logic.Goal) logic.Goal { return findall.FoldInto(x, g, 0, appendDigit, total) },
	"Every":     func(g logic.Goal) logic.Goal { return findall.Every(g, logic.True()) },
}

// handle runs g, and goes on from each Shift of an int with what resume makes of it.
func handle(g logic.Goal, resume func(logic.Result[int]) logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[int]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return logic.Disj(r.Cont(), handle(r.Alt(), resume))
		case logic.Shifted:
			return handle(logic.Disj(resume(r), r.Alt()), resume)
		default:
			return logic.Fail()
		}
	})
}

var shiftEach = logic.Conj(in(x, 1, 2, 3), logic.With(x, logic.Shift[int]))

// paperFindall is findall/3 of "Disjunctive Delimited Control".
func paperFindall(pattern logic.Term[int], g logic.Goal, found logic.Term[[]int]) logic.Goal {
	return logic.Reset(g, func(r logic.Result[logic.None]) logic.Goal {
		if r.Kind() == logic.Failure {
			return logic.Eq(found, logic.Nil[int]())
		}
		return logic.Fresh2(func(head logic.Term[int], tail logic.Term[[]int]) logic.Goal {
			return logic.Conj(
				logic.Eq(found, logic.Cons(head, tail)),
				logic.Apart(pattern, head, r.Answer()),
				paperFindall(pattern, r.Alt(), tail),
			)
		})
	})
}

func drawGoal(t *rapid.T, depth int) logic.Goal {
	if depth == 0 {
		v := rapid.SampledFrom([]logic.Term[int]{x, y}).Draw(t, "variable")
		values := rapid.SliceOfN(rapid.IntRange(1, 3), 0, 3).Draw(t, "values")
		return rapid.SampledFrom([]logic.Goal{in(v, values...), logic.Eq(x, y), cut.Cut()}).Draw(t, "leaf")
	}
	if rapid.Bool().Draw(t, "conjunction") {
		return logic.Conj(drawGoal(t, depth-1), drawGoal(t, depth-1))
	}
	return logic.Disj(drawGoal(t, depth-1), drawGoal(t, depth-1))
}

func TestEveryFormAgreesWithThePapersFindall(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		ctx, g := t.Context(), logic.Conj(drawGoal(t, 3), in(x, 3, 2, 1))
		lists := lo.Must(findall.All(ctx, list, paperFindall(x, cut.Scope(g), list)))
		require.Len(t, lists, 1)
		want := append([]int{}, lists[0]...)
		folded := lo.Reduce(want, func(number, digit, _ int) int { return appendDigit(number, digit) }, 0)

		require.Equal(t, want, lo.Must(findall.All(ctx, x, g)))
		require.Equal(t, len(want), lo.Must(findall.Count(ctx, g)))
		require.Equal(t, folded, lo.Must(findall.Fold(ctx, x, g, 0, appendDigit)))
		require.Equal(t, lists, lo.Must(findall.All(ctx, list, findall.Into(x, g, list))))
		require.Equal(t, []int{len(want)}, lo.Must(findall.All(ctx, total, findall.CountInto(g, total))))
		require.Equal(t, []int{folded}, lo.Must(findall.All(ctx, total, findall.FoldInto(x, g, 0, appendDigit, total))))
	})
}

func TestIntoSeesTheCallersBindings(t *testing.T) {
	g := logic.Conj(logic.Between(0, 2, y), findall.Into(x, logic.With(y, func(n int) logic.Goal {
		return logic.Between(1, n, x)
	}), list))
	assert.Equal(t, [][]int{{}, {1}, {1, 2}}, all(t, list, g))
}

func TestIntoChecksABoundList(t *testing.T) {
	assert.Equal(t, []int{2}, all(t, y, findall.Into(x, in(x, 1, 2), logic.List(logic.Val(1), y))))
	assert.Empty(t, all(t, y, findall.Into(x, in(x, 1, 2), logic.List(y))))
}

func TestIntoRenamesVariablesApart(t *testing.T) {
	rows := logic.Var[[][]int]()
	g := findall.Into(logic.List(x, y), logic.Disj(in(x, 1), logic.Eq(x, y), logic.True()), rows)
	var printed []string
	for answer, err := range logic.Solve(t.Context(), logic.Conj(g, in(x, 8), in(y, 9))) {
		require.NoError(t, err)
		printed = append(printed, lo.Must(rows.Copy(answer)).String())
	}
	assert.Equal(t, []string{"[[1 _0] [_1 _1] [_2 _3]]"}, printed)
}

func TestIntoRefusesACyclicAnswer(t *testing.T) {
	g := findall.Into(list, logic.Eq(list, logic.Cons(x, list)), logic.Var[[][]int]())
	_, err := findall.Count(t.Context(), g)
	assert.ErrorIs(t, err, logic.ErrCyclic)
}

func TestIntoNests(t *testing.T) {
	rows := logic.Var[[][]int]()
	row := logic.Conj(in(y, 1, 2), findall.Into(x, logic.Conj(in(x, 1, 2, 3), cut.Not(logic.Eq(x, y))), list))
	assert.Equal(t, [][][]int{{{2, 3}, {1, 3}}}, all(t, rows, findall.Into(list, row, rows)))
}

func TestBindingsAndCutsStayInside(t *testing.T) {
	for name, gather := range gatherers {
		g := logic.Conj(in(y, 1, 2), gather(logic.Conj(in(x, 1, 2), cut.Cut())), in(x, 9))
		assert.Equal(t, []int{1, 2}, all(t, y, g), name)
	}
}

func TestCancellationInsideIsNotTheEndOfTheAnswers(t *testing.T) {
	for name, gather := range gatherers {
		ctx, long := cancelling(t)
		count, err := findall.Count(ctx, gather(logic.Disj(in(x, 1, 2), long)))
		require.ErrorIs(t, err, context.Canceled, name)
		assert.Zero(t, count, name)
	}
}

func TestEffectsPassThrough(t *testing.T) {
	var seen []int
	g := findall.Into(x, shiftEach, list)
	for name, handled := range map[string]logic.Goal{
		"Reset": handle(g, func(r logic.Result[int]) logic.Goal {
			seen = append(seen, r.Effect())
			return r.Cont()
		}),
		"Intercept": logic.Intercept(g, func(n int) logic.Goal {
			seen = append(seen, n)
			return logic.True()
		}),
	} {
		seen = nil
		assert.Equal(t, [][]int{{1, 2, 3}}, all(t, list, handled), name)
		assert.Equal(t, []int{1, 2, 3}, seen, name)
	}
}

func TestResumedTwiceItGathersTwice(t *testing.T) {
	keepOrDrop := func(r logic.Result[int]) logic.Goal { return logic.Disj(r.Cont(), r.Resume(logic.Fail())) }
	assert.Equal(t, [][]int{{1, 2, 3}, {1, 2}, {1, 3}, {1}, {2, 3}, {2}, {3}, {}},
		all(t, list, handle(findall.Into(x, shiftEach, list), keepOrDrop)))
	assert.Equal(t, [][]int{{1, 2}, {1, 3}, {1}, {2, 3}, {2}, {3}, {}},
		all(t, list, handle(findall.FirstInto(2, x, shiftEach, list), keepOrDrop)))
	assert.Equal(t, []int{123, 12, 13, 1, 23, 2, 3, 0},
		all(t, total, handle(findall.FoldInto(x, shiftEach, 0, appendDigit, total), keepOrDrop)))
}

func TestAStoredContinuationKeepsWhatWasGathered(t *testing.T) {
	var stored logic.Result[int]
	g := findall.Into(x, logic.Disj(in(x, 1, 2, 3), logic.Shift(0), in(x, 9)), list)
	require.Empty(t, all(t, list, handle(g, func(r logic.Result[int]) logic.Goal {
		stored = r
		return logic.Fail()
	})))
	assert.Equal(t, [][]int{{1, 2, 3, 4, 9}}, all(t, list, stored.Resume(in(x, 4))))
	assert.Equal(t, [][]int{{1, 2, 3, 5, 6, 9}}, all(t, list, stored.Resume(in(x, 5, 6))))
}
