package findall_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

var (
	x, y, total = logic.Var[int](), logic.Var[int](), logic.Var[int]()
	list        = logic.Var[[]int]()
)

func in(v logic.Term[int], values ...int) logic.Goal { return logic.Member(v, logic.Val(values)) }

func appendDigit(number, digit int) int { return 10*number + digit }

func all[T any](t *testing.T, v logic.Term[T], g logic.Goal) []T {
	t.Helper()
	found, err := findall.All(t.Context(), v, g)
	require.NoError(t, err)
	return found
}

// cancelling returns a context, and a long search with no answers that cancels it.
func cancelling(t *testing.T) (context.Context, logic.Goal) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	return ctx, logic.Range(0, 1<<30, func(i int) logic.Goal {
		if i == 5000 {
			cancel()
		}
		return logic.Fail()
	})
}

func TestAllKeepsOrderAndDuplicates(t *testing.T) {
	assert.Equal(t, []int{3, 1, 3}, all(t, x, in(x, 3, 1, 3)))
	assert.Equal(t, []int{}, all(t, x, logic.Fail()))
}

func TestFirstTakesAtMostN(t *testing.T) {
	for n, want := range map[int][]int{-1: {}, 0: {}, 2: {1, 2}, 3: {1, 2, 3}, math.MaxInt: {1, 2, 3}} {
		got, err := findall.First(t.Context(), n, x, in(x, 1, 2, 3))
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.Equal(t, [][]int{want}, all(t, list, findall.FirstInto(n, x, in(x, 1, 2, 3), list)))
	}
}

func TestFirstSearchesNoFurther(t *testing.T) {
	g := logic.Disj(in(x, 1, 2), logic.Error(assert.AnError))
	got, err := findall.First(t.Context(), 2, x, g)
	require.NoError(t, err)
	assert.Equal(t, []int{1, 2}, got)
	assert.Equal(t, [][]int{{1, 2}}, all(t, list, findall.FirstInto(2, x, g, list)))
}

func TestForAll(t *testing.T) {
	for name, c := range map[string]struct {
		goal, test logic.Goal
		want       bool
	}{
		"all pass":                    {in(x, 1, 2), in(x, 2, 1, 1), true},
		"the last does not":           {in(x, 1, 2), in(x, 1), false},
		"nothing to test":             {logic.Fail(), logic.Fail(), true},
		"a cut in the goal":           {logic.Conj(in(x, 1, 2), cut.Cut()), in(x, 1), true},
		"a cut in the test is local":  {in(x, 1, 2), logic.Conj(cut.Cut(), in(x, 1)), false},
		"stops at the counterexample": {logic.Disj(in(x, 1), logic.Error(assert.AnError)), in(x, 2), false},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := findall.ForAll(t.Context(), c.goal, c.test)
			require.NoError(t, err)
			assert.Equal(t, c.want, got)
		})
	}
}

func TestAnErrorComesWithWhatWasGathered(t *testing.T) {
	for name, stop := range map[string]func() (context.Context, logic.Goal, error){
		"an error": func() (context.Context, logic.Goal, error) {
			return t.Context(), logic.Error(assert.AnError), assert.AnError
		},
		"cancellation": func() (context.Context, logic.Goal, error) {
			ctx, g := cancelling(t)
			return ctx, g, context.Canceled
		},
	} {
		check := func(want any, gather func(context.Context, logic.Goal) (any, error)) {
			ctx, end, wantErr := stop()
			got, err := gather(ctx, logic.Disj(in(x, 1, 2), end))
			require.ErrorIs(t, err, wantErr, name)
			assert.Equal(t, want, got, name)
		}
		check([]int{1, 2}, func(ctx context.Context, g logic.Goal) (any, error) { return findall.All(ctx, x, g) })
		check([]int{1, 2}, func(ctx context.Context, g logic.Goal) (any, error) { return findall.First(ctx, 3, x, g) })
		check(2, func(ctx context.Context, g logic.Goal) (any, error) { return findall.Count(ctx, g) })
		check(912, func(ctx context.Context, g logic.Goal) (any, error) { return findall.Fold(ctx, x, g, 9, appendDigit) })
		check(false, func(ctx context.Context, g logic.Goal) (any, error) { return findall.ForAll(ctx, g, logic.True()) })
	}
}

func TestAValueMustBeBound(t *testing.T) {
	_, err := findall.All(t.Context(), x, logic.True())
	require.ErrorIs(t, err, logic.ErrUnbound)
	_, err = findall.Count(t.Context(), findall.FoldInto(x, logic.True(), 0, appendDigit, total))
	require.ErrorIs(t, err, logic.ErrUnbound)
}

func TestMisuseIsANamedError(t *testing.T) {
	ctx, g := t.Context(), in(x, 1)
	var zero logic.Term[int]
	errorOf := func(_ any, err error) error { return err }
	run := func(g logic.Goal) error { return errorOf(findall.Count(ctx, g)) }
	for name, err := range map[string]error{
		"All, nil goal":        errorOf(findall.All(ctx, x, nil)),
		"All, zero term":       errorOf(findall.All(ctx, zero, g)),
		"First, nil goal":      errorOf(findall.First(ctx, 1, x, nil)),
		"Count, nil goal":      run(nil),
		"Fold, nil func":       errorOf(findall.Fold(ctx, x, g, 0, nil)),
		"ForAll, nil goal":     errorOf(findall.ForAll(ctx, nil, g)),
		"ForAll, nil test":     errorOf(findall.ForAll(ctx, g, nil)),
		"Into, nil goal":       run(findall.Into(x, nil, list)),
		"Into, zero term":      run(findall.Into(zero, g, list)),
		"Into, zero list":      run(findall.Into(x, g, logic.Term[[]int]{})),
		"CountInto, zero term": run(findall.CountInto(g, zero)),
		"FoldInto, nil func":   run(findall.FoldInto(x, g, 0, nil, total)),
	} {
		assert.ErrorIs(t, err, logic.ErrMisuse, name)
	}
}

func TestManyAnswers(t *testing.T) {
	n := 200_000
	if testing.Short() {
		n = 20_000
	}
	g := logic.Between(0, n-1, x)
	for _, got := range [][]int{all(t, x, g), all(t, list, findall.Into(x, g, list))[0]} {
		require.Len(t, got, n)
		for i, v := range got {
			if v != i {
				t.Fatalf("answer %d is %d", i, v)
			}
		}
	}
	assert.Equal(t, []int{n}, all(t, total, findall.CountInto(g, total)))
}
