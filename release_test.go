package ramify_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// testdata/release has the last release's Examples, and the whole programs of its
// README and manual as Examples too. Only a step in the changelog may change them.
func TestTheReleasesProgramsPrintTheSame(t *testing.T) {
	goSources(t) // so that go test keeps no result from before a change to any of them
	out, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", unoptimised, "-v", "./testdata/release").CombinedOutput()
	require.NoError(t, err, string(out))
	require.Contains(t, string(out), "--- PASS: Example_readme")
}
