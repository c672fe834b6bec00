package workload_test

import (
	"context"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/internal/oracle/heap"
)

func BenchmarkSeveral(b *testing.B) {
	queens := func(workers int) func() int64 {
		return func() int64 { return int64(lo.Must(workload.WalkQueens(b.Context(), 13, workers))) }
	}
	b.Run("AllQueensAgainstPlainGo", func(b *testing.B) {
		ratio(b, "solution", queens(1), func() int64 { return int64(workload.PlainQueens(13)) })
	})
	b.Run("AllQueensOneWorkerAgainstTwo", func(b *testing.B) { ratio(b, "solution", queens(1), queens(2)) })
	k := workload.StandardKnapsack()
	nodes := func(keep int) func() int64 {
		return func() int64 { return lo.Must(k.Packings(b.Context(), keep)).Nodes }
	}
	b.Run("HundredBestAgainstTheBest", func(b *testing.B) { ratio(b, "node", nodes(100), nodes(1)) })
}

func TestAllWalkAllocatesForSolutionsAndNotForNodes(t *testing.T) {
	const solutions, nodes = 724, 35_538
	allocations := heap.Allocations(t, func() {
		count, err := workload.WalkQueens(context.Background(), 10, 1)
		require.NoError(t, err)
		require.Equal(t, solutions, count)
	})
	assert.Less(t, allocations, 8.0*solutions, "of %d nodes", nodes)
}

func TestTheHundredBestPackingsBeginWithTheOptimum(t *testing.T) {
	k := workload.StandardKnapsack()
	out, err := k.Packings(t.Context(), 100)
	require.NoError(t, err)
	assert.Equal(t, k.Plain().Value, out.Cost)
	assert.Len(t, lo.Uniq(out.Solutions()), 100)
}
