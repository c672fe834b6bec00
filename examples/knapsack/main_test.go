package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/examples/knapsack/problem"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/program"
)

type result struct {
	Status       string
	Value, Bound json.Number
	Solution     []int
}

var execute = program.Main(run).Execute

func solveJSON(t *testing.T, args ...string) result {
	t.Helper()
	return program.JSON[result](t, run, args...)
}

func save(t *testing.T, input string) string {
	t.Helper()
	return program.Save(t, "items.txt", input)
}

func TestBuiltInInstanceIsProven(t *testing.T) {
	r := solveJSON(t)
	assert.Equal(t, "optimal", r.Status)
	assert.Equal(t, r.Value, r.Bound)
}

func TestJSONIsExact(t *testing.T) {
	for input, want := range map[string]result{
		"2 0.3\n0.1 0.1\n0.2 0.2": {"optimal", "0.3", "0.3", []int{1, 2}},
		"3 0\n5 1\n7 0\n2 0":      {"optimal", "9", "9", []int{2, 3}},
		"1 1\n5 2":                {"optimal", "0", "0", []int{}},
		"0 1":                     {"optimal", "0", "0", []int{}},
		"3 2e14\n100000000000000.001 1e14\n100000000000000.003 1e14\n100000000000000.002 1e14": {
			"optimal", "200000000000000.005", "200000000000000.005", []int{2, 3},
		},
	} {
		assert.Equal(t, want, solveJSON(t, save(t, input)), input)
	}
}

func TestTextReport(t *testing.T) {
	_, stdout, _ := execute(save(t, "3 5\n4 3\n1.5 1.5\n3 4"))
	assert.Regexp(t, `^status  optimal\nvalue   5.5\nweight  4.5 of 5\nitems   1 2\nbound   5.5\nnodes   \d+\n$`, stdout)
}

func TestBadFileIsReportedWithItsLine(t *testing.T) {
	path := save(t, "1 5\n4 x")
	code, stdout, stderr := execute(path)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Empty(t, stdout)
	assert.Equal(t, path+":2: weight \"x\" is not a number\n", stderr)
}

func TestSearchStoppedAtOnceClaimsNothing(t *testing.T) {
	_, stdout, _ := execute("-json", "-timeout", "1ns")
	assert.JSONEq(t, `{"status":"unknown","value":null,"bound":null,"nodes":0,"solution":[]}`, stdout)
}

func TestPublishedOptima(t *testing.T) {
	needDominance := []string{"knapPI_3_2000_1000_1", "knapPI_3_5000_1000_1", "knapPI_3_10000_1000_1"}
	for _, published := range dataset.Optima(t, "knapsack") {
		t.Run(published.Name, func(t *testing.T) {
			path := dataset.Path(t, "knapsack", published.Name)
			optimum := number(t, published.Value)
			runs := [][]string{{path}, {path, "-workers", "2", "-order", "dive"}, {path, "-dominance=false"}}
			if slices.Contains(needDominance, published.Name) {
				r := solveJSON(t, append(runs[2], "-gap", "1%")...)
				checkSolution(t, path, r)
				assert.LessOrEqual(t, number(t, string(r.Value)), optimum)
				assert.GreaterOrEqual(t, number(t, string(r.Bound)), optimum)
				runs = runs[:2]
			}
			for _, args := range runs {
				r := solveJSON(t, args...)
				checkSolution(t, path, r)
				assert.Equal(t, "optimal", r.Status)
				assert.InDelta(t, optimum, number(t, string(r.Value)), 0.5e-4, "optima are published to four places")
			}
		})
	}
}

func TestGapCheckpointAndPicture(t *testing.T) {
	checkpoint, picture := filepath.Join(t.TempDir(), "checkpoint"), filepath.Join(t.TempDir(), "tree.dot")
	assert.Equal(t, "feasible", solveJSON(t, "-gap", "10%", "-checkpoint", checkpoint, "-dot", picture).Status)
	assert.Contains(t, string(lo.Must(os.ReadFile(picture))), "class=pruned")
	assert.Equal(t, solveJSON(t).Value, solveJSON(t, "-checkpoint", checkpoint, "-order", "best", "-workers", "0").Value)

	code, _, stderr := execute("-checkpoint", checkpoint, save(t, "1 1\n1 1"))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "another model or input")
	for _, bad := range []string{"-gap=-1", "-gap=NaN", "-gap=5", "-order=wide", "-workers=-1"} {
		code, _, _ = execute(bad)
		assert.Equal(t, cli.ExitUsage, code, bad)
	}
}

// An interrupter presses Ctrl-C when the first progress is logged.
type interrupter struct{ once sync.Once }

func (i *interrupter) Write(p []byte) (n int, err error) {
	i.once.Do(func() { err = lo.Must(os.FindProcess(os.Getpid())).Signal(os.Interrupt) })
	return len(p), err
}

func TestCtrlCPrintsTheBestAndSavesTheCheckpoint(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot interrupt itself on Windows")
	}
	// Even weights never fill an odd capacity, so the bound prunes nothing.
	input := "60 1001\n"
	for i := range 60 {
		input += fmt.Sprintln(2+2*i, 2+2*i)
	}
	path := save(t, input)
	args := []string{"-checkpoint", path + ".checkpoint", path}
	var stdout strings.Builder
	require.Equal(t, cli.ExitOK, run(append(args, "-dominance=false", "-timeout", "1m"), &stdout, new(interrupter)))
	assert.Contains(t, stdout.String(), "status  feasible")
	assert.FileExists(t, args[1])
	assert.Equal(t, result{"optimal", "1000", "1000", solveJSON(t, args...).Solution}, solveJSON(t, args...))
}

func number(t *testing.T, input string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(input, 64)
	require.NoError(t, err)
	return x
}

func checkSolution(t *testing.T, path string, r result) {
	t.Helper()
	in, err := problem.Load(path, 0)
	require.NoError(t, err)
	value := lo.SumBy(r.Solution, func(n int) int64 { return in.Items[n-1].Value })
	weight := lo.SumBy(r.Solution, func(n int) int64 { return in.Items[n-1].Weight })
	assert.IsIncreasing(t, r.Solution)
	assert.LessOrEqual(t, weight, in.Capacity)
	assert.Equal(t, string(r.Value), text.Decimal{Units: value, Places: in.ValuePlaces}.String())
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := program.Main(run).Report(t, "-instance", "1", save(t, "3 5\n4 3\n1.5 1.5\n3 4"))
	for _, want := range []string{"knapsack: items.txt, instance 1 · optimal", "Best 5.5 ", "weight 4.5 of 5 items 1 2 "} {
		assert.Contains(t, page, want)
	}
}

func TestAStoppedRunAndItsPageHaveOneOutcome(t *testing.T) {
	for _, timeout := range []string{"1ns", "20ms"} {
		program.Main(run).RequireOneOutcome(t, "-timeout", timeout)
	}
}
