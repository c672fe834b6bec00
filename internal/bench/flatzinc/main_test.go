package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestARowComparesBothSolvers(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the example")
	}
	for _, program := range []string{"minizinc", "fzn-gecode"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
	var table strings.Builder
	require.NoError(t, trial{runs: 1, only: "packing"}.run(&table))
	assert.Regexp(t, `\| packing \| [1-9]\d* \| [\d.]+ s \| [\d.]+ s \| [\d.]+ \| \d+ \| \d+ \|\n$`, table.String())
}
