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

	"github.com/ramify/ramify/internal/oracle/dataset"
)

func TestAFalseProofIsAnError(t *testing.T) {
	data := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(data, "jobshop"), 0o700))
	const instance = "2 2\n0 3 1 2\n1 3 0 2\n"
	for name, text := range map[string]string{"right": instance, "wrong": instance, "optima.tsv": "instance\tvalue\nright\t5\nwrong\t4\n"} {
		require.NoError(t, os.WriteFile(filepath.Join(data, "jobshop", name), []byte(text), 0o600))
	}
	var table strings.Builder
	require.NoError(t, trial{data: data, only: "right", limit: time.Minute, table: &table, log: io.Discard}.run(t.Context(), "shops"))
	assert.Contains(t, table.String(), "1 proven, and a mean gap of 0.00%")
	err := trial{data: data, only: ".", limit: time.Minute, table: io.Discard, log: io.Discard}.run(t.Context(), "shops")
	assert.ErrorContains(t, err, "wrong: the search ends optimal from 5 to 5, and the published optimum is from 4 to 4")
}

func TestPublishedProjectsAreProven(t *testing.T) {
	data := filepath.Dir(filepath.Dir(dataset.Path(t, "psplib", "optima.tsv")))
	var table strings.Builder
	require.NoError(t, trial{data: data, only: "^j30[2-9]", limit: time.Hour, table: &table, log: io.Discard}.run(t.Context(), "projects"))
	assert.Contains(t, table.String(), "Of 18, in 1h0m0s each: 18 proven, and a mean gap of 0.00%")
}

func TestTheResolversClashIsItsLastNineRules(t *testing.T) {
	p := resolver(60, 20)
	conflict, err := p.Explain(t.Context())
	require.NoError(t, err)
	require.Len(t, conflict, 9)
	assert.Equal(t, len(p.Rules)-9, conflict[0])
}
