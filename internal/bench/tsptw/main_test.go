package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheTableCountsAndAFalseProofIsAnError(t *testing.T) {
	data := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(data, "tsptw"), 0o700))
	const instance = "2\n0 1.004\n2 0\n0 9\n0 9\n"
	for name, text := range map[string]string{"right": instance, "wrong": instance, "optima.tsv": "instance\tvalue\nright\t3.00\ta; 1; 2\nwrong\t2.99\tb; 1; 2\n"} {
		require.NoError(t, os.WriteFile(filepath.Join(data, "tsptw", name), []byte(text), 0o600))
	}
	var table strings.Builder
	require.NoError(t, trial{data: data, orders: "beam,dive", only: "right", limit: time.Minute}.run(t.Context(), &table, io.Discard))
	assert.Contains(t, table.String(), "| `beam` | 1 | 1 | 1 |\n| `dive` | 1 | 1 | 1 |\n")
	err := trial{data: data, orders: "beam", limit: time.Minute}.run(t.Context(), io.Discard, io.Discard)
	assert.ErrorContains(t, err, "wrong, beam: the search has ruled out the published value")
}
