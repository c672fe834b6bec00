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

func TestTheTablesCountAndAFalseProofIsAnError(t *testing.T) {
	data := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(data, "jobshop"), 0o700))
	const instance = "2 2\n0 3 1 2\n1 3 0 2\n"
	for name, text := range map[string]string{"right": instance, "wrong": instance, "optima.tsv": "instance\tvalue\nright\t5\nwrong\t4\n"} {
		require.NoError(t, os.WriteFile(filepath.Join(data, "jobshop", name), []byte(text), 0o600))
	}
	var table strings.Builder
	require.NoError(t, trial{data: data, prove: "right", only: "right", limit: time.Minute, table: &table, log: io.Discard}.run(t.Context()))
	assert.Regexp(t, `(?s)\| right \| \d+ \| [\d.]+ s \|.*\| ramify \| 1 \| 1 \| 0.00% \|`, table.String())
	err := trial{data: data, only: ".", limit: time.Minute, table: io.Discard, log: io.Discard}.run(t.Context())
	assert.ErrorContains(t, err, "wrong: the search ends optimal from 5 to 5, and the published optimum is 4")
}
