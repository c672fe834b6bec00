package cluster_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// requireBest holds got to the best of all, which is every solution once. Cheaper is better.
func requireBest[S comparable](t *testing.T, all, got []S, cost func(S) int, keep int, ties bool) {
	t.Helper()
	costsOf := func(of []S) []int { return lo.Map(of, func(s S, _ int) int { return cost(s) }) }
	want := slices.Sorted(slices.Values(costsOf(all)))
	n := min(max(keep, 1), len(want))
	for ties && n < len(want) && want[n] == want[n-1] {
		n++
	}
	require.Equal(t, want[:n], costsOf(got))
	require.Empty(t, lo.FindDuplicates(got))
	require.Empty(t, lo.Without(got, all...))
}

// A menu has four courses of four dishes. A meal forgets the order of its dishes, so
// that most are met by many paths, in different subtrees.
type menu struct{ prices [4]int }

type meal [4]int // how many of each dish

func (m menu) cost(eaten meal) int {
	return lo.Sum(lo.Map(eaten[:], func(n, dish int) int { return n * m.prices[dish] }))
}

func (menu) next(eaten meal, into []meal) []meal {
	for dish := 0; dish < len(eaten) && lo.Sum(eaten[:]) < 4; dish++ {
		into = append(into, eaten)
		into[len(into)-1][dish]++
	}
	return into
}

func (m menu) all(eaten meal) []meal {
	if lo.Sum(eaten[:]) == 4 {
		return []meal{eaten}
	}
	return lo.Uniq(lo.FlatMap(m.next(eaten, nil), func(next meal, _ int) []meal { return m.all(next) }))
}

// job is slow enough at its leaves to be divided.
func (m menu) job(form int) cluster.Job[meal, int] {
	x := logic.Var[meal]()
	leaf := func(eaten meal) logic.Goal { return logic.Conj(slowly(0), logic.Eq(x, logic.Val(eaten))) }
	var from func(meal) logic.Goal
	from = func(eaten meal) logic.Goal {
		return logic.Conj(bb.Bound(m.cost(eaten)), logic.Delay(func() logic.Goal {
			if next := m.next(eaten, nil); len(next) > 0 {
				return logic.Each(next, from)
			}
			return leaf(eaten)
		}))
	}
	var walk func(*bb.Walk[meal, int], meal)
	walk = func(w *bb.Walk[meal, int], eaten meal) {
		if lo.Sum(eaten[:]) == 4 {
			slowly(0)
			w.Found(eaten)
		}
		for _, next := range m.next(eaten, nil) {
			for range w.Branch(m.cost(next)) {
				walk(w, next)
			}
		}
	}
	goals := []logic.Goal{
		from(meal{}), bb.Tree[meal, int]{Bound: m.cost, Branch: m.next, Leaf: leaf}.From(meal{}),
		bb.Recursive(x, func(w *bb.Walk[meal, int]) { walk(w, meal{}) }),
	}
	return cluster.Job[meal, int]{Name: "menu", Goal: goals[form], Search: bb.Search[meal, int]{Solution: x, Cost: m.cost, Workers: 1, Checkpoint: bb.Checkpoint{ID: "menu"}}}
}

// solveWith returns the outcome of j with these workers, which must not fail.
func solveWith[S any](t *testing.T, conn *nats.Conn, j cluster.Job[S, int], workers ...cluster.Job[S, int]) (bb.Outcome[S, int], error) {
	worked := work(within(t), conn, workers...)
	got, err := j.Solve(within(t), conn)
	assert.Equal(t, make([]error, len(workers)), worked())
	return got, err
}

func TestTheBestFewAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	conn := connect(t)
	together(t, lo.KeyBy(lo.Range(36), func(i int) string { return fmt.Sprint(i) }), func(t *testing.T, i int) {
		random := rand.New(rand.NewPCG(uint64(i), 0))
		m := menu{[4]int(lo.Times(4, func(int) int { return 10 + random.IntN(4) }))}
		j, all := m.job(i%3), m.all(meal{})
		j.Name, j.Search.Keep, j.Search.Ties = fmt.Sprint("menu", i), []int{1, 2, 5, 12, 40}[random.IntN(5)], i/3%2 == 0
		other := j
		other.Search.Workers, other.Search.Order = 2, bb.Order(random.IntN(3))
		coordinator := j
		if i/6%2 == 0 {
			coordinator.Search.WarmStart = lo.Times(15, func(int) meal { return all[random.IntN(len(all))] })
		}
		gap := lo.Ternary(i >= 24, 2, 0)
		coordinator.Search.AbsoluteGap = gap
		got, err := solveWith(t, conn, coordinator, j, other)
		require.NoError(t, err)
		kept := got.Solutions()
		require.Equal(t, []any{kept[0], m.cost(kept[0])}, []any{got.Solution, got.Cost})
		if got.Status == bb.Optimal || gap == 0 {
			require.Equal(t, bb.Optimal, got.Status)
			requireBest(t, all, kept, m.cost, j.Search.Keep, j.Search.Ties)
			return
		}
		require.Equal(t, bb.WithinGap, got.Reason)
		require.GreaterOrEqual(t, len(lo.Uniq(kept)), j.Search.Keep)
		for _, missing := range lo.Without(all, kept...) {
			require.GreaterOrEqual(t, m.cost(missing), max(got.Bound, m.cost(kept[len(kept)-1])-gap))
		}
		require.LessOrEqual(t, got.Bound, got.Cost)
	})
}

// rulers returns every Golomb ruler of five marks that is at most 25 long.
func rulers(marks ...int) (all [][5]int) {
	distances := lo.FlatMap(marks, func(to, j int) []int { return lo.Map(marks[:j], func(from, _ int) int { return to - from }) })
	if len(lo.FindDuplicates(distances)) > 0 {
		return nil
	}
	if len(marks) == 5 {
		return [][5]int{[5]int(marks)}
	}
	for mark := marks[len(marks)-1] + 1; mark <= 25; mark++ {
		all = append(all, rulers(append(marks, mark)...)...)
	}
	return all
}

func TestAProblemsBestFewAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	conn := connect(t)
	together(t, map[string]bool{"few": false, "ties": true}, func(t *testing.T, ties bool) {
		copies := lo.Times(3, func(int) ruler {
			r := newRuler(t, 5, slowly)
			r.Name, r.Search.Keep, r.Search.Ties = fmt.Sprint("ties-", ties), 30, ties
			return r
		})
		r := copies[0]
		first := r.Search
		first.Keep, first.Ties = 3, false
		r.Search.WarmStart = lo.Must(first.Minimize(within(t), r.Goal)).Solutions()
		got, err := solveWith(t, conn, r.Job, copies[1].Job, copies[2].Job)
		require.NoError(t, err)
		require.Equal(t, bb.Optimal, got.Status)
		kept := lo.Map(got.Solutions(), func(s fd.Solution, _ int) [5]int { return [5]int(s.Values(r.marks)) })
		requireBest(t, rulers(0), kept, func(marks [5]int) int { return marks[4] }, 30, ties)
	})
}

func keeping(j job, keep int, ties bool) job {
	j.Search.Keep, j.Search.Ties = keep, ties
	return j
}

func requireNeedles(t *testing.T, j job, conn *nats.Conn) {
	t.Helper()
	got, err := j.Solve(within(t), conn)
	require.NoError(t, err)
	require.Equal(t, []any{bb.Optimal, 100, 100}, []any{got.Status, got.Cost, got.Bound})
	requireBest(t, lo.Range(leaves), got.Solutions(), j.Search.Cost, j.Search.Keep, j.Search.Ties)
}

// The survivor is left pruning by a cutoff whose solutions the store has lost.
func TestTheBestFewOutliveAKilledWorkerAndAnOlderStore(t *testing.T) {
	t.Parallel()
	together(t, map[string]bool{"few": false, "ties": true}, func(t *testing.T, ties bool) {
		s, j := newSite(t), keeping(haystack(quickly), 6, ties)
		j.Lease = 500 * time.Millisecond
		begin(t, j, s.conn)
		early, middle, late := newGate(100), newGate(needle), newGate(leaves-20)
		ctx, kill := context.WithCancel(within(t))
		defer kill()
		line := dial(t, s, nats.MaxReconnects(-1), nats.ReconnectWait(10*time.Millisecond))
		died := work(ctx, line, keeping(haystack(early.before(middle.before(slowly))), 6, ties))
		early.await(t)
		rollBack := s.backUp()
		close(early.open)
		middle.await(t)
		line.Close()
		kill()
		close(middle.open)
		defer died()

		worked := work(within(t), s.conn, keeping(haystack(late.before(slowly)), 6, ties))
		late.await(t)
		rollBack("")
		close(late.open)
		requireNeedles(t, j, s.conn)
		assert.NoError(t, worked()[0])
		requireNeedles(t, j, s.conn) // from the store alone
	})
}

func TestAnotherKeepOrTiesIsRefused(t *testing.T) {
	conn, j := connect(t), keeping(haystack(quickly), 3, false)
	begin(t, j, conn)
	for _, other := range []job{keeping(j, 0, false), keeping(j, 4, false), keeping(j, 3, true)} {
		assert.ErrorIs(t, other.Work(within(t), conn), cluster.ErrOtherModel)
		assert.ErrorContains(t, lo.T2(other.Solve(within(t), conn)).B, "with Keep 3 and Ties false")
	}
	assert.Contains(t, string(lo.Must(bucketOf(t, conn).Get(within(t), "job")).Value()), `"version":3`, "which earlier releases refuse")
}

func TestAWarmStartThatPrunedMustBeGivenAgain(t *testing.T) {
	conn, j := connect(t), keeping(haystack(quickly), 3, false)
	warm := j
	warm.Search.WarmStart = []int{needle - 1, needle + 1, needle + 2}
	lo.Must(solveWith(t, conn, warm, j))
	requireNeedles(t, warm, conn)

	// Here the search finds the best, and prunes all else by the warm start.
	j.Name, warm.Name = "pruned", "pruned"
	j.Search.Cost = func(n int) int { return lo.Ternary(n == needle, 100, 101) }
	warm.Search.Cost = j.Search.Cost
	require.Len(t, lo.Must(solveWith(t, conn, warm, j)).Solutions(), 3)
	got, err := j.Solve(within(t), conn)
	assert.ErrorContains(t, err, "must be given again")
	assert.Equal(t, bb.Feasible, got.Status)
}

// flat has the solutions below n. They cost 1, but for the one that is cheap.
func flat(n, cheap int) job {
	x := logic.Var[int]()
	var walk func(w *bb.Walk[int, int], from, to int)
	walk = func(w *bb.Walk[int, int], from, to int) {
		if to-from == 1 {
			w.Found(from)
			return
		}
		for step := (to - from + 16) / 17; from < to; from += step {
			for range w.Branch(0) {
				walk(w, from, min(from+step, to))
			}
		}
	}
	return job{Name: "flat", Goal: bb.Recursive(x, func(w *bb.Walk[int, int]) { walk(w, 0, n) }), Search: bb.Search[int, int]{
		Solution: x, Cost: func(i int) int { return lo.Ternary(i == cheap, 0, 1) }, Workers: 1, Ties: true, Checkpoint: bb.Checkpoint{ID: "flat"},
	}}
}

func TestMoreSolutionsThanAMessageHoldsAreAllKept(t *testing.T) {
	conn := dial(t, serve(t, &server.Options{JetStream: true, StoreDir: t.TempDir(), MaxPayload: 4096}))
	for i, j := range []job{flat(1000, -1), keeping(flat(1000, 999), 700, false)} {
		j.Name = fmt.Sprint("flat", i)
		got, err := solveWith(t, conn, j, j, j)
		require.NoError(t, err)
		require.Equal(t, bb.Optimal, got.Status)
		requireBest(t, lo.Range(1000), got.Solutions(), j.Search.Cost, j.Search.Keep, j.Search.Ties)
	}
}

func TestTooManyTiesIsAnErrorUnlessABetterSolutionFollows(t *testing.T) {
	skip.IfShort(t)
	t.Parallel()
	const n = bb.MaxTies + 10
	conn, j := connect(t), flat(n, -1)
	got, err := solveWith(t, conn, j, j)
	require.ErrorIs(t, err, bb.ErrTooManyTies)
	assert.Equal(t, bb.Feasible, got.Status)
	assert.Greater(t, len(got.Solutions()), bb.MaxTies)

	j = flat(n, n-1)
	j.Name = "better"
	begin(t, j, conn)
	ctx, stop := context.WithCancel(within(t))
	worker := j
	worker.Search.Cost = func(i int) int {
		if i == n-1 {
			stop()
		}
		return j.Search.Cost(i)
	}
	require.NoError(t, worker.Work(ctx, conn)) // first, to save the coordinator replaying the ties
	got, err = solveWith(t, conn, j, j)
	require.NoError(t, err)
	assert.Equal(t, []any{bb.Optimal, []int{n - 1}}, []any{got.Status, got.Solutions()})
}
