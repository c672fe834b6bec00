package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/program"
)

type result struct {
	Status       string
	Value, Bound int
	Nodes        int64
	Solution     [][]int
}

var execute = program.Main(run).Execute

func solveJSON(t *testing.T, path string, flags ...string) result {
	t.Helper()
	return program.JSON[result](t, run, append(flags, path)...)
}

func save(t *testing.T, name, text string) string {
	t.Helper()
	return program.Save(t, name, strings.ReplaceAll(text, "/", "\n"))
}

// In the one best schedule, neither job waits.
const crossing = "2 2/0 3 1 2/1 3 0 2"

func TestReports(t *testing.T) {
	path := save(t, "shop", crossing)
	_, stdout, _ := execute(path)
	assert.Regexp(t, `^status  optimal\nvalue   5\njob 1   0 3\njob 2   0 3\nbound   5\nnodes   \d+\n$`, stdout)
	_, stdout, _ = execute("-json", path)
	assert.Regexp(t, `^{"status":"optimal","value":5,"bound":5,"nodes":\d+,"solution":\[\[0,3\],\[0,3\]\]}\n$`, stdout)
}

func TestTheDefaultOrderIsRestartsAndASeedRepeatsARun(t *testing.T) {
	seeded := solveJSON(t, "", "-seed", "7")
	assert.Equal(t, "optimal", seeded.Status)
	assert.Equal(t, seeded, solveJSON(t, "", "-seed", "7", "-order", "restarts"))
	assert.Equal(t, seeded.Value, solveJSON(t, "", "-workers", "2").Value)
}

func TestABadFileIsNamedWithItsLine(t *testing.T) {
	path := save(t, "shop", "2 2/0 3 1 2/1 x 0 2")
	code, _, stderr := execute(path)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, path+":3: the duration")
}

func TestARunStoppedBeforeTheRootHasABoundAndResumes(t *testing.T) {
	file := filepath.Join(t.TempDir(), "checkpoint")
	want, early := solveJSON(t, ""), solveJSON(t, "", "-timeout", "1ns", "-checkpoint", file, "-svg", file+".svg")
	assert.Equal(t, "unknown", early.Status)
	assert.Positive(t, early.Bound)
	assert.LessOrEqual(t, early.Bound, want.Value)
	assert.Contains(t, string(lo.Must(os.ReadFile(file+".svg"))), "no schedule was found")
	resumed := solveJSON(t, "", "-checkpoint", file)
	assert.Equal(t, result{"optimal", want.Value, want.Value, resumed.Nodes, resumed.Solution}, resumed)

	code, _, stderr := execute("-checkpoint", file, save(t, "shop", crossing))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "another model or input")
}

func TestTheChartHasABarForEachOperationAndKeepsTextAsText(t *testing.T) {
	file := filepath.Join(t.TempDir(), "chart.svg")
	solveJSON(t, save(t, "<b>&amp;", crossing), "-svg", file)
	type bar struct {
		X     float64 `xml:"x,attr"`
		Y     int     `xml:"y,attr"`
		Width string  `xml:"width,attr"`
		Title string  `xml:"title"`
	}
	var chart struct {
		Texts []string `xml:"text"`
		Bars  []bar    `xml:"rect"`
	}
	require.NoError(t, xml.Unmarshal(lo.Must(os.ReadFile(file)), &chart))
	assert.Equal(t, "<b>&amp;: makespan 5, optimal", chart.Texts[0])
	assert.Equal(t, []bar{
		{100, 60, "636.0", "Job 1: 0 to 3"}, {736, 92, "424.0", "Job 1: 3 to 5"},
		{100, 92, "636.0", "Job 2: 0 to 3"}, {736, 60, "424.0", "Job 2: 3 to 5"},
	}, chart.Bars[1:])

	code, _, stderr := execute("-svg", filepath.Join(file, "chart.svg"))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, file)
}

func TestPublishedInstances(t *testing.T) {
	quick := []string{"ft06", "la01", "la02", "la03", "la04", "la05", "la06", "la11", "la16", "la17", "abz6"}
	for _, published := range dataset.Optima(t, "jobshop") {
		t.Run(published.Name, func(t *testing.T) {
			path, value := dataset.Path(t, "jobshop", published.Name), lo.Must(strconv.Atoi(published.Value))
			if !slices.Contains(quick, published.Name) {
				assert.LessOrEqual(t, solveJSON(t, path, "-timeout", "10ms").Bound, value)
				return
			}
			r := solveJSON(t, path)
			assert.Equal(t, result{"optimal", value, value, r.Nodes, r.Solution}, r)
		})
	}
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := program.Main(run).Report(t, save(t, "shop", crossing))
	for _, want := range []string{"jobshop: shop · optimal", "Best 5 ", "job 1 0 3 job 2 0 3 "} {
		assert.Contains(t, page, want)
	}
}

func TestInstanceChoosesOneOfMany(t *testing.T) {
	path := save(t, "shops", "instance crossing/"+crossing+"/+++++/instance tiny/Jobs, machines, seeds and bounds/3 2 11 22 12 12/Times/4 3/2 5/3 1/Machines/1 2/2 1/1 2")
	assert.Equal(t, 5, solveJSON(t, path, "-instance", "1").Value)
	assert.Equal(t, 12, solveJSON(t, path, "-instance", "tiny").Value)
	code, _, stderr := execute(path)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "-instance, which takes a number from 1 to 2 or a name: crossing, tiny")
}

func TestAStoppedRunAndItsPageHaveOneOutcome(t *testing.T) {
	for _, timeout := range []string{"1ns", "20ms"} {
		program.Main(run).RequireOneOutcome(t, "-timeout", timeout)
	}
}

func TestAGapSavesNodes(t *testing.T) {
	exact := solveJSON(t, "", "-seed", "1")
	for _, gap := range []string{"5%", "10%", "30%"} {
		assert.Less(t, solveJSON(t, "", "-seed", "1", "-gap", gap).Nodes, exact.Nodes, gap)
	}

	const nodesWithNoGap = 57_509
	r := solveJSON(t, dataset.Path(t, "jobshop", "ta01"), "-seed", "1", "-gap", "10%", "-timeout", "2m")
	assert.Less(t, r.Nodes, int64(nodesWithNoGap/10))
	assert.LessOrEqual(t, r.Bound, 1231)
	assert.LessOrEqual(t, r.Value-r.Bound, r.Value/10)
}

func TestARefusedCheckpointLeavesTheChart(t *testing.T) {
	chart := save(t, "chart.svg", "kept")
	code, _, _ := execute("-svg", chart, "-checkpoint", save(t, "checkpoint", "damaged"))
	assert.Equal(t, lo.T2(cli.ExitFailed, "kept"), lo.T2(code, program.Read(t, chart)))
}
