package logic_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

func TestSliceUnifiesWithCons(t *testing.T) {
	head, tail := Var[int](), Var[[]int]()
	assert.Equal(t, []Pair[int, []int]{{1, []int{2}}}, all(t, PairOf(head, tail), Eq(Val([]int{1, 2}), Cons(head, tail))))
	assert.Zero(t, count(t, Eq(Cons(head, tail), Nil[int]())))
	assert.Equal(t, 1, count(t, Eq(Val([]int(nil)), Nil[int]())))
}

type record struct {
	a       int
	b       string
	c       []int
	d       bool
	e       float64
	f, rest error
}

func TestDeclaredStructsOfEveryWidth(t *testing.T) {
	a, b, c, d, e, f := Var[int](), Var[string](), Var[[]int](), Var[bool](), Var[float64](), Var[error]()
	one := Declare1("r", func(a int) record { return record{a: a} }, func(r record) (int, bool) { return r.a, r.rest == nil })
	three := Declare3("r", func(a int, b string, c []int) record { return record{a: a, b: b, c: c} },
		func(r record) (int, string, []int, bool) { return r.a, r.b, r.c, r.rest == nil })
	four := Declare4("r", func(a int, b string, c []int, d bool) record { return record{a: a, b: b, c: c, d: d} },
		func(r record) (int, string, []int, bool, bool) { return r.a, r.b, r.c, r.d, r.rest == nil })
	five := Declare5("r", func(a int, b string, c []int, d bool, e float64) record { return record{a: a, b: b, c: c, d: d, e: e} },
		func(r record) (int, string, []int, bool, float64, bool) {
			return r.a, r.b, r.c, r.d, r.e, r.rest == nil
		})
	six := Declare6("r", func(a int, b string, c []int, d bool, e float64, f error) record {
		return record{a, b, c, d, e, f, nil}
	},
		func(r record) (int, string, []int, bool, float64, error, bool) {
			return r.a, r.b, r.c, r.d, r.e, r.f, r.rest == nil
		})
	for _, test := range []struct {
		term  Term[record]
		match Case[record]
		value record
	}{
		{one.Of(a), one.Case(func(x Term[int]) Goal { return Eq(x, a) }), record{a: 1}},
		{three.Of(a, b, c), three.Case(func(x Term[int], _ Term[string], _ Term[[]int]) Goal { return Eq(x, a) }), record{a: 1, b: "b", c: []int{3}}},
		{four.Of(a, b, c, d), four.Case(func(x Term[int], _ Term[string], _ Term[[]int], _ Term[bool]) Goal { return Eq(x, a) }), record{a: 1, d: true}},
		{five.Of(a, b, c, d, e), five.Case(func(x Term[int], _ Term[string], _ Term[[]int], _ Term[bool], _ Term[float64]) Goal {
			return Eq(x, a)
		}), record{a: 1, e: 5}},
		{six.Of(a, b, c, d, e, f), six.Case(func(x Term[int], _ Term[string], _ Term[[]int], _ Term[bool], _ Term[float64], _ Term[error]) Goal {
			return Eq(x, a)
		}), record{a: 1, f: context.Canceled}},
	} {
		assert.Equal(t, []record{test.value}, all(t, test.term, Eq(test.term, Val(test.value))))
		assert.Equal(t, []int{1}, all(t, a, Match(Val(test.value), test.match)))
		assert.Zero(t, count(t, Eq(test.term, Val(record{rest: context.Canceled}))), "another variant")
	}
	assert.Zero(t, count(t, Eq(one.Of(a), three.Of(a, b, c))), "another width")
	assert.Equal(t, 1, count(t, Fresh6(func(a Term[int], b Term[string], c Term[[]int], d Term[bool], e Term[float64], f Term[error]) Goal {
		return Conj(Eq(six.Of(a, b, c, d, e, f), Val(record{a: 7})), Eq(a, Val(7)), Eq(f, Val[error](nil)))
	})))
}

func TestMatchOnAKnownShapeLeavesNoChoicePoint(t *testing.T) {
	x := Var[int]()
	for _, g := range []Goal{
		Match(Val[tree](fork{1, 2}), ValCase[tree](0, True()), forkOf.Case(func(_, _ Term[tree]) Goal { return True() }), ValCase[tree](1, True())),
		Match(PairOf(x, x), PairCase(func(_, _ Term[int]) Goal { return True() })),
		MatchList(Nil[int](), True(), func(Term[int], Term[[]int]) Goal { return True() }),
		Append(Val([]int{1, 2}), List(x), Var[[]int]()),
	} {
		r, err := firstResult[None](g)
		require.NoError(t, err)
		assert.Equal(t, Success, r.Kind())
		assert.False(t, r.HasAlt(), g)
	}
}

func TestCyclicTermsNeverHang(t *testing.T) {
	x, y, xs, ys := Var[tree](), Var[tree](), Var[[]int](), Var[[]int]()
	loops := Conj(
		Eq(x, forkOf.Of(x, x)), Eq(y, forkOf.Of(forkOf.Of(y, y), y)), Eq(x, y),
		Eq(xs, Cons(Val(1), xs)), Eq(ys, Cons(Val(1), Cons(Val(1), Cons(Val(1), ys)))), Eq(xs, ys))
	answers := 0
	for in, err := range Solve(t.Context(), loops) {
		require.NoError(t, err)
		answers++
		for _, term := range []Term[Pair[tree, []int]]{PairOf(x, Nil[int]()), PairOf(Val[tree](0), Cons(Val(2), ys))} {
			_, err = term.Value(in)
			assert.ErrorIs(t, err, ErrCyclic)
			_, err = term.Copy(in)
			assert.ErrorIs(t, err, ErrCyclic)
			_, err = term.Key(in)
			assert.ErrorIs(t, err, ErrCyclic)
		}
	}
	assert.Equal(t, 1, answers)
	assert.ErrorIs(t, errorOf(Conj(loops, WithCopy(x, func(Term[tree]) Goal { return True() }))), ErrCyclic)
	assert.ErrorIs(t, errorOf(Apart(x, y, loops)), ErrCyclic)
}

func TestOccursCheck(t *testing.T) {
	x, y, zero, one := Var[tree](), Var[tree](), Val[tree](0), Val[tree](1)
	f := func(a Term[tree]) Term[tree] { return forkOf.Of(zero, a) }
	left, right := PairOf(f(x), x), PairOf(f(y), forkOf.Of(one, y))
	assert.Zero(t, count(t, EqFinite(left, right)))
	assert.Equal(t, 1, count(t, Eq(left, right)))
	assert.Equal(t, []tree{fork{0, 1}}, all(t, x, EqFinite(PairOf(x, y), PairOf(f(y), one))))
	assert.Zero(t, count(t, EqFinite(zero, one)))
}

func TestSharedTermsAreHandledOncePerPart(t *testing.T) {
	tower := func(leaf Term[tree]) Term[tree] {
		for range 40 {
			leaf = forkOf.Of(leaf, leaf)
		}
		return leaf
	}
	x := Var[tree]()
	assert.Equal(t, []tree{7}, all(t, x, EqFinite(tower(x), tower(Val[tree](7)))))
	a, err := tower(Val[tree](7)).Value(nil)
	require.NoError(t, err)
	b, err := tower(Val[tree](7)).Value(nil)
	require.NoError(t, err)
	assert.Equal(t, []tree{7}, all(t, x, Conj(Eq(Val(a), Val(b)), Eq(Val(a), tower(x)))))
	assert.Equal(t, keyOf(t, Val(a)), keyOf(t, tower(Val[tree](7))))
	assert.Equal(t, keyOf(t, tower(x)), keyOf(t, tower(Var[tree]())))
}

func TestALongUnificationTellsSmallVariantsApart(t *testing.T) {
	type (
		literal   struct{ n int }
		reference struct{ n int }
	)
	one := Declare1("literal", func(n int) tree { return literal{n} }, func(e tree) (int, bool) { l, ok := e.(literal); return l.n, ok }).Of(Var[int]())
	terms := slices.Repeat([]Term[tree]{one}, 1000)
	for _, odd := range []int{0, 500, 999} {
		values := make([]tree, len(terms))
		for i := range values {
			values[i] = lo.Ternary[tree](i == odd, reference{len(terms) / 1000}, literal{len(terms) / 1000})
		}
		assert.Zero(t, count(t, Eq(List(terms...), Val(values))), odd)
	}
}

func TestUnboundVariablesPrintAlikeInEveryRun(t *testing.T) {
	x := Var[[]int]()
	g := Fresh3(func(a, b Term[int], rest Term[[]int]) Goal {
		return Eq(x, Cons(b, Cons(Val(1), Cons(a, Cons(b, rest)))))
	})
	for range 2 {
		assert.Equal(t, []string{"[_0 1 _1 _0 | _2]"}, printed(t, x, g))
	}
	_, err := collect(x, g)
	assert.ErrorIs(t, err, ErrUnbound)
	assert.ErrorContains(t, err, "[]int")
}

type ring struct {
	next *ring
	tags map[string]float64
}

func newRing(weight float64) *ring {
	r := &ring{tags: map[string]float64{"a": 1, "w": weight}}
	r.next = r
	return r
}

func checkEquality[T any](t *testing.T, want bool, a, b T) {
	t.Helper()
	assert.Equal(t, want, count(t, Eq(Val(a), Val(b))) == 1, "%v and %v", Val(a), Val(b))
	keyA, err := Val(a).Key(nil)
	if !errors.Is(err, ErrCyclic) {
		assert.Equal(t, want, keyA == keyOf(t, Val(b)), "keys of %v and %v", Val(a), Val(b))
	}
}

func TestAnyGoValueIsATerm(t *testing.T) {
	closure := func(n int) func() int { return func() int { return n } }
	f, ch, v := closure(1), make(chan int), Var[int]()
	checkEquality[any](t, true, nil, nil)
	checkEquality[any](t, false, nil, 0)
	checkEquality[any](t, false, 1, int64(1))
	checkEquality(t, true, []any{nil, "a", uint8(2), true, 2i}, []any{nil, "a", uint8(2), true, 2i})
	checkEquality(t, false, []any{nil}, []any{0})
	checkEquality(t, false, []string{"ab", ""}, []string{"a", "b"})
	checkEquality(t, true, map[string][]int{"a": {1}, "b": nil}, map[string][]int{"b": {}, "a": {1}})
	checkEquality(t, false, map[int]int{1: 1}, map[int]int{2: 1})
	checkEquality(t, false, map[int]int{1: 1}, nil)
	checkEquality(t, true, map[int]int{}, nil)
	checkEquality(t, true, Pair[int, int]{1, 1000}, Pair[int, int]{1, 1000})
	checkEquality(t, false, [2]int8{1, 2}, [2]int8{1, 3})
	checkEquality(t, true, Pair[int8, int]{1, 1000}, Pair[int8, int]{1, 1000})
	checkEquality(t, true, struct{}{}, struct{}{})
	checkEquality(t, true, f, f)
	checkEquality(t, false, f, closure(2))
	checkEquality(t, false, ch, make(chan int))
	checkEquality(t, true, record{c: []int{1}, e: math.NaN()}, record{c: []int{1}, e: math.NaN()})
	checkEquality(t, false, record{c: []int{1}}, record{c: []int{2}})
	checkEquality(t, true, 0.0, math.Copysign(0, -1))
	checkEquality(t, false, &record{}, nil)
	checkEquality(t, true, newRing(2), newRing(2))
	checkEquality(t, false, newRing(2), newRing(3))
	checkEquality(t, true, v, v)
	checkEquality(t, false, v, Var[int]())
	assert.Equal(t, []error{nil}, all(t, Val[error](nil), True()))
	assert.Equal(t, "&{<cycle> map[a:1 w:2]}", Val(newRing(2)).String())
	assert.Equal(t, "[<nil> <func() int> context canceled 1]", Val([]any{nil, f, context.Canceled, Val(1)}).String())
}

func TestKeysAreEqualExactlyForVariants(t *testing.T) {
	proptest.Check(t, 1000, func(t *rapid.T) {
		a, b := List(drawTerm(t, 2)(newWorld()), Val[tree](0)), Cons(drawTerm(t, 2)(newWorld()), Val([]tree{0}))
		keyA, err := a.Key(nil)
		require.NoError(t, err)
		keyB, err := b.Key(nil)
		require.NoError(t, err)
		require.Equal(t, a.String() == b.String(), keyA == keyB)
	})
	assert.Equal(t, keyOf(t, Val([]Pair[int, string]{{1, "a"}})), keyOf(t, List(PairOf(Val(1), Val("a")))))
}

func TestMisuseIsNamed(t *testing.T) {
	var zero Term[int]
	var list Term[[]int]
	x, ok := Var[int](), func(int) Goal { return True() }
	for i, g := range []Goal{
		nil, Conj(True(), nil), Conj(True(), True(), nil), Disj(nil), Delay(nil), Error(nil), WithContext(nil),
		Delay(func() Goal { return nil }), Range(0, 1, nil), Each[int]([]int{1}, nil),
		Eq(zero, x), EqFinite(Var[[]int](), List(zero)), With(zero, ok), With(Cons(x, list), func([]int) Goal { return nil }),
		IfBound(zero, True(), True()), IfBound(x, nil, nil), Member(x, list), Match(zero), Match(x, Case[int]{}),
		Match(Var[tree](), forkOf.Case(nil)), MatchList(list, nil, nil), MatchList(list, True(), nil),
		With(x, nil), With2(x, x, nil), With3(x, x, x, nil), Guard(x, nil), Apply(nil, x, x), Apply2(nil, x, x, x), WithCopy(x, nil),
		Fresh[int](nil), Fresh2[int, int](nil), Fresh3[int, int, int](nil), Fresh4[int, int, int, int](nil),
		Fresh5[int, int, int, int, int](nil), Fresh6[int, int, int, int, int, int](nil),
		Reset[int](nil, nil), Reset[int](True(), nil), Intercept(nil, ok), Intercept[int](True(), nil), Apart(x, x, nil),
		Commit[int](nil), IfFirst(nil, nil, nil), Tree[int, int]{}.From(0),
		Reset(True(), func(r Result[None]) Goal { return r.Resume(nil) }),
	} {
		assert.ErrorIs(t, errorOf(Disj(Conj(Eq(x, Val(1)), Delay(func() Goal { return g })), True())), ErrMisuse, "case %d", i)
	}
	assert.ErrorIs(t, errorOf(nil), ErrMisuse)
	_, err := collect(zero, True())
	assert.ErrorContains(t, err, "zero Term")
	assert.PanicsWithValue(t, "logic: a zero Struct; make one with a Declare function", func() { Struct1[int, int]{}.Of(x) })
	assert.Panics(t, func() { Declare1[int, int]("n", nil, nil) })
}

func TestGoalsPrintAsTheirCalls(t *testing.T) {
	x, xs, ok := Var[int](), Var[[]int](), func(int) Goal { return True() }
	for want, g := range map[string]Goal{
		"Conj(Shift(id(3)), Shift(3), Shift(Failure))":             Conj(Shift(id(3)), Shift(3), Shift(Failure)),
		"Conj(Eq(_0, 1), Disj(Eq(_1, [_0 2]), True()), Shift(hi))": Conj(Eq(x, Val(1)), Disj(Eq(xs, List(x, Val(2))), True()), Shift("hi")),
		"Disj(Range(0, 3, ...), Each([4 5], ...), Delay(...))":     Disj(Range(0, 3, ok), Each([]int{4, 5}, ok), forever()),
		"Reset(Intercept(Error(context canceled), ...), ...)":      Reset(Intercept(Error(context.Canceled), ok), recompose[int]),
		"IfFirst(Commit(With(_0, ...)), True(), Fail())":           IfFirst(Commit[int](With(x, ok)), True(), Fail()),
		"Apart(_0, _0, EqFinite(pair(_0, a), pair(1, a)))":         Apart(x, x, EqFinite(PairOf(x, Val("a")), PairOf(Val(1), Val("a")))),
		"IfBound(_0, Member(_0, _1), Match(_0, ...))":              IfBound(x, Member(x, xs), Match(x)),
		"Eq(<zero Term>, 1)": Eq(Term[int]{}, Val(1)),
	} {
		assert.Equal(t, want, fmt.Sprint(g))
	}
	assert.Equal(t, "Failure Success Shifted Kind(9)", fmt.Sprint(Result[int]{}.Kind(), Success, Shifted, Kind(9)))
}

func TestIsBoundLooksOnlyAtTheTop(t *testing.T) {
	list, item := Var[[]int](), Var[int]()
	var bound []bool
	for in, err := range Solve(t.Context(), Eq(list, List(item))) {
		require.NoError(t, err)
		bound = append(bound, list.IsBound(in), item.IsBound(in), list.IsBound(nil))
	}
	assert.Equal(t, []bool{true, false, false}, bound)
}
