// Package dataset gives tests the published instances, which have no licence
// to be in the repository. The environment variable RAMIFY_DATA names their
// directory, and a test that needs them is skipped when it is unset.
package dataset

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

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

// An Optimum is the published best of an instance, as it is printed.
type Optimum struct{ Name, Value string }

// Optima returns the rows of a collection's optima.tsv.
func Optima(t testing.TB, collection string) []Optimum {
	t.Helper()
	optima, err := text.Load(Path(t, collection, "optima.tsv"), ReadOptima)
	require.NoError(t, err)
	require.NotEmpty(t, optima)
	return optima
}

// ReadOptima parses an optima.tsv.
func ReadOptima(name string, r io.Reader) ([]Optimum, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return nil, err
	}
	// Not file.Table, which guesses the separator: a column of notes may hold another.
	var optima []Optimum
	for i, line := range file.Lines {
		switch fields := strings.Split(line.Text, "\t"); {
		case len(fields) > 1 && text.IsNumber(fields[1]):
			optima = append(optima, Optimum{Name: fields[0], Value: fields[1]})
		case i > 0: // the first may be a header
			return nil, file.Errorf(line.Number, "expected a name, a tab and a number, got %s", text.Quote(line.Text))
		}
	}
	return optima, nil
}
