package cut_test

import (
	"context"
	"errors"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

type ping struct{}

var (
	x, y = logic.Var[int](), logic.Var[int]()
	yes  = logic.True()
	no   = logic.Fail()
	and  = logic.Conj
	or   = logic.Disj
)

func in(v logic.Term[int], values ...int) logic.Goal { return logic.Member(v, logic.Val(values)) }

// answers returns [X Y] as text for each answer, so that unbound variables show.
func answers(ctx context.Context, g logic.Goal, limits ...logic.Option) ([]string, error) {
	var found []string
	for bindings, err := range logic.Solve(ctx, g, limits...) {
		if err != nil {
			return found, err
		}
		found = append(found, lo.Must(logic.List(x, y).Copy(bindings)).String())
	}
	return found, nil
}

func assertAnswers(t *testing.T, g logic.Goal, want ...string) {
	t.Helper()
	got, err := answers(t.Context(), g)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestHowFarACutReaches(t *testing.T) {
	for name, c := range map[string]struct {
		goal logic.Goal
		want []string
	}{
		"earlier choices go, later ones stay": {and(in(x, 1, 2), cut.Cut(), in(y, 1, 2)), []string{"[1 1]", "[1 2]"}},
		"a cut that is not reached":           {or(and(in(x), cut.Cut()), in(x, 1, 2)), []string{"[1 _0]", "[2 _0]"}},
		"a cut after an answer":               {or(in(x, 1), and(in(x, 2), cut.Cut()), in(x, 3)), []string{"[1 _0]", "[2 _0]"}},
		"two cuts":                            {and(in(x, 1, 2), cut.Cut(), in(y, 1, 2), cut.Cut()), []string{"[1 1]"}},
		"cut, then fail":                      {or(and(cut.Cut(), no), yes), nil},
		"local to an inner scope":             {and(in(x, 1, 2), cut.Scope(and(in(y, 1, 2), cut.Cut()))), []string{"[1 1]", "[2 1]"}},
		"past a scope that has answered":      {and(cut.Scope(in(x, 1, 2)), cut.Cut()), []string{"[1 _0]"}},
		"local to a condition":                {and(in(x, 1, 2), cut.If(cut.Cut(), yes, no)), []string{"[1 _0]", "[2 _0]"}},
		"a condition that cuts and fails":     {cut.If(or(and(cut.Cut(), no), yes), in(x, 1), in(x, 2)), []string{"[2 _0]"}},
		"out of then":                         {and(in(x, 1, 2), cut.If(yes, cut.Cut(), no), in(y, 1, 2)), []string{"[1 1]", "[1 2]"}},
		"out of otherwise":                    {and(in(x, 1, 2), cut.If(no, no, cut.Cut())), []string{"[1 _0]"}},
		"local to a negation":                 {and(in(x, 1, 2), cut.Not(and(cut.Cut(), no))), []string{"[1 _0]", "[2 _0]"}},
		"local to once":                       {and(in(x, 1, 2), cut.Once(cut.Cut())), []string{"[1 _0]", "[2 _0]"}},
		"through an Intercept": {
			and(in(x, 1, 2), logic.Intercept(and(in(y, 1, 2), cut.Cut()), func(ping) logic.Goal { return no })),
			[]string{"[1 1]"},
		},
	} {
		t.Run(name, func(t *testing.T) { assertAnswers(t, cut.Scope(c.goal), c.want...) })
	}
}

func TestThePapersCut(t *testing.T) {
	// p(X,Y) :- q(X), !, r(Y).
	// p(4,2).
	p := func(q, r logic.Goal) logic.Goal {
		return cut.Scope(or(and(q, cut.Cut(), r), and(in(x, 4), in(y, 2))))
	}
	assertAnswers(t, p(in(x, 1, 2), in(y, 7, 8)), "[1 7]", "[1 8]")
	assertAnswers(t, p(no, in(y, 7, 8)), "[4 2]")
	assertAnswers(t, p(in(x, 1, 2), no))
	assertAnswers(t, and(in(x, 4), p(in(x, 1, 2), in(y, 7, 8))), "[4 2]")
}

func TestNegationBindsNothing(t *testing.T) {
	assertAnswers(t, or(cut.Not(in(x, 1)), yes), "[_0 _1]")
	assertAnswers(t, cut.Not(cut.Not(in(x, 1, 2))), "[_0 _1]")
	assertAnswers(t, cut.Not(and(in(x, 1), no)), "[_0 _1]")
	assertAnswers(t, and(in(x, 1, 2, 3), cut.Not(in(x, 2))), "[1 _0]", "[3 _0]")
}

func TestIfKeepsTheFirstAnswerOfItsCondition(t *testing.T) {
	assertAnswers(t, cut.If(in(x, 1, 2), in(y, 1, 2), in(y, 3)), "[1 1]", "[1 2]")
	assertAnswers(t, cut.If(in(x, 1, 2), in(x, 2), in(y, 3)))
	assertAnswers(t, cut.If(and(in(x, 1), no), yes, in(y, 3, 4)), "[_0 3]", "[_0 4]")
}

func TestOnceSearchesNoFurther(t *testing.T) {
	assertAnswers(t, cut.Once(or(in(x, 1), logic.Error(errors.New("reached")))), "[1 _0]")
	assertAnswers(t, cut.Once(no))
}

func TestACutStillCutsAfterAShift(t *testing.T) {
	g := cut.Scope(or(and(logic.Shift(ping{}), cut.Cut(), no), yes))

	t.Run("answered in place", func(t *testing.T) {
		assertAnswers(t, logic.Intercept(g, func(ping) logic.Goal { return yes }))
	})
	t.Run("resumed at once", func(t *testing.T) {
		assertAnswers(t, logic.Reset(g, func(r logic.Result[ping]) logic.Goal { return or(r.Cont(), r.Alt()) }))
	})
	t.Run("resumed in later runs", func(t *testing.T) {
		var stored logic.Result[ping]
		assertAnswers(t, logic.Reset(g, func(r logic.Result[ping]) logic.Goal {
			stored = r
			return r.Alt()
		}))
		require.Equal(t, logic.Shifted, stored.Kind())
		assertAnswers(t, stored.Cont())
		assertAnswers(t, stored.Resume(no), "[_0 _1]")
	})
}

func TestBeingStoppedIsNeverTakenForFailure(t *testing.T) {
	for name, around := range map[string]func(logic.Goal) logic.Goal{
		"Not":   cut.Not,
		"Once":  cut.Once,
		"Scope": cut.Scope,
		"If":    func(g logic.Goal) logic.Goal { return cut.If(g, yes, yes) },
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			long := logic.Range(0, 1<<30, func(i int) logic.Goal {
				if i == 5000 {
					cancel()
				}
				return no
			})
			assertError := func(want error, g logic.Goal, limits ...logic.Option) {
				found, err := answers(ctx, or(around(g), yes), limits...)
				require.ErrorIs(t, err, want)
				assert.Empty(t, found)
			}
			assertError(assert.AnError, logic.Error(assert.AnError))
			assertError(logic.ErrUnhandledShift, logic.Shift(ping{}))
			assertError(logic.ErrStepLimit, long, logic.MaxSteps(1000))
			assertError(context.Canceled, long)
		})
	}
}

func TestACutNeedsAScope(t *testing.T) {
	for _, g := range []logic.Goal{cut.Cut(), and(cut.Scope(yes), cut.Cut()), cut.If(yes, cut.Cut(), no)} {
		_, err := answers(t.Context(), g)
		require.ErrorIs(t, err, logic.ErrUnhandledShift)
		assert.ErrorContains(t, err, "cut.Effect")
	}
}

func TestANilGoalIsMisuse(t *testing.T) {
	for _, g := range []logic.Goal{
		cut.Scope(nil), cut.Once(nil), cut.Not(nil),
		cut.If(nil, yes, yes), cut.If(yes, nil, yes), cut.If(no, yes, nil),
	} {
		_, err := answers(t.Context(), g)
		assert.ErrorIs(t, err, logic.ErrMisuse)
	}
}

func TestALoopThatCutsLeavesNothingPending(t *testing.T) {
	var countdown func(n int) logic.Goal
	countdown = func(n int) logic.Goal {
		return cut.If(and(cut.Once(or(yes, yes)), logic.When(n == 0)), in(x, 0),
			logic.Delay(func() logic.Goal { return countdown(n - 1) }))
	}
	found, err := answers(t.Context(), countdown(100_000), logic.MaxPending(100))
	require.NoError(t, err)
	assert.Equal(t, []string{"[0 _0]"}, found)
}

func TestResetKeepsACutLocal(t *testing.T) {
	v := logic.Var[int]()
	for g, wantAlt := range map[logic.Goal]bool{logic.True(): true, cut.Cut(): false} {
		inner := cut.Reset(logic.Conj(in(v, 1, 2), g, logic.Shift("effect")), func(r logic.Result[string]) logic.Goal {
			assert.Equal(t, "effect", r.Effect())
			assert.Equal(t, wantAlt, r.HasAlt())
			return r.Cont()
		})
		var found []int
		for n, err := range logic.Run(t.Context(), v, cut.Scope(logic.Disj(inner, in(v, 3)))) {
			require.NoError(t, err)
			found = append(found, n)
		}
		assert.Equal(t, []int{1, 3}, found)
	}
}

func TestAsTurnsACutIntoAnEffect(t *testing.T) {
	v := logic.Var[string]()
	g := logic.Reset(cut.As("snip", logic.Disj(cut.Cut(), logic.True())), func(r logic.Result[string]) logic.Goal {
		assert.True(t, r.HasAlt(), "the handler decides what to drop")
		return logic.Eq(v, logic.Val(r.Effect()))
	})
	var found []string
	for effect, err := range logic.Run(t.Context(), v, g) {
		require.NoError(t, err)
		found = append(found, effect)
	}
	assert.Equal(t, []string{"snip"}, found)
}

func TestACutOutsideAScopeSaysWhatItNeeds(t *testing.T) {
	_, err := answers(t.Context(), cut.Cut())
	require.ErrorContains(t, err, cut.Effect{}.Hint())
}
