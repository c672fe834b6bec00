package logic_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

// grounded gives each variable of x the values 0 and 1.
func grounded(x Term[tree], depth int) Goal {
	if depth == 0 {
		return Error(ErrCyclic)
	}
	return Delay(func() Goal {
		fields := forkOf.Case(func(l, r Term[tree]) Goal { return Conj(grounded(l, depth-1), grounded(r, depth-1)) })
		return IfBound(x, Match(x, ValCase[tree](0, True()), ValCase[tree](1, True()), fields), Member(x, Val([]tree{0, 1})))
	})
}

func groundAnswers(t *rapid.T, w world, g Goal) [][]tree {
	for _, v := range w.vars {
		g = Conj(g, grounded(v, 6))
	}
	found, err := collect(List(w.vars...), Intercept(g, func(any) Goal { return True() }), MaxSteps(50_000))
	if errors.Is(err, ErrCyclic) || errors.Is(err, ErrStepLimit) {
		t.Skip(err)
	}
	require.NoError(t, err)
	return found
}

// A carrier takes bindings somewhere that what waits on them must follow.
type carrier func(w world, g, meanwhile Goal) Goal

var carriers = []carrier{
	func(_ world, g, meanwhile Goal) Goal { return Conj(g, meanwhile) },
	func(_ world, g, meanwhile Goal) Goal { return merging(g, meanwhile) },
	func(w world, g, meanwhile Goal) Goal {
		return Conj(meanwhile, Apart(List(w.vars...), List(w.vars...), g))
	},
}

// merging resumes each answer of g under the bindings of another goal.
func merging(g, meanwhile Goal) Goal {
	return Reset(g, func(r Result[None]) Goal {
		if r.Kind() == Failure {
			return Fail()
		}
		return Disj(Conj(meanwhile, r.Cont()), merging(r.Alt(), meanwhile))
	})
}

func TestDifAnywhereIsAFinalTest(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		w := newWorld()
		part := func() Goal { return drawProgram(t, 2, features{})(w) }
		sides := []Term[tree]{drawTerm(t, 2)(w), drawTerm(t, 2)(w), drawTerm(t, 1)(w), drawTerm(t, 0)(w)}
		parts, carry := []Goal{part(), part(), part(), part()}, rapid.SampledFrom(carriers).Draw(t, "carrier")
		// Local variables are bound in place, and so take other roads than query variables.
		local := rapid.Bool().Draw(t, "local")
		run := func(with []Goal) [][]tree {
			g := Conj(carry(w, Conj(with[0], parts[0], with[1], parts[1], with[2]), Conj(with[3], parts[2])), with[4], parts[3], with[5])
			if local {
				g = Conj(Fresh2(func(x, y Term[tree]) Goal { return Eq(w.vars[2], forkOf.Of(x, y)) }), g)
			}
			return groundAnswers(t, w, g)
		}
		none := slices.Repeat([]Goal{True()}, 6)
		want := slices.DeleteFunc(run(none), func(values []tree) bool {
			found, err := collect(List(sides...), Eq(List(w.vars...), Val(values)))
			require.NoError(t, err)
			v := found[0]
			return v[0] == v[1] || v[2] == v[3]
		})
		second := rapid.IntRange(0, len(none)-1).Draw(t, "second")
		for first := range none {
			with := slices.Clone(none)
			with[first] = Dif(sides[0], sides[1])
			with[second] = Conj(with[second], Dif(sides[2], sides[3]))
			require.Equal(t, fmt.Sprint(want), fmt.Sprint(run(with)), "in position %d", first)
		}
	})
}

func TestWhenBoundRunsOnceInEachAnswerThatBinds(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		w := newWorld()
		part := func() Goal { return drawProgram(t, 2, features{})(w) }
		x, a, b, c := drawTerm(t, 0)(w), part(), part(), part()
		carry := rapid.SampledFrom(carriers[:2]).Draw(t, "carrier")
		twice := Disj(True(), True()) // each run of it shows in the number of answers
		want := observe(t, w, Conj(carry(w, Conj(a, b), c), IfBound(x, twice, True())))
		require.ElementsMatch(t, want, observe(t, w, Conj(carry(w, Conj(a, WhenBound(x, twice), b), c), Delay(func() Goal {
			return IfBound(x, True(), Error(ErrStepLimit)) // an answer that waits cannot be copied
		}))))
	})
}

func TestWaitingGoalsRunInTheOrderTheyCame(t *testing.T) {
	x, y, z := Var[int](), Var[int](), Var[int]()
	var ran []string
	say := func(word string) Goal { return Delay(func() Goal { ran = append(ran, word); return True() }) }
	g := Conj(WhenBound(x, say("a")), WhenBound(x, say("b")), Eq(x, y), Eq(z, y), WhenBound(z, say("c")), say("before"),
		Member(y, Val([]int{1, 2})), say("after"))
	assert.Equal(t, []int{1, 2}, all(t, x, g))
	assert.Equal(t, []string{"before", "a", "b", "c", "after", "a", "b", "c", "after"}, ran)
}

func TestEveryUnificationWakes(t *testing.T) {
	x, xs := Var[tree](), Var[[]tree]()
	for name, binds := range map[string]Goal{
		"EqFinite":  EqFinite(x, Val[tree](0)),
		"Match":     Match(x, ValCase[tree](0, True())),
		"Case":      Match(x, forkOf.Case(func(_, _ Term[tree]) Goal { return True() })),
		"Member":    Member(x, List(Val[tree](0))),
		"MatchList": MatchList(xs, True(), func(Term[tree], Term[[]tree]) Goal { return True() }),
		"Append":    Append(Val([]tree{0}), Nil[tree](), xs),
		"Apply":     Apply(func(n int) tree { return n }, Val(0), x),
		"Apply2":    Apply2(func(n, _ int) tree { return n }, Val(0), Val(0), x),
		"reply":     Intercept(Shift(ask{x}), func(e ask) Goal { return Eq(e.term, Val[tree](0)) }),
		"Apart":     Apart(Val[tree](0), x, True()),
		"IfFirst":   IfFirst(Eq(x, Val[tree](0)), Error(ErrMisuse), Fail()),
	} {
		assert.Zero(t, count(t, Conj(WhenBound(x, Fail()), WhenBound(xs, Fail()), binds)), name)
	}
}

func TestAWokenGoalRunsInThePlaceOfTheUnification(t *testing.T) {
	x := Var[int]()
	cutting := WhenBound(x, Shift(snip{}))
	assert.Equal(t, []int{1, 2}, all(t, x, Commit[snip](Conj(cutting, Disj(Commit[snip](is(x)(1)), Commit[snip](is(x)(2)))))))
	asking := Conj(WhenBound(x, Shift(ask{})), Intercept(Shift(ask{}), func(ask) Goal { return is(x)(1) }))
	require.ErrorIs(t, errorOf(asking), ErrUnhandledShift, "a reply is out of its own Intercept's sight")
}

func TestAnAnswerSaysWhatWaits(t *testing.T) {
	x, y := Var[int](), Var[int]()
	waiting := func(g Goal) (texts string) {
		for in, err := range Solve(t.Context(), g) {
			require.NoError(t, err)
			texts += fmt.Sprint(Waiting(in))
		}
		return texts
	}
	assert.Equal(t, "[Dif(_0, _1)][Dif(_0, _1)][]", waiting(Conj(Dif(x, y), Disj(True(), is(x)(1), Conj(is(x)(1), is(y)(2))))))
	assert.Equal(t, "[WhenBound(_0, True())][]", waiting(Conj(WhenBound(x, True()), Disj(Eq(x, y), is(x)(1)))))
	assert.Equal(t, "[WhenBound(_0, Fail())]", waiting(IfFirst(Fresh(func(v Term[int]) Goal { return WhenBound(v, Fail()) }), True(), Fail())))
	assert.Equal(t, "[Dif(_0, 1)][]", waiting(Conj(Apart(x, y, Dif(x, Val(1))), Disj(True(), is(y)(2)))))
	assert.Empty(t, Waiting(nil))
}

func TestACopyCarriesTheDifsOfItsOwnVariables(t *testing.T) {
	x, y, z := Var[int](), Var[int](), Var[int]()
	assert.Equal(t, []string{"[_0 _1] where Dif(_0, _1), Dif(_0, 1)"}, printed(t, List(x, y), Conj(Dif(x, y), Dif(x, Val(1)), Dif(y, z))))
	assert.Equal(t, []string{"_0 where Dif(_0, 1)"}, printed(t, x, Dif(PairOf(x, z), PairOf(Val(1), z))))
	assert.Equal(t, []string{"_0"}, printed(t, x, Conj(Dif(PairOf(x, y), PairOf(Val(1), Val(2))), is(y)(3))))

	key := func(g Goal) (key Key) {
		for in, err := range Solve(t.Context(), g) {
			require.NoError(t, err)
			key, err = x.Key(in)
			require.NoError(t, err)
		}
		return key
	}
	not := func(n int) Goal { return Dif(x, Val(n)) }
	assert.Equal(t, key(Conj(not(1), not(2))), key(Conj(not(2), not(1), not(2))))
	assert.NotEqual(t, key(not(1)), key(not(2)))
	assert.NotEqual(t, key(not(1)), key(True()))
	assert.Equal(t, key(Dif(x, y)), key(True()))

	require.ErrorIs(t, errorOf(Apart(x, y, WhenBound(x, True()))), ErrWaiting)
	assert.Equal(t, []int{1}, all(t, y, Apart(x, y, Conj(WhenBound(x, True()), is(x)(1)))))
}

func TestDifOfLongAndCyclicTerms(t *testing.T) {
	xs, ys := Var[[]int](), Var[[]int]()
	var zeros func(Term[[]int], Term[[]int]) Goal
	zeros = func(xs, ys Term[[]int]) Goal {
		return MatchList(xs, True(), func(x Term[int], xs Term[[]int]) Goal {
			return MatchList(ys, Fail(), func(y Term[int], ys Term[[]int]) Goal { return Conj(Eq(x, y), is(y)(0), zeros(xs, ys)) })
		})
	}
	assert.Zero(t, count(t, Conj(Length(xs, Val(200)), Length(ys, Val(200)), Dif(xs, ys), zeros(xs, ys))))
	assert.Zero(t, count(t, Conj(Dif(xs, ys), Eq(xs, Cons(Val(1), xs)), Eq(ys, Cons(Val(1), Cons(Val(1), ys))))))
}

func TestWaitingRefusesMisuse(t *testing.T) {
	type box struct{ inside Term[int] }
	for _, g := range []Goal{
		Dif(Term[int]{}, Val(1)), WhenBound(Term[int]{}, True()), WhenBound(Val(1), nil),
		Dif(Val(box{Var[int]()}), Val(box{Val(1)})),
	} {
		require.ErrorIs(t, errorOf(g), ErrMisuse, "%v", g)
	}
}

func ExampleDif() {
	x, y := Var[string](), Var[string]()
	colours := Val([]string{"red", "green"})
	for pair, err := range Run(context.Background(), PairOf(x, y), Conj(Dif(x, y), Member(x, colours), Member(y, colours))) {
		fmt.Println(pair.First, pair.Second, err)
	}
	// Output:
	// red green <nil>
	// green red <nil>
}

func ExampleWhenBound() {
	x := Var[int]()
	even := WhenBound(x, Guard(x, func(n int) bool { return n%2 == 0 }))
	for answer, err := range Solve(context.Background(), Conj(even, Disj(Between(1, 3, x), True()))) {
		if err != nil {
			fmt.Println(err)
		} else if waiting := Waiting(answer); len(waiting) > 0 {
			fmt.Println("undecided goals:", len(waiting))
		} else {
			fmt.Println(x.Value(answer))
		}
	}
	// Output:
	// 2 <nil>
	// undecided goals: 1
}
