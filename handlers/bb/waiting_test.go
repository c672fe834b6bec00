package bb_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

func TestAWalkObeysWhatWaitsOnItsSolution(t *testing.T) {
	x := logic.Var[int]()
	walk := bb.Recursive(x, func(w *bb.Walk[int, int]) {
		for _, cost := range []int{3, 1, 2} {
			for range w.Branch(cost) {
				w.Found(cost)
			}
		}
	})
	for _, notOne := range []logic.Goal{
		logic.Dif(x, logic.Val(1)),
		logic.WhenBound(x, logic.Guard(x, func(n int) bool { return n != 1 })),
	} {
		out, err := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }}.Minimize(t.Context(), logic.Conj(notOne, walk))
		require.NoError(t, err)
		require.Equal(t, 2, out.Cost)
	}
}
