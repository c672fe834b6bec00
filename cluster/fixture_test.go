package cluster_test

import (
	"encoding/json"
	"os"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// Each file is the bucket of a job that was stopped part way. Never regenerate
// one: every release must finish those jobs.
func TestAJobOfEachVersionGoesOn(t *testing.T) {
	for _, file := range []string{"job-v1.json", "job-v2.json"} {
		conn := restored(t, file)
		var visited atomic.Int32
		wait := work(within(t), conn, haystack(func(n int) logic.Goal { visited.Add(1); return quickly(n) }))
		require.EqualValues(t, 2*leaves-1, requireNeedle(t, haystack(quickly), conn).Nodes, file)
		require.NoError(t, wait()[0])
		require.Less(t, int(visited.Load()), leaves, "%s was started over", file)
	}
}

func TestAJobOfALaterVersionIsRefused(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	bucket := lo.Must(lo.Must(jetstream.New(conn)).CreateKeyValue(within(t), jetstream.KeyValueConfig{Bucket: "ramify_haystack"}))
	lo.Must(bucket.PutString(within(t), "job", `{"version":4}`))
	require.ErrorContains(t, j.Work(within(t), conn), "format version 4")
	require.ErrorContains(t, lo.T2(j.Solve(within(t), conn)).B, "format version 4")
}

// restored returns a server with the bucket in that file. Never regenerate one.
func restored(t *testing.T, file string) *nats.Conn {
	var stored map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(lo.Must(os.ReadFile("testdata/"+file)), &stored))
	conn := connect(t)
	bucket := lo.Must(lo.Must(jetstream.New(conn)).CreateKeyValue(within(t), jetstream.KeyValueConfig{Bucket: "ramify_haystack"}))
	for key, value := range stored {
		lo.Must(bucket.Put(within(t), key, value))
	}
	return conn
}

// The job was stopped just past the needle, so its solutions are some stored and some to find.
func TestAStoredJobForSeveralGoesOn(t *testing.T) {
	conn, j := restored(t, "job-v3.json"), keeping(haystack(quickly), 10, true)
	j.Search.WarmStart = []int{needle + 2, needle - 40}
	first := leaves
	worked := work(within(t), conn, keeping(haystack(func(n int) logic.Goal { first = min(first, n); return quickly(n) }), 10, true))
	requireNeedles(t, j, conn)
	require.NoError(t, worked()[0])
	assert.Greater(t, first, needle-20, "it was started over")
}

func TestAStoredJobOfAProblemGoesOn(t *testing.T) {
	skip.IfShort(t)
	conn, r, longest := restored(t, "job-v2-problem.json"), newRuler(t, 8, quickly), 0
	worker := newRuler(t, 8, func(length int) logic.Goal { longest = max(longest, length); return quickly(length) })
	got, err := solveWith(t, conn, r.Job, worker.Job)
	require.NoError(t, err)
	r.requireShortest(t, got)
	assert.GreaterOrEqual(t, longest, shortestRuler, "the optimum lies in a stored subtree")
	assert.Less(t, longest, 40, "it was started over")
}
