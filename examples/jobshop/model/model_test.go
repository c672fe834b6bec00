package model_test

import (
	"context"
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/jobshop/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

type (
	shop   = [][]model.Operation
	search = bb.Search[fd.Solution, int]
)

// bruteForce tries every order of dispatch, given when each job and machine is free.
func bruteForce(jobs shop, ready []int, free map[int]int) int {
	best := math.MaxInt
	for j, job := range jobs {
		if len(job) > 0 {
			rest, ready, free := slices.Clone(jobs), slices.Clone(ready), maps.Clone(free)
			end := max(ready[j], free[job[0].Machine]) + job[0].Duration
			rest[j], ready[j], free[job[0].Machine] = job[1:], end, end
			best = min(best, bruteForce(rest, ready, free))
		}
	}
	return lo.Ternary(best == math.MaxInt, lo.Max(ready), best)
}

// makespan also checks that the schedule is feasible.
func makespan(t require.TestingT, jobs shop, starts [][]int) (last int) {
	busy := map[int][][2]int{}
	for j, job := range jobs {
		end := 0
		for i, op := range job {
			start := starts[j][i]
			require.GreaterOrEqual(t, start, end)
			end = start + op.Duration
			for _, other := range busy[op.Machine] {
				require.True(t, end <= other[0] || other[1] <= start, "machine %d in %v", op.Machine, starts)
			}
			busy[op.Machine], last = append(busy[op.Machine], [2]int{start, end}), max(last, end)
		}
	}
	return last
}

// solve states the problem anew, as another process would. Even a small one gets neighbourhoods.
func solve(t require.TestingT, jobs shop, set func(*search)) bb.Outcome[fd.Solution, int] {
	p := model.New(jobs)
	s, err := p.Search(context.Background())
	require.NoError(t, err)
	s.Neighborhood = func(best fd.Solution, random *rand.Rand) logic.Goal { return p.Near(best, random, s.Solution) }
	set(&s)
	out, err := s.Minimize(context.Background(), p.Schedules(s.Solution))
	require.NoError(t, err)
	require.Equal(t, out.Cost, makespan(t, jobs, p.Starts(out.Solution)))
	return out
}

var orders = []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive, bb.Beam, bb.Discrepancy, bb.Restarts}

func TestSmallShopsAgainstBruteForce(t *testing.T) {
	operation := rapid.Custom(func(t *rapid.T) model.Operation {
		return model.Operation{Machine: rapid.IntRange(0, 2).Draw(t, "machine"), Duration: rapid.SampledFrom([]int{5, 0, 3, 8, 1, 0, 13}).Draw(t, "duration")}
	})
	proptest.Check(t, 300, func(t *rapid.T) {
		count := rapid.SampledFrom([]int{3, 3, 4, 2, 1, 0}).Draw(t, "jobs")
		most := 9 / max(count, 2)
		jobs := rapid.SliceOfN(rapid.SliceOfN(operation, most-1, most), count, count).Draw(t, "shop")
		out := solve(t, jobs, func(s *search) {
			s.Order, s.Workers = rapid.SampledFrom(orders).Draw(t, "order"), rapid.IntRange(1, 3).Draw(t, "workers")
			if rapid.Bool().Draw(t, "cold") {
				s.WarmStart = nil
			}
		})
		require.Equal(t, bb.Optimal, out.Status)
		require.Equal(t, bruteForce(jobs, make([]int, count), map[int]int{}), out.Cost)
	})
}

func TestAnOperationOfNoDurationWaitsForItsMachine(t *testing.T) {
	jobs := shop{{{Machine: 0, Duration: 10}}, {{Machine: 1, Duration: 4}, {Machine: 0}, {Machine: 1, Duration: 6}}}
	require.Equal(t, 14, solve(t, jobs, func(*search) {}).Cost)
}

func TestASearchResumesInEveryOrder(t *testing.T) {
	jobs := model.Random(7, 7, 3)
	want := solve(t, jobs, func(*search) {}).Cost
	for _, order := range orders {
		t.Run(order.String(), func(t *testing.T) {
			file, best := filepath.Join(t.TempDir(), "checkpoint"), math.MaxInt
			for call := 1; ; call++ {
				out := solve(t, jobs, func(s *search) {
					s.Order, s.Workers, s.MaxNodes, s.Checkpoint = order, 1+call%2, int64(40*call*call), bb.Checkpoint{File: file, ID: "test"}
				})
				require.LessOrEqual(t, out.Cost, best)
				require.LessOrEqual(t, out.Bound, want)
				if best = out.Cost; out.Status == bb.Optimal {
					require.Greater(t, call, 1)
					break
				}
			}
			require.Equal(t, want, best)
		})
	}
}

func TestNeighborhoodsHoldBetterSchedules(t *testing.T) {
	jobs := model.Random(8, 8, 1)
	p := model.New(jobs)
	s := lo.Must(p.Search(t.Context()))
	first, plain := s.WarmStart[0], search{Solution: s.Solution, Cost: s.Cost, StopAtFirst: true}
	improved := lo.CountBy(lo.Range(20), func(seed int) bool {
		out := lo.Must(plain.Minimize(t.Context(), p.Near(first, rand.New(rand.NewPCG(uint64(seed), 0)), s.Solution)))
		return out.Found() && makespan(t, jobs, p.Starts(out.Solution)) < first.Cost()
	})
	require.Greater(t, improved, 5)
}

var long = flag.Bool("long", false, "put many more instances through bbtest, and sample more of the large one")

func throughKit(t bbtest.T, jobs shop, o bbtest.Options) bbtest.Report[fd.Solution, int] {
	p := model.New(jobs)
	s := lo.Must(p.Search(t.Context()))
	s.Neighborhood = func(best fd.Solution, random *rand.Rand) logic.Goal { return p.Near(best, random, s.Solution) }
	return bbtest.Minimize(t, s, p.Schedules(s.Solution), o)
}

func TestSmallInstancesPassTheKit(t *testing.T) {
	proptest.Check(t, lo.Ternary(*long, 300, 10), func(t *rapid.T) {
		// With no pruning each start time is tried, so the shops are tiny.
		operation := rapid.Custom(func(t *rapid.T) model.Operation {
			return model.Operation{Machine: rapid.IntRange(0, 1).Draw(t, "machine"), Duration: rapid.IntRange(0, 3).Draw(t, "duration")}
		})
		jobs := rapid.SliceOfN(rapid.SliceOfN(operation, 1, 2), 0, 3).Draw(t, "shop")
		if report := throughKit(t, jobs, bbtest.Options{Nodes: 500}); !report.Sampled {
			require.Equal(t, bruteForce(jobs, make([]int, len(jobs)), map[int]int{}), report.Cost)
		}
	})
}

func TestALargeInstancePassesTheKit(t *testing.T) {
	skip.IfShort(t)
	report := throughKit(t, model.Random(5, 5, 3), bbtest.Options{Nodes: lo.Ternary[int64](*long, 10_000, 400)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
