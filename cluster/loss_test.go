package cluster_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// together runs subtests that mostly wait, however few the cores.
func together[T any](t *testing.T, cases map[string]T, run func(*testing.T, T)) {
	var wg sync.WaitGroup
	for name, c := range cases {
		wg.Go(func() { t.Run(name, func(t *testing.T) { run(t, c) }) })
	}
	wg.Wait()
}

// A site is a server whose store can be copied and put back.
type site struct {
	t    *testing.T
	dir  string
	conn *nats.Conn

	mu     sync.Mutex
	server *server.Server
}

func newSite(t *testing.T) *site {
	s := &site{t: t, dir: t.TempDir()}
	s.server = serve(t, &server.Options{JetStream: true, StoreDir: s.dir})
	s.conn = dial(t, s, nats.MaxReconnects(-1), nats.ReconnectWait(10*time.Millisecond), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	return s
}

func (s *site) InProcessConn() (net.Conn, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.server.InProcessConn()
}

func (s *site) restart(meanwhile func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.server.Shutdown()
	s.server.WaitForShutdown()
	meanwhile()
	s.server = serve(s.t, &server.Options{JetStream: true, StoreDir: s.dir})
}

// backUp returns a function that puts a part of the store back as it is now.
func (s *site) backUp() (rollBack func(part string)) {
	backup := s.t.TempDir()
	s.restart(func() { s.mirror(backup, s.dir) })
	return func(part string) {
		s.restart(func() { s.mirror(filepath.Join(s.dir, part), filepath.Join(backup, part)) })
	}
}

// mirror replaces one directory by a copy of another. It may take several tries, since
// a server that has shut down can still be writing a consumer's state.
func (s *site) mirror(to, from string) {
	require.EventuallyWithT(s.t, func(t *assert.CollectT) {
		require.NoError(t, os.RemoveAll(to))
		require.NoError(t, os.CopyFS(to, os.DirFS(from)))
	}, limit, 10*time.Millisecond)
}

// A gate holds a worker at a leaf, the first time.
type gate struct {
	leaf          int
	reached, open chan struct{}
	once          sync.Once
}

func newGate(leaf int) *gate {
	return &gate{leaf: leaf, reached: make(chan struct{}), open: make(chan struct{})}
}

func (g *gate) before(atLeaf func(int) logic.Goal) func(int) logic.Goal {
	return func(n int) logic.Goal {
		if n == g.leaf {
			g.once.Do(func() {
				close(g.reached)
				select {
				case <-g.open:
				case <-time.After(limit): // the test has failed without opening it
				}
			})
		}
		return atLeaf(n)
	}
}

func (g *gate) await(t *testing.T) {
	select {
	case <-g.reached:
	case <-time.After(limit):
		require.FailNow(t, "no worker reached the gate")
	}
}

func bucketOf(t *testing.T, conn *nats.Conn) jetstream.KeyValue {
	var bucket jetstream.KeyValue
	require.Eventually(t, func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		bucket, _ = lo.Must(jetstream.New(conn)).KeyValue(ctx, "ramify_haystack")
		return bucket != nil
	}, time.Minute, 10*time.Millisecond)
	return bucket
}

func awaitBest(t *testing.T, conn *nats.Conn, cost int) {
	ctx, bucket := within(t), bucketOf(t, conn)
	require.Eventually(t, func() bool {
		entry, err := bucket.Get(ctx, "best")
		return err == nil && strings.Contains(string(entry.Value()), fmt.Sprintf(`"cost":"%d"`, cost))
	}, time.Minute, 10*time.Millisecond)
}

// solving returns, once the job has started, a function that waits for its outcome.
func solving[S any](ctx context.Context, j cluster.Job[S, int], conn *nats.Conn) func() (bb.Outcome[S, int], error) {
	started, solved := make(chan struct{}), make(chan lo.Tuple2[bb.Outcome[S, int], error], 1)
	begin := sync.OnceFunc(func() { close(started) })
	j.Search.ProgressEvery, j.Search.OnProgress = 5*time.Millisecond, func(bb.Progress[int]) { begin() }
	go func() { solved <- lo.T2(j.Solve(ctx, conn)); begin() }()
	<-started
	return func() (bb.Outcome[S, int], error) { return (<-solved).Unpack() }
}

// begin starts a job, and leaves it with no coordinator.
func begin[S any](t *testing.T, j cluster.Job[S, int], conn *nats.Conn) {
	ctx, cancel := context.WithCancel(within(t))
	solved := solving(ctx, j, conn)
	cancel()
	require.NoError(t, lo.T2(solved()).B)
}

func TestTheStoreComesBackOlderUnderALiveWorker(t *testing.T) {
	t.Parallel()
	const streams = "jetstream/$G/streams/"
	type scenario struct {
		copied, part     string
		coordinatorLives bool
		atLeaf           func(int) logic.Goal
	}
	cases := map[string]scenario{}
	for _, lives := range []bool{false, true} {
		name := lo.Ternary(lives, "with", "without") + " its coordinator, "
		cases[name+"to before the job"] = scenario{"before", "", lives, quickly}
		cases[name+"before any record"] = scenario{"started", "", lives, quickly}
		cases[name+"to before every record"] = scenario{"started", "", lives, slowly}
		// Each file is synced on its own.
		for _, part := range []string{"", streams + "KV_ramify_haystack", streams + "RAMIFY_haystack", streams + "RAMIFY_haystack/msgs", streams + "RAMIFY_haystack/obs"} {
			cases[name+"part way "+filepath.Base(part)] = scenario{"part way", part, lives, slowly}
		}
	}
	together(t, cases, func(t *testing.T, c scenario) {
		s, early, late, j := newSite(t), newGate(150), newGate(needle+50), haystack(quickly)
		j.Lease = 500 * time.Millisecond
		var rollBack func(string)
		copyIf := func(now string) {
			if c.copied == now {
				rollBack = s.backUp()
			}
		}
		copyIf("before")
		ctx, kill := context.WithCancel(within(t))
		defer kill()
		solved := solving(ctx, j, s.conn)
		copyIf("started")
		worked := work(within(t), s.conn, haystack(early.before(late.before(c.atLeaf))))
		early.await(t)
		copyIf("part way")
		close(early.open)
		late.await(t)
		awaitBest(t, s.conn, 100)
		if !c.coordinatorLives {
			kill()
			require.NoError(t, lo.T2(solved()).B)
		}
		rollBack(c.part)
		close(late.open)
		if c.coordinatorLives {
			got, err := solved()
			require.NoError(t, err)
			assert.Equal(t, []any{bb.Optimal, needle}, []any{got.Status, got.Solution})
		}
		assert.EqualValues(t, 2*leaves-1, requireNeedle(t, j, s.conn).Nodes)
		assert.NoError(t, worked()[0])
	})
}

// So it is if a swap at a revision that was given out twice replaces the best.
func TestAProofCarriesItsOwnSolution(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	g := newGate(1)
	worked := work(within(t), conn, haystack(g.before(quickly)))
	begin(t, j, conn)
	awaitBest(t, conn, 100+needle)
	bucket := bucketOf(t, conn)
	worse := lo.Must(bucket.Get(within(t), "best")).Value()
	close(g.open)
	requireNeedle(t, j, conn)
	require.NoError(t, worked()[0])

	lo.Must(bucket.Put(within(t), "best", worse))
	requireNeedle(t, j, conn)
	require.NoError(t, bucket.Purge(within(t), "best"))
	requireNeedle(t, j, conn)
}

func TestALostWarmStartIsAskedForAgain(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	warm := j
	warm.Search.WarmStart = []int{needle}
	defer work(within(t), conn, j)()
	requireNeedle(t, warm, conn)
	require.NoError(t, bucketOf(t, conn).Purge(within(t), "best"))
	assert.ErrorContains(t, lo.T2(j.Solve(within(t), conn)).B, "rests on a warm start of cost 100")
	requireNeedle(t, warm, conn)
}

func TestAnEndingThatOutlivesItsRecordsIsWithdrawn(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	worked := work(within(t), conn, j)
	requireNeedle(t, j, conn)
	require.NoError(t, worked()[0])
	bucket := bucketOf(t, conn)
	for _, key := range lo.Must(bucket.Keys(within(t))) {
		if strings.HasPrefix(key, "done.") {
			require.NoError(t, bucket.Purge(within(t), key))
		}
	}
	solved := solving(within(t), j, conn)
	require.NoError(t, j.Work(within(t), conn))
	assert.Equal(t, bb.Optimal, lo.Must(solved()).Status)
}

// cheaper is another instance, all of whose solutions would beat the needle.
func cheaper(atLeaf func(int) logic.Goal) job {
	j := haystack(atLeaf)
	j.Search.Checkpoint.ID, j.Search.Cost = "cheaper", func(n int) int { return 95 + n%3 }
	return j
}

func TestAJobIsReplacedUnderALiveWorker(t *testing.T) {
	t.Parallel()
	together(t, map[string]int{"before it has written": 0, "part way": 200, "at its last leaf": leaves - 1}, func(t *testing.T, leaf int) {
		conn, g, j := connect(t), newGate(leaf), haystack(slowly)
		oldSolved := solving(within(t), cheaper(quickly), conn)
		oldWorked := work(within(t), conn, cheaper(g.before(slowly)))
		g.await(t)
		require.NoError(t, cluster.Delete(within(t), conn, j.Name))
		solved := solving(within(t), j, conn)
		close(g.open)
		worked := work(within(t), conn, j)
		got := lo.Must(solved())
		assert.Equal(t, []any{bb.Optimal, needle, 100, int64(2*leaves - 1)}, []any{got.Status, got.Solution, got.Cost, got.Nodes})
		assert.NoError(t, worked()[0])
		assert.ErrorIs(t, oldWorked()[0], cluster.ErrOtherModel)
		if got, err := oldSolved(); got.Status != bb.Optimal {
			// The old coordinator may look before the new job is there.
			assert.True(t, errors.Is(err, cluster.ErrOtherModel) || errors.Is(err, cluster.ErrDeleted), "%v", err)
		}
	})
}

func TestAWorkerJoinsTheSameModelStartedAgain(t *testing.T) {
	conn, g, j := connect(t), newGate(needle+1), haystack(quickly)
	warm := j
	warm.Search.WarmStart = []int{needle} // which the next job must not rest on
	begin(t, warm, conn)
	worked := work(within(t), conn, haystack(g.before(quickly)))
	g.await(t)
	require.NoError(t, cluster.Delete(within(t), conn, j.Name))
	begin(t, j, conn)
	close(g.open)
	requireNeedle(t, j, conn)
	assert.NoError(t, worked()[0])
}

// These are the writes that were on their way when the job was replaced.
func TestWhatAnotherJobWroteIsIgnored(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	begin(t, j, conn)
	bucket := bucketOf(t, conn)
	var header struct{ Root string }
	require.NoError(t, json.Unmarshal(lo.Must(bucket.Get(within(t), "job")).Value(), &header))
	for key, value := range map[string]string{
		"best":                `{"job":"OLD","at":{"cost":"0.5"}}`,
		"end":                 `{"error":"from a worker that reads only version 1"}`,
		"done." + header.Root: `{"job":"OLD","left":[],"nodes":1}`,
	} {
		lo.Must(bucket.PutString(within(t), key, value))
	}
	lo.Must(lo.Must(jetstream.New(conn)).Publish(within(t), "ramify.haystack.tasks", []byte(`{"job":"OLD","version":2,"id":"a","subtrees":[{"cost":"0.5"}]}`)))
	worked := work(within(t), conn, j, j)
	assert.EqualValues(t, 2*leaves-1, requireNeedle(t, j, conn).Nodes)
	assert.Equal(t, make([]error, 2), worked())
}

func TestADeletedJobStaysDeleted(t *testing.T) {
	t.Parallel()
	conn, g := connect(t), newGate(0)
	j := haystack(g.before(slowly))
	j.Patience = 3 * time.Second
	solved, worked := solving(within(t), haystack(quickly), conn), work(within(t), conn, j)
	g.await(t)
	require.NoError(t, cluster.Delete(within(t), conn, j.Name))
	close(g.open)
	assert.ErrorIs(t, lo.T2(solved()).B, cluster.ErrDeleted)
	assert.ErrorIs(t, worked()[0], cluster.ErrDeleted)
	assert.Zero(t, lo.Must(lo.Must(jetstream.New(conn)).AccountInfo(within(t))).Streams)
}

// The consumer then takes new tasks for ones that it has delivered.
func TestTheQueueComesBackOlderThanItsConsumer(t *testing.T) {
	s, j := newSite(t), haystack(quickly)
	begin(t, j, s.conn)
	rollBack, js := s.backUp(), lo.Must(jetstream.New(s.conn))
	require.NoError(t, s.conn.Flush())
	consumer := lo.Must(js.Consumer(within(t), "RAMIFY_haystack", "workers"))
	for range 200 {
		lo.Must(js.Publish(within(t), "ramify.haystack.tasks", nil))
		require.NoError(t, lo.Must(consumer.Next()).DoubleAck(within(t)))
	}
	rollBack("jetstream/$G/streams/RAMIFY_haystack/msgs")
	defer work(within(t), s.conn, j)()
	requireNeedle(t, j, s.conn)
}
