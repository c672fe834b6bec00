package workload_test

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

type way struct {
	name  string
	solve func(*workload.Knapsack, context.Context) (workload.Result, error)
}

var (
	plain = way{"Plain", func(k *workload.Knapsack, _ context.Context) (workload.Result, error) {
		return k.Plain(), nil
	}}
	walk        = way{"Walk", (*workload.Knapsack).Walk}
	tree        = way{"Tree", (*workload.Knapsack).Tree}
	combinators = way{"Combinators", (*workload.Knapsack).Combinators}
	best        = way{"Best", (*workload.Knapsack).Best}
	ways        = []way{plain, walk, tree, combinators, best}
)

func dynamicProgramming(k *workload.Knapsack) int {
	within := make([]int, k.Capacity+1)
	for _, item := range k.Items {
		for room := k.Capacity; room >= item.Weight; room-- {
			within[room] = max(within[room], within[room-item.Weight]+item.Value)
		}
	}
	return within[k.Capacity]
}

func requireAgreement(ctx context.Context, t require.TestingT, k *workload.Knapsack) {
	want := workload.Result{Value: dynamicProgramming(k), Nodes: k.Plain().Nodes}
	for _, w := range ways {
		got, err := w.solve(k, ctx)
		require.NoError(t, err, w.name)
		require.Equal(t, want, got, w.name)
	}
}

func TestEveryWaySearchesTheSameTree(t *testing.T) {
	k := workload.StandardKnapsack()
	assert.Equal(t, workload.Result{Value: 16098, Nodes: 10536}, k.Plain())
	requireAgreement(t.Context(), t, k)
	proptest.Check(t, 100, func(t *rapid.T) {
		k := workload.NewKnapsack(rapid.IntRange(0, 20).Draw(t, "items"), rapid.Uint64().Draw(t, "seed"))
		requireAgreement(t.Context(), t, k)
	})
}

func TestAStoppedSearchIsNotTakenForAnOptimum(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, w := range []way{walk, tree, combinators, best} {
		_, err := w.solve(workload.StandardKnapsack(), ctx)
		assert.ErrorIs(t, err, context.Canceled, w.name)
	}
}

func allocations(t *testing.T, w way, k *workload.Knapsack) float64 {
	return heap.Allocations(t, func() {
		_, err := w.solve(k, t.Context())
		require.NoError(t, err)
	})
}

// A search allocates to start, and for each better solution. Those are few,
// so one limit serves for a tree many times larger.
func TestATreeOrAWalkAllocatesNothingPerNode(t *testing.T) {
	standard, large := workload.StandardKnapsack(), workload.NewKnapsack(50, 10)
	require.Greater(t, large.Plain().Nodes, 10*standard.Plain().Nodes)
	assert.Less(t, allocations(t, tree, standard), 300.0)
	assert.Less(t, allocations(t, tree, large), 300.0)
	assert.Less(t, allocations(t, walk, large), 100.0)
}

// The model's Conj, Bound and closure are three of these. Best adds a capture and a new Reset, and lists each tighter bound.
func TestAllocationsPerNodeWithCombinators(t *testing.T) {
	k := workload.StandardKnapsack()
	assert.Less(t, allocations(t, combinators, k)/float64(k.Plain().Nodes), 3.25)
	assert.Less(t, allocations(t, best, k)/float64(k.Plain().Nodes), 8.25)
}

func BenchmarkKnapsack(b *testing.B) {
	k := workload.StandardKnapsack()
	want := k.Plain()
	for _, w := range ways {
		b.Run(w.name, func(b *testing.B) {
			var before, after runtime.MemStats
			var ours, plainGo time.Duration
			runtime.ReadMemStats(&before)
			// The two take turns, so that a change in the machine's load hits both.
			for b.Loop() {
				start := time.Now()
				reference := k.Plain()
				middle := time.Now()
				got, err := w.solve(k, b.Context())
				ours += time.Since(middle)
				plainGo += middle.Sub(start)
				if err != nil || got != reference {
					b.Fatalf("got %+v, %v; want %+v", got, err, reference)
				}
			}
			runtime.ReadMemStats(&after)
			nodes := float64(b.N) * float64(want.Nodes)
			b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
			b.ReportMetric(float64(ours)/nodes, "ns/node")
			b.ReportMetric(float64(after.Mallocs-before.Mallocs)/nodes, "allocs/node")
			b.ReportMetric(float64(ours)/float64(plainGo), "x-plain")
		})
	}
}
