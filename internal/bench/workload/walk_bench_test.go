package workload_test

import (
	"testing"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/bench/workload"
)

// ratio reports how the least time for each unit of work that ours takes stands
// to that of baseline. The two take turns, and each returns its units.
func ratio(b *testing.B, unit string, ours, baseline func() int64) {
	least := [2]float64{1e18, 1e18}
	for b.Loop() {
		for i, f := range []func() int64{ours, baseline} {
			start := time.Now()
			units := f()
			least[i] = min(least[i], float64(time.Since(start))/float64(units))
		}
	}
	b.ReportMetric(least[0], "ns/"+unit)
	b.ReportMetric(least[0]/least[1], "ratio")
}

func BenchmarkWalk(b *testing.B) {
	type search = bb.Search[int, int]
	nodes := func(k *workload.Knapsack, s search) func() int64 {
		return func() int64 { return lo.Must(k.WalkIn(b.Context(), s)).Nodes }
	}
	standard, large, long := workload.StandardKnapsack(), workload.NewKnapsack(70, 0), workload.NewKnapsack(110, 1)
	b.Run("AgainstPlainGo", func(b *testing.B) {
		ratio(b, "node", nodes(standard, search{}), func() int64 { return standard.Plain().Nodes })
	})
	// A node's bound costs more in some parts of the tree than in others. Given the
	// optimum, every order visits the same nodes.
	for _, row := range []lo.Tuple3[string, *workload.Knapsack, []int]{
		{A: "Standard", B: standard}, {A: "Large", B: large}, {A: "LargeWithTheSameNodes", B: large, C: []int{large.Plain().Value}},
	} {
		b.Run("DiveAgainstDepthFirst/"+row.A, func(b *testing.B) {
			ratio(b, "node", nodes(row.B, search{Order: bb.BestFirstDive, WarmStart: row.C}), nodes(row.B, search{WarmStart: row.C}))
		})
	}
	b.Run("OneWorkerAgainstTwo", func(b *testing.B) {
		ratio(b, "node", nodes(long, search{MaxNodes: 3e8}), nodes(long, search{MaxNodes: 3e8, Workers: 2}))
	})
}
