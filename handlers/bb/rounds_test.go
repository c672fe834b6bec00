package bb_test

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

func TestRoundsAgreeWithDynamicProgramming(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for _, order := range inRounds {
			for _, i := range lo.Ternary(testing.Short(), []uint64{1, 7}, lo.RangeFrom[uint64](0, 8)) {
				k, s := newSack(13, seed+i+i/2), sackSearch{Order: order, Workers: 1 + 2*int(i&1), Seed: i}
				if i&2 != 0 {
					k.dominance = k.byResources()
				}
				if i&4 != 0 {
					s.Neighborhood, s.NeighborhoodNodes = k.near(f), 40
				}
				s.ProgressEvery, s.OnProgress = 200*time.Microsecond, func(p bb.Progress[int]) {
					if p.Bounded && k.sign*p.Bound < k.sign*k.optimum() {
						t.Errorf("%v: a false bound, %d", order, p.Bound)
					}
				}
				require.Greater(t, k.prove(t, s, f).Nodes, int64(128))
			}
		}
	})
}

func TestTheBoundOfRoundsNeverWeakens(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		k := newSack(11, seed)
		for _, order := range inRounds {
			var bounds []int
			for s := (sackSearch{Order: order, MaxNodes: 2}); ; s.MaxNodes += 1 + s.MaxNodes/4 {
				out := k.solve(t, s, f)
				require.True(t, out.Bounded)
				if bounds = append(bounds, -k.sign*out.Bound); out.Status == bb.Optimal {
					break
				}
				require.Equal(t, lo.T2(bb.NodeLimit, s.MaxNodes), lo.T2(out.Reason, out.Nodes))
			}
			require.True(t, slices.IsSorted(bounds), "%v: %v", order, bounds)
			require.Greater(t, len(lo.Uniq(bounds)), 2, order)
		}
	})
}

func TestRoundsProveThatThereIsNoSolution(t *testing.T) {
	for _, order := range inRounds {
		for _, workers := range []int{1, 3} {
			s, _ := costs[int]()
			s.Order, s.Workers = order, workers
			var leaves sync.Map
			out, err := s.Minimize(t.Context(), binary(1, 9, func(n int) logic.Goal { leaves.Store(n, n); return logic.Fail() }))
			require.NoError(t, err)
			require.Equal(t, bb.Infeasible, out.Status)
			for n := range 1 << 9 {
				require.True(t, lo.T2(leaves.Load(n)).B, "%v missed leaf %d", order, n)
			}
		}
	}
}

// binary is a tree whose bounds are all 0. The bits of a leaf's number say which children lead to it.
func binary(root, depth int, leaf func(n int) logic.Goal) logic.Goal {
	return bb.Tree[int, int]{
		Bound: func(int) int { return 0 },
		Branch: func(n int, children []int) []int {
			return lo.Ternary(n >= 1<<depth, children, append(children, 2*n, 2*n+1))
		},
		Leaf: func(n int) logic.Goal { return leaf(n - 1<<depth) },
	}.From(root)
}

// blind is binary in the form f. A leaf is a dead end, or a solution of cost 1.
func blind(f form, depth int, x logic.Term[int], atLeaf func(n int) (solved bool)) logic.Goal {
	leaf := func(n int) logic.Goal {
		return logic.Delay(func() logic.Goal { return lo.Ternary(atLeaf(n), is(x, 1), logic.Fail()) })
	}
	var recur func(w *walk, n int)
	recur = func(w *walk, n int) {
		if n >= 1<<depth {
			if atLeaf(n - 1<<depth) {
				w.Found(1)
			}
			return
		}
		for child := range 2 {
			for range w.Branch(0) {
				recur(w, 2*n+child)
			}
		}
	}
	var from func(n int) logic.Goal
	from = func(n int) logic.Goal {
		if n >= 1<<depth {
			return logic.Conj(bb.Bound(0), leaf(n-1<<depth))
		}
		return logic.Conj(bb.Bound(0), logic.Range(2*n, 2*n+2, from))
	}
	return map[form]logic.Goal{
		asTree:        binary(1, depth, leaf),
		asTreeInConj:  logic.Conj(binary(1, depth, leaf), logic.Delay(logic.True)),
		asWalk:        bb.Recursive(x, func(w *walk) { w.Repeatable(); recur(w, 1) }),
		asCombinators: from(1),
	}[f]
}

var blindForms = []form{asTree, asTreeInConj, asWalk, asCombinators}

// leavesMet returns the leaves of a blind tree as s meets them.
func leavesMet(t *testing.T, s bb.Search[int, int], f form, depth int) (met []int) {
	s.Solution, s.Cost = logic.Var[int](), identity[int]
	out, err := s.Minimize(t.Context(), blind(f, depth, s.Solution, func(n int) bool { met = append(met, n); return false }))
	require.NoError(t, err)
	require.Equal(t, bb.Infeasible, out.Status)
	return met
}

// In a layer of equals the first are kept, so each round meets the leaves from 0 up to its width.
func upTo(widths ...int) []int {
	return lo.FlatMap(widths, func(width, _ int) []int { return lo.Range(width) })
}

func TestABeamsWidthDoubles(t *testing.T) {
	require.Equal(t, upTo(1, 2, 4, 8, 16, 32, 64, 128), leavesMet(t, bb.Search[int, int]{Order: bb.Beam}, asTree, 7))
	// Where a node waits as a subtree, a dead end takes no room.
	for _, f := range blindForms[1:] {
		require.Equal(t, upTo(2, 4, 8, 16, 32, 64, 128), leavesMet(t, bb.Search[int, int]{Order: bb.Beam}, f, 7), f)
	}
}

func TestMaxQueueEndsTheDoublingButNotTheSearch(t *testing.T) {
	require.Equal(t, upTo(1, 2, 4, 6, 128), leavesMet(t, bb.Search[int, int]{Order: bb.Beam, MaxQueue: 6}, asTree, 7))
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		k := newSack(14, seed)
		k.dominance = k.byResources()
		for _, workers := range []int{1, 3} {
			k.prove(t, sackSearch{Order: bb.Beam, MaxQueue: 5, Workers: workers}, f)
		}
	})
}

func TestDominatedNodesLeaveTheLayer(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		// With equal wares, a depth has 2^depth nodes, of which depth+1 differ.
		k := newSack(30, seed)
		k.wares, k.capacity = slices.Repeat([]ware{{10, 10}}, 30), 155
		k.dominance = k.byResources()
		k.prove(t, sackSearch{Order: bb.Beam, MaxNodes: 4000}, f)
		k.dominance = nil
		require.Equal(t, bb.Feasible, k.solve(t, sackSearch{Order: bb.Beam, MaxNodes: 4000}, f).Status)
	})
}

func TestAGuideDecidesWhatABeamKeeps(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		const wanted = 0b1001000110
		k, s := newSack(12, seed), sackSearch{Order: bb.Beam, StopAtFirst: true}
		require.NotEqual(t, uint64(wanted), k.solve(t, s, f).Solution.Taken)
		k.guide = func(l load) float64 { return float64(-k.sign * bits.OnesCount64((l.Taken^wanted)&(1<<l.Next-1))) }
		require.Equal(t, uint64(wanted), k.solve(t, s, f).Solution.Taken)
		for _, order := range allOrders {
			k.prove(t, sackSearch{Order: order}, f)
		}
		for _, odd := range []float64{math.NaN(), math.Inf(1), -math.MaxFloat64} {
			k.guide = func(l load) float64 { return lo.Ternary(l.Taken%3 == 0, odd, 0) }
			k.prove(t, sackSearch{Order: bb.Beam}, f)
		}
	})
}

func TestWorkersShareAWideLayer(t *testing.T) {
	for i, f := range []form{asTree, asTree, asWalk} {
		k := newSack(lo.Ternary(f == asTree, 15+9*i, 12), uint64(i))
		if k.loose = true; i == 1 {
			k.dominance = k.byPartialOrder()
		}
		var inside atomic.Int32
		var overlapped atomic.Bool
		k.expanding = func(l load) {
			if l.Next >= 10 && l.Weight%8 == 0 && !overlapped.Load() {
				if inside.Add(1) > 1 {
					overlapped.Store(true)
				}
				time.Sleep(20 * time.Microsecond)
				inside.Add(-1)
			}
		}
		k.prove(t, sackSearch{Order: bb.Beam, Workers: 3}, f)
		require.True(t, overlapped.Load(), f)
	}
}

func TestDiscrepancyTrustsTheFirstChildren(t *testing.T) {
	for _, f := range blindForms {
		met := leavesMet(t, bb.Search[int, int]{Order: bb.Discrepancy}, f, 5)
		require.Equal(t, []int{0, 0, 1, 2, 4, 8, 16, 0}, met[:8], f)

		const depth = 30
		for order, found := range map[bb.Order]bool{bb.DepthFirst: false, bb.Discrepancy: true} {
			s, x := costs[int]()
			s.Order, s.MaxNodes, s.StopAtFirst = order, 2*depth*depth, true
			out, err := s.Minimize(t.Context(), blind(f, depth, x, func(n int) bool { return n == 1<<(depth-1) }))
			require.NoError(t, err)
			require.Equal(t, found, out.Found(), f, order)
		}
	}
}

func TestRestartsAreCompleteAndFollowTheirSeed(t *testing.T) {
	for _, f := range blindForms {
		s := bb.Search[int, int]{Order: bb.Restarts, Seed: 1}
		met := leavesMet(t, s, f, 9)
		require.Len(t, lo.Uniq(met), 1<<9, f)
		require.Greater(t, lo.Count(met, 0), 2, f)
		require.Equal(t, met, leavesMet(t, s, f, 9), f)
		s.Seed = 2
		require.NotEqual(t, met, leavesMet(t, s, f, 9), f)
	}
}

func TestASearchInSmallPiecesEnds(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		plans := append(lo.Chunk(inRounds, 1), allOrders, []bb.Order{bb.Beam, bb.Beam, bb.Restarts, bb.DepthFirst, bb.Discrepancy})
		for i, plan := range plans {
			k := newSack(9, seed+uint64(i))
			if (int(seed)+i)%3 > 0 {
				k.dominance = k.byResources()
			}
			s, bound := sackSearch{Checkpoint: bb.Checkpoint{File: scratch(t), ID: "sack"}}, math.MaxInt
			for leg := 0; ; leg++ {
				require.Less(t, leg, 600, "%v does not end", plan)
				s.Order, s.Workers, s.MaxNodes = plan[leg%len(plan)], 1+leg%3/2, 60
				if len(plan) > 1 {
					s.MaxNodes += int64(10 * leg) // a change of order begins the round again
				}
				out := k.solve(t, s, f)
				require.LessOrEqual(t, k.sign*out.Bound, bound, "%v: the bound has weakened", plan)
				if bound = k.sign * out.Bound; out.Status == bb.Optimal {
					break
				}
			}
			require.Zero(t, k.prove(t, s, f).Nodes)
		}
	})
}

func TestWhatAGapPrunedInRoundsIsSearchedLater(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for i, order := range inRounds {
			k := newSack(12, seed)
			s := sackSearch{Order: order, AbsoluteGap: 150, Checkpoint: bb.Checkpoint{File: scratch(t), ID: "test"}}
			out := k.solve(t, s, f)
			require.Equal(t, bb.WithinGap, out.Reason)
			require.LessOrEqual(t, k.sign*(out.Bound-out.Cost), 150)
			s.AbsoluteGap, s.Order = 0, allOrders[(i+int(seed)+2)%len(allOrders)]
			k.prove(t, s, f)
		}
	})
}

// troubles runs a search whose model calls trouble at some node, in each way that that can end it.
func troubles(t *testing.T, k *sack, run func(ctx context.Context, trouble func()) (sackOutcome, error)) {
	require.PanicsWithValue(t, "trouble", func() { _, _ = run(t.Context(), func() { panic("trouble") }) })
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out, err := run(ctx, cancel)
	require.NoError(t, err)
	require.Equal(t, lo.T2(bb.Feasible, bb.Canceled), lo.T2(out.Status, out.Reason))
	k.requireTrue(t, out)
}

func after(calls int32, f func()) func(load) {
	var count atomic.Int32
	return func(load) {
		if count.Add(1) == calls {
			f()
		}
	}
}

func TestTroubleInsideABeam(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for _, workers := range []int{1, 3} {
			k, s := newSack(40, seed), sackSearch{Order: bb.Beam, Workers: workers}
			troubles(t, k, func(ctx context.Context, trouble func()) (sackOutcome, error) {
				k.expanding = after(5000, trouble)
				return k.run(ctx, s, k.goal(f))
			})
			k.expanding, s.Limits = func(load) {}, []logic.Option{logic.MaxSteps(3000)}
			out, err := k.run(t.Context(), s, k.goal(f))
			require.ErrorIs(t, err, logic.ErrStepLimit)
			require.Equal(t, bb.Failed, out.Reason)
			k.requireTrue(t, out)
		}
	})
}

func TestLimitsCountABeamsNodesWhenAStintEndsAmongSiblings(t *testing.T) {
	s, _ := costs[int]()
	s.Order, s.MaxNodes, s.Limits = bb.Beam, 50_000, []logic.Option{logic.MaxSteps(10_000)}
	s.Neighborhood = func(int, *rand.Rand) logic.Goal { return logic.Fail() }
	_, err := s.Minimize(t.Context(), bb.Tree[int, int]{
		Bound:  identity[int],
		Branch: func(int, []int) []int { return make([]int, 100_000) },
		Leaf:   func(int) logic.Goal { return logic.Fail() },
	}.From(0))
	require.ErrorIs(t, err, logic.ErrStepLimit)
}

var errAtLeaf = errors.New("an error at a leaf")

func TestAnErrorInARoundLeavesATrueBound(t *testing.T) {
	for _, order := range inRounds {
		for _, s := range []sackSearch{{Order: order}, {Order: order, Workers: 3}} {
			k := newSack(12, 0)
			best := k.optimum()
			out, err := k.run(t.Context(), s, bb.Tree[load, int]{Bound: k.bound, Branch: k.branch, Leaf: func(l load) logic.Goal {
				return lo.Ternary(l.Value == best, logic.Error(errAtLeaf), k.leaf(l))
			}}.From(load{}))
			require.ErrorIs(t, err, errAtLeaf)
			k.requireTrue(t, out)
		}
	}
	s, _ := costs[float64]()
	s.Order = bb.Beam
	_, err := s.Minimize(t.Context(), bb.Tree[float64, float64]{
		Bound:  math.Sqrt,
		Branch: func(n float64, children []float64) []float64 { return append(children, n-1) },
		Leaf:   func(float64) logic.Goal { return logic.Fail() },
	}.From(3))
	require.ErrorIs(t, err, bb.ErrNaN)
}

func TestRoundsAndNeighborhoodsAreDrawn(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for _, order := range inRounds {
			var dot strings.Builder
			k := newSack(9, seed)
			k.dominance = k.byResources()
			k.prove(t, sackSearch{Order: order, DOT: &dot, MaxDOTNodes: 60, Neighborhood: k.near(f), Workers: 1 + int(seed%2)}, f)
			require.True(t, strings.HasPrefix(dot.String(), "digraph"))
			require.InDelta(t, 60, strings.Count(dot.String(), "->"), 5, order)
		}
	})
}

func TestAShareRefusesRoundsAndNeighborhoods(t *testing.T) {
	k := newSack(5, 0)
	for name, s := range map[string]sackSearch{
		"beam": {Order: bb.Beam}, "discrepancy": {Order: bb.Discrepancy}, "restarts": {Order: bb.Restarts},
		"Neighborhood": {Neighborhood: k.near(asTree)},
	} {
		s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}}
		_, err := k.run(t.Context(), s, k.goal(asTree))
		require.ErrorIs(t, err, logic.ErrMisuse)
		require.ErrorContains(t, err, name)
	}
	k.dominance = k.byResources()
	k.prove(t, sackSearch{Share: &backend.Share[int]{Subtrees: []backend.Place[int]{{}}}}, asTree)
}
