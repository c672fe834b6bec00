package cluster_test

import (
	"context"
	"encoding/json"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// pairs is a job whose root has a bound, and a child for each pair of a bound and a
// solution. A solution is its own cost, and all are negated to maximise.
func pairs(walk, maximize bool, root int, children ...[2]int) job {
	x, sign := logic.Var[int](), lo.Ternary(maximize, -1, 1)
	j := job{Name: "haystack", Maximize: maximize}
	j.Search = bb.Search[int, int]{Solution: x, Cost: func(n int) int { return sign * n }, Workers: 1, Checkpoint: bb.Checkpoint{ID: "pairs"}}
	j.Goal = logic.Conj(bb.Bound(sign*root), logic.Disj(lo.Map(children, func(c [2]int, _ int) logic.Goal {
		return logic.Conj(bb.Bound(sign*c[0]), logic.Eq(x, logic.Val(c[1])))
	})...))
	if walk {
		j.Goal = bb.Recursive(x, func(w *bb.Walk[int, int]) {
			if !w.Bound(sign * root) {
				return
			}
			for _, c := range children {
				for range w.Branch(sign * c[0]) {
					w.Found(c[1])
				}
			}
		})
	}
	return j
}

func eachForm(t *testing.T, run func(t *testing.T, walk, maximize bool)) {
	together(t, map[string][2]bool{"goal": {}, "goal, maximum": {false, true}, "walk": {true, false}, "walk, maximum": {true, true}},
		func(t *testing.T, form [2]bool) { run(t, form[0], form[1]) })
}

// requireRefuted checks that Solve ends with the solution that beats the bound, and no proof.
func requireRefuted(t *testing.T, j job, conn *nats.Conn, bound, solution int) {
	t.Helper()
	var last bb.Progress[int]
	j.Search.OnProgress = func(p bb.Progress[int]) { last = p }
	got, err := j.Solve(within(t), conn)
	var wrong *bb.BoundError[int, int]
	require.ErrorAs(t, err, &wrong)
	cost := j.Search.Cost
	assert.Equal(t, []any{cost(bound), cost(solution), solution}, []any{wrong.Bound, wrong.Cost, wrong.Solution})
	assert.Equal(t, bb.Outcome[int, int]{Solution: solution, Cost: cost(solution), Status: bb.Feasible, Reason: bb.Failed, Nodes: got.Nodes}, got)
	assert.Equal(t, []any{true, bb.Feasible, false}, []any{last.Done, last.Status, last.Bounded})
}

func TestARefutedBoundFailsTheJobForGood(t *testing.T) {
	eachForm(t, func(t *testing.T, walk, maximize bool) {
		conn, j := connect(t), pairs(walk, maximize, 0, [2]int{10, 5}, [2]int{9, 3})
		worked := work(within(t), conn, j, j)
		requireRefuted(t, j, conn, 10, 5)
		for _, err := range append(worked(), j.Work(within(t), conn)) {
			assert.ErrorIs(t, err, cluster.ErrFailed)
			assert.ErrorAs(t, err, new(*bb.BoundError[int, int]))
		}
		requireRefuted(t, j, conn, 10, 5)
	})
}

// So it is if the worker dies after it has shared the solution, and before it has said why not to.
func TestARefutedBoundIsFoundFromItsSolutionAlone(t *testing.T) {
	eachForm(t, func(t *testing.T, walk, maximize bool) {
		conn, j := connect(t), pairs(walk, maximize, 0, [2]int{10, 5}, [2]int{9, 3})
		begin(t, j, conn)
		require.ErrorIs(t, j.Work(within(t), conn), cluster.ErrFailed)
		bucket := bucketOf(t, conn)
		var end struct {
			Job  string
			Best struct{ At json.RawMessage }
		}
		require.NoError(t, json.Unmarshal(lo.Must(bucket.Get(within(t), "end")).Value(), &end))
		lo.Must(bucket.Put(within(t), "best", lo.Must(json.Marshal(map[string]any{"job": end.Job, "at": end.Best.At}))))
		require.NoError(t, bucket.Purge(within(t), "end"))
		require.NoError(t, lo.Must(jetstream.New(conn)).DeleteStream(within(t), "RAMIFY_haystack"))

		worked := work(within(t), conn, j) // it prunes both children by that solution
		requireRefuted(t, j, conn, 10, 5)
		assert.ErrorIs(t, worked()[0], cluster.ErrFailed)
	})
}

func TestAWarmStartIsHeldToTheRootsBound(t *testing.T) {
	eachForm(t, func(t *testing.T, walk, maximize bool) {
		conn, j := connect(t), pairs(walk, maximize, 9, [2]int{12, 12}, [2]int{10, 10})
		worked := work(within(t), conn, j)
		j.Search.WarmStart = []int{11, 5}
		requireRefuted(t, j, conn, 9, 5)

		j.Search.WarmStart = []int{11} // which beats a child's bound, as it may
		got := lo.Must(j.Solve(within(t), conn))
		assert.Equal(t, []any{bb.Optimal, 10}, []any{got.Status, got.Solution})
		assert.NoError(t, worked()[0])
	})
}

func TestAWarmStartIsHeldToWhatTheJobHasProven(t *testing.T) {
	eachForm(t, func(t *testing.T, walk, maximize bool) {
		conn, j := connect(t), pairs(walk, maximize, 0, [2]int{10, 10})
		defer work(within(t), conn, j)()
		proof := lo.Must(j.Solve(within(t), conn))
		warm := j
		warm.Search.WarmStart = []int{5}
		requireRefuted(t, warm, conn, 10, 5)
		assert.Equal(t, proof, lo.Must(j.Solve(within(t), conn)))
	})
}

func TestAKnownBoundEndsTheSearchOrIsRefuted(t *testing.T) {
	conn, j, g := connect(t), haystack(quickly), newGate(needle+1)
	j.Search.KnownBound = new(100)
	worked := work(within(t), conn, haystack(g.before(quickly)))
	requireNeedle(t, j, conn) // while the worker is still at the gate
	j.Search.KnownBound = new(101)
	requireRefuted(t, j, conn, needle+1, needle)
	close(g.open)
	requireNeedle(t, haystack(quickly), conn)
	assert.NoError(t, worked()[0])
}

// The fewest moves from 1 to 837, by doubling, tripling or adding 1, are 8.
func TestAWalkOverAMapIsNeverFalselyOptimal(t *testing.T) {
	moves := map[string]func(int) int{"double": func(n int) int { return 2 * n }, "triple": func(n int) int { return 3 * n }, "add": func(n int) int { return n + 1 }}
	var from func(w *bb.Walk[int, int], n, made int)
	from = func(w *bb.Walk[int, int], n, made int) {
		if n == 837 {
			w.Found(made)
		}
		if n >= 837 || made == 9 {
			return
		}
		for _, move := range moves {
			for range w.Branch(made + 1) {
				from(w, move(n), made+1)
			}
		}
	}
	conn := connect(t)
	for i := range 12 {
		j := pairs(true, false, 0)
		j.Name, j.Search.Order, j.Search.Workers = fmt.Sprint("moves", i), bb.Order(i%3), 1+i%2
		j.Goal = bb.Recursive(j.Search.Solution, func(w *bb.Walk[int, int]) { from(w, 1, 0) })
		worked := work(within(t), conn, j, j)
		if got, err := j.Solve(within(t), conn); err != nil {
			assert.ErrorIs(t, err, logic.ErrReplay)
		} else {
			assert.Equal(t, []any{bb.Optimal, 8}, []any{got.Status, got.Cost})
		}
		worked()
	}
}

func requireNoProof(t *testing.T, j job, conn *nats.Conn, fault error) {
	t.Helper()
	got, err := j.Solve(within(t), conn)
	require.ErrorIs(t, err, fault)
	assert.Contains(t, []bb.Status{bb.Unknown, bb.Feasible}, got.Status)
	assert.Equal(t, []any{false, bb.Failed}, []any{got.Bounded, got.Reason})
}

func TestAFaultThatOneWorkerMeetsOnceFailsTheJob(t *testing.T) {
	together(t, map[string]error{"replay": logic.ErrReplay, "misuse": logic.ErrMisuse, "NaN": bb.ErrNaN}, func(t *testing.T, fault error) {
		var met atomic.Bool
		conn := connect(t)
		j := haystack(func(n int) logic.Goal {
			return lo.Ternary(n == 400 && !met.Swap(true), logic.Error(fault), logic.True())
		})
		worked := work(within(t), conn, j, j)
		requireNoProof(t, haystack(quickly), conn, fault)
		for _, err := range worked() {
			assert.ErrorIs(t, err, fault)
		}
		requireNoProof(t, haystack(quickly), conn, fault)
	})
}

func TestAWorkerWithOtherBoundsFailsTheJob(t *testing.T) {
	conn, j := connect(t), haystack(slowly)
	ctx, cancel := context.WithCancel(within(t))
	defer cancel()
	begin(t, j, conn)
	require.NoError(t, haystack(func(n int) logic.Goal {
		if n == 100 {
			cancel()
		}
		return slowly(n)
	}).Work(ctx, conn))
	other := j
	other.Goal = logic.Conj(bb.Bound(1), j.Goal)
	assert.ErrorIs(t, other.Work(within(t), conn), logic.ErrReplay)
	requireNoProof(t, j, conn, logic.ErrReplay)
}

func TestAFaultThatComesAfterTheProofWithdrawsIt(t *testing.T) {
	conn, j, g := connect(t), haystack(quickly), newGate(0)
	begin(t, j, conn)
	// The root task is delivered twice, and this worker is the slower.
	// Its fault, a nil goal, is in the step that waits. It may be stopped before any later one.
	noGoal := g.before(func(int) logic.Goal { return nil })
	slow := work(within(t), conn, haystack(func(n int) logic.Goal {
		return logic.Delay(func() logic.Goal { return noGoal(n) })
	}))
	g.await(t)
	var header struct{ Root string }
	require.NoError(t, json.Unmarshal(lo.Must(bucketOf(t, conn).Get(within(t), "job")).Value(), &header))
	lo.Must(lo.Must(jetstream.New(conn)).Publish(within(t), "ramify.haystack.tasks", fmt.Appendf(nil, `{"job":%q,"version":2,"id":%[1]q,"subtrees":[{}]}`, header.Root)))
	worked := work(within(t), conn, j)
	requireNeedle(t, j, conn)
	require.NoError(t, worked()[0])
	time.Sleep(300 * time.Millisecond) // in which it mostly hears that the job has ended
	close(g.open)
	assert.ErrorIs(t, slow()[0], logic.ErrMisuse)
	requireNoProof(t, j, conn, logic.ErrMisuse)
}

func TestTheBestSolutionIsReplayedSeveralTimesBeforeAProof(t *testing.T) {
	conn, replays := connect(t), 0
	worked := work(within(t), conn, haystack(quickly))
	requireNoProof(t, haystack(func(int) logic.Goal {
		replays++
		return lo.Ternary(replays == 3, logic.Fail(), logic.True())
	}), conn, logic.ErrReplay)
	assert.ErrorIs(t, worked()[0], logic.ErrReplay)
	requireNoProof(t, haystack(quickly), conn, logic.ErrReplay)
}
