package workload_test

import (
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/internal/format/points"
	"github.com/ramify/ramify/internal/oracle/heap"
)

// Most of these are the model's own goals, at seven for each node that has two children.
func TestAllocationsOfTheNearestNeighbourAsAGoal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	set := lo.Times(20000, func(int) points.Point { return points.Point{X: 1e4 * random.Float64(), Y: 1e4 * random.Float64()} })
	w := workload.NewNearest(set, 200)
	allocations := heap.Allocations(t, func() {
		sum, err := w.Goals(t.Context())
		require.NoError(t, err)
		assert.Equal(t, w.Plain(), sum)
	})
	assert.Less(t, allocations/float64(len(w.Targets)), 180.0)
}
