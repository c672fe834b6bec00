package table_test

import (
	"context"
	"runtime/debug"
	"slices"
	"sync"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

func all[T any](t *testing.T, x Term[T], g Goal) []T {
	t.Helper()
	found, err := findall.All(t.Context(), x, g)
	require.NoError(t, err)
	return found
}

func errorOf(t *testing.T, g Goal) error { return lo.T2(findall.Count(t.Context(), table.Scope(g))).B }

func TestFindallOverATableInEitherOrder(t *testing.T) {
	g := table.Relation("g", func(x Term[any]) Goal { return Eq(x, Val[any]("a")) })
	p := table.Relation("p", func(x Term[any]) Goal {
		return Disj(g(x), Fresh2(func(y Term[any], list Term[[]any]) Goal {
			return Conj(findall.Into(y, g(y), list), Apply(func(l []any) any { return l }, list, x))
		}))
	})
	x := Var[any]()
	for _, first := range []Goal{True(), g(Var[any]())} {
		assert.Equal(t, []any{"a", []any{"a"}}, all(t, x, table.Scope(Conj(first, p(x)))))
	}
}

func TestAnswersAreDistinctUpToRenaming(t *testing.T) {
	q := table.Relation3("q", func(a, b, c number) Goal { return Disj(Eq(a, c), Eq(b, c), Eq(c, a)) })
	a, b, c := Var[int](), Var[int](), Var[int]()
	assert.Len(t, all(t, Val(0), table.Scope(q(a, b, c))), 2)
	// Two uses of one answer share no variable.
	assert.Len(t, all(t, Val(0), table.Scope(Fresh6(func(a, b, c, d, e, f number) Goal {
		return Conj(q(a, b, c), q(d, e, f), Eq(c, Val(1)), Eq(f, Val(2)))
	}))), 4)
}

func TestAnInterruptedTableIsNotKept(t *testing.T) {
	for _, recursion := range recursions[:2] {
		g, to := ring(100), Var[int]()
		var store table.Store
		var atHalfway func() Goal
		var path func(a, b number) Goal
		path = table.Relation2("path", func(a, b number) Goal {
			return Fresh(func(length number) Goal {
				return Conj(g.closure(recursion, func(a, b, _ number) Goal { return path(a, b) }, a, b, length),
					With(b, func(n int) Goal { return lo.Ternary(n == 50, Delay(atHalfway), True()) }))
			})
		})
		query := store.Scope(path(Val(0), to))
		ctx, cancel := context.WithCancel(t.Context())
		atHalfway = func() Goal { cancel(); return Range(0, 1<<40, func(int) Goal { return Fail() }) }
		_, err := findall.All(ctx, to, query)
		assert.ErrorIs(t, err, context.Canceled)
		atHalfway = func() Goal { return Error(assert.AnError) }
		_, err = findall.All(t.Context(), to, query)
		assert.ErrorIs(t, err, assert.AnError)
		atHalfway = True
		assert.ElementsMatch(t, lo.Range(100), all(t, to, query))
	}
}

func game(moves graph) (win func(number) Goal) {
	win = table.Relation("win", func(x number) Goal {
		return Fresh2(func(y, length number) Goal { return Conj(moves.edge(x, y, length), cut.Not(win(y))) })
	})
	return win
}

func TestNegationThroughRecursion(t *testing.T) {
	x := Var[int]()
	assert.Equal(t, []int{1}, all(t, x, table.Scope(game(graph{{{to: 1}}, {{to: 2}}, {}})(x))))
	err := errorOf(t, game(ring(2))(x))
	assert.ErrorIs(t, err, table.ErrCycle)
	assert.ErrorContains(t, err, "win(0) -> win(1) -> win(0)")
	assert.ErrorContains(t, errorOf(t, game(ring(1))(Val(0))), "win(0) -> win(0),")
	assert.ErrorContains(t, errorOf(t, game(ring(100))(Val(0))), "win(8) -> (81 more) -> win(90)")
}

func TestLeastAndGreatest(t *testing.T) {
	least, n := graph{{{1, 1}, {2, 5}}, {{0, 1}, {2, 2}}, {}}.shortest("left"), Var[int]()
	assert.Equal(t, []int{3}, all(t, n, table.Scope(least(Val(ends{First: 0, Second: 2}), n))))
	assert.Empty(t, all(t, n, table.Scope(least(Val(ends{First: 0, Second: 2}), Val(5)))), "a path, but not the least")
	greatest := table.Max("greatest", func(key, value number) Goal {
		return Conj(Between(1, 30, value), Apply(func(v int) int { return v % 3 }, value, key))
	})
	assert.Equal(t, []int{28, 29, 30}, all(t, n, table.Scope(greatest(Var[int](), n))))
	assert.ErrorIs(t, errorOf(t, table.Min("none", func(_, _ number) Goal { return True() })(Val(1), n)), ErrUnbound)
}

func TestACutIsLocalUnlessItFollowsARecursiveCall(t *testing.T) {
	x := Var[int]()
	path := ring(3).reaches("left")
	first := table.Relation("first", func(y number) Goal { return Disj(Conj(path(Val(0), y), cut.Cut()), Eq(y, Val(9))) })
	assert.Equal(t, []int{1, 7}, all(t, x, table.Scope(Disj(first(x), Eq(x, Val(7))))))
	assert.Equal(t, []int{1}, all(t, x, table.Scope(Disj(Conj(path(Val(0), x), cut.Cut()), Eq(x, Val(7))))))

	var loop func(a, b number) Goal
	loop = table.Relation2("loop", func(a, b number) Goal { return Disj(Eq(b, Val(1)), Conj(loop(a, b), cut.Cut())) })
	assert.ErrorContains(t, errorOf(t, loop(Val(5), x)), "loop(5, _0) -> loop(5, _0), where the first call goes through a cut")
}

func TestEffectsPassAScopeButNotARelation(t *testing.T) {
	x := Var[int]()
	answered := func(g Goal) Goal { return Intercept(g, func(n int) Goal { return Eq(x, Val(n)) }) }
	err := errorOf(t, answered(table.Relation("asks", func(number) Goal { return Shift(1) })(Val(2))))
	assert.ErrorIs(t, err, table.ErrEffect)
	assert.ErrorContains(t, err, "asks(2) shifts a int")

	path := ring(50).reaches("right")
	model := table.Scope(Conj(path(Val(0), x), With(x, func(int) Goal { return Conj(bb.Bound(0), path(x, Val(3))) })))
	best, err := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return 1 + (n-7)*(n-7) }, Workers: 3, Order: bb.BestFirst}.Minimize(t.Context(), model)
	require.NoError(t, err)
	assert.Equal(t, 7, best.Solution)
	assert.ErrorIs(t, lo.T2(findall.Count(t.Context(), path(x, x))).B, ErrUnhandledShift)
}

func TestAStoreRunsEachGoalOnceAndIsSafeToShare(t *testing.T) {
	runs, x := 0, Var[int]()
	counted := table.Relation("counted", func(y number) Goal { runs++; return Eq(y, Val(runs)) })
	var store table.Store
	twice := func(g Goal) []int { return all(t, x, Disj(g, g)) }
	assert.Equal(t, []int{1, 2}, twice(table.Scope(counted(x))))
	assert.Equal(t, []int{3, 3}, twice(store.Scope(counted(x))))

	path := ring(40).reaches("double")
	var wg sync.WaitGroup
	for from := range 4 {
		wg.Add(1)
		go func() {
			defer wg.Done()
			found, err := findall.All(t.Context(), x, store.Scope(path(Val(from), x)))
			assert.NoError(t, err)
			assert.Equal(t, lo.Range(40), slices.Sorted(slices.Values(found)))
		}()
	}
	wg.Wait()
}

func TestDeepRecursionUsesNoGoStackAndEndlessRecursionIsAnError(t *testing.T) {
	skip.IfShort(t)
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	chain := ring(30_001)
	chain[30_000] = nil
	assert.Len(t, all(t, Val(0), table.Scope(game(chain)(Val(1)))), 1)
	assert.Len(t, all(t, Val(0), table.Scope(ring(30_000).reaches("right")(Val(1), Val(0)))), 1)

	var up func(number) Goal
	up = table.Relation("up", func(n number) Goal { return With(n, func(i int) Goal { return up(Val(i + 1)) }) })
	_, err := findall.Count(t.Context(), (&table.Store{MaxDepth: 100}).Scope(up(Val(0))))
	assert.ErrorIs(t, err, ErrPendingLimit)
	assert.ErrorContains(t, err, "up(100)")
}

func TestCyclicTermsAndMisuseAreNamed(t *testing.T) {
	loop := func(list Term[[]int]) Goal { return Eq(list, Cons(Val(1), list)) }
	list, x := Var[[]int](), Var[int]()
	assert.ErrorIs(t, errorOf(t, table.Relation("loop", loop)(list)), ErrCyclic)
	assert.ErrorIs(t, errorOf(t, Conj(loop(list), table.Relation("loop", loop)(list))), ErrCyclic)
	for _, g := range []Goal{
		nil, table.Relation[int]("r", nil)(x), table.Relation2[int, int]("r", nil)(x, x), table.Relation3[int, int, int]("r", nil)(x, x, x),
		table.Best("r", nil, Eq[int])(x, x), table.Relation("r", func(number) Goal { return nil })(x),
	} {
		assert.ErrorIs(t, errorOf(t, g), ErrMisuse)
	}
}
