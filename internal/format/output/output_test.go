package output_test

import (
	"io/fs"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/output"
	"github.com/ramify/ramify/internal/format/text"
)

func filesHere() []string {
	return lo.Map(lo.Must(os.ReadDir(".")), func(e fs.DirEntry, _ int) string { return e.Name() })
}

func TestWhatIsSavedReadsBack(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, begins := range map[string]string{"a.txt": "new", "b.GZ": "\x1f\x8b"} {
		require.NoError(t, output.Save(name, []byte("the old text")))
		require.NoError(t, output.Save(name, []byte("new")))
		assert.True(t, strings.HasPrefix(string(lo.Must(os.ReadFile(name))), begins))
		file, err := text.Load(name, text.Read)
		require.NoError(t, err)
		assert.Equal(t, []text.Line{{Number: 1, Text: "new"}}, file.Lines)
	}
	assert.Equal(t, []string{"a.txt", "b.GZ"}, filesHere())
}

func TestCheckSaveChangesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("old", []byte("kept"), 0o600))
	require.NoError(t, output.Check("old"))
	require.NoError(t, output.Check("new"))
	require.ErrorIs(t, output.Check("absent/new"), fs.ErrNotExist)
	require.Error(t, output.Check("."))
	assert.Equal(t, []string{"old"}, filesHere())
	assert.Equal(t, "kept", string(lo.Must(os.ReadFile("old"))))
}

func TestSaveKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links and Unix permissions")
	}
	t.Chdir(t.TempDir())
	require.NoError(t, os.Symlink("file", "link"))
	require.NoError(t, output.Save("link", []byte("old")))
	require.NoError(t, os.Chmod("file", 0o660))
	require.NoError(t, output.Save("link", []byte("new")))
	assert.Equal(t, "new", string(lo.Must(os.ReadFile("file"))))
	assert.Equal(t, fs.FileMode(0o660), lo.Must(os.Stat("file")).Mode())
	if require.NoError(t, os.Chmod("file", 0o440)); os.Geteuid() != 0 {
		assert.ErrorIs(t, output.Check("link"), fs.ErrPermission)
	}
}
