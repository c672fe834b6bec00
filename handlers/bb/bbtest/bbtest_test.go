package bbtest_test

import (
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

var long = flag.Bool("long", false, "plant faults in many more instances")

func offers(x logic.Term[int], costs ...int) logic.Goal {
	return logic.Each(costs, func(cost int) logic.Goal { return logic.Conj(bb.Bound(cost), logic.Eq(x, logic.Val(cost))) })
}

func TestTheReportOfASmallTree(t *testing.T) {
	r, s := &recorder{TB: t}, costs()
	assert.Equal(t, bbtest.Report[int, int]{Nodes: 3, Solutions: 3, Found: true, Solution: 2, Cost: 2},
		bbtest.Minimize(r, s, offers(s.Solution, 5, 2, 7), options{Nodes: 3}))
	assert.Zero(t, bbtest.Maximize(r, s, logic.Fail(), options{}))
	assert.Empty(t, r.errors+r.logs)
	assert.True(t, bbtest.Minimize(t, s, offers(s.Solution, 5, 2, 7), options{Nodes: 2}).Sampled)
}

func TestTheSeedDecidesTheSample(t *testing.T) {
	sample := func(seed uint64) []int64 {
		s := costs()
		tree, root := knapsack(randomItems(1, 40), 1000, 0, s.Solution)
		tree.Guard = func(n packed) logic.Goal { return bb.Reached([2]int{n.next, n.room}, n.value) }
		r := bbtest.Maximize(t, s, tree.From(root), options{Nodes: 800, Seed: seed})
		return []int64{r.Nodes, r.Solutions, int64(r.Dives)}
	}
	assert.Equal(t, sample(1), sample(1))
	assert.NotEqual(t, sample(1), sample(2))
}

func TestTheSearchsOwnFields(t *testing.T) {
	s, picture := costs(), new(strings.Builder)
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "mine"), ID: "test"}
	require.NoError(t, os.WriteFile(s.Checkpoint.File, []byte("mine"), 0o600))
	s.OnSolution, s.OnProgress = func(int, int) { t.Error("OnSolution") }, func(bb.Progress[int]) { t.Error("OnProgress") }
	s.DOT, s.StopAtFirst, s.MaxNodes, s.AbsoluteGap, s.RelativeGap = picture, true, 1, 3, 0.5
	for _, s.WarmStart = range [][]int{nil, {9}, {9, 1}} {
		assert.Equal(t, 4, bbtest.Minimize(t, s, offers(s.Solution, 6, 5, 4), options{}).Cost)
	}
	assert.Empty(t, picture.String())
	assert.Equal(t, "mine", string(lo.Must(os.ReadFile(s.Checkpoint.File))))
	assert.Len(t, lo.Must(os.ReadDir(filepath.Dir(s.Checkpoint.File))), 1)
}

func TestANeighbourhoodThatLeavesTheModel(t *testing.T) {
	r, s := &recorder{TB: t}, costs()
	s.Neighborhood = func(int, *rand.Rand) logic.Goal { return offers(s.Solution, 0) }
	bbtest.Minimize(r, s, offers(s.Solution, lo.RangeWithSteps(3000, 0, -1)...), options{})
	r.says("own settings", "none so good", "Neighborhood")
}

func TestSolutionsThatCannotBeStored(t *testing.T) {
	s := bb.Search[func() int, int]{Cost: func(f func() int) int { return f() }}
	bbtest.MinimizeWalk(t, s, func(w *bb.Walk[func() int, int]) {
		for cost := 9; cost > 0; cost-- {
			for range w.Branch(cost) {
				w.Found(func() int { return cost })
			}
		}
	}, options{})
}

func TestABareCutIsForOneOrder(t *testing.T) {
	r, s := &recorder{TB: t}, costs()
	g := logic.Disj(logic.Conj(offers(s.Solution, 10), cut.Cut()), offers(s.Solution, 1))
	assert.Equal(t, 10, bbtest.Minimize(r, s, g, options{}).Cost)
	assert.Empty(t, r.errors)
	assert.Contains(t, r.logs, "only depth first")
	s.Workers = 2
	bbtest.Minimize(r, s, g, options{})
	r.says("cut.Scope")
}

func TestAnInfiniteModelEnds(t *testing.T) {
	s := costs()
	var deep func(*walk, int)
	deep = func(w *walk, cost int) {
		w.Found(cost + 1)
		for range w.Branch(cost) {
			deep(w, cost+1)
		}
	}
	var numbers, cycle func(int) logic.Goal
	numbers = func(n int) logic.Goal {
		return logic.Disj(logic.Eq(s.Solution, logic.Val(n)), logic.Delay(func() logic.Goal { return numbers(n + 1) }))
	}
	cycle = func(n int) logic.Goal {
		return logic.Conj(bb.Reached(n%3, n), logic.Disj(logic.Eq(s.Solution, logic.Val(n)), logic.Delay(func() logic.Goal { return cycle(n + 1) })))
	}
	for name, g := range map[string]logic.Goal{
		"deep":      bb.Recursive(s.Solution, func(w *walk) { deep(w, 0) }),
		"wide":      logic.Range(0, 1<<30, func(n int) logic.Goal { return offers(s.Solution, n) }),
		"no bounds": numbers(0),
		"cyclic":    cycle(0),
	} {
		t.Run(name, func(t *testing.T) { assert.True(t, bbtest.Minimize(t, s, g, options{Nodes: 300}).Sampled) })
	}
	var loop logic.Goal
	loop = logic.Delay(func() logic.Goal { return loop })
	r := &recorder{TB: t}
	bbtest.Minimize(r, s, loop, options{Nodes: 300})
	r.says("nothing could be checked")
}

func TestMisuseIsAFailure(t *testing.T) {
	s := costs()
	for want, call := range map[string]func(bbtest.T){
		"Cost cannot be nil": func(t bbtest.T) { bbtest.Minimize(t, bb.Search[int, int]{}, logic.True(), options{}) },
		"a nil Goal":         func(t bbtest.T) { bbtest.Minimize(t, s, nil, options{}) },
		"a nil function":     func(t bbtest.T) { bbtest.MaximizeWalk(t, s, nil, options{}) },
		"Nodes cannot be -1": func(t bbtest.T) { bbtest.Minimize(t, s, logic.Fail(), options{Nodes: -1}) },
		"wrong cost type":    func(t bbtest.T) { bbtest.Minimize(t, s, bb.Bound(0.5), options{}) },
	} {
		r := &recorder{TB: t}
		call(r)
		r.says(want)
	}
}

func TestAProgramLinksNeitherTestingNorRapid(t *testing.T) {
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./logic/...", "./handlers/...")
	list.Dir = "../../.."
	out, err := list.Output()
	require.NoError(t, err)
	var checked []string
	for line := range strings.Lines(string(out)) {
		if packages := strings.Fields(line); !strings.HasSuffix(packages[0], "test") && !strings.HasSuffix(packages[0], "/exhaust") && !strings.Contains(packages[0], "/internal/") {
			checked = append(checked, filepath.Base(packages[0]))
			assert.Empty(t, lo.Intersect(packages[1:], []string{"testing", "pgregory.net/rapid"}), packages[0])
		}
	}
	assert.Subset(t, checked, []string{"logic", "bb", "fd", "watch"})
}

// Dives leave branches out and enter others thrice, which no handler may turn into a fault.
func TestARightModelPassesUnderAnyHandler(t *testing.T) {
	under := map[string]func(logic.Goal) logic.Goal{
		"none": func(g logic.Goal) logic.Goal { return g }, "scope": cut.Scope,
		"breadth first": search.BreadthFirst, "deepening": search.Deepening, "interleave": search.Interleave,
		"limit": func(g logic.Goal) logic.Goal { return search.IfCutOff(search.DepthLimit(4, g), logic.Fail()) },
	}
	proptest.Check(t, lo.Ternary(*long, 2000, 15), func(t *rapid.T) {
		s := costs()
		rows := randomRows(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 6).Draw(t, "rows"))
		var hop func(at, sum int) logic.Goal
		hop = func(at, sum int) logic.Goal {
			if at >= len(rows) {
				return logic.Eq(s.Solution, logic.Val(sum))
			}
			return logic.Conj(bb.Bound(sum), bb.Reached(at, sum), logic.Range(0, 3, func(i int) logic.Goal {
				return logic.Conj(search.Step(), hop(at+1+i/2, sum+rows[at][i]%5))
			}))
		}
		handler := under[rapid.SampledFrom(slices.Sorted(maps.Keys(under))).Draw(t, "handler")]
		bbtest.Minimize(t, s, handler(hop(0, 0)), options{Nodes: rapid.Int64Range(1, 400).Draw(t, "nodes")})
	})
}
