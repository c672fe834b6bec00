package allocation_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/oracle/heap"
)

type walk = bb.Walk[int, int]

var lowest = bb.Search[int, int]{Cost: func(cost int) int { return cost }}

func comeAgain(w *walk, times int) {
	if times > 1 {
		comeAgain(w, times/2)
		comeAgain(w, times/2)
	}
	for range w.Branch(0) {
		bb.ReachedIn(w, [2]int{times % 2, 1000}, 1000)
	}
}

func TestARejectedStateCostsNoAllocation(t *testing.T) {
	allocations := func(times int) float64 {
		return heap.Allocations(t, func() {
			_, err := lowest.MinimizeWalk(t.Context(), func(w *walk) { comeAgain(w, times) })
			require.NoError(t, err)
		})
	}
	assert.Less(t, allocations(20_000), allocations(2)+10)
}

type spending struct{ key, cost, time, fuel int }

var bySpending = bb.ResourceDominance(func(s spending) int { return s.key }, func(s spending) int { return s.cost },
	func(s spending) int { return s.time }, func(s spending) int { return s.fuel })

func spendAgain(w *walk, times int) {
	for i := range times {
		for range w.Branch(0) {
			bySpending.ReachedIn(w, spending{cost: i, time: i})
		}
	}
}

func TestARejectedValueCostsNoAllocation(t *testing.T) {
	allocations := func(times int) float64 {
		return heap.Allocations(t, func() { lo.Must(lowest.MinimizeWalk(t.Context(), func(w *walk) { spendAgain(w, times) })) })
	}
	require.Less(t, allocations(5000), allocations(10)+50)
}

func TestASmallWalkAllocatesLittle(t *testing.T) {
	search := func() { lo.Must(lowest.MinimizeWalk(t.Context(), func(w *walk) { w.Found(1000) })) }
	assert.LessOrEqual(t, heap.Allocations(t, search), 4.0)
	// A collection empties the pool, so the least counts.
	assert.LessOrEqual(t, lo.Min(lo.Times(20, func(int) float64 { return heap.Allocated(search) })), 512.0)
}
