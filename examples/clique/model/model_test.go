package model_test

import (
	"flag"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/clique/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
)

type search = bb.Search[model.Clique, int]

// A matrix says which vertices are joined.
type matrix [][]bool

func newMatrix(n int, edges [][2]int) matrix {
	m := lo.Times(n, func(int) []bool { return make([]bool, n) })
	for _, e := range edges {
		m[e[0]][e[1]], m[e[1]][e[0]] = true, true
	}
	return m
}

func (m matrix) joinsAll(v int, others []int) bool {
	return lo.EveryBy(others, func(u int) bool { return u != v && m[u][v] })
}

// bruteForce visits every clique that extends c by vertices from next on.
func (m matrix) bruteForce(c []int, next int) int {
	largest := len(c)
	for v := next; v < len(m); v++ {
		if m.joinsAll(v, c) {
			largest = max(largest, m.bruteForce(append(c, v), v+1))
		}
	}
	return largest
}

func (m matrix) requireClique(t require.TestingT, c model.Clique) {
	for i, v := range c {
		require.True(t, m.joinsAll(v, c[:i]), "%v is no clique", c)
	}
}

func drawEdges(t *rapid.T, n, maxPercent int) [][2]int {
	return model.RandomEdges(n, maxPercent-rapid.IntRange(0, maxPercent).Draw(t, "sparseness"), rapid.Uint64().Draw(t, "seed"))
}

func TestAgainstBruteForce(t *testing.T) {
	ctx := t.Context()
	proptest.Check(t, 150, func(t *rapid.T) {
		// The larger graphs, which fill several words, are sparser.
		n := rapid.OneOf(rapid.IntRange(0, 40), rapid.SampledFrom([]int{63, 64, 65, 128, 140})).Draw(t, "n")
		edges := drawEdges(t, n, lo.If(n <= 14, 100).ElseIf(n <= 40, 70).Else(35))
		m, g := newMatrix(n, edges), model.New(n, edges)
		s := search{Cost: model.Size, Order: bb.Order(rapid.IntRange(0, 2).Draw(t, "order")), Workers: rapid.IntRange(1, 3).Draw(t, "workers")}
		if rapid.Bool().Draw(t, "warm") {
			s.WarmStart = []model.Clique{g.Greedy()}
		}
		out, err := s.MaximizeWalk(ctx, g.Search)
		require.NoError(t, err)
		require.Equal(t, []any{bb.Optimal, m.bruteForce(nil, 0)}, []any{out.Status, len(out.Solution)})
		m.requireClique(t, out.Solution)
		m.requireClique(t, g.Greedy())
	})
}

func TestLoopsAndRepeatedEdgesChangeNothing(t *testing.T) {
	out, err := search{Cost: model.Size}.MaximizeWalk(t.Context(), model.New(3, [][2]int{{0, 0}, {1, 2}, {2, 1}, {1, 1}}).Search)
	require.NoError(t, err)
	assert.Equal(t, model.Clique{1, 2}, out.Solution)
}

func TestAFreshModelResumesACheckpoint(t *testing.T) {
	const n = 80
	edges := model.RandomEdges(n, 55, 3)
	m := newMatrix(n, edges)
	want := m.bruteForce(nil, 0)
	s := search{Cost: model.Size, MaxNodes: 25, Checkpoint: bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}}
	for pieces := 1; ; pieces++ {
		require.Less(t, pieces, 1000)
		s.Order, s.Workers = bb.Order(pieces%3), 1+pieces%2
		out, err := s.MaximizeWalk(t.Context(), model.New(n, edges).Search)
		require.NoError(t, err)
		require.GreaterOrEqual(t, out.Bound, want)
		m.requireClique(t, out.Solution)
		if out.Status == bb.Optimal {
			assert.Len(t, out.Solution, want)
			assert.Greater(t, pieces, 3)
			return
		}
	}
}

func TestANodeAllocatesNothing(t *testing.T) {
	g, nodes := model.New(150, model.RandomEdges(150, 75, 1)), int64(0)
	allocations := heap.Allocations(t, func() {
		nodes = lo.Must(search{Cost: model.Size}.MaximizeWalk(t.Context(), g.Search)).Nodes
	})
	assert.Less(t, allocations, float64(nodes)/30)
}

var long = flag.Bool("long", false, "put many more instances through bbtest, and sample more of the large one")

func TestSmallInstancesPassTheKit(t *testing.T) {
	proptest.Check(t, lo.Ternary(*long, 1000, 25), func(t *rapid.T) {
		n := rapid.IntRange(0, 11).Draw(t, "n")
		edges := drawEdges(t, n, 90)
		g := model.New(n, edges)
		report := bbtest.MaximizeWalk(t, search{Cost: model.Size, WarmStart: []model.Clique{g.Greedy()}}, g.Search, bbtest.Options{})
		require.Equal(t, newMatrix(n, edges).bruteForce(nil, 0), report.Cost)
	})
}

func TestALargeInstancePassesTheKit(t *testing.T) {
	skip.IfShort(t)
	g := model.New(150, model.RandomEdges(150, 75, 1))
	report := bbtest.MaximizeWalk(t, search{Cost: model.Size}, g.Search, bbtest.Options{Nodes: lo.Ternary[int64](*long, 100_000, 1500)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
