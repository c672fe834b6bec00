package cluster_test

import (
	"encoding/json"
	"os"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/logic"
)

// Each file is the bucket of a job that was stopped part way. Never regenerate
// one: every release must finish those jobs.
func TestAJobOfEachVersionGoesOn(t *testing.T) {
	for _, file := range []string{"testdata/job-v1.json", "testdata/job-v2.json"} {
		var stored map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(lo.Must(os.ReadFile(file)), &stored))
		conn := connect(t)
		bucket := lo.Must(lo.Must(jetstream.New(conn)).CreateKeyValue(within(t), jetstream.KeyValueConfig{Bucket: "ramify_haystack"}))
		for key, value := range stored {
			lo.Must(bucket.Put(within(t), key, value))
		}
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
