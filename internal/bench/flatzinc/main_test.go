package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/installed"
)

func TestARowComparesBothSolvers(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the example")
	}
	installed.Program(t, "minizinc", "minizinc")
	installed.Program(t, "fzn-gecode", "flatzinc")
	var table strings.Builder
	require.NoError(t, trial{runs: 1, only: "packing"}.run(&table))
	assert.Regexp(t, `\| packing \| [1-9]\d* \| [\d.]+ s \| [\d.]+ s \| [\d.]+ \| \d+ \| \d+ \|\n$`, table.String())
}
