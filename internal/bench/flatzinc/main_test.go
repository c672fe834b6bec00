package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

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

func TestTheSuiteChecksEachResult(t *testing.T) {
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("it builds the example, and reads /proc")
	}
	installed.Program(t, "minizinc", "minizinc")
	suite := t.TempDir()
	for name, text := range map[string]string{
		"right/m.mzn": "int: n; var n..9: x; solve minimize x;",
		"right/d.dzn": "n = 3;",
		"wrong/m.mzn": "var 1..9: x; solve maximize x;",
		"endless/m.mzn": `array [1..40] of var 1..39: x;
			constraint forall(i, j in 1..40 where i < j)(x[i] != x[j]);`,
		"list.txt": "right/m.mzn right/d.dzn\nendless/m.mzn\nwrong/m.mzn\n",
		"reference.tsv": "family\tsense\tchuffed_status\tchuffed_objective\tchuffed_seconds\n" +
			"right\tminimize\tsolved\t3\t0.1\nwrong\tmaximize\tsolved\t8\t0.1\nendless\tsatisfy\tunknown\t-\t5\n",
	} {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(suite, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(suite, name), []byte(text), 0o600))
	}
	var table strings.Builder
	err := trial{suite: suite, cpu: time.Second / 2, cache: t.TempDir()}.run(&table)
	require.EqualError(t, err, "wrong: solved 9 contradicts the reference, solved 8")
	assert.Contains(t, table.String(), "| right | solved 3 |")
	assert.Contains(t, table.String(), "| endless | unknown |")
	assert.Contains(t, table.String(), "Finished: 2 of 3. Chuffed: 2.")
}

func TestVerdictsThatCannotBothHold(t *testing.T) {
	for _, c := range []struct {
		a, b verdict
		want bool
	}{
		{verdict{solved, 5}, verdict{solved, 5}, false},
		{verdict{solved, 5}, verdict{solved, 6}, true},
		{verdict{solved, 5}, verdict{feasible, 6}, false},
		{verdict{solved, 5}, verdict{feasible, 4}, true},
		{verdict{feasible, 5}, verdict{feasible, 4}, false},
		{verdict{status: unsatisfiable}, verdict{feasible, 4}, true},
		{verdict{status: unsatisfiable}, verdict{status: unknown}, false},
		{verdict{solved, 5}, verdict{status: unknown}, false},
	} {
		assert.Equal(t, c.want, contradict(c.a, c.b, "minimize"), c)
		assert.Equal(t, c.want, contradict(verdict{c.b.status, -c.b.objective}, verdict{c.a.status, -c.a.objective}, "maximize"), c)
	}
}
