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
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func TestWhatACutoffLeavesOutIsInTheBoundAndIsSearchedUnderAStricterGap(t *testing.T) {
	file := scratch(t)
	proptest.Check(t, 200, func(t *rapid.T) {
		require.NoError(t, os.RemoveAll(file))
		d := direction[int]{rapid.Bool().Draw(t, "maximize")}
		root := d.drawTree(t, rapid.IntRange(-40, 40), "n", 4)
		want, feasible := d.optimum(root)
		// The model's bounds say nothing, and it leaves out all that the cutoff allows.
		loose := lo.Ternary(d.maximize, 1000, -1000)
		var visit func(*bb.Walk[solution[int], int], *node[int])
		visit = func(w *bb.Walk[solution[int], int], n *node[int]) {
			best, solvable := d.optimum(n)
			if cutoff, found := w.Cutoff(); !solvable || found && !d.better(best.Cost, cutoff) {
				return
			}
			if len(n.children) == 0 {
				w.Found(best)
			}
			for _, child := range n.children {
				for range w.Branch(loose) {
					visit(w, child)
				}
			}
		}
		s := bb.Search[solution[int], int]{Cost: costOf[int], Checkpoint: bb.Checkpoint{File: file, ID: "tree"}}
		for leg := 0; ; leg++ {
			require.Less(t, leg, 1000, "no progress")
			if drawLeg(t, &s, leg); leg < 6 {
				s.Order = bb.Order(rapid.IntRange(0, int(bb.Restarts)).Draw(t, "any order"))
			}
			got, err := lo.Ternary(d.maximize, s.MaximizeWalk, s.MinimizeWalk)(t.Context(), func(w *bb.Walk[solution[int], int]) { visit(w, root) })
			require.NoError(t, err)
			require.False(t, feasible && got.Bounded && d.better(want.Cost, got.Bound), "the optimum %v beats %+v", want.Cost, got)
			switch got.Reason {
			case bb.WithinGap:
				require.InDelta(t, got.Cost, got.Bound, float64(s.AbsoluteGap))
			case bb.Finished:
				require.Equal(t, lo.T2(feasible, want.Cost), lo.T2(got.Found(), got.Cost))
				return
			}
		}
	})
}

func TestTheCutoffIsTheEdgeOfTheGap(t *testing.T) {
	for _, c := range []struct {
		best, absolute int
		relative       float64
		want           int
	}{{100, 0, 0, 100}, {100, 3, 0, 97}, {109, 3, 0.1, 99}, {-100, 0, 0.1, -110}, {5, 0, 0.1, 5}, {math.MinInt + 1, 5, 0, math.MinInt + 1}} {
		s, _ := costs[int]()
		s.WarmStart, s.AbsoluteGap, s.RelativeGap = []int{c.best}, c.absolute, c.relative
		got := c.best // if the root is itself within the gap
		out := lo.Must(s.MinimizeWalk(t.Context(), func(w *bb.Walk[int, int]) { got, _ = w.Cutoff() }))
		assert.Equal(t, c.want, got, c)
		assert.False(t, out.Bounded && out.Bound > c.want, c)
	}
}
