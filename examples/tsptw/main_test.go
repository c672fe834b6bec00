package main

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/examples/tsptw/model"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/tsptw"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/program"
	"github.com/ramify/ramify/internal/oracle/skip"
)

type result struct {
	Status       string
	Value, Bound float64
	Nodes        int64
	Solution     []int
}

var execute = program.Main(run).Execute

// solveJSON also checks that a solution is a tour that keeps the windows, at the reported cost.
func solveJSON(t *testing.T, path string, flags ...string) (r result) {
	t.Helper()
	r = program.JSON[result](t, run, append(flags, path)...)
	if r.Status == "unknown" {
		return r
	}
	file := lo.Must(load(path))
	require.ElementsMatch(t, lo.Range(len(file.Windows)), r.Solution)
	require.Zero(t, r.Solution[0])
	var time, cost int64
	for i, from := range r.Solution {
		to := r.Solution[(i+1)%len(r.Solution)]
		time, cost = max(time+file.Travel[from][to], file.Windows[to].Earliest), cost+file.Travel[from][to]
		require.LessOrEqual(t, time, file.Windows[to].Latest)
	}
	require.InDelta(t, float64(cost)/math.Pow10(file.Places), r.Value, 1e-9)
	return r
}

func save(t *testing.T, text string) string {
	t.Helper()
	return program.Save(t, "instance.txt", strings.ReplaceAll(text, "/", "\n"))
}

// Stop 2 is reached in time only by way of stop 1, and only if 0.1 + 0.2 is 0.3.
const detour = "3/7 0.1 5/1 7 0.2/1.5 1 7/0 9/0 9/0 0.3"

func TestEveryOrderProvesTheBuiltInInstance(t *testing.T) {
	skip.IfShort(t)
	want := solveJSON(t, "").Value
	for _, order := range []string{"depth", "best", "dive", "beam", "discrepancy", "restarts"} {
		r := solveJSON(t, "", "-order", order, "-workers", "2")
		assert.Equal(t, result{"optimal", want, want, r.Nodes, r.Solution}, r, order)
	}
}

func TestTheDefaultOrderIsBeamAndASeedRepeatsARun(t *testing.T) {
	seeded := solveJSON(t, "", "-seed", "7")
	assert.Equal(t, seeded, solveJSON(t, "", "-seed", "7", "-order", "beam"))
	assert.NotEqual(t, seeded.Nodes, solveJSON(t, "").Nodes)
}

func TestTextReport(t *testing.T) {
	_, stdout, _ := execute(save(t, detour))
	assert.Regexp(t, `^status  optimal\nvalue   1\.8\ntour    0 1 2\nbound   1\.8\nnodes   \d+\n$`, stdout)
}

func TestComingHomeLateIsInfeasible(t *testing.T) {
	code, stdout, _ := execute("-json", save(t, "2/0 1/1 0/0 5/5 9"))
	assert.Equal(t, cli.ExitOK, code)
	assert.JSONEq(t, `{"status":"infeasible","value":null,"bound":null,"nodes":1,"solution":[]}`, stdout)
}

func TestABadFileIsNamedWithItsLine(t *testing.T) {
	path := save(t, "2/0 1/1 x/0 9/0 9")
	code, _, stderr := execute(path)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, path+":3: travel time")
}

func TestTheModelTakesAllThatTheReaderDoes(t *testing.T) {
	assert.LessOrEqual(t, tsptw.MaxStops, model.MaxStops)
	assert.LessOrEqual(t, int64(tsptw.MaxUnits), int64(model.MaxTime))
}

func TestARunStoppedBeforeTheRootHasABoundAndResumes(t *testing.T) {
	file := filepath.Join(t.TempDir(), "checkpoint")
	want, early := solveJSON(t, ""), solveJSON(t, "", "-timeout", "1ns", "-checkpoint", file)
	assert.Equal(t, "unknown", early.Status)
	assert.Positive(t, early.Bound)
	assert.LessOrEqual(t, early.Bound, want.Value)
	require.FileExists(t, file)
	resumed := solveJSON(t, "", "-checkpoint", file)
	assert.Equal(t, result{"optimal", want.Value, want.Value, resumed.Nodes, resumed.Solution}, resumed)

	code, _, stderr := execute("-checkpoint", file, save(t, detour))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "another model or input")
}

func TestPublishedInstances(t *testing.T) {
	const rounding = 0.00501
	quick := []string{"rc_201", "rc_205", "rc_202.3", "n20w", "n40w60", "n60w60", "rbg010", "rbg031", "rbg067"}
	for _, published := range dataset.Optima(t, "tsptw") {
		t.Run(published.Name, func(t *testing.T) {
			path, value := dataset.Path(t, "tsptw", published.Name), lo.Must(strconv.ParseFloat(published.Value, 64))
			if !slices.ContainsFunc(quick, func(prefix string) bool { return strings.HasPrefix(published.Name, prefix) }) {
				if testing.Short() {
					t.Skip("not with -short")
				}
				assert.LessOrEqual(t, solveJSON(t, path, "-timeout", "20ms").Bound, value+rounding)
				return
			}
			r := solveJSON(t, path)
			assert.Equal(t, "optimal", r.Status)
			assert.InDelta(t, value, r.Value, rounding)
		})
	}
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := program.Main(run).Report(t, save(t, detour))
	for _, want := range []string{"tsptw: instance.txt · optimal", "Best 1.8 ", "tour 0 1 2 "} {
		assert.Contains(t, page, want)
	}
}

func TestAStoppedRunAndItsPageHaveOneOutcome(t *testing.T) {
	for _, timeout := range []string{"1ns", "20ms"} {
		program.Main(run).RequireOneOutcome(t, "-timeout", timeout)
	}
}
