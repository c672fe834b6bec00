package cluster_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/cluster/embedded"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

type job = cluster.Job[int, int]

// limit is how long a test may wait for anything, on however busy a machine.
const limit = 90 * time.Second

// within returns a context that ends with the test, or fails it at the limit.
func within(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	t.Cleanup(func() {
		assert.NotErrorIs(t, ctx.Err(), context.DeadlineExceeded, "the test ran out of time")
		cancel()
	})
	return ctx
}

func connect(t testing.TB) *nats.Conn {
	server, err := embedded.Start(embedded.Options{})
	require.NoError(t, err)
	conn, err := server.Connect()
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close(); assert.NoError(t, server.Close()) })
	return conn
}

const leaves, needle = 512, 333

// haystack's cheapest leaf costs 100. Its bounds are all 90, and prune nothing.
func haystack(atLeaf func(n int) logic.Goal) job {
	x := logic.Var[int]()
	tree := bb.Tree[int, int]{
		Bound: func(int) int { return 90 },
		Branch: func(n int, children []int) []int {
			return lo.Ternary(n >= leaves, children, append(children, 2*n, 2*n+1))
		},
		Leaf: func(n int) logic.Goal { return logic.Conj(atLeaf(n-leaves), logic.Eq(x, logic.Val(n-leaves))) },
	}
	cost := func(n int) int { return 100 + max(n-needle, needle-n) }
	return job{Name: "haystack", Goal: tree.From(1), Search: bb.Search[int, int]{Solution: x, Cost: cost, Workers: 1, Checkpoint: bb.Checkpoint{ID: "haystack"}}}
}

func quickly(int) logic.Goal { return logic.True() }

func slowly(int) logic.Goal {
	time.Sleep(time.Millisecond)
	return logic.True()
}

// work starts workers, and returns a function that waits for their errors.
func work[S any](ctx context.Context, conn *nats.Conn, jobs ...cluster.Job[S, int]) func() []error {
	var wg sync.WaitGroup
	errs := make([]error, len(jobs))
	for i, j := range jobs {
		wg.Go(func() { errs[i] = j.Work(ctx, conn) })
	}
	return func() []error { wg.Wait(); return errs }
}

func requireNeedle(t *testing.T, j job, conn *nats.Conn) bb.Outcome[int, int] {
	t.Helper()
	got, err := j.Solve(within(t), conn)
	require.NoError(t, err)
	require.Equal(t, bb.Outcome[int, int]{Solution: needle, Cost: 100, Bound: 100, Bounded: true, Status: bb.Optimal, Reason: bb.Finished, Nodes: got.Nodes}, got)
	return got
}

func TestWorkersDivideTheSearchAndCountEachNodeOnce(t *testing.T) {
	conn := connect(t)
	var visited [3]atomic.Int32
	jobs := lo.Times(3, func(i int) job {
		j := haystack(func(n int) logic.Goal { visited[i].Add(1); return logic.Conj(slowly(n), slowly(n)) })
		j.Search.Order, j.Search.Workers = bb.Order(i), 1+i%2
		return j
	})
	wait := work(within(t), conn, jobs...)
	j, costs := haystack(quickly), []int{}
	j.Search.OnSolution = func(_, cost int) { costs = append(costs, cost) }
	assert.EqualValues(t, 2*leaves-1, requireNeedle(t, j, conn).Nodes)
	assert.Equal(t, make([]error, 3), wait())
	assert.IsDecreasing(t, costs)
	assert.GreaterOrEqual(t, lo.CountBy(lo.Range(3), func(i int) bool { return visited[i].Load() > 0 }), 2)
	requireNeedle(t, haystack(quickly), conn) // with no worker left
}

func TestATaskDoneTwiceDoesNoHarm(t *testing.T) {
	conn, j := connect(t), haystack(slowly)
	j.Lease = time.Second
	ctx, tasks := within(t), lo.Must(conn.SubscribeSync("ramify.haystack.tasks"))
	go func() {
		for repeated := map[string]bool{}; ; {
			m, err := tasks.NextMsgWithContext(ctx)
			if err != nil {
				return
			}
			if !repeated[string(m.Data)] {
				repeated[string(m.Data)] = true
				_ = conn.Publish(m.Subject, m.Data)
			}
		}
	}()
	wait := work(within(t), conn, j, j, j)
	assert.EqualValues(t, 2*leaves-1, requireNeedle(t, j, conn).Nodes)
	assert.Equal(t, make([]error, 3), wait())
}

func TestAStoppedJobHasATrueBoundAndGoesOn(t *testing.T) {
	conn := connect(t)
	ctx, cancel := context.WithCancel(within(t))
	j := haystack(slowly)
	j.Search.ProgressEvery = time.Millisecond
	var last bb.Progress[int]
	j.Search.OnProgress = func(p bb.Progress[int]) {
		if last = p; p.Found && p.Bounded {
			cancel()
		}
	}
	wait := work(ctx, conn, j)
	got, err := j.Solve(ctx, conn)
	require.NoError(t, err)
	assert.Equal(t, []any{bb.Feasible, bb.Canceled, 90, j.Search.Cost(got.Solution)}, []any{got.Status, got.Reason, got.Bound, got.Cost})
	assert.Equal(t, []any{true, bb.Feasible, bb.Canceled, false}, []any{last.Done, last.Status, last.Reason, last.Estimated})
	assert.NoError(t, wait()[0])

	// Even with its queue lost.
	require.NoError(t, lo.Must(lo.Must(jetstream.New(conn)).Stream(within(t), "RAMIFY_haystack")).Purge(within(t)))
	wait = work(within(t), conn, haystack(quickly))
	requireNeedle(t, haystack(quickly), conn)
	assert.NoError(t, wait()[0])
}

func TestTheSearchsSettingsHold(t *testing.T) {
	conn := connect(t)
	solve := func(name string, j job, set func(*bb.Search[int, int])) bb.Outcome[int, int] {
		j.Name = name
		ctx, cancel := context.WithCancel(within(t))
		defer work(ctx, conn, j)()
		defer cancel()
		set(&j.Search)
		return lo.Must(j.Solve(ctx, conn))
	}
	gapped := solve("gap", haystack(quickly), func(s *bb.Search[int, int]) { s.AbsoluteGap = 50 })
	assert.Equal(t, []any{bb.WithinGap, 140, 90}, []any{gapped.Reason, gapped.Cost, gapped.Bound})
	stricter := haystack(quickly)
	stricter.Name = "gap"
	assert.ErrorContains(t, lo.T2(stricter.Solve(within(t), conn)).B, "looser gap")

	var initial []int
	assert.Equal(t, needle, solve("warm", haystack(quickly), func(s *bb.Search[int, int]) {
		s.WarmStart, s.OnInitialSolution = []int{0, needle}, func(solution, _ int) { initial = append(initial, solution) }
	}).Solution)
	assert.Equal(t, []int{needle}, initial)
	assert.Equal(t, bb.FirstSolution, solve("first", haystack(slowly), func(s *bb.Search[int, int]) { s.StopAtFirst = true }).Reason)
	assert.Equal(t, bb.NodeLimit, solve("nodes", haystack(slowly), func(s *bb.Search[int, int]) { s.MaxNodes = 5 }).Reason)
	assert.Equal(t, bb.Infeasible, solve("none", haystack(func(int) logic.Goal { return logic.Fail() }), func(*bb.Search[int, int]) {}).Status)
}

func TestAnotherModelIsRefused(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	defer work(within(t), conn, j)()
	requireNeedle(t, j, conn)
	other, reversed := j, j
	other.Search.Checkpoint.ID, reversed.Maximize = "straw", true
	for _, wrong := range []job{other, reversed} {
		wrong.Patience = time.Second // for the ended job to be replaced
		assert.ErrorIs(t, wrong.Work(within(t), conn), cluster.ErrOtherModel)
		assert.ErrorIs(t, lo.T2(wrong.Solve(within(t), conn)).B, cluster.ErrEnded)
	}
	floats := cluster.Job[int, float64]{Name: j.Name, Goal: logic.Fail(), Search: bb.Search[int, float64]{Cost: func(int) float64 { return 0 }}}
	assert.ErrorContains(t, floats.Work(within(t), conn), "float64 costs")

	for range 2 {
		require.NoError(t, cluster.Delete(within(t), conn, j.Name))
	}
	defer work(within(t), conn, other)()
	requireNeedle(t, other, conn)
}

func TestATaskThatFailsEverywhereEndsTheJob(t *testing.T) {
	conn := connect(t)
	j := haystack(func(n int) logic.Goal { return lo.Ternary(n == 400, logic.Error(assert.AnError), logic.True()) })
	wait := work(within(t), conn, j, j)
	got, err := j.Solve(within(t), conn)
	assert.NotEqual(t, bb.Optimal, got.Status)
	for _, err := range append(wait(), err) {
		assert.ErrorIs(t, err, cluster.ErrFailed)
		assert.ErrorContains(t, err, assert.AnError.Error())
	}
}

func TestATaskThatFailsOnceIsTriedAgain(t *testing.T) {
	conn := connect(t)
	var failed atomic.Bool
	j := haystack(func(int) logic.Goal { return lo.Ternary(failed.Swap(true), logic.True(), logic.Error(assert.AnError)) })
	defer work(within(t), conn, j)()
	requireNeedle(t, j, conn)
}

func TestAMalformedTaskEndsTheJob(t *testing.T) {
	conn := connect(t)
	for i, task := range []string{"junk", `{"version":2}`, `{"version":1,"id":"a.>"}`, `{"version":1,"id":"a","subtrees":[{"path":"AAAA"}]}`} {
		j := haystack(quickly)
		j.Name = fmt.Sprint("job", i)
		ctx, solved := within(t), make(chan error, 1)
		root := lo.Must(conn.SubscribeSync("ramify." + j.Name + ".tasks"))
		go func() { solved <- lo.T2(j.Solve(ctx, conn)).B }()
		lo.Must(root.NextMsgWithContext(within(t)))
		// The root is taken out of the way, as if a slow worker had it.
		js := lo.Must(jetstream.New(conn))
		lo.Must(lo.Must(js.Consumer(within(t), "RAMIFY_"+j.Name, "workers")).Next())
		lo.Must(js.Publish(within(t), root.Subject, []byte(task)))
		assert.ErrorIs(t, j.Work(within(t), conn), cluster.ErrFailed)
		assert.ErrorContains(t, <-solved, "malformed")
	}
}

func TestNamesCannotEscapeTheirSubjects(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	for _, j.Name = range []string{"", "a.b", "*", ">", "a b", "a\n", "$JS", "../x", strings.Repeat("a", 65)} {
		assert.ErrorIs(t, j.Work(within(t), conn), logic.ErrMisuse)
		assert.ErrorIs(t, lo.T2(j.Solve(within(t), conn)).B, logic.ErrMisuse)
		assert.ErrorIs(t, cluster.Delete(within(t), conn, j.Name), logic.ErrMisuse)
	}
	assert.ErrorIs(t, haystack(quickly).Work(within(t), nil), logic.ErrMisuse)
}

func TestAClosedConnectionIsAnError(t *testing.T) {
	conn := connect(t)
	j := haystack(func(n int) logic.Goal { conn.Close(); return slowly(n) })
	wait := work(within(t), conn, j)
	assert.Error(t, lo.T2(j.Solve(within(t), conn)).B)
	assert.Error(t, wait()[0])
}

// BenchmarkTask is the whole cost of a task with nothing in it: queued, fetched,
// recorded and acknowledged, over loopback.
func BenchmarkTask(b *testing.B) {
	server := lo.Must(embedded.Start(embedded.Options{Listen: "0"}))
	defer func() { assert.NoError(b, server.Close()) }()
	conn := lo.Must(nats.Connect(server.URL()))
	defer conn.Close()
	j, js := haystack(quickly), lo.Must(jetstream.New(conn))
	j.Goal = logic.Fail()
	ctx, cancel := context.WithCancel(b.Context())
	root := lo.Must(conn.SubscribeSync("ramify.haystack.tasks"))
	go func() { _, _ = j.Solve(ctx, conn) }()
	lo.Must(root.NextMsgWithContext(ctx))
	cancel()
	lo.Must0(root.Unsubscribe())
	stream := lo.Must(js.Stream(b.Context(), "RAMIFY_haystack"))
	ctx, cancel = context.WithCancel(b.Context())
	b.ResetTimer()
	for i := range b.N {
		lo.Must(js.Publish(ctx, root.Subject, fmt.Appendf(nil, `{"version":1,"id":"t%d","subtrees":[{}]}`, i)))
	}
	defer work(ctx, conn, j)()
	defer cancel()
	for lo.Must(stream.Info(ctx)).State.Msgs > 0 {
		time.Sleep(5 * time.Millisecond)
	}
}
