package fd_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

func TestThePreparedGoalIsRightUnderEachHandler(t *testing.T) {
	for _, layer := range harness.Layers(fd.Solution{}) {
		if layer.Traits&harness.Confines != 0 {
			continue // they merge equal answers, which Solutions never are; package composition gives them values
		}
		t.Run(layer.Name, func(t *testing.T) {
			search, goal, err := golomb(4).Prepare(t.Context())
			require.NoError(t, err)
			own := search.Solution
			search.Solution, search.Workers = logic.Var[fd.Solution](), 2
			out, err := search.Minimize(t.Context(), layer.Wrap(search.Solution, func(answer logic.Term[fd.Solution], visit logic.Goal) logic.Goal {
				return logic.Conj(visit, logic.Eq(own, answer), goal)
			}))
			require.NoError(t, err)
			require.Equal(t, []any{bb.Optimal, 6}, []any{out.Status, out.Cost})
		})
	}
}

func TestThePreparedGoalRefusesConstraintsBesideIt(t *testing.T) {
	p := golomb(4)
	search, goal, err := p.Prepare(t.Context())
	require.NoError(t, err)
	longer := fd.Ge(p.Objectives[0].Var, 7)
	for _, g := range []logic.Goal{logic.Conj(longer, goal), logic.Conj(goal, longer)} {
		out, err := search.Minimize(t.Context(), g)
		require.ErrorIs(t, err, logic.ErrMisuse)
		require.False(t, out.Found())
	}
}
