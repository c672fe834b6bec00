// Package dataset gives tests the published instances, which have no licence
// to be in the repository. The environment variable RAMIFY_DATA names their
// directory, and a test that needs them is skipped when it is unset.
package dataset

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/optima"
	"github.com/ramify/ramify/internal/format/text"
)

// Path returns the path of a file in the data directory. It skips the test if
// no directory is named or under -short, and fails it if the file is not there.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	root := os.Getenv("RAMIFY_DATA")
	if root == "" {
		t.Skip("set RAMIFY_DATA to the directory of published instances to run this test")
	}
	if testing.Short() {
		t.Skip("published instances take too long for -short")
	}
	path := filepath.Join(root, filepath.Join(elements...))
	require.FileExists(t, path)
	return path
}

// Optima returns the rows of a collection's optima.tsv.
func Optima(t testing.TB, collection string) []optima.Optimum {
	t.Helper()
	rows, err := text.Load(Path(t, collection, "optima.tsv"), optima.Read)
	require.NoError(t, err)
	require.NotEmpty(t, rows)
	return rows
}
