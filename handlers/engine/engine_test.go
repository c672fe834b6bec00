package engine_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

var x, y = Var[int](), Var[int]()

func is(n int) Goal { return Eq(x, Val(n)) }

func do(f func()) Goal { return Delay(func() Goal { f(); return True() }) }

func drain(t assert.TestingT, e *engine.Engine[int]) []int {
	all := []int{}
	for v, err := range e.All(context.Background()) {
		assert.NoError(t, err)
		all = append(all, v)
	}
	return all
}

func next(t *testing.T, e *engine.Engine[int]) int {
	v, ok, err := e.Next(t.Context())
	require.NoError(t, err)
	require.True(t, ok)
	return v
}

func TestOneAnswerAskedThreeTimes(t *testing.T) {
	e := engine.New(x, is(1))
	assert.Equal(t, 1, next(t, e))
	assert.Empty(t, drain(t, e))
	assert.Empty(t, drain(t, e))
}

func TestAnEngineThatAsksItself(t *testing.T) {
	var e *engine.Engine[int]
	e = engine.New(x, WithContext(func(ctx context.Context) Goal {
		_, _, err := e.Next(ctx)
		return Error(err)
	}))
	_, _, err := e.Next(t.Context())
	assert.ErrorIs(t, err, engine.ErrBusy)
}

func TestAPanicIsTheCallersAndTheEngineGoesOn(t *testing.T) {
	var once sync.Once
	boom := Reset(True(), func(Result[None]) Goal { once.Do(func() { panic("boom") }); return True() })
	e := engine.New(x, Disj(is(1), Conj(is(2), boom), is(3)))
	assert.Equal(t, 1, next(t, e))
	assert.PanicsWithValue(t, "boom", func() { next(t, e) })
	assert.Equal(t, []int{2, 3}, drain(t, e))
}

func TestAfterCancellationTheEngineGoesOn(t *testing.T) {
	for name, notice := range map[string]Goal{
		"by the runner": Range(0, 5000, func(i int) Goal { return When(i == 4999) }),
		"at the answer": True(),
		"by a callback": WithContext(func(ctx context.Context) Goal {
			select {
			case <-ctx.Done():
				return Error(ctx.Err())
			default:
				return True()
			}
		}),
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			e := engine.New(x, Disj(is(1), Conj(is(2), do(cancel), notice), is(3)))
			assert.Equal(t, 1, next(t, e))
			for range 2 {
				_, ok, err := e.Next(ctx)
				assert.False(t, ok)
				assert.ErrorIs(t, err, context.Canceled)
			}
			assert.Equal(t, []int{2, 3}, drain(t, e))
		})
	}
}

func TestCallbacksSeeTheContextOfEachCall(t *testing.T) {
	type key struct{}
	deadline := time.Now().Add(time.Hour)
	e := engine.New(x, Conj(Between(0, 1, y), WithContext(func(ctx context.Context) Goal {
		got, _ := ctx.Deadline()
		return Conj(When(got.Equal(deadline)), is(ctx.Value(key{}).(int)))
	})))
	for i := range 2 {
		ctx, cancel := context.WithDeadline(context.WithValue(context.Background(), key{}, i+5), deadline)
		v, _, err := e.Next(ctx)
		cancel()
		require.NoError(t, err)
		assert.Equal(t, i+5, v)
	}
}

func TestNextErrors(t *testing.T) {
	for _, c := range []struct {
		engine *engine.Engine[int]
		want   error
	}{
		{engine.New(x, True()), ErrUnbound},
		{engine.New(x, Shift("foreign")), ErrUnhandledShift},
		{engine.New(x, engine.Return(Val("one"))), engine.ErrReturnType},
		{engine.New(x, returnFrom(0), MaxSteps(1000)).Fork(), ErrStepLimit},
		{engine.New(x, nil), ErrMisuse},
		{new(engine.Engine[int]), ErrMisuse},
		{(*engine.Engine[int])(nil).Fork(), ErrMisuse},
	} {
		for range 2 {
			var last error
			for _, err := range c.engine.All(t.Context()) {
				last = err
			}
			assert.ErrorIs(t, last, c.want)
		}
	}
}

func TestGoroutinesShareAnEngineOrForkIt(t *testing.T) {
	const n = 200
	want := answers(t, x, Between(0, n-1, x))
	e := engine.New(x, Conj(branchFrom(0, x), With(x, func(i int) Goal {
		if i == n-1 {
			return cut.Cut()
		}
		return True()
	})))
	var wg sync.WaitGroup
	taken := make([][]int, 4)
	for i := range taken {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for {
				v, ok, err := e.Next(t.Context())
				switch {
				case ok:
					if taken[i] = append(taken[i], v); v%20 == 0 {
						rest := drain(t, e.Fork())
						assert.Equal(t, want[n-len(rest):], rest)
					}
				case err == nil || !assert.ErrorIs(t, err, engine.ErrBusy):
					return
				}
			}
		}()
	}
	wg.Wait()
	var all []int
	for _, some := range taken {
		all = append(all, some...)
	}
	assert.ElementsMatch(t, want, all)
}

func randomGoal(t *rapid.T, depth int) Goal {
	n := rapid.IntRange(0, 3).Draw(t, "n")
	if depth == 0 {
		return rapid.SampledFrom([]Goal{engine.Return(Val(10 + n)), is(n), True(), cut.Cut()}).Draw(t, "leaf")
	}
	a, b := randomGoal(t, depth-1), randomGoal(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	return []Goal{Disj(a, b), Conj(a, b), Disj(cut.Scope(a), b), Disj(cut.Not(a), b)}[n]
}

func TestEnginesGiveWhatAPlainRunMeets(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		g := Conj(randomGoal(t, 4), IfBound(x, True(), is(9)))
		want := []int{}
		// An effect's term is private, so a plain run reads it through an engine of one Return.
		logged := Intercept(cut.Scope(g), func(effect any) Goal {
			want = append(want, drain(t, engine.New(x, Conj(Shift(effect), Fail())))...)
			return True()
		})
		for v, err := range Run(context.Background(), x, logged) {
			require.NoError(t, err)
			want = append(want, v)
		}

		e, skip := engine.New(x, g), rapid.IntRange(0, len(want)).Draw(t, "skip")
		for _, v := range want[:skip] {
			got, _, err := e.Next(context.Background())
			require.NoError(t, err)
			require.Equal(t, v, got)
		}
		fork := e.Fork()
		assert.Equal(t, want[skip:], drain(t, e))
		assert.Equal(t, want[skip:], drain(t, fork))
		assert.Equal(t, want, answers(t, x, engine.With(x, g, every)))
	})
}

func TestLongGeneratorsGiveEveryValue(t *testing.T) {
	for _, g := range generators {
		pullFromGo(t, g.goal, 2000)
		pullFromGoals(2)(t, g.goal, 500)
	}
}
