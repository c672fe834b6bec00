package logic_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/logic"
)

// A placed is a goal, and the line on which it is written.
type placed struct {
	goal logic.Goal
	at   string
}

func here(g logic.Goal) placed {
	_, file, line, _ := runtime.Caller(1)
	return placed{g, file + ":" + strconv.Itoa(line)}
}

func endOf(t *testing.T, g logic.Goal, options ...logic.Option) error {
	for _, err := range logic.Solve(t.Context(), g, options...) {
		if err != nil {
			return err
		}
	}
	require.Fail(t, "no error", "%v", g)
	return nil
}

func TestErrorsThatKnowTheirPlace(t *testing.T) {
	x := logic.Var[int]()
	for text, cases := range map[string][]placed{
		"logic: unbound variable, in a term of type int": {
			here(logic.With(x, func(int) logic.Goal { return logic.True() })),
			here(logic.With2(logic.Val(1), x, func(_, _ int) logic.Goal { return logic.True() })),
			here(logic.With3(x, x, x, func(_, _, _ int) logic.Goal { return logic.True() })),
			here(logic.Guard(x, func(n int) bool { return n > 0 })),
			here(logic.Apply(func(n int) int { return n }, x, x)),
			here(logic.Apply2(func(a, b int) int { return a + b }, x, x, x)),
		},
		"logic: misuse: a nil Goal passed to Conj": {
			here(logic.Conj(logic.True(), nil)),
			here(logic.Delay(func() logic.Goal { return logic.Conj(nil, nil, nil) })),
		},
		"logic: misuse: a nil Goal passed to Commit":                {here(cut.Not(nil))},
		"logic: misuse: handlers.Catch needs a goal and a recovery": {here(handlers.Catch[int](nil, nil))},
		"logic: misuse: a function returned a nil Goal": {
			here(logic.Delay(func() logic.Goal { return nil })),
			here(logic.Fresh(func(logic.Term[int]) logic.Goal { return nil })),
		},
	} {
		for _, c := range cases {
			err := endOf(t, c.goal)
			require.EqualError(t, err, text+" (at "+c.at+")")
			assert.Equal(t, strings.Contains(text, "misuse"), errors.Is(err, logic.ErrMisuse))
			assert.Equal(t, strings.Contains(text, "unbound"), errors.Is(err, logic.ErrUnbound))
		}
	}
}

func TestAnAnswerWithNoValueNamesItsRun(t *testing.T) {
	_, err := findall.All(t.Context(), logic.Var[int](), logic.True())
	_, file, line, _ := runtime.Caller(0)
	assert.EqualError(t, err, fmt.Sprintf("logic: unbound variable, in a term of type int; Solve and Term.Copy read an answer that holds variables (at %s:%d)", file, line-1))
}

func TestNoPlaceIsBetterThanAWrongOne(t *testing.T) {
	x := logic.Var[int]()
	for _, g := range []logic.Goal{
		logic.Apply(strconv.Itoa, x, logic.Var[string]()),
		logic.Eq(x, logic.Term[int]{}),
		logic.IfBound(logic.Term[int]{}, logic.True(), logic.True()),
	} {
		assert.NotContains(t, endOf(t, g).Error(), ".go")
	}
	own := fmt.Errorf("%w: of my own", logic.ErrMisuse)
	assert.Same(t, own, endOf(t, logic.Error(own)))
}

func TestBacktraceFindsTheRest(t *testing.T) {
	type goal = logic.Goal
	x, zero := logic.Var[int](), logic.Eq(logic.Var[int](), logic.Term[int]{})
	elsewhere := logic.Fresh(func(y logic.Term[int]) goal { return logic.Eq(y, logic.Val(1)) })
	for _, c := range []placed{
		here(logic.Delay(func() goal { return logic.Conj(elsewhere, zero) })),
		here(logic.Delay(func() goal { return logic.Disj(logic.Conj(elsewhere, logic.Fail()), zero) })),
		here(logic.Delay(func() goal { return logic.Apply(strconv.Itoa, x, logic.Var[string]()) })),
		here(logic.Delay(func() goal { return cut.Not(zero) })),
		here(logic.Delay(func() goal { return cut.Cut() })),
		here(logic.MatchList(logic.Val([]int{1}), logic.True(), func(logic.Term[int], logic.Term[[]int]) goal { return zero })),
		here(logic.MatchList(logic.Var[[]int](), logic.Fail(), func(logic.Term[int], logic.Term[[]int]) goal { return zero })),
		here(logic.Match(logic.PairOf(x, x), logic.PairCase(func(_, _ logic.Term[int]) goal { return zero }))),
		here(logic.Match(logic.Var[logic.Pair[int, int]](), logic.PairCase(func(_, _ logic.Term[int]) goal { return zero }))),
		here(logic.Range(0, 2, func(i int) goal { return []goal{elsewhere, zero}[i] })),
		here(logic.Range(0, 2, func(i int) goal { return []goal{elsewhere, nil}[i] })),
		here(logic.Reset(elsewhere, func(logic.Result[int]) goal { return nil })),
		here(logic.Reset(logic.Fail(), func(logic.Result[int]) goal { return nil })),
		here(cut.Reset(logic.Shift(1), func(logic.Result[int]) goal { return nil })),
		here(logic.Intercept(logic.Shift(1), func(int) goal { return nil })),
	} {
		plain, err := endOf(t, c.goal), endOf(t, c.goal, logic.Backtrace())
		assert.True(t, strings.HasPrefix(err.Error(), plain.Error()), err)
		assert.Equal(t, []string{c.at}, regexp.MustCompile(`\S+\.go:\d+`).FindAllString(err.Error(), -1), err)
	}
}

func TestBacktraceCrossesHandlers(t *testing.T) {
	x := logic.Var[int]()
	inner := here(logic.Delay(func() logic.Goal { return logic.Conj(search.Step(), logic.Eq(x, logic.Term[int]{})) }))
	g := logic.Named("outer", logic.Conj(logic.Named("done", logic.Eq(x, logic.Val(7))),
		search.BreadthFirst(cut.Scope(logic.Named("inner", inner.goal, x)))))
	text := endOf(t, g).Error()
	err := endOf(t, g, logic.Backtrace())
	require.ErrorIs(t, err, logic.ErrMisuse)
	require.EqualError(t, err, text+"\n\tin the function at "+inner.at+"\n\tin inner(7)\n\tin outer")

	watched := logic.WatchPorts(g, func(context.Context, logic.Passage) error { return nil })
	assert.EqualError(t, endOf(t, watched), text+"\n\tin inner(7)\n\tin outer")
}

func TestABacktraceIsShort(t *testing.T) {
	var left func() logic.Goal
	left = func() logic.Goal { return logic.Named("left", logic.Delay(left), logic.Val(make([]int, 1000))) }
	err := endOf(t, left(), logic.Backtrace(), logic.MaxPending(100))
	require.ErrorIs(t, err, logic.ErrPendingLimit)
	assert.Contains(t, err.Error(), "in left([0 0")
	assert.Less(t, len(err.Error()), 3000)
}

func TestBacktraceKeepsLastCalls(t *testing.T) {
	var forever func() logic.Goal
	forever = func() logic.Goal { return logic.Delay(forever) }
	require.ErrorIs(t, endOf(t, forever(), logic.Backtrace(), logic.MaxPending(10), logic.MaxSteps(5000)), logic.ErrStepLimit)
}
