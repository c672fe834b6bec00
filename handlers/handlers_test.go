package handlers_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

var x, y = Var[int](), Var[int]()

func is(n int) Goal               { return Eq(x, Val(n)) }
func throw(n int) Goal            { return handlers.Throw(Val(n)) }
func ballIsX(ball Term[int]) Goal { return Eq(x, ball) }

func answers[T any](t require.TestingT, x Term[T], g Goal) []T {
	all, err := findall.All(context.Background(), x, g)
	require.NoError(t, err)
	return all
}

type foreign struct{}

func resumeTwice(g Goal) Goal {
	return Reset(g, func(r Result[foreign]) Goal { return Disj(r.Cont(), r.Cont(), r.Alt()) })
}

func TestCatch(t *testing.T) {
	catch := func(g Goal) Goal { return handlers.Catch(g, ballIsX) }
	for name, c := range map[string]struct {
		goal Goal
		want []int
	}{
		"failure":             {catch(Fail()), []int{}},
		"drops later work":    {catch(Disj(is(1), Conj(is(2), throw(7)), is(3))), []int{1, 7}},
		"keeps earlier work":  {Conj(Between(1, 2, y), catch(handlers.Throw(y))), []int{1, 2}},
		"ball keeps bindings": {catch(Conj(Eq(y, Val(4)), handlers.Throw(y))), []int{4}},
		"ball is a copy":      {Conj(catch(handlers.Throw(y)), Eq(y, Val(1)), is(2)), []int{2}},
		"passes another type": {catch(handlers.Catch(Disj(throw(1), is(2)), func(Term[string]) Goal { return is(3) })), []int{1}},
		"rethrow":             {catch(handlers.Catch(throw(1), func(Term[int]) Goal { return throw(2) })), []int{2}},
		"over once it exits":  {catch(Conj(handlers.Catch(Disj(True(), True()), func(Term[int]) Goal { return is(9) }), throw(1))), []int{1}},
		"out of findall":      {catch(findall.CountInto(Disj(True(), throw(5), True()), x)), []int{5}},
		"out of negation":     {catch(cut.Not(throw(5))), []int{5}},
		"cut is local":        {Disj(catch(Conj(Between(1, 2, x), cut.Cut())), is(3)), []int{1, 3}},
		"resumed twice":       {resumeTwice(catch(Conj(Shift(foreign{}), Disj(is(1), throw(2), is(3))))), []int{1, 2, 1, 2}},
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, c.want, answers(t, x, c.goal)) })
	}
}

func resumeAtOnce(_ string, resume func(Goal) Goal) Goal { return resume(True()) }

func TestConjReset(t *testing.T) {
	drop := func(string, func(Goal) Goal) Goal { return True() }
	reject := func(_ string, resume func(Goal) Goal) Goal { return resume(Fail()) }
	shifts := Disj(Conj(is(1), Shift("a")), is(2))
	for name, c := range map[string]struct {
		goal Goal
		want []int
	}{
		"failure":               {handlers.ConjReset(Fail(), True(), drop), []int{}},
		"done follows success":  {handlers.ConjReset(shifts, Fail(), drop), []int{1}},
		"alternatives remain":   {handlers.ConjReset(shifts, True(), reject), []int{2}},
		"nested, resumed":       {handlers.ConjReset(cut.Scope(shifts), True(), resumeAtOnce), []int{1, 2}},
		"nested, rejected":      {handlers.ConjReset(cut.Scope(shifts), True(), reject), []int{2}},
		"resumed twice":         {resumeTwice(handlers.ConjReset(Conj(Shift(foreign{}), shifts), True(), drop)), []int{1, 2, 1, 2}},
		"the second shift goes": {Intercept(handlers.ConjReset(Conj(Shift("a"), Shift("b")), True(), resumeAtOnce), func(string) Goal { return is(8) }), []int{8}},
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, c.want, answers(t, x, c.goal)) })
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		goal Goal
		want error
	}{
		{throw(1), ErrUnhandledShift},
		{handlers.Catch(Error(assert.AnError), func(Term[error]) Goal { return True() }), assert.AnError},
		{handlers.Throw(Term[int]{}), ErrMisuse},
		{handlers.Catch(nil, ballIsX), ErrMisuse},
		{handlers.Catch[int](True(), nil), ErrMisuse},
		{handlers.ConjReset(True(), nil, resumeAtOnce), ErrMisuse},
		{handlers.ConjReset[int](True(), True(), nil), ErrMisuse},
	} {
		_, err := findall.Count(t.Context(), c.goal)
		assert.ErrorIs(t, err, c.want)
	}
}

func TestCatchGivesTheAnswersUpToTheFirstThrow(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		items := rapid.SliceOf(rapid.IntRange(-2, 9)).Draw(t, "items")
		g := Each(items, func(n int) Goal {
			if n < 0 {
				return Conj(is(0), throw(n))
			}
			return is(n)
		})
		want := items
		if i := slices.IndexFunc(items, func(n int) bool { return n < 0 }); i >= 0 {
			want = items[:i+1]
		}
		assert.Equal(t, want, answers(t, x, handlers.Catch(g, ballIsX)))
	})
}
