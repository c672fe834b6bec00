package bb_test

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// A plan is a node with true bounds. Its numbers are ranks, from 0 for the best
// cost of a type to lastRank for the worst.
type plan struct {
	Bound, Least int
	Solution     bool
	Calls        int // a bit for each of Bound, Best and Decide
	Children     []plan
}

const lastRank = 60

func drawPlan(t *rapid.T, depth int) plan {
	p := plan{Least: lastRank, Calls: rapid.IntRange(0, 7).Draw(t, "calls")}
	if depth == 0 || rapid.IntRange(0, 5).Draw(t, "leaf") == 5 {
		p.Solution, p.Least = true, lastRank-rapid.IntRange(0, lastRank).Draw(t, "rank")
	} else {
		p.Children = lo.Times(rapid.IntRange(2, 3).Draw(t, "children"), func(int) plan { return drawPlan(t, depth-1) })
		p.Least = leastOf(p.Children)
	}
	p.Bound = max(0, p.Least-rapid.IntRange(0, 20).Draw(t, "slack"))
	return p
}

func leastOf(plans []plan) int {
	return lo.Min(lo.Map(plans, func(p plan, _ int) int { return p.Least }))
}

func followPlan[C bb.Number](w *bb.Walk[int, C], p plan, cost func(int) C, better func(a, b C) bool, turns func() int) {
	children := p.Children
	if p.Calls&1 != 0 && len(children) > 0 {
		first := w.Decide(turns) % len(children)
		children = slices.Concat(children[first:], children[:first])
	}
	for i, child := range children {
		if p.Calls&2 != 0 && !w.Bound(cost(max(0, leastOf(children[i:])-3))) {
			return
		}
		if p.Calls&4 != 0 {
			if best, found := w.Best(); found && !better(cost(child.Bound), best) {
				continue
			}
		}
		if child.Solution && child.Calls&1 != 0 {
			w.Found(child.Least)
			continue
		}
		for range w.Branch(cost(child.Bound)) {
			followPlan(w, child, cost, better, turns)
		}
	}
	if p.Solution {
		w.Found(p.Least)
	}
}

// inPieces searches several recursions in legs, each with its own settings.
func inPieces[C bb.Number](t *testing.T, costOfRank func(int) C) {
	dir := t.TempDir()
	proptest.Check(t, 40, func(rt *rapid.T) {
		maximize, x := rapid.Bool().Draw(rt, "maximize"), logic.Var[int]()
		cost := func(rank int) C { return costOfRank(lo.Ternary(maximize, lastRank-rank, rank)) }
		better := func(a, b C) bool { return lo.Ternary(maximize, a > b, a < b) }
		plans := lo.Times(rapid.IntRange(1, 3).Draw(rt, "recursions"), func(int) plan { return drawPlan(rt, 3) })
		goal := func(p plan) logic.Goal {
			return bb.Recursive(x, func(w *bb.Walk[int, C]) {
				followPlan(w, p, cost, better, func() int { return time.Now().Nanosecond() / 16 })
			})
		}
		g := logic.Each(plans, goal)
		if rapid.Bool().Draw(rt, "under a Tree") {
			g = bb.Tree[int, C]{
				Bound:  func(n int) C { return cost(lo.NthOr(append([]plan{{}}, plans...), n, plan{}).Bound) },
				Branch: func(n int, children []int) []int { return lo.Ternary(n == 0, lo.RangeFrom(1, len(plans)), children) },
				Leaf:   func(n int) logic.Goal { return goal(plans[n-1]) },
			}.From(0)
		}
		want := cost(leastOf(plans))
		s := bb.Search[int, C]{Solution: x, Cost: cost}
		s.Checkpoint = bb.Checkpoint{File: filepath.Join(dir, time.Now().Format("150405.000000000")), ID: "plans"}
		for legs := rapid.IntRange(0, 4).Draw(rt, "legs"); legs >= 0; legs-- {
			s.Order, s.Workers = bb.Order(rapid.IntRange(0, 2).Draw(rt, "order")), rapid.IntRange(1, 3).Draw(rt, "workers")
			s.MaxNodes, s.AbsoluteGap, s.StopAtFirst = 0, 0, false
			if legs > 0 {
				s.MaxNodes, s.StopAtFirst = rapid.Int64Range(0, 12).Draw(rt, "nodes"), rapid.Bool().Draw(rt, "first")
				s.AbsoluteGap = C(rapid.SampledFrom([]int{0, 8, 30}).Draw(rt, "gap"))
			}
			out, err := lo.Ternary(maximize, s.Maximize, s.Minimize)(t.Context(), g)
			require.NoError(rt, err)
			require.False(rt, out.Bounded && better(want, out.Bound), "a false bound: %+v", out)
			if out.Status == bb.Optimal || legs == 0 {
				require.Equal(rt, lo.T2(bb.Optimal, want), lo.T2(out.Status, out.Cost))
			}
			if out.Reason == bb.WithinGap {
				require.True(rt, out.Bounded)
				require.LessOrEqual(rt, math.Abs(float64(out.Cost)-float64(out.Bound)), float64(s.AbsoluteGap))
			}
		}
	})
}

func TestWalksInPiecesFindTheOptimum(t *testing.T) {
	t.Run("int", func(t *testing.T) { inPieces(t, func(rank int) int { return rank - 30 }) })
	t.Run("uint8", func(t *testing.T) {
		inPieces(t, func(rank int) uint8 { return lo.Ternary(rank == lastRank, math.MaxUint8, uint8(rank)) })
	})
	t.Run("float32", func(t *testing.T) {
		inPieces(t, func(rank int) float32 {
			if rank%lastRank == 0 {
				return float32(math.Inf(rank - 1))
			}
			return float32(rank-30) / 2
		})
	})
}

func TestAWalkWithAGapAndACheckpointKeepsItsBound(t *testing.T) {
	s := lowest
	s.AbsoluteGap, s.Checkpoint = 5, bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "leaves"}
	root := func(w *walk) { leaves(w, 100, 99, 98, 97) }
	out, err := s.MinimizeWalk(t.Context(), root)
	require.NoError(t, err)
	assert.Equal(t, lo.T3(bb.WithinGap, 97, true), lo.T3(out.Reason, out.Bound, out.Bounded))
	s.AbsoluteGap = 0
	out, err = s.MinimizeWalk(t.Context(), root)
	require.NoError(t, err)
	assert.Equal(t, lo.T2(bb.Optimal, 97), lo.T2(out.Status, out.Cost))
}

func TestAWalkWhoseSolutionsChangePlaces(t *testing.T) {
	s := lowest
	s.MaxNodes, s.Checkpoint = 1, bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "solutions"}
	inOrder := func(costs ...int) func(*walk) {
		return func(w *walk) {
			w.Found(9)
			for i, cost := range costs {
				if i == 1 {
					leaves(w, 20)
				}
				w.Found(cost)
			}
		}
	}
	_, err := s.MinimizeWalk(t.Context(), inOrder(9, 1, 5))
	require.NoError(t, err)
	s.MaxNodes = 0
	out, err := s.MinimizeWalk(t.Context(), inOrder(1, 9, 5))
	assert.ErrorIs(t, err, logic.ErrReplay)
	assert.NotEqual(t, bb.Optimal, out.Status)
}

func TestACancelledWalkDoesNotWaitForSlowBounds(t *testing.T) {
	const depth, width = 20, 100
	ctx, cancel := context.WithCancel(t.Context())
	slow, late := true, 0
	var down func(w *walk, level int)
	down = func(w *walk, level int) {
		if level == depth {
			cancel()
			return
		}
		for i := range width {
			if slow && ctx.Err() != nil {
				late++
				time.Sleep(time.Millisecond)
			}
			for range w.Branch(1) {
				if i == 0 {
					down(w, level+1)
				} else {
					w.Found(2 + level*width + width - i)
				}
			}
		}
	}
	s := lowest
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "slow"}
	root := func(w *walk) { down(w, 0) }
	out, err := s.MinimizeWalk(ctx, root)
	require.NoError(t, err)
	assert.Equal(t, bb.Canceled, out.Reason)
	assert.Less(t, late, depth*width/2)
	slow = false
	out, err = s.MinimizeWalk(t.Context(), root)
	require.NoError(t, err)
	assert.Equal(t, lo.T2(bb.Optimal, 3), lo.T2(out.Status, out.Cost))
}

func TestACancelledDeepWalkHasATrueBound(t *testing.T) {
	const depth = 20_000
	ctx, cancel := context.WithCancel(t.Context())
	var down func(w *walk, level int)
	down = func(w *walk, level int) {
		if level == depth {
			cancel()
			time.Sleep(20 * time.Millisecond) // for the search to hear of it
			return
		}
		for range w.Branch(1) {
			down(w, level+1)
		}
		leaves(w, 7+max(level-depth/2, depth/2-level))
	}
	out, err := lowest.MinimizeWalk(ctx, func(w *walk) {
		for range w.Branch(1) {
			down(w, 0)
		}
	})
	require.NoError(t, err)
	assert.NotEqual(t, bb.Infeasible, out.Status)
	assert.False(t, out.Bounded && out.Bound > 7, "%+v", out)
}

// Each child is where the run that offered it had it, but the best is never offered.
func TestAWalkWhoseChildrenChangePlacesBetweenItsBounds(t *testing.T) {
	s, runs := lowest, 0
	s.Solution = logic.Var[int]()
	_, err := s.Minimize(t.Context(), cut.Scope(bb.Recursive(s.Solution, func(w *walk) {
		runs++
		for _, cost := range lo.Ternary(runs <= 3, []int{9, 1}, []int{1, 9}) {
			if !w.Bound(0) {
				return
			}
			leaves(w, cost)
		}
	})))
	assert.ErrorIs(t, err, logic.ErrReplay)
}
