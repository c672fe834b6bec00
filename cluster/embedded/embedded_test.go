package embedded_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster/embedded"
)

func start(t *testing.T, listen string) *embedded.Server {
	server, err := embedded.Start(embedded.Options{Listen: listen})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, server.Close()) })
	return server
}

func TestADirectoryHasOneServerAtATime(t *testing.T) {
	options := embedded.Options{Dir: filepath.Join(t.TempDir(), "new")}
	_, err := embedded.Start(embedded.Options{Dir: options.Dir, Listen: strings.TrimPrefix(start(t, "0").URL(), "nats://")})
	require.ErrorContains(t, err, "listening on port")
	for range 2 { // neither a failed start nor Close leaves it locked
		first, err := embedded.Start(options)
		require.NoError(t, err)
		_, err = embedded.Start(options)
		require.ErrorIs(t, err, embedded.ErrInUse)
		require.NoError(t, first.Close())
	}
}

func TestListensOnlyWhenAskedAndThenOnLoopback(t *testing.T) {
	require.Empty(t, start(t, "").URL())
	url := start(t, ":0").URL()
	require.Regexp(t, `^nats://127\.0\.0\.1:\d+$`, url)
	conn, err := nats.Connect(url)
	require.NoError(t, err)
	conn.Close()

	_, err = embedded.Start(embedded.Options{Listen: strings.TrimPrefix(url, "nats://")})
	require.ErrorContains(t, err, "listening on port")
	_, err = embedded.Start(embedded.Options{Listen: "port"})
	require.ErrorContains(t, err, "not PORT or HOST:PORT")
}

func TestConnectNeedsNoPort(t *testing.T) {
	conn, err := start(t, "").Connect()
	require.NoError(t, err)
	defer conn.Close()
	require.True(t, conn.IsConnected())
}
