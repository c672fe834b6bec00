package backend_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func keepsOrder[C backend.Number](t *testing.T, numbers *rapid.Generator[C]) {
	proptest.Check(t, 200, func(t *rapid.T) {
		a, b := numbers.Draw(t, "a"), numbers.Draw(t, "b")
		for d, want := range map[backend.Direction]int{backend.Minimize: cmp.Compare(a, b), backend.Maximize: cmp.Compare(b, a)} {
			require.Equal(t, want, cmp.Compare(backend.CostOf(a, d), backend.CostOf(b, d)))
			require.Zero(t, cmp.Compare(a, backend.NumberOf[C](backend.CostOf(a, d), d)))
		}
	})
}

func TestTheBetterNumberHasTheLowerCost(t *testing.T) {
	keepsOrder(t, rapid.Int8())
	keepsOrder(t, rapid.Int64())
	keepsOrder(t, rapid.Uint16())
	keepsOrder(t, rapid.Uint64())
	keepsOrder(t, rapid.Float32())
	keepsOrder(t, rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1)})))
}
