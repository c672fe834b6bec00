package cluster_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
)

// The file is the bucket of a job that was stopped part way. Never regenerate it:
// every release must finish that job.
func TestAVersion1JobGoesOn(t *testing.T) {
	var stored map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(lo.Must(os.ReadFile("testdata/job-v1.json")), &stored))
	conn := connect(t)
	bucket := lo.Must(lo.Must(jetstream.New(conn)).CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: "ramify_haystack"}))
	for key, value := range stored {
		lo.Must(bucket.Put(t.Context(), key, value))
	}
	defer work(t.Context(), conn, haystack(quickly))()
	require.EqualValues(t, 2*leaves-1, requireNeedle(t, haystack(quickly), conn).Nodes)
}
