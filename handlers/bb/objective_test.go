package bb_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

// This file has what a model can learn of the search around it.

func TestAGoalIsToldTheObjective(t *testing.T) {
	s, x := costs[int]()
	s.Cost = func(n int) int { return 10 * n }
	var told []bb.Objective[int, int]
	g := bb.WithObjective(func(o bb.Objective[int, int], known bool) logic.Goal {
		if known {
			told = append(told, o)
		}
		return is(x, 1)
	})
	downwards := bb.Best(x, g, s.Cost, func(a, b int) int { return b - a }, x)
	for name, c := range map[string]struct {
		run      func()
		maximize bool
	}{
		"Minimize": {func() { lo.Must(s.Minimize(t.Context(), g)) }, false},
		"Maximize": {func() { lo.Must(s.Maximize(t.Context(), g)) }, true},
		"Best":     {func() { lo.Must(findall.Count(t.Context(), downwards)) }, true},
	} {
		told = nil
		c.run()
		require.NotEmpty(t, told, name)
		assert.Equal(t, c.maximize, told[0].Maximize, name)
		assert.Equal(t, 70, told[0].Cost(7), name)
		assert.Nil(t, told[0].Candidate, name)
	}
	_, err := s.Minimize(t.Context(), bb.WithObjective[int, int](nil))
	assert.ErrorIs(t, err, logic.ErrMisuse)
}

func TestAWalkIsToldTheDirection(t *testing.T) {
	var maximizes, known bool
	root := func(w *walk) { maximizes, known = w.Maximizes() }
	lo.Must(lowest.MaximizeWalk(t.Context(), root))
	assert.True(t, known && maximizes)
	lo.Must(lowest.MinimizeWalk(t.Context(), root))
	assert.True(t, known && !maximizes)
	for _, err := range lowest.AllWalk(t.Context(), root) {
		require.NoError(t, err)
	}
	assert.False(t, known, "a list of all solutions has no direction")
}

func TestAWalkSeesTheIncumbent(t *testing.T) {
	var seen []int
	lo.Must(lowest.MinimizeWalk(t.Context(), func(w *walk) {
		seen = nil
		for _, cost := range []int{5, 3, 4, 1} {
			for range w.Branch(0) {
				seen = append(seen, w.Decide(func() int {
					best, found := w.Incumbent()
					return lo.Ternary(found, best, -1)
				}))
				w.Found(cost)
			}
		}
	}))
	assert.Equal(t, []int{-1, 5, 3, 3}, seen)
}
