package model_test

import (
	"context"
	"flag"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// drawWeights favours what is awkward: ties, negative and extreme weights, cities
// in one place, and cheap triangles, whose gap the root's bound cannot close.
func drawWeights(t *rapid.T, most int) model.Weights {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	n := 1 + random.IntN(most)
	x, y := random.Perm(n), random.Perm(n)
	triangles := func(a, b int) int32 { return random.Int32N(30) + lo.Ternary[int32](x[a]/3 == x[b]/3, 0, 100) }
	kinds := []func(a, b int) int32{
		triangles,
		func(a, b int) int32 { return triangles(a, b) - 200 },
		func(a, b int) int32 { return lo.Ternary(x[a]/3 == x[b]/3, 0, random.Int32N(1000)) },
		func(a, b int) int32 { return int32(10 * math.Hypot(float64(x[a]/4-x[b]/4), float64(y[a]/4-y[b]/4))) },
		func(int, int) int32 { return 0 },
		func(int, int) int32 { return random.Int32N(5) - 2 },
		func(int, int) int32 { return int32(random.Uint32()) },
		func(int, int) int32 { return math.MaxInt32 * (random.Int32N(3) - 1) },
	}
	weight := kinds[random.IntN(len(kinds))]
	weights := lo.Times(n, func(int) []int32 { return make([]int32, n) })
	for a := range n {
		for b := range a {
			weights[a][b] = weight(a, b)
			weights[b][a] = weights[a][b]
		}
	}
	return weights
}

// exhaustive is Bellman's dynamic programme over the sets of cities visited.
func exhaustive(w model.Weights) int64 {
	n := len(w)
	home := make([]int64, n<<n) // the shortest way to finish, by set and present city
	for set := 1<<n - 1; set > 0; set -= 2 {
		for a := range n {
			best := lo.Ternary(set == 1<<n-1, int64(w[a][0]), math.MaxInt64)
			for b := range n {
				if set&(1<<b) == 0 {
					best = min(best, int64(w[a][b])+home[(set|1<<b)*n+b])
				}
			}
			home[set*n+a] = best
		}
	}
	return home[n]
}

func requireTour(t require.TestingT, w model.Weights, tour model.Tour) {
	require.Equal(t, lo.Range(len(w)), slices.Sorted(slices.Values(tour.Cities)))
	var length int64
	for i, city := range tour.Cities {
		length += int64(w[city][tour.Cities[(i+1)%len(w)]])
	}
	require.Equal(t, length, tour.Length)
}

func newSearch(p *model.Problem, known model.Tour) (bb.Search[model.Tour, int64], logic.Goal) {
	tour := logic.Var[model.Tour]()
	return bb.Search[model.Tour, int64]{
		Solution:  tour,
		Cost:      func(t model.Tour) int64 { return t.Length },
		WarmStart: []model.Tour{known},
	}, p.Tree(tour).From(p.Root())
}

func canceled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// drawProblem often starts from a poor tour or a weak root, so that the search has work to do.
func drawProblem(t *rapid.T, w model.Weights) (*model.Problem, model.Tour) {
	known := w.Tour(lo.Range(len(w)))
	if rapid.Bool().Draw(t, "local search") {
		known = model.Instance{Weights: w}.ShortTour(t.Context())
	}
	return model.Instance{Weights: w}.Problem(lo.Ternary(rapid.Bool().Draw(t, "cut short"), canceled(), t.Context()), known), known
}

func TestSearchAgreesWithExhaustion(t *testing.T) {
	proptest.Check(t, 800, func(t *rapid.T) {
		w := drawWeights(t, 13)
		problem, known := drawProblem(t, w)
		search, goal := newSearch(problem, known)
		search.Order = rapid.SampledFrom([]bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive}).Draw(t, "order")
		search.Workers = rapid.IntRange(1, 3).Draw(t, "workers")
		search.OnSolution = func(tour model.Tour, _ int64) { requireTour(t, w, tour) }
		outcome, err := search.Minimize(t.Context(), goal)
		require.NoError(t, err)
		require.Equal(t, bb.Optimal, outcome.Status)
		require.Equal(t, exhaustive(w), outcome.Cost)
		require.LessOrEqual(t, problem.Bound(), outcome.Cost)
		requireTour(t, w, known)
	})
}

func TestTheTreeIsTheSameEachTime(t *testing.T) {
	proptest.Check(t, 20, func(t *rapid.T) {
		w := drawWeights(t, 30)
		require.Equal(t, model.Instance{Weights: w}.ShortTour(t.Context()), model.Instance{Weights: w}.ShortTour(t.Context()))
		firstBounds := func(p *model.Problem) []int64 {
			tree, nodes := p.Tree(logic.Var[model.Tour]()), []*model.Node{p.Root()}
			for i := 0; i < min(len(nodes), 20); i++ {
				nodes = append(nodes, tree.Branch(nodes[i], nil)...)
			}
			return lo.Map(nodes, func(n *model.Node, _ int) int64 { return tree.Bound(n) })
		}
		known := w.Tour(lo.Range(len(w)))
		problem := model.Instance{Weights: w}.Problem(t.Context(), known)
		want := firstBounds(problem)
		require.Equal(t, want, firstBounds(problem), "with used scratch space")
		require.Equal(t, want, firstBounds(model.Instance{Weights: w}.Problem(t.Context(), known)))
	})
}

func TestLocalSearchCutShortStillGivesATour(t *testing.T) {
	proptest.Check(t, 30, func(t *rapid.T) {
		w := drawWeights(t, 60)
		early, full := model.Instance{Weights: w}.ShortTour(canceled()), model.Instance{Weights: w}.ShortTour(t.Context())
		requireTour(t, w, early)
		requireTour(t, w, full)
		require.LessOrEqual(t, full.Length, early.Length)
	})
}

var long = flag.Bool("long", false, "put many more instances through bbtest, and sample more of the large one")

func TestSmallInstancesPassTheKit(t *testing.T) {
	proptest.Check(t, lo.Ternary(*long, 2000, 20), func(t *rapid.T) {
		search, goal := newSearch(drawProblem(t, drawWeights(t, 8)))
		bbtest.Minimize(t, search, goal, bbtest.Options{})
	})
}

func TestALargeInstancePassesTheKit(t *testing.T) {
	skip.IfShort(t)
	const n = 30
	random := rand.New(rand.NewPCG(1, 2))
	cities := lo.Times(n, func(int) complex128 { return complex(random.Float64(), random.Float64()) })
	w := model.Weights(lo.Times(n, func(a int) []int32 {
		return lo.Times(n, func(b int) int32 { return int32(1e4 * cmplx.Abs(cities[a]-cities[b])) })
	}))
	known := w.Tour(random.Perm(n))
	search, goal := newSearch(model.Instance{Weights: w}.Problem(t.Context(), known), known)
	report := bbtest.Minimize(t, search, goal, bbtest.Options{Nodes: lo.Ternary[int64](*long, 3000, 60)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
