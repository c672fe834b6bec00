package main

import (
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/program"
	"github.com/ramify/ramify/logic"
)

type result struct {
	Status       string
	Value, Bound int64
	Solution     []int
}

var execute = program.Main(run).Execute

// solveJSON also checks that the solution is a tour of the reported length.
func solveJSON(t *testing.T, path string, flags ...string) (r result) {
	t.Helper()
	r = program.JSON[result](t, run, append(flags, path)...)
	file, err := load(path)
	require.NoError(t, err)
	weights := model.Weights(file.Weights)
	require.Equal(t, lo.RangeFrom(file.First, len(weights)), slices.Sorted(slices.Values(r.Solution)))
	require.Equal(t, r.Value, weights.Tour(lo.Map(r.Solution, func(n, _ int) int { return n - file.First })).Length)
	return r
}

func save(t *testing.T, n int, upperRows string) string {
	t.Helper()
	text := fmt.Sprintf("DIMENSION: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n%s", n, upperRows)
	return program.Save(t, "cities.tsp", text)
}

// small returns a quick instance that still needs branching, and a file of it.
func small(t *testing.T) (weights model.Weights, path string) {
	t.Helper()
	weights = scattered(24, 19)
	rows := lo.Map(weights, func(row []int32, i int) string { return strings.Trim(fmt.Sprint(row[i+1:]), "[]") })
	return weights, save(t, len(weights), strings.Join(rows, "\n"))
}

func TestBuiltInInstanceIsProven(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	r := solveJSON(t, "")
	assert.Equal(t, result{"optimal", r.Value, r.Value, r.Solution}, r)
}

func TestEveryOrderAgrees(t *testing.T) {
	_, path := small(t)
	want := solveJSON(t, path).Value
	for _, order := range []string{"depth", "best", "dive"} {
		r := solveJSON(t, path, "-order", order, "-workers", "3")
		assert.Equal(t, result{"optimal", want, want, r.Solution}, r, order)
	}
}

func TestTinyInstances(t *testing.T) {
	for weights, want := range map[string]result{
		"":              {"optimal", 0, 0, []int{1}},
		"7":             {"optimal", 14, 14, []int{1, 2}},
		"1 0 -5":        {"optimal", -4, -4, []int{1, 2, 3}},
		"9 -1 0 0 -2 9": {"optimal", -3, -3, []int{1, 3, 2, 4}},
	} {
		assert.Equal(t, want, solveJSON(t, save(t, len(want.Solution), weights)))
	}
}

func TestTextReport(t *testing.T) {
	_, stdout, _ := execute(save(t, 3, "3 4 5"))
	assert.Equal(t, "status  optimal\nvalue   12\ntour    1 2 3\nbound   12\nnodes   0\n", stdout)
}

func TestARunStoppedBeforeTheRootEnclosesTheOptimumAndResumes(t *testing.T) {
	_, path := small(t)
	file := filepath.Join(t.TempDir(), "checkpoint")
	want, early := solveJSON(t, path), solveJSON(t, path, "-timeout", "1ns", "-checkpoint", file)
	assert.Equal(t, "feasible", early.Status)
	assert.Less(t, early.Bound, want.Value)
	assert.Greater(t, early.Value, want.Value)
	require.FileExists(t, file)
	assert.Equal(t, want, solveJSON(t, path, "-checkpoint", file))

	code, _, stderr := execute("-checkpoint", file, save(t, 3, "3 4 5"))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "another model or input")
}

func TestAFreshModelResumesACheckpoint(t *testing.T) {
	weights, path := small(t)
	tour := logic.Var[model.Tour]()
	order := model.Instance{Weights: weights}.ShortTour(t.Context()).Cities
	slices.Reverse(order[1:3]) // spoiled, so that the search has solutions to find and replay
	known := weights.Tour(order)
	s := search{
		Solution: tour, Cost: func(t model.Tour) int64 { return t.Length }, WarmStart: []model.Tour{known},
		Checkpoint: bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: identify(model.Instance{Weights: weights})},
	}
	var out outcome
	for s.MaxNodes = 3; out.Status != bb.Optimal; s.MaxNodes *= 4 {
		require.Less(t, s.MaxNodes, int64(50_000))
		problem := model.Instance{Weights: weights}.Problem(t.Context(), known)
		var err error
		s.Workers = s.Workers%2 + 1
		out, err = s.Minimize(t.Context(), problem.Tree(tour).From(problem.Root()))
		require.NoError(t, err)
	}
	assert.Greater(t, s.MaxNodes, int64(12), "it never had to resume")
	assert.Less(t, out.Cost, known.Length)
	assert.Equal(t, solveJSON(t, path).Value, out.Cost)
}

var long = flag.Bool("long", false, "solve the published instances that take half a second or more")

func TestPublishedInstances(t *testing.T) {
	for _, published := range dataset.Optima(t, "tsplib") {
		t.Run(published.Name, func(t *testing.T) {
			if published.Name == "br17" {
				code, _, stderr := execute(dataset.Path(t, "tsplib", "br17.atsp"))
				assert.Equal(t, cli.ExitFailed, code)
				assert.Contains(t, stderr, "asymmetric")
				return
			}
			path := dataset.Path(t, "tsplib", published.Name+".tsp")
			optimum := lo.Must(strconv.ParseInt(published.Value, 10, 64))
			switch cities := len(lo.Must(load(path)).Weights); {
			case cities > 30 && testing.Short(), cities > 70 && published.Name != "kroA100" && !*long:
				t.Skip("slow; -long has it")
			case cities > 100 || published.Name == "pr76":
				r := solveJSON(t, path, "-timeout", "400ms")
				assert.LessOrEqual(t, r.Bound, optimum)
				assert.GreaterOrEqual(t, r.Value, optimum)
			default:
				r := solveJSON(t, path)
				assert.Equal(t, result{"optimal", optimum, optimum, r.Solution}, r)
			}
		})
	}
}

func TestFormsOfAFile(t *testing.T) {
	const plane = "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
	for text, want := range map[string]result{
		plane + "1 0 0\n2 15 0\n3 15 8\nCOMMENT: added later\n4 0 8":               {"optimal", 46, 46, []int{1, 2, 3, 4}},
		plane + "0 0 0\n1 15 0\n2 15 8\n3 0 8":                                     {"optimal", 46, 46, []int{0, 1, 2, 3}},
		plane + "1 0 0\n2 15 0\n3 15 8\n4 0 8\nFIXED_EDGES_SECTION\n1 3\n-1":       {"optimal", 50, 50, []int{1, 3, 2, 4}},
		"EDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 0 0 0\n2 2 3 6\n3 0 0 12": {"optimal", 26, 26, []int{1, 2, 3}},
	} {
		assert.Equal(t, want, solveJSON(t, program.Save(t, "cities.tsp", text)), text)
	}
}

func TestFixedEdgesArePartOfACheckpointsID(t *testing.T) {
	weights, _ := small(t)
	assert.NotEqual(t, identify(model.Instance{Weights: weights}), identify(model.Instance{Weights: weights, Fixed: [][2]int{{0, 1}}}))
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := program.Main(run).Report(t, save(t, 3, "3 4 5"))
	for _, want := range []string{"tsp: cities.tsp · optimal", "Best 12 ", "tour 1 2 3 "} {
		assert.Contains(t, page, want)
	}
}

func TestAStoppedRunAndItsPageHaveOneOutcome(t *testing.T) {
	for _, timeout := range []string{"1ns", "20ms"} {
		program.Main(run).RequireOneOutcome(t, "-timeout", timeout)
	}
	program.Main(run).RequireOneOutcome(t, "-timeout", "1ns", program.Save(t, "three.tsp", "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n"))
}
