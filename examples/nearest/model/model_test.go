package model

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/internal/format/points"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// visit returns the nearest point, and every point that the search reached.
func visit(t require.TestingT, target points.Point, tree *BSP) (best points.Point, visited []points.Point) {
	found := logic.Var[points.Point]()
	record := logic.With(found, func(p points.Point) logic.Goal {
		visited = append(visited, p)
		return logic.True()
	})
	outcome, err := bb.Search[points.Point, float64]{
		Solution: found,
		Cost:     func(p points.Point) float64 { return SquaredDistance(target, p) },
	}.Minimize(context.Background(), logic.Conj(Nearest(target, tree, found), record))
	require.NoError(t, err)
	require.Equal(t, bb.Optimal, outcome.Status)
	return outcome.Solution, visited
}

func scan(target points.Point, set []points.Point) float64 {
	least := math.Inf(1)
	for _, p := range set {
		least = min(least, SquaredDistance(target, p))
	}
	return least
}

func TestPaperExampleVisitsTwoPointsAndPrunesTheRest(t *testing.T) {
	tree := &BSP{
		Point: points.Point{X: 0, Y: 0}, Axis: X,
		Below: &BSP{
			Point: points.Point{X: -0.5, Y: 0}, Axis: Y,
			Below: &BSP{Point: points.Point{X: -0.75, Y: -0.5}, Axis: X},
		},
		Above: &BSP{Point: points.Point{X: 0.5, Y: 0.5}, Axis: Y},
	}
	assert.Equal(t, tree, Partition([]points.Point{{X: 0.5, Y: 0.5}, {X: 0, Y: 0}, {X: -0.5, Y: 0}, {X: -0.75, Y: -0.5}}, X))

	best, visited := visit(t, points.Point{X: 1, Y: 0.1}, tree)
	assert.Equal(t, points.Point{X: 0.5, Y: 0.5}, best)
	assert.Equal(t, []points.Point{{X: 0.5, Y: 0.5}, {X: 0, Y: 0}}, visited)
}

func drawPoints(t *rapid.T) (set []points.Point, target points.Point) {
	scale := rapid.SampledFrom([]float64{1e-6, 0.01, 1, 1e6, points.MaxCoordinate / 20}).Draw(t, "scale")
	coordinate := rapid.Map(rapid.IntRange(-20, 20), func(i int) float64 { return float64(i) * scale })
	point := rapid.Custom(func(t *rapid.T) points.Point {
		return points.Point{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y")}
	})
	return rapid.SliceOfN(point, 1, 60).Draw(t, "set"), point.Draw(t, "target")
}

// The paper's listing loses answers nearer than 1, and those farther than √10.
func TestNearestAgreesWithAScanAtEveryScale(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		set, target := drawPoints(t)
		best, _ := visit(t, target, Partition(slices.Clone(set), X))
		require.Contains(t, set, best)
		require.Equal(t, scan(target, set), SquaredDistance(target, best))
	})
}

func TestUSA13509AgreesWithAScanAndVisitsUnderOnePercent(t *testing.T) {
	set, err := text.Load(dataset.Path(t, "points", "usa13509.tsp"), points.Read)
	require.NoError(t, err)
	require.Len(t, set, 13509)
	tree := Partition(slices.Clone(set), X)

	// Targets fill the bounding box, so many are out at sea, where pruning is hardest.
	random := rand.New(rand.NewPCG(1, 2))
	along := func(a Axis) func() float64 {
		all := lo.Map(set, func(p points.Point, _ int) float64 { return a.Of(p) })
		low, high := slices.Min(all), slices.Max(all)
		return func() float64 { return low + random.Float64()*(high-low) }
	}
	x, y := along(X), along(Y)
	mean := lo.Mean(lo.Times(1000, func(int) float64 {
		target := points.Point{X: x(), Y: y()}
		best, visited := visit(t, target, tree)
		require.Equal(t, scan(target, set), SquaredDistance(target, best))
		return float64(len(visited))
	}))
	t.Logf("%.1f points visited on average", mean)
	assert.Less(t, mean, 0.01*float64(len(set)))
}

var long = flag.Bool("long", false, "put many more instances through bbtest, and sample more of the large one")

func throughKit(t bbtest.T, target points.Point, set []points.Point, o bbtest.Options) bbtest.Report[points.Point, float64] {
	s := Search(target)
	return bbtest.Minimize(t, s, Nearest(target, Partition(slices.Clone(set), X), s.Solution), o)
}

func TestSmallInstancesPassTheKit(t *testing.T) {
	proptest.Check(t, lo.Ternary(*long, 1000, 40), func(t *rapid.T) {
		set, target := drawPoints(t)
		require.Equal(t, scan(target, set), throughKit(t, target, set, bbtest.Options{}).Cost)
	})
}

func TestALargeInstancePassesTheKit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	set := lo.Times(lo.Ternary(*long, 300_000, 10_000), func(int) points.Point { return points.Point{X: random.NormFloat64(), Y: random.NormFloat64()} })
	report := throughKit(t, points.Point{X: 0.1, Y: 0.3}, set, bbtest.Options{Nodes: lo.Ternary[int64](*long, 100_000, 3000)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
