// Package dataset gives tests the published instances, which have no licence
// to be in the repository. The environment variable RAMIFY_DATA names their
// directory, and a test that needs them is skipped when it is unset.
package dataset

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/text"
)

// Path returns the path of a file in the data directory. It skips the test if
// no directory is named, and fails it if the file is not there.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	root := os.Getenv("RAMIFY_DATA")
	if root == "" {
		t.Skip("set RAMIFY_DATA to the directory of published instances to run this test")
	}
	path := filepath.Join(root, filepath.Join(elements...))
	require.FileExists(t, path)
	return path
}

// An Optimum is the published best of an instance, as it is printed.
type Optimum struct{ Name, Value string }

// Optima returns the rows of a collection's optima.tsv.
func Optima(t testing.TB, collection string) []Optimum {
	t.Helper()
	optima, err := text.Load(Path(t, collection, "optima.tsv"), readOptima)
	require.NoError(t, err)
	require.NotEmpty(t, optima)
	return optima
}

func readOptima(name string, r io.Reader) ([]Optimum, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return nil, err
	}
	table, err := file.Table(file.Lines)
	if err != nil {
		return nil, err
	}
	var optima []Optimum
	for _, row := range table.Rows {
		if !row.IsHeading() {
			optima = append(optima, Optimum{Name: row.Field(0), Value: row.Field(1)})
		}
	}
	return optima, nil
}
