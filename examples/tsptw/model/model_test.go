package model_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/tsptw/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

var orders = []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive, bb.Beam, bb.Discrepancy, bb.Restarts}

// draw returns an instance with no structure: not symmetric, with detours that pay,
// and with a diagonal that is not 0.
func draw(t *rapid.T) model.Instance {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	n, longest := 1+random.IntN(8), []int64{3, 30, 1000, model.MaxTime / 16}[random.IntN(4)]
	horizon := longest * int64(n) / 2
	opening, width := 1+random.Int64N(horizon), 1+random.Int64N(2*horizon)
	in := model.Instance{
		Travel: lo.Times(n, func(int) []int64 { return lo.Times(n, func(int) int64 { return random.Int64N(longest) }) }),
		Windows: lo.Times(n, func(int) model.Window {
			earliest := random.Int64N(opening)
			return model.Window{Earliest: earliest, Latest: earliest + random.Int64N(width)}
		}),
	}
	in.Windows[0].Latest += horizon
	return in
}

// bruteForce returns every tour that keeps the windows.
func bruteForce(in model.Instance) (tours []model.Tour) {
	if len(in.Windows) == 1 {
		return []model.Tour{{Stops: []int{0}}}
	}
	var extend func(stops []int, time, cost int64)
	extend = func(stops []int, time, cost int64) {
		from := in.Travel[stops[len(stops)-1]]
		if len(stops) == len(in.Windows) && time+from[0] <= in.Windows[0].Latest {
			tours = append(tours, model.Tour{Stops: slices.Clone(stops), Cost: cost + from[0]})
		}
		for next, w := range in.Windows {
			if !slices.Contains(stops, next) && time+from[next] <= w.Latest {
				extend(append(stops, next), max(time+from[next], w.Earliest), cost+from[next])
			}
		}
	}
	extend([]int{0}, 0, 0)
	return tours
}

func TestSmallInstancesPassTheKitAndAgreeWithBruteForce(t *testing.T) {
	feasible := map[bool]int{}
	proptest.Check(t, lo.Ternary(*long, 2000, 80), func(r *rapid.T) {
		in := draw(r)
		tours, p := bruteForce(in), model.New(in)
		least := lo.Min(lo.Map(tours, func(t model.Tour, _ int) int64 { return t.Cost }))
		s := p.Search()
		s.Workers, s.Order = rapid.IntRange(1, 2).Draw(r, "workers"), rapid.SampledFrom(orders).Draw(r, "order")
		report := bbtest.Minimize(r, s, p.Tours(s.Solution), bbtest.Options{})
		require.Equal(r, len(tours) > 0, report.Found)
		if feasible[report.Found]++; report.Found {
			require.Equal(r, least, report.Cost)
			require.Contains(r, tours, lo.Must(s.Minimize(t.Context(), p.Tours(s.Solution))).Solution)
		}
	})
	assert.Positive(t, feasible[false])
	assert.Greater(t, feasible[true], feasible[false]/2)
}

// allTours lists a problem's tours, with neither bounds nor dominance to prune them.
func allTours(p *model.Problem, n model.Node) []model.Tour {
	if n.Left == (model.Set{}) {
		return []model.Tour{n.Tour()}
	}
	return lo.FlatMap(p.Branch(n, nil), func(child model.Node, _ int) []model.Tour { return allTours(p, child) })
}

func TestTheTreeHasEveryTourAndANeighbourhoodHasItsCentre(t *testing.T) {
	proptest.Check(t, 200, func(r *rapid.T) {
		in := draw(r)
		text := func(tours []model.Tour) []string {
			return slices.Sorted(slices.Values(lo.Map(tours, func(t model.Tour, _ int) string { return fmt.Sprint(t) })))
		}
		tours, p := bruteForce(in), model.New(in)
		require.Equal(r, text(tours), text(allTours(p, p.Root())))
		if len(tours) > 0 {
			centre := rapid.SampledFrom(tours).Draw(r, "centre")
			near := p.Near(centre, rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "near"), 0)))
			found := allTours(near, near.Root())
			require.Contains(r, found, centre)
			require.True(r, lo.Every(text(tours), text(found)))
		}
	})
}

func TestACheckpointResumesInEveryOrder(t *testing.T) {
	p := model.New(model.Random(18, 300, 2))
	s := p.Search()
	want, err := s.Minimize(t.Context(), p.Tours(s.Solution))
	require.NoError(t, err)
	for _, s.Order = range orders {
		s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
		for s.MaxNodes = 20; ; s.MaxNodes *= 4 {
			out, err := s.Minimize(t.Context(), p.Tours(s.Solution))
			require.NoError(t, err, s.Order)
			require.LessOrEqual(t, out.Bound, want.Cost, s.Order)
			if out.Status == bb.Optimal {
				assert.Equal(t, want.Cost, out.Cost, s.Order)
				assert.Greater(t, s.MaxNodes, int64(80), "it was hardly stopped")
				break
			}
		}
	}
}

func TestTheLargestInstance(t *testing.T) {
	p := model.New(model.Random(model.MaxStops, 20, 1))
	s := p.Search()
	out, err := s.Minimize(t.Context(), p.Tours(s.Solution))
	require.NoError(t, err)
	assert.Equal(t, bb.Optimal, out.Status)
	assert.ElementsMatch(t, lo.Range(model.MaxStops), out.Solution.Stops)
}

var long = flag.Bool("long", false, "put many more instances through bbtest, and sample more of the large one")

func TestALargeInstancePassesTheKit(t *testing.T) {
	p := model.New(model.Random(30, 300, 2))
	s := p.Search()
	report := bbtest.Minimize(t, s, p.Tours(s.Solution), bbtest.Options{Nodes: lo.Ternary[int64](*long, 200_000, 5000)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
