package cluster_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// testdata/release has the last release's Example. Only a step in the changelog may change it.
func TestTheReleasesProgramPrintsTheSame(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-v", "-timeout=5m", "./testdata/release").CombinedOutput()
	require.NoError(t, err, string(out))
	require.Contains(t, string(out), "--- PASS: ExampleJob")
}
