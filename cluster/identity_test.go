package cluster_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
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
	"github.com/ramify/ramify/logic"
)

func withID(j job, id string) job {
	j.Search.Checkpoint.ID = id
	return j
}

func TestANewJobNeedsAnID(t *testing.T) {
	conn, j := connect(t), withID(haystack(quickly), "")
	for _, err := range []error{lo.T2(j.Solve(within(t), conn)).B, j.Work(within(t), conn)} {
		assert.ErrorIs(t, err, cluster.ErrNoID)
		assert.ErrorIs(t, err, logic.ErrMisuse)
		assert.ErrorContains(t, err, "set Job.Search.Checkpoint.ID")
	}
	assert.Zero(t, lo.Must(lo.Must(jetstream.New(conn)).AccountInfo(within(t))).Streams)
}

// storedWithoutID returns a server with a stopped haystack of that version, whose
// header has the model that the release f857546 gives it when there is no ID.
func storedWithoutID(t *testing.T, version int) *nats.Conn {
	conn := connect(t)
	bucket := lo.Must(lo.Must(jetstream.New(conn)).CreateKeyValue(within(t), jetstream.KeyValueConfig{Bucket: "ramify_haystack"}))
	var stored map[string]map[string]any
	require.NoError(t, json.Unmarshal(lo.Must(os.ReadFile(fmt.Sprintf("testdata/job-v%d.json", version))), &stored))
	stored["job"]["model"] = "int costs, 357673884cc7c427f8623cd43ec4ba92"
	for key, value := range stored {
		lo.Must(bucket.Put(within(t), key, lo.Must(json.Marshal(value))))
	}
	return conn
}

func TestAStoredJobWithoutAnIDGoesOnAndTakesTheNextOne(t *testing.T) {
	together(t, map[string]int{"version 1": 1, "version 2": 2}, func(t *testing.T, version int) {
		conn, j := storedWithoutID(t, version), haystack(quickly)
		refused := func(j job) error { return lo.T2(j.Solve(within(t), conn)).B }
		assert.ErrorIs(t, refused(cheaper(quickly)), cluster.ErrOtherModel)
		// Its first bounds and costs are the same, but not that of the stored solution.
		similar := withID(j, "similar")
		similar.Search.Cost = func(n int) int { return j.Search.Cost(n) + min(n/100, 1) }
		assert.ErrorIs(t, refused(similar), logic.ErrReplay)

		begin(t, withID(j, ""), conn)
		g := newGate(needle)
		worked := work(within(t), conn, withID(haystack(g.before(quickly)), ""))
		g.await(t)
		begin(t, j, conn)
		close(g.open)
		assert.EqualValues(t, 2*leaves-1, requireNeedle(t, j, conn).Nodes)
		assert.NoError(t, worked()[0], "a worker that joined before the job had an ID")
		assert.ErrorIs(t, refused(withID(j, "another")), cluster.ErrOtherModel)
		assert.ErrorContains(t, refused(withID(j, "")), "with no Search.Checkpoint.ID")
	})
}

func TestAStoredJobWithoutAnIDEndsWithNone(t *testing.T) {
	conn, j := storedWithoutID(t, 2), withID(haystack(quickly), "")
	worked := work(within(t), conn, j, haystack(quickly))
	requireNeedle(t, j, conn)
	assert.Equal(t, make([]error, 2), worked())
}

func TestAWorkerOutlivesTheReplacingOfAnEndedJob(t *testing.T) {
	t.Parallel()
	conn := connect(t)
	for round := range 5 {
		j := withID(haystack(quickly), fmt.Sprint("instance ", round))
		worked := work(within(t), conn, j, j, j)
		time.Sleep(time.Duration(round) * 50 * time.Millisecond) // so that they look at each stage of it
		require.NoError(t, cluster.Delete(within(t), conn, j.Name))
		requireNeedle(t, j, conn)
		require.Equal(t, make([]error, 3), worked())
	}
}

// The job goes between the worker's reading its header and asking whether it has ended.
func TestAWorkerOutlivesAJobThatGoesAsItLooks(t *testing.T) {
	s, old, j := serve(t, &server.Options{JetStream: true}), cheaper(quickly), haystack(quickly)
	conn := dial(t, s)
	begin(t, old, conn)
	ctx, cancel := context.WithCancel(within(t))
	defer cancel()
	deleted := make(chan error, 1)
	remove := sync.OnceFunc(func() { deleted <- cluster.Delete(ctx, conn, j.Name) })
	worked := work(ctx, dial(t, tap{server: s, received: unchanged, sent: func(data []byte) []byte {
		if bytes.Contains(data, []byte("ramify_haystack.end")) {
			remove()
		}
		return data
	}}), j)
	select {
	case err := <-deleted:
		require.NoError(t, err)
	case <-ctx.Done():
		require.FailNow(t, "the worker never asked")
	}
	requireNeedle(t, j, conn)
	assert.NoError(t, worked()[0])
}
