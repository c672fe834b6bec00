package composition

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

// A trial is a goal, and what brute force knows of it.
type trial struct {
	problem
	t    *rapid.T
	goal logic.Goal
	// A search must do as well as each promised solution, and may report only
	// the permitted. These are the same, except where try says.
	promised, permitted []trip
	// selects says that a handler picks one of several that tie, and may pick any.
	selects bool
	// saves says that pruning may keep a handler from meeting a limit, and so save its answers.
	saves bool
	wish  wish
	file  string
	tally *tally
}

// A tally counts what has been checked.
type tally struct{ Problems, Refused, Calls, Stopped, Solutions, Bounds int }

func (tr *trial) newCall(share *backend.Share[int]) *call {
	c := &call{trial: tr, Search: bb.Search[trip, int]{Solution: tr.answer, Cost: tr.price, Keep: tr.wish.Keep, Ties: tr.wish.Ties, Share: share}}
	c.ctx, c.cancel = context.WithCancel(tr.t.Context())
	for _, set := range settings {
		set(c)
	}
	return c
}

// solve makes one call, and checks all that it reports.
func (tr *trial) solve(adjustments ...func(*call)) bb.Outcome[trip, int] {
	c := tr.newCall(nil)
	for _, adjust := range adjustments {
		adjust(c)
	}
	out, reports := c.run()
	for _, p := range reports {
		if p.Found {
			require.True(tr.t, lo.SomeBy(tr.permitted, func(t trip) bool { return tr.price(t) == p.Best }), "no solution costs %d", p.Best)
		}
		tr.checkBound(p.Bound, p.Bounded)
	}
	c.checkOutcome(out)
	c.checkKept(out)
	return out
}

// run checks what holds even of a share of the goal.
func (c *call) run() (bb.Outcome[trip, int], []bb.Progress[int]) {
	defer c.cancel()
	var found []lo.Tuple2[trip, int]
	var reports []bb.Progress[int]
	s := c.Search
	s.OnProgress = func(p bb.Progress[int]) {
		if reports = append(reports, p); c.OnProgress != nil {
			c.OnProgress(p)
		}
	}
	s.OnSolution = func(t trip, cost int) {
		if found = append(found, lo.T2(t, cost)); c.OnSolution != nil {
			c.OnSolution(t, cost)
		}
	}
	out, err := lo.Ternary(c.sign > 0, s.Minimize, s.Maximize)(c.ctx, c.goal)
	c.t.Logf("found %v, and ended with %+v", found, out)
	require.NoError(c.t, err)
	c.tally.Calls++
	if out.Reason != bb.Finished {
		c.tally.Stopped++
		require.Contains(c.t, c.mayStop, out.Reason)
	}
	if c.MaxNodes > 0 {
		require.LessOrEqual(c.t, out.Nodes, c.MaxNodes)
	}
	least := math.MaxInt
	for _, f := range found {
		c.checkSolution(f.Unpack())
		require.Less(c.t, f.A.Cost, least, "OnSolution got no improvement")
		least = f.A.Cost
	}
	if len(found) > 0 {
		require.Equal(c.t, found[len(found)-1], lo.T2(out.Solution, out.Cost))
	}
	last, _ := lo.Last(reports)
	require.True(c.t, last.Done, "there was no last report")
	require.Equal(c.t, lo.T4(out.Found(), out.Cost, out.Bounded, out.Bound), lo.T4(last.Found, last.Best, last.Bounded, last.Bound))
	lo.ForEach(reports, func(p bb.Progress[int], _ int) { c.checkEstimate(p) })
	return out, reports
}

func (c *call) checkEstimate(p bb.Progress[int]) {
	require.Equal(c.t, p.Open == 0, p.Searched == 1, "%+v", p)
	require.True(c.t, p.Searched >= 0 && p.Searched <= 1 && p.Left >= 0, "%+v", p)
	require.True(c.t, p.Estimated || p.Searched == 0 && p.Left == 0, "%+v", p)
	require.Equal(c.t, c.CountDepths, p.Depths != nil)
	if c.CountDepths && c.Neighborhood == nil {
		require.Equal(c.t, p.Nodes, lo.Sum(p.Depths.Nodes))
	}
}

func (tr *trial) checkSolution(t trip, cost int) {
	tr.tally.Solutions++
	require.True(tr.t, slices.Contains(tr.permitted, t), "%v is not among the answers %v", t, tr.permitted)
	require.Equal(tr.t, tr.price(t), cost)
}

func (tr *trial) checkBound(bound int, bounded bool) {
	if bounded && len(tr.promised) > 0 {
		tr.tally.Bounds++
		require.LessOrEqual(tr.t, tr.sign*bound, cheapest(tr.promised), "a solution beats the bound")
	}
}

func (c *call) checkOutcome(out bb.Outcome[trip, int]) {
	c.checkBound(out.Bound, out.Bounded)
	if out.Found() {
		c.checkSolution(out.Solution, out.Cost)
		require.True(c.t, !out.Bounded || c.sign*out.Bound <= out.Solution.Cost, "the solution beats the bound")
	}
	for _, warm := range c.WarmStart {
		require.True(c.t, out.Found() && out.Solution.Cost <= warm.Cost, "the warm start is lost")
	}
	switch out.Status {
	case bb.Optimal:
		require.True(c.t, out.Bounded && out.Bound == out.Cost, "an optimum is its own bound")
	case bb.Infeasible:
		require.Empty(c.t, c.promised, "infeasible")
	default:
		require.NotEqual(c.t, bb.Finished, out.Reason, "finished, and proved nothing")
	}
	if out.Reason == bb.WithinGap {
		require.True(c.t, out.Found() && out.Bounded)
		require.True(c.t, c.sign*(out.Cost-out.Bound) <= c.AbsoluteGap || out.Gap() <= c.RelativeGap, "not within the gap")
	}
}
