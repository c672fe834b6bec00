// Package program runs the example commands in tests.
package program

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
)

// A Main is a command: it takes its arguments and streams, and returns its exit code.
type Main func(args []string, stdout, stderr io.Writer) int

// Execute runs m to its end.
func (m Main) Execute(args ...string) (code int, stdout, stderr string) {
	var out, errOut strings.Builder
	code = m(args, &out, &errOut)
	return code, out.String(), errOut.String()
}

// JSON returns what m prints with -json, and requires it to succeed. An empty
// argument is left out, so that a path of "" means the built-in instance.
func JSON[R any](t testing.TB, m Main, args ...string) (result R) {
	t.Helper()
	code, stdout, stderr := m.Execute(append(lo.Compact(args), "-json")...)
	require.Zero(t, code, stderr)
	require.NoError(t, json.Unmarshal([]byte(stdout), &result))
	return result
}

// Save writes a temporary file with the given name, and returns its path.
func Save(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
