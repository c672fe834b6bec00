package history_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

func TestAStandingCoversThoseOfItsRoundWithNoMoreLeft(t *testing.T) {
	round := history.NewRound()
	two := history.Left(2).And(round)
	assert.True(t, two.Covers(two))
	assert.True(t, two.Covers(history.Left(1).And(round)))
	assert.False(t, two.Covers(history.Left(3).And(round)))
	assert.False(t, two.Covers(history.Left(1).And(history.NewRound())))
	assert.False(t, two.Covers(history.Left(1)))
}

func TestRoundIsTheInnermost(t *testing.T) {
	inner, outer := history.NewRound(), history.NewRound()
	rounds := map[history.Round]string{{}: "none", inner.Round(): "inner", outer.Round(): "outer"}
	assert.Equal(t, "inner", rounds[history.Left(1).And(inner).And(outer).Round()])
	assert.Equal(t, "none", rounds[history.Left(1).Round()])
}

func TestWithStandingGathersTheLimitsAroundIt(t *testing.T) {
	seen := logic.Var[history.Standing]()
	ask := history.WithStanding(func(s history.Standing) logic.Goal { return logic.Eq(seen, logic.Val(s)) })
	limit := func(left int, g logic.Goal) logic.Goal {
		return logic.Intercept(g, func(c history.Comparison) logic.Goal { return c.Within(history.Left(left)) })
	}
	found, err := findall.All(t.Context(), seen, logic.Disj(ask, limit(5, limit(2, ask))))
	require.NoError(t, err)
	require.Len(t, found, 2)
	assert.True(t, found[0].IsZero())
	assert.Equal(t, history.Left(2).And(history.Left(5)), found[1])

	_, err = findall.Count(t.Context(), history.WithStanding(nil))
	require.ErrorIs(t, err, logic.ErrMisuse)
}

func TestVaryingIsUnrepeatable(t *testing.T) {
	n, err := findall.Count(t.Context(), logic.Intercept(logic.ShiftOr(history.Varying{}, logic.Fail()), func(e history.Unrepeatable) logic.Goal {
		e.Unrepeatable()
		return logic.True()
	}))
	require.NoError(t, err)
	assert.EqualValues(t, 1, n)
}
