package composition

import (
	"context"
	"os"
	"slices"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
)

// A wish is which solutions all the calls of a trial keep.
type wish struct {
	Keep int
	Ties bool
}

var wishes = []wish{{}, {Keep: 2}, {}, {Ties: true}, {}, {Keep: 3, Ties: true}, {}, {Keep: 5}, {}}

func (w wish) several() bool { return w != wish{} }

func costsOf(trips []trip) []int { return lo.Map(trips, func(t trip, _ int) int { return t.Cost }) }

// best returns those of some trips that the wish is for, and whether they are enough to prune by.
func (w wish) best(trips []trip) ([]trip, bool) {
	trips, n := lo.Uniq(trips), max(w.Keep, 1)
	slices.SortStableFunc(trips, func(a, b trip) int { return a.Cost - b.Cost })
	return lo.Filter(trips, func(t trip, i int) bool { return i < n || w.Ties && t.Cost == trips[n-1].Cost }), len(trips) >= n
}

func (c *call) checkKept(out bb.Outcome[trip, int]) {
	kept := out.Solutions()
	require.Equal(c.t, out.Solution, lo.FirstOrEmpty(kept))
	lo.ForEach(kept, func(t trip, _ int) { c.checkSolution(t, c.price(t)) })
	best, _ := c.wish.best(kept)
	require.True(c.t, slices.Equal(best, kept), "%v has one twice, out of order or unwanted", kept)
	c.checkNoneMissing(kept, c.WarmStart, 0)
	switch {
	case out.Status == bb.Optimal:
		c.checkNoneMissing(kept, c.promised, 0)
	case out.Reason == bb.WithinGap && c.RelativeGap == 0:
		c.checkNoneMissing(kept, c.promised, c.AbsoluteGap)
	}
}

// checkNoneMissing looks among some trips for one that belongs with those kept, by more than a gap.
func (tr *trial) checkNoneMissing(kept, trips []trip, gap int) {
	kept, full := tr.wish.best(kept)
	last := lo.LastOrEmpty(kept).Cost
	for _, t := range trips {
		if !full || t.Cost+gap < last || tr.wish.Ties && t.Cost+gap == last {
			has := slices.Contains(kept, t) || tr.selects && slices.Contains(costsOf(kept), t.Cost)
			require.True(tr.t, has, "%v is missing from %v", t, kept)
		}
	}
}

// listed takes every solution from All, which is stopped and resumed a few times.
func listed(tr *trial) {
	require.NoError(tr.t, os.RemoveAll(tr.file))
	var got []trip
	stops := rapid.IntRange(0, 3).Draw(tr.t, "stops")
	for left := stops; left >= 0; left-- {
		c, room := tr.newCall(nil), -1
		if stops > 0 {
			c.Checkpoint = bb.Checkpoint{File: tr.file, ID: "test"}
		}
		if left > 0 {
			c.MaxNodes, room = oneOf[int64](c, "MaxNodes", 0, 2, 0, 5, 9), oneOf(c, "room", 1, 2, 4)
		}
		got = append(got, c.list(room, oneOf(c, "cancel", false, true))...)
	}
	require.Subset(tr.t, tr.permitted, got)
	switch {
	case tr.selects && tr.saves:
		// Best prunes even under All. So it may give more than was promised, but nothing worse in its place.
		want, costs := slices.Sorted(slices.Values(costsOf(tr.promised))), slices.Sorted(slices.Values(costsOf(got)))
		require.GreaterOrEqual(tr.t, len(costs), len(want))
		for i := range want {
			require.LessOrEqual(tr.t, costs[i], want[i])
		}
	case tr.selects:
		require.ElementsMatch(tr.t, costsOf(tr.promised), costsOf(got))
	default:
		require.ElementsMatch(tr.t, tr.promised, got)
	}
}

// list reads until it has no room, and then cancels the search or leaves its loop.
func (c *call) list(room int, cancel bool) (got []trip) {
	defer c.cancel()
	c.tally.Calls++
	for t, err := range c.All(c.ctx, c.goal) {
		if err != nil {
			c.tally.Stopped++
			require.ErrorIs(c.t, err, bb.ErrIncomplete)
			require.True(c.t, c.MaxNodes > 0 || context.Cause(c.ctx) != nil, "nothing stopped it")
			continue
		}
		if got = append(got, t); len(got) == room {
			if !cancel {
				break
			}
			c.cancel()
		}
	}
	return got
}
