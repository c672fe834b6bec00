package cluster_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"path"
	"strings"
	"sync/atomic"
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

func serve(t *testing.T, options *server.Options) *server.Server {
	options.DontListen, options.NoSigs = true, true
	if options.StoreDir == "" {
		options.StoreDir = t.TempDir()
	}
	s := lo.Must(server.NewServer(options))
	s.Start()
	require.True(t, s.ReadyForConnections(time.Minute))
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	return s
}

func dial(t *testing.T, s nats.InProcessConnProvider, options ...nats.Option) *nats.Conn {
	conn := lo.Must(nats.Connect("", append(options, nats.InProcessServer(s))...))
	t.Cleanup(conn.Close)
	return conn
}

// A tap stands between a client and its server, and edits what passes.
type tap struct {
	net.Conn
	server         *server.Server
	sent, received func([]byte) []byte
}

func (p tap) InProcessConn() (_ net.Conn, err error) {
	p.Conn, err = p.server.InProcessConn()
	return &p, err
}

func (p tap) Write(data []byte) (int, error) {
	_, err := p.Conn.Write(p.sent(data))
	return len(data), err
}

func (p tap) Read(data []byte) (int, error) {
	n, err := p.Conn.Read(data)
	return copy(data, p.received(data[:n])), err
}

func unchanged(data []byte) []byte { return data }

// refusing returns a connection whose first requests to subjects that begin so are
// answered with the server's own error of that code, and how many are still to be.
func refusing(t *testing.T, subject string, code server.ErrorIdentifier, times int32) (*nats.Conn, *atomic.Int32) {
	s, left := serve(t, &server.Options{JetStream: true}), new(atomic.Int32)
	left.Store(times)
	other := dial(t, s)
	lo.Must(other.Subscribe("refused.>", func(m *nats.Msg) {
		_ = m.Respond(lo.Must(json.Marshal(server.ApiResponse{Error: server.ApiErrors[code]})))
	}))
	require.NoError(t, other.Flush())
	return dial(t, tap{server: s, received: unchanged, sent: func(data []byte) []byte {
		if request := []byte("PUB " + subject); left.Load() > 0 && bytes.Contains(data, request) {
			left.Add(-1)
			return bytes.Replace(data, request, []byte("PUB refused."+subject), 1)
		}
		return data
	}}), left
}

func TestRefusalsThatPassAreWaitedOut(t *testing.T) {
	type refusal struct {
		subject string
		code    server.ErrorIdentifier
	}
	cases := map[string]refusal{}
	for _, r := range []refusal{
		{"$JS.API.STREAM.INFO", server.JSStreamOfflineErr},
		{"$JS.API.CONSUMER.INFO", server.JSConsumerOfflineErr},
		{"$JS.API.CONSUMER.CREATE.KV_", server.JSStreamOfflineErr},
		{"$JS.API.CONSUMER.CREATE.KV_", server.JSMaximumConsumersLimitErr},
		{"$JS.API.CONSUMER.CREATE.RAMIFY_", server.JSInsufficientResourcesErr},
		{"$JS.API.STREAM.CREATE", server.JSClusterNotAvailErr},
		{"$JS.API.STREAM.CREATE", server.JSClusterNotAssignedErr},
		{"ramify.haystack.tasks", server.JSStreamDuplicateMessageConflict},
		{"ramify.haystack.tasks", server.JSStreamTooManyRequests},
		{"$KV.ramify_haystack.best", server.JSStreamTooManyRequests},
		{"$KV.ramify_haystack.done", server.JSStreamWrongLastSequenceConstantErr},
		{"$KV.ramify_haystack.done", server.JSClusterNotLeaderErr},
	} {
		cases[fmt.Sprint(r)] = r
	}
	together(t, cases, func(t *testing.T, r refusal) {
		conn, left := refusing(t, r.subject, r.code, 3)
		worked := work(within(t), conn, haystack(quickly))
		requireNeedle(t, haystack(quickly), conn)
		assert.NoError(t, worked()[0])
		assert.Zero(t, left.Load())
	})
}

func TestARefusalThatLastsIsNamed(t *testing.T) {
	for code, patience := range map[server.ErrorIdentifier]time.Duration{server.JSStreamOfflineErr: 200 * time.Millisecond, server.JSMaximumStreamsLimitErr: time.Hour} {
		conn, _ := refusing(t, "$JS.API.STREAM.CREATE", code, 1000)
		j := haystack(quickly)
		j.Patience = patience
		assert.ErrorContains(t, lo.T2(j.Solve(within(t), conn)).B, server.ApiErrors[code].Description)
	}
}

func TestASlowServerIsWaitedFor(t *testing.T) {
	t.Parallel()
	s := serve(t, &server.Options{})
	conn, j := dial(t, s), haystack(quickly)
	impatient := j
	impatient.Patience = 100 * time.Millisecond
	assert.ErrorIs(t, impatient.Work(within(t), conn), jetstream.ErrJetStreamNotEnabled)

	dir := t.TempDir()
	time.AfterFunc(3500*time.Millisecond, func() { assert.NoError(t, s.EnableJetStream(&server.JetStreamConfig{StoreDir: dir})) })
	worked := work(within(t), conn, j)
	requireNeedle(t, j, conn)
	assert.NoError(t, worked()[0])
}

func TestAServerWithNoJetStreamIsNamedWhenTheContextEnds(t *testing.T) {
	t.Parallel()
	conn, j := dial(t, serve(t, &server.Options{})), haystack(quickly)
	together(t, map[string]func(context.Context) error{
		"Solve":  func(ctx context.Context) error { return lo.T2(j.Solve(ctx, conn)).B },
		"Work":   func(ctx context.Context) error { return j.Work(ctx, conn) },
		"Delete": func(ctx context.Context) error { return cluster.Delete(ctx, conn, j.Name) },
	}, func(t *testing.T, call func(context.Context) error) {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		assert.ErrorContains(t, call(ctx), "JetStream")
	})
}

func TestAJobKeepsWithinAServersLimits(t *testing.T) {
	t.Parallel()
	together(t, map[string]server.JSLimitOpts{
		"duplicate_window":      {Duplicates: 10 * time.Second},
		"max_ack_pending":       {MaxAckPending: 1},
		"max_request_batch":     {MaxRequestBatch: 1},
		"default_max_consumers": {DefaultMaxConsumers: 1},
		"all at their least":    {Duplicates: 100 * time.Millisecond, MaxAckPending: 1, MaxRequestBatch: 1, MaxHAAssets: 1, DefaultMaxConsumers: 1},
	}, func(t *testing.T, limits server.JSLimitOpts) {
		conn, j := dial(t, serve(t, &server.Options{JetStream: true, JetStreamLimits: limits})), haystack(slowly)
		worked := work(within(t), conn, j, j)
		assert.EqualValues(t, 2*leaves-1, requireNeedle(t, j, conn).Nodes)
		assert.Equal(t, make([]error, 2), worked())
		requireNeedle(t, j, conn)
	})
}

func TestAnOldServerIsRefused(t *testing.T) {
	conn := dial(t, tap{server: serve(t, &server.Options{JetStream: true}), sent: unchanged, received: func(data []byte) []byte {
		return bytes.Replace(data, []byte(`"version":"`+server.VERSION), []byte(`"version":"2.8.4`), 1)
	}})
	err := haystack(quickly).Work(within(t), conn)
	assert.ErrorIs(t, err, errors.ErrUnsupported)
	assert.ErrorContains(t, err, "version 2.8.4, and must be 2.9.0 or later")
}

func limited(t *testing.T, limits server.JetStreamAccountLimits) *nats.Conn {
	s := serve(t, &server.Options{JetStream: true})
	limits.MaxStreams, limits.MaxConsumers = -1, -1
	require.NoError(t, s.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{"": limits}))
	return dial(t, s)
}

func TestAnAccountMayRequireASize(t *testing.T) {
	conn := limited(t, server.JetStreamAccountLimits{MaxStore: 2 << 20, StoreMaxStreamBytes: 1 << 20, MaxBytesRequired: true, MaxAckPending: 10})
	j := haystack(quickly)
	for size, advice := range map[int64]string{0: "set Job.MaxBytes", 1<<20 + 1: "lower Job.MaxBytes"} {
		j.MaxBytes = size
		_, err := j.Solve(within(t), conn)
		assert.ErrorIs(t, err, cluster.ErrStorage)
		assert.ErrorContains(t, err, advice)
	}
	j.MaxBytes = 1 << 20
	defer work(within(t), conn, j)()
	requireNeedle(t, j, conn)
	requireNeedle(t, j, conn) // with all the storage reserved
}

// requireFull runs a job that has room to start, and none for a worker's records.
func requireFull(t *testing.T, j job, conn *nats.Conn, cause string) {
	solved := solving(within(t), j, conn)
	workErr := haystack(slowly).Work(within(t), conn)
	got, err := solved()
	assert.NotEqual(t, bb.Optimal, got.Status)
	for _, err := range []error{workErr, err} {
		assert.ErrorIs(t, err, cluster.ErrStorage)
		assert.ErrorContains(t, err, cause)
	}
}

func TestFullStorageIsNamedToAll(t *testing.T) {
	together(t, map[string]*nats.Conn{
		"the account's storage is full": limited(t, server.JetStreamAccountLimits{MaxStore: 1000}),
		"the server's storage is full":  dial(t, serve(t, &server.Options{JetStream: true, JetStreamMaxStore: 1000, JetStreamMaxMemory: 1000})),
	}, func(t *testing.T, conn *nats.Conn) {
		requireFull(t, haystack(quickly), conn, strings.ReplaceAll(path.Base(t.Name()), "_", " "))
	})
}

func TestAFullJobGoesOnWithALargerSize(t *testing.T) {
	conn, j := connect(t), haystack(quickly)
	j.MaxBytes = 1000
	requireFull(t, j, conn, "raise Job.MaxBytes")
	j.MaxBytes = 1 << 20
	solved := solving(within(t), j, conn)
	require.NoError(t, j.Work(within(t), conn))
	got := lo.Must(solved())
	assert.Equal(t, []any{bb.Optimal, needle, int64(2*leaves - 1)}, []any{got.Status, got.Solution, got.Nodes})
}

func TestASolutionTooLargeToSendEndsTheJob(t *testing.T) {
	conn := dial(t, serve(t, &server.Options{JetStream: true, MaxPayload: 2048}))
	const depth = 3000
	spine := bb.Tree[int, int]{
		Bound: func(int) int { return 90 },
		Branch: func(n int, children []int) []int {
			return lo.Ternary(n < 0 || n == depth, children, append(children, -1, n+1))
		},
		Leaf: func(n int) logic.Goal { return lo.Ternary(n == depth, logic.True(), logic.Fail()) },
	}
	j := haystack(quickly)
	j.Goal, j.Search.Solution = spine.From(0), logic.Val(needle)
	worked := work(within(t), conn, j)
	for _, err := range []error{lo.T2(j.Solve(within(t), conn)).B, worked()[0]} {
		assert.ErrorIs(t, err, cluster.ErrFailed)
	}
}
