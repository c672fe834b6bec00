package checkpoint_test

import (
	"io/fs"
	"os"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
)

func TestReplaceLeavesOneFileWithTheUsualPermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("usual", nil, 0o666))
	unlock := lo.Must(checkpoint.Lock("saved"))
	require.NoError(t, checkpoint.Replace("saved", []byte("the old text")))
	require.NoError(t, checkpoint.Replace("saved", []byte("new")))
	unlock()
	assert.Equal(t, "new", string(lo.Must(os.ReadFile("saved"))))
	assert.Equal(t, lo.Must(os.Stat("usual")).Mode(), lo.Must(os.Stat("saved")).Mode())
	assert.Len(t, lo.Must(os.ReadDir(".")), 2)
	assert.ErrorIs(t, checkpoint.Replace("absent/saved", nil), fs.ErrNotExist)
}
