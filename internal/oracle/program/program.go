// Package program runs the example commands in tests.
package program

import (
	"cmp"
	"encoding/json"
	"html"
	"io"
	"os"
	"path/filepath"
	"regexp"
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

// Read returns the text of a file that must exist.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

var markup = regexp.MustCompile(`(?s)(<style>.*?</style>|<[^>]*>|\s)+`)

// Report runs m with -report, and returns the words of the page, a space between each two.
func (m Main) Report(t testing.TB, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	code, _, stderr := m.Execute(append(args, "-report", path)...)
	require.Zero(t, code, stderr)
	return words(Read(t, path))
}

// RequireOneOutcome runs m with -json and -report, and requires the page to have the
// value and the bound that were printed, and a proof just if one was.
func (m Main) RequireOneOutcome(t testing.TB, args ...string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	printed := JSON[struct {
		Status       string
		Value, Bound json.Number
	}](t, m, append(args, "-report", path)...)
	page := words(Read(t, path))
	require.Contains(t, page, " Best "+cmp.Or(printed.Value.String(), "–")+" ", args)
	require.Contains(t, page, " Bound "+cmp.Or(printed.Bound.String(), "–")+" ", args)
	require.Equal(t, printed.Status == "optimal", strings.Contains(page, "· optimal"), args)
}

func words(page string) string { return html.UnescapeString(markup.ReplaceAllString(page, " ")) }
