package main

import (
	"flag"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/program"
)

var long = flag.Bool("long", false, "prove the published graphs that take seconds or more")

type result struct {
	Status       string
	Value, Bound int
	Solution     []int
}

var execute = program.Main(run).Execute

// solveJSON also checks that the solution is a clique of the reported size.
func solveJSON(t *testing.T, path string, flags ...string) (r result) {
	t.Helper()
	r = program.JSON[result](t, run, append(flags, path)...)
	require.Len(t, r.Solution, r.Value)
	file := lo.Must(load(path))
	joined := lo.Keyify(file.Edges)
	for i, v := range r.Solution {
		for _, u := range r.Solution[:i] {
			require.True(t, lo.HasKey(joined, [2]int{u - file.First, v - file.First}), "%d and %d are not joined", u, v)
		}
	}
	return r
}

func save(t *testing.T, text string) string {
	t.Helper()
	return program.Save(t, "graph.clq", text)
}

const triangleWithATail = "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 2 4\n"

func TestEveryOrderProvesTheBuiltInGraph(t *testing.T) {
	want := solveJSON(t, "").Value
	for _, order := range []string{"depth", "best", "dive"} {
		r := solveJSON(t, "", "-order", order, "-workers", "3")
		assert.Equal(t, result{"optimal", want, want, r.Solution}, r, order)
	}
}

func TestTinyGraphs(t *testing.T) {
	for text, want := range map[string][]int{
		"p edge 0 0":        {},
		"p edge 1 1\ne 1 1": {1},
		"p edge 3 1\ne 2 0": {0, 2},
		triangleWithATail:   {2, 3, 4},
	} {
		assert.Equal(t, result{"optimal", len(want), len(want), want}, solveJSON(t, save(t, text)), text)
	}
}

func TestTextReport(t *testing.T) {
	_, stdout, _ := execute(save(t, triangleWithATail))
	assert.Equal(t, "status  optimal\nvalue   3\nclique  2 3 4\nbound   3\nnodes   0\n", stdout)
}

func TestABadFileIsNamedWithItsLine(t *testing.T) {
	path := save(t, "p edge 2 1\ne 1 3")
	code, _, stderr := execute(path)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, path+":2: vertex")
}

func TestARunStoppedBeforeTheRootEnclosesTheOptimumAndResumes(t *testing.T) {
	file := filepath.Join(t.TempDir(), "checkpoint")
	want, early := solveJSON(t, ""), solveJSON(t, "", "-timeout", "1ns", "-checkpoint", file)
	assert.Equal(t, "feasible", early.Status)
	assert.Less(t, early.Value, want.Value)
	assert.Greater(t, early.Bound, want.Value)
	require.FileExists(t, file)
	assert.Equal(t, want, solveJSON(t, "", "-checkpoint", file))

	code, _, stderr := execute("-checkpoint", file, save(t, triangleWithATail))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "another model or input")
}

func TestPublishedGraphs(t *testing.T) {
	for _, published := range dataset.Optima(t, "clique") {
		name := published.Name
		t.Run(name, func(t *testing.T) {
			path, optimum := dataset.Path(t, "clique", name), lo.Must(strconv.Atoi(published.Value))
			slow := slices.Contains([]string{"sanr200_0.9.clq", "brock400_4.clq"}, name) ||
				testing.Short() && slices.Contains([]string{"p_hat300-3.clq", "brock200_1.clq"}, name)
			if slow && !*long {
				r := solveJSON(t, path, "-timeout", "200ms")
				assert.LessOrEqual(t, r.Value, optimum)
				assert.GreaterOrEqual(t, r.Bound, optimum)
				return
			}
			r := solveJSON(t, path)
			assert.Equal(t, result{"optimal", optimum, optimum, r.Solution}, r)
		})
	}
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := program.Main(run).Report(t, save(t, triangleWithATail))
	for _, want := range []string{"clique: graph.clq · optimal", "Best 3 ", "clique 2 3 4 "} {
		assert.Contains(t, page, want)
	}
}

func TestAStoppedRunAndItsPageHaveOneOutcome(t *testing.T) {
	for _, timeout := range []string{"1ns", "20ms"} {
		program.Main(run).RequireOneOutcome(t, "-timeout", timeout)
	}
	program.Main(run).RequireOneOutcome(t, "-timeout", "1ns", save(t, triangleWithATail))
}
