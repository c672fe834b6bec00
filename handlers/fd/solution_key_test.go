package fd_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/logic"
)

// A search makes a key of a solution to see whether it changes. That must not read the
// variables, which other searches write to.
func TestTheKeyOfASolutionHasNothingOfItsModel(t *testing.T) {
	allocations := func(variables int) float64 {
		xs, found := fd.Ints(variables, 0, 1), logic.Var[fd.Solution]()
		search := bb.Search[fd.Solution, int]{Solution: found, Cost: fd.Solution.Cost}
		out, err := search.Minimize(t.Context(), fd.Minimize(xs[0], found, fd.Branching{Vars: xs}))
		require.NoError(t, err)
		return heap.Allocations(t, func() { lo.Must(logic.Val(out.Solution).Key(nil)) })
	}
	assert.LessOrEqual(t, allocations(500), allocations(1)+2)
}
