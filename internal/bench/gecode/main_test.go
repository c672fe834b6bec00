package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/fd"
)

func TestEachModelHasItsKnownAnswer(t *testing.T) {
	ctx := t.Context()
	assert.Equal(t, 92, lo.Must(queens(8).count(ctx)))
	assert.Equal(t, 34, lo.Must(golomb(8).shortest(ctx)))
	assert.Equal(t, []int{2, 1, 0, 1, 1}, lo.Map([]int{4, 5, 6, 7, 70}, func(n, _ int) int { return lo.Must(sequence(n).count(ctx)) }))
	assert.Equal(t, 8, lo.Must(square(3).count(ctx)))
	assert.Equal(t, 576, lo.Must(quasigroup(partial{4, make([]int, 16)}).count(ctx)))
	assert.Equal(t, 1, lo.Must(complete(ctx, []partial{{2, []int{1, 0, 0, 2}}, {2, []int{1, 0, 0, 1}}})))
}

// The same propagation and branching make the same tree. The figures are Gecode's.
func TestTheTreesAreThoseOfGecode(t *testing.T) {
	nodes := func(m model) int {
		n := 1
		m.Value = func(d *fd.Domains, i int) int {
			n += 2
			return lo.Ternary(m.Try == fd.Least, d.Min, d.Max)(m.Vars[i])
		}
		lo.Must(m.count(t.Context()))
		return n
	}
	assert.Equal(t, 11431, nodes(queens(10)))
	assert.Equal(t, 595, nodes(sequence(200)))
	assert.Equal(t, 595, nodes(reifiedSequence(200)))
	assert.Equal(t, 558361, nodes(square(4)))
}

func TestAReportIsAddedUp(t *testing.T) {
	assert.Equal(t, result{55, 230 * time.Millisecond, false}, lo.Must(parseReport("complete solutions=10 best=55 found_ms=9 nodes=3 cpu_ms=230\n")))
	assert.Equal(t, result{1, 5 * time.Millisecond, true}, lo.Must(parseReport("complete solutions=1 cpu_ms=2\nstopped solutions=0 cpu_ms=3\n")))
	_, err := parseReport("")
	assert.ErrorContains(t, err, "cannot read")
}

func TestTheTable(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for the reference is a shell script")
	}
	dir := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o700))
	}
	run := func(tr trial) (string, error) {
		var table strings.Builder
		tr.only, tr.rounds = "quasi", 1
		err := tr.run(t.Context(), &table)
		return table.String(), err
	}
	write("quasigroups.txt", "2\n1 0\n0 0\n")
	assert.Regexp(t, `\| 1 \| \d+ ms \| - \| - \|\n$`, lo.Must(run(trial{squares: filepath.Join(dir, "quasigroups.txt")})))
	_, err := run(trial{dir: dir})
	assert.ErrorContains(t, err, "no source")

	write("models", "#!/bin/sh\necho complete solutions=1 cpu_ms=900000\n")
	assert.Contains(t, lo.Must(run(trial{dir: dir})), "| 900000 ms | 0.00 |\n| Geometric mean | | | | 0.00 |")
	write("quasigroups.txt", "2\n1 0\n0 2\n")
	_, err = run(trial{dir: dir})
	assert.ErrorContains(t, err, "ramify answers 0, and Gecode 1")
	write("quasigroups.txt", "2\n1 0\n")
	_, err = run(trial{dir: dir})
	assert.ErrorContains(t, err, "square 1 is not one of order 2")
}
