package bb_test

import (
	"math"
	"os"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func TestAKnownBoundHoldsInEachLegAndIsNoPartOfAPath(t *testing.T) {
	file := scratch(t)
	proptest.Check(t, 200, func(t *rapid.T) {
		require.NoError(t, os.RemoveAll(file))
		d, m := direction[int]{rapid.Bool().Draw(t, "maximize")}, newModel[int]()
		root := d.drawTree(t, rapid.IntRange(-40, 40), "n", 4)
		want, feasible := d.optimum(root)
		g := m.goal(rapid.SampledFrom(forms).Draw(t, "form"), root)
		s := bb.Search[solution[int], int]{Solution: m.found, Cost: costOf[int], Checkpoint: bb.Checkpoint{File: file, ID: "tree"}}
		for leg := 0; ; leg++ {
			require.Less(t, leg, 1000, "no progress")
			drawLeg(t, &s, leg)
			if s.KnownBound = nil; leg < 6 {
				s.Order = bb.Order(rapid.IntRange(0, int(bb.Restarts)).Draw(t, "any order"))
			}
			if slack := rapid.IntRange(-1, 3).Draw(t, "slack, or -1 for no bound"); slack >= 0 {
				s.KnownBound = lo.ToPtr(want.Cost + lo.Ternary(d.maximize, slack, -slack))
			}
			got, err := d.run(t.Context(), s, g)
			require.NoError(t, err)
			require.False(t, feasible && got.Bounded && d.better(want.Cost, got.Bound), "the optimum %v beats %+v", want.Cost, got)
			if s.KnownBound != nil && got.Status != bb.Infeasible {
				require.True(t, got.Bounded && !d.better(got.Bound, *s.KnownBound), "%+v is weaker than %d", got, *s.KnownBound)
			}
			if got.Reason == bb.Finished {
				require.Equal(t, lo.T2(feasible, want.Cost), lo.T2(got.Found(), got.Cost))
				return
			}
		}
	})
}

func TestAKnownBoundHoldsBeforeTheFirstNode(t *testing.T) {
	s, x := costs[int]()
	s.KnownBound = lo.ToPtr(7)
	g, stopped := fan(x, 9, 8, 7), bb.Outcome[int, int]{Bound: 7, Bounded: true, Reason: bb.Canceled}
	assert.Equal(t, stopped, lo.Must(s.Minimize(expired(t), g)))

	s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}}
	assert.Equal(t, stopped, lo.Must(s.Minimize(expired(t), g)))

	s.Share, s.WarmStart = nil, []int{7}
	assert.Equal(t, bb.Optimal, lo.Must(s.Minimize(expired(t), g)).Status)
}

func TestASolutionNearEnoughToTheKnownBoundEndsTheSearch(t *testing.T) {
	for gap, want := range []bb.Outcome[int, int]{
		{Solution: 7, Cost: 7, Bound: 7, Bounded: true, Status: bb.Optimal, Reason: bb.Finished, Nodes: 2},
		{Solution: 8, Cost: 8, Bound: 7, Bounded: true, Status: bb.Feasible, Reason: bb.WithinGap, Nodes: 1},
	} {
		s, x := costs[int]()
		s.KnownBound, s.AbsoluteGap = lo.ToPtr(7), gap
		g := logic.Each([]int{8, 7, 9, 9}, func(cost int) logic.Goal { return offer(x, 0, cost) })
		assert.Equal(t, want, lo.Must(s.Minimize(t.Context(), g)))
	}
}

func TestAKnownBoundIsANumber(t *testing.T) {
	s, _ := costs[float64]()
	s.KnownBound = lo.ToPtr(math.NaN())
	_, err := s.Minimize(t.Context(), logic.Fail())
	assert.ErrorIs(t, err, logic.ErrMisuse)
}
