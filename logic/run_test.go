package logic_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

func TestShiftGoesToTheNearestHandlerOfItsDynamicType(t *testing.T) {
	x := Var[string]()
	say := func(s string) Goal { return Eq(x, Val(s)) }
	handled := func(g Goal) Goal {
		g = Reset(g, recompose[None])
		g = Intercept(g, func(int) Goal { return say("int") })
		g = Intercept(g, func(error) Goal { return say("error") })
		return Intercept(g, func(any) Goal { return say("any") })
	}
	assert.Equal(t, []string{"int", "int", "error", "any", "any"},
		all(t, x, handled(Disj(Shift(1), Shift[any](1), Shift(errors.New("e")), Shift("s"), Shift[fmt.Stringer](nil)))))
	err := errorOf(Reset(Shift[any](tell{}), recompose[ask]))
	assert.ErrorIs(t, err, ErrUnhandledShift)
	assert.ErrorContains(t, err, "logic_test.tell")
	assert.ErrorContains(t, errorOf(Shift(hinting{})), "logic_test.hinting: try a handler")
	assert.ErrorIs(t, errorOf(handled(Shift(None{}))), ErrUnhandledShift)
}

type hinting struct{}

func (hinting) Hint() string { return "try a handler" }

func TestShiftOrNeedsNoHandler(t *testing.T) {
	x := Var[int]()
	g := ShiftOr(1, Eq(x, Val(0)))
	assert.Equal(t, []int{0, 1}, all(t, x, Disj(Reset(g, recompose[ask]), Intercept(g, is(x)))))
}

func TestResetIsShallow(t *testing.T) {
	assert.ErrorIs(t, errorOf(Reset(Conj(Shift(1), Shift(2)), func(r Result[int]) Goal { return r.Cont() })), ErrUnhandledShift)
}

func TestPanicReachesTheCallerAfterTheFirstAnswer(t *testing.T) {
	x := Var[int]()
	second := Disj(Eq(x, Val(1)), Delay(func() Goal { panic("boom") }))
	inHandler := Disj(Eq(x, Val(1)), Reset(True(), func(Result[None]) Goal { panic("boom") }))
	for _, g := range []Goal{second, inHandler, second} {
		var got []int
		assert.PanicsWithValue(t, "boom", func() {
			for v, err := range Run(t.Context(), x, g) {
				require.NoError(t, err)
				got = append(got, v)
			}
		})
		assert.Equal(t, []int{1}, got)
	}
}

func TestTighterStepBudgetHoldsTheSameOnEveryRun(t *testing.T) {
	x := Var[int]()
	g := Range(0, 1e9, is(x))
	want, err := collect(x, g, MaxSteps(1000))
	require.ErrorIs(t, err, ErrStepLimit)
	assert.InDelta(t, 500, len(want), 499)
	for _, opts := range [][]Option{{MaxSteps(1000), MaxSteps(1e9)}, {MaxSteps(1e9), {}, MaxSteps(1000)}} {
		got, err := collect(x, g, opts...)
		assert.ErrorIs(t, err, ErrStepLimit)
		assert.Equal(t, want, got)
	}
	assert.NoError(t, errorOf(True(), MaxSteps(2)))
	assert.ErrorIs(t, errorOf(True(), MaxSteps(0)), ErrStepLimit)
}

func TestEndlessRecursionIsAnError(t *testing.T) {
	x := Var[int]()
	for name, wrap := range map[string]func(Goal) Goal{
		"conj":      func(g Goal) Goal { return Conj(g, Eq(x, x)) },
		"disj":      func(g Goal) Goal { return Disj(g, True()) },
		"both":      func(g Goal) Goal { return Disj(Conj(g, Eq(x, x)), True()) },
		"reset":     func(g Goal) Goal { return Reset(g, recompose[None]) },
		"intercept": func(g Goal) Goal { return Intercept(g, is(x)) },
		"captured":  func(g Goal) Goal { return Disj(Conj(Shift(ask{}), g), True()) },
		"spliced":   func(g Goal) Goal { return Conj(Shift(ask{}), g, Eq(x, x)) },
	} {
		var recur Goal
		recur = Delay(func() Goal { return wrap(recur) })
		assert.ErrorIs(t, errorOf(resumeAll(recur), MaxPending(10_000)), ErrPendingLimit, name)
		if name == "both" && *long {
			assert.ErrorIs(t, errorOf(recur), ErrPendingLimit)
		}
	}
}

func resumeAll(g Goal) Goal {
	return Reset(g, func(r Result[ask]) Goal {
		if r.Kind() == Shifted {
			return resumeAll(Disj(r.Cont(), r.Alt()))
		}
		return Disj(r.Cont(), r.Alt())
	})
}

func TestCancellationIsNeverNoAnswers(t *testing.T) {
	binary := Tree[int, int]{
		Effect: func(n int) int { return n },
		Branch: func(n int, into []int) []int { return append(into, n+1, n+1)[:min(2, 2*(60-n))] },
		Leaf:   func(int) Goal { return Fail() },
	}
	for _, rest := range []Goal{
		Fail(), True(), forever(), Range(0, math.MaxInt, func(int) Goal { return Fail() }),
		Intercept(binary.From(0), func(int) Goal { return True() }),
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var errs []error
		for _, err := range Run(ctx, Val(0), IfFirst(Conj(Delay(func() Goal { cancel(); return True() }), rest), Fail(), True())) {
			errs = append(errs, err)
		}
		assert.Equal(t, []error{context.Canceled}, errs)
		cancel()
	}
	for _, err := range Solve(t.Context(), WithContext(func(ctx context.Context) Goal { return Error(fmt.Errorf("%t", ctx == t.Context())) })) {
		assert.EqualError(t, err, "true")
	}
}

var long = flag.Bool("long", false, "nest goals and terms a million deep, and reach the default limit on pending work")

// The stack has under seven bytes for each level, and no frame is so small.
func TestDepthUsesNoGoStack(t *testing.T) {
	skip.IfShort(t)
	depth := lo.Ternary(*long, 1_000_000, 40_000)
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	x := Var[int]()
	for name, wrap := range map[string]func(Goal) Goal{
		"left conj": func(g Goal) Goal { return Conj(g, Eq(x, x)) },
		"left disj": func(g Goal) Goal { return Disj(g, Eq(Val(0), Val(1))) },
		"reset":     func(g Goal) Goal { return Reset(g, recompose[None]) },
		"commit":    func(g Goal) Goal { return Commit[snip](Conj(g, Eq(x, x))) },
		"first":     func(g Goal) Goal { return IfFirst(g, True(), Fail()) },
		"intercept": func(g Goal) Goal { return Intercept(g, is(x)) },
		"apart":     func(g Goal) Goal { return Apart(x, x, g) },
	} {
		g := Conj(Shift(ask{}), Eq(x, Val(1)))
		for range depth {
			g = wrap(g)
		}
		assert.Equal(t, []int{1}, all(t, x, resumeAll(g)), name)
		assert.Greater(t, len(g.String()), depth, name)
	}

	list, nest, ones := Nil[int](), Val[tree](0), make([]int, depth)
	for i := range ones {
		list, nest, ones[i] = Cons(x, list), forkOf.Of(nest, Val[tree](0)), 1
	}
	assert.Equal(t, [][]int{ones}, all(t, list, EqFinite(list, Val(ones))))
	assert.Equal(t, []string{"[" + strings.Repeat("_0 ", depth-1) + "_0]"}, printed(t, list, True()))
	copied, err := nest.Copy(nil)
	require.NoError(t, err)
	a, b := all(t, nest, True())[0], all(t, copied, True())[0]
	assert.Equal(t, 1, count(t, Conj(Eq(nest, copied), Eq(nest, Val(a)), Eq(Val(a), Val(b)))))
	assert.True(t, keyOf(t, nest) == keyOf(t, Val(b)))
	assert.Equal(t, len(nest.String()), len(Val(a).String())+5*depth)
}

func TestDeterministicLoopRunsInConstantMemory(t *testing.T) {
	skip.IfShort(t)
	for name, step := range map[string]func(set, next Goal) Goal{
		"plain":   func(set, next Goal) Goal { return Conj(set, next) },
		"guarded": func(set, next Goal) Goal { return Disj(Conj(set, Eq(Val(0), Val(1))), Conj(set, next)) },
		"first": func(set, next Goal) Goal {
			return IfFirst(Commit[snip](Conj(Fresh(is0), Disj(set, set))), next, Fail())
		},
		"cut":     func(set, next Goal) Goal { return Commit[snip](Disj(Conj(set, Shift(snip{}), next), set)) },
		"replied": func(set, next Goal) Goal { return Conj(Shift(tell{}), set, next) },
		"reset":   func(set, next Goal) Goal { return Conj(set, Reset(True(), recompose[None]), next) },
	} {
		var grown int64
		var loop func(n Term[int]) Goal
		loop = func(n Term[int]) Goal {
			return With(n, func(i int) Goal {
				if i == 200_000 {
					grown = heap.Live()
					return True()
				}
				if name == "reset" {
					// A capture keeps the bindings made before it, so this loop makes none.
					return step(True(), loop(Val(i+1)))
				}
				return Fresh(func(next Term[int]) Goal { return step(Eq(next, Val(i+1)), loop(next)) })
			})
		}
		before := heap.Live()
		require.Equal(t, 1, count(t, Disj(Intercept(loop(Val(0)), func(tell) Goal { return Fresh(is0) }), Eq(Val(0), Val(1)))))
		assert.Less(t, grown-before, int64(200_000), name)
	}
}

func is0(x Term[int]) Goal { return Eq(x, Val(0)) }

// Each of these would take hours if it were quadratic.
func TestReuseOfContinuationsStaysLinear(t *testing.T) {
	n := 200_000
	if testing.Short() {
		n /= 10
	}
	x := Var[int]()
	var bindAndShift func(i int, then Goal) Goal
	bindAndShift = func(i int, then Goal) Goal {
		if i == n {
			return Eq(x, Val(i))
		}
		return Delay(func() Goal { return Conj(Eq(Var[int](), Val(i)), then, bindAndShift(i+1, then)) })
	}
	assert.Equal(t, []int{n}, all(t, x, resumeAll(bindAndShift(0, Shift(ask{})))))
	assert.Equal(t, []int{n}, all(t, x, bindAndShift(0, Apart(x, Val(0), Eq(x, Val(0))))))

	var leftNested func(g Goal) Goal
	leftNested = func(g Goal) Goal {
		return Reset(g, func(r Result[ask]) Goal {
			if r.Kind() == Shifted {
				return leftNested(Conj(r.Cont(), Eq(x, x)))
			}
			return r.Cont()
		})
	}
	assert.Equal(t, []int{n}, all(t, x, leftNested(bindAndShift(0, Shift(ask{})))))

	y, sum := Var[int](), 0
	for in, err := range Solve(t.Context(), Conj(Eq(y, Val(1)), bindAndShift(0, True()), Range(0, n, func(int) Goal { return True() }))) {
		require.NoError(t, err)
		v, _ := y.Value(in)
		sum += v
	}
	assert.Equal(t, n, sum)

	var deeper Goal
	deeper = Disj(True(), Delay(func() Goal { return Conj(Eq(Var[int](), y), deeper) }))
	var kept []Bindings
	for in, err := range Solve(t.Context(), Conj(Eq(y, Val(1)), deeper)) {
		if kept = append(kept, in); err != nil || len(kept) == n {
			break
		}
	}
	assert.Equal(t, n, lo.SumBy(kept, func(in Bindings) int { return lo.Must(y.Value(in)) }))
}
