package bb_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

func inAllOrders(t *testing.T, test func(*testing.T, bb.Search[int, int], logic.Term[int])) {
	for _, order := range allOrders {
		for workers := 1; workers <= 2; workers++ {
			t.Run(fmt.Sprint(order, workers), func(t *testing.T) {
				s, x := costs[int]()
				s.Order, s.Workers = order, workers
				test(t, s, x)
			})
		}
	}
}

// leaf offers a child that holds one solution.
func leaf(w *walk, bound, cost int) {
	for range w.Branch(bound) {
		w.Found(cost)
	}
}

func requireRefuted(t *testing.T, got bb.Outcome[int, int], err error) *bb.BoundError[int, int] {
	t.Helper()
	var wrong *bb.BoundError[int, int]
	require.ErrorAs(t, err, &wrong)
	assert.Equal(t, []any{bb.Feasible, bb.Failed, false}, []any{got.Status, got.Reason, got.Bounded})
	assert.ErrorContains(t, err, "guide")
	return wrong
}

func TestASolutionThatBeatsItsBoundIsAnError(t *testing.T) {
	inAllOrders(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		recursion := bb.Recursive(x, func(w *walk) { leaf(w, 10, 5); leaf(w, 9, 3) })
		tree := bb.Tree[[2]int, int]{
			Bound: func(n [2]int) int { return n[0] },
			Branch: func(n [2]int, children [][2]int) [][2]int {
				if n[0] == 0 {
					return append(children, [2]int{10, 5}, [2]int{9, 3})
				}
				return children
			},
			Leaf: func(n [2]int) logic.Goal { return is(x, n[1]) },
		}.From([2]int{})
		late := logic.Conj(bb.Bound(10), logic.Disj(is(x, 12), is(x, 5)))
		for _, g := range []logic.Goal{recursion, cut.Scope(recursion), tree, transparent(tree), transparent(transparent(late)), logic.Disj(offer(x, 10, 5), offer(x, 9, 3))} {
			got, err := s.Minimize(t.Context(), g)
			wrong := requireRefuted(t, got, err)
			assert.Contains(t, [][2]int{{10, 5}, {9, 3}}, [2]int{wrong.Bound, wrong.Cost})
			assert.LessOrEqual(t, got.Cost, wrong.Cost)
		}
	})
}

func TestTheTightestBoundOnThePathCounts(t *testing.T) {
	for _, depth := range []int{1, 500} {
		var descend func(w *walk, left int)
		descend = func(w *walk, left int) {
			if w.Found(10 + left); left == 0 {
				w.Found(8)
				return
			}
			for range w.Branch(0) {
				descend(w, left-1)
			}
		}
		s, _ := costs[int]()
		got, err := s.MinimizeWalk(t.Context(), func(w *walk) {
			for range w.Branch(9) {
				descend(w, depth)
			}
		})
		wrong := requireRefuted(t, got, err)
		assert.Equal(t, []int{9, 8, 8}, []int{wrong.Bound, wrong.Cost, got.Cost})
	}
}

func TestTheWrongDirectionIsNamed(t *testing.T) {
	price := [3][3]int{{9, 2, 7}, {6, 4, 3}, {5, 8, 1}}
	var assign func(w *walk, worker, taken, cost int)
	assign = func(w *walk, worker, taken, cost int) {
		if worker == len(price) {
			w.Found(cost)
			return
		}
		for job, extra := range price[worker] {
			if taken&(1<<job) == 0 {
				for range w.Branch(cost + extra) {
					assign(w, worker+1, taken|1<<job, cost+extra)
				}
			}
		}
	}
	inAllOrders(t, func(t *testing.T, s bb.Search[int, int], _ logic.Term[int]) {
		got, err := s.MaximizeWalk(t.Context(), func(w *walk) { assign(w, 0, 0, 0) })
		assert.True(t, requireRefuted(t, got, err).Maximize)
		assert.ErrorContains(t, err, "the direction is wrong (this search maximises")
	})
}

func TestRoundingIsNoFault(t *testing.T) {
	tenth, large := 0.1, 1e9
	for _, c := range []struct {
		bounds []float64
		cost   float64
		sound  bool
	}{
		{[]float64{tenth + 0.2}, 0.3, true},
		{[]float64{tenth + 0.2 - 0.3}, 0, true},
		{[]float64{large + tenth - large}, 0.1, true},
		{[]float64{-large, -2 * large, -3 * large, large + tenth - large + 0.2}, 0.3, true},
		{[]float64{0.3}, 0.2999, false},
		{[]float64{3e-30}, 2.9e-30, false},
		{[]float64{1e12 + 1}, 1e12, false},
	} {
		s, x := costs[float64]()
		g := logic.Eq(x, logic.Val(c.cost))
		for _, bound := range c.bounds {
			g = logic.Conj(bb.Bound(bound), g)
		}
		var descend func(w *bb.Walk[float64, float64], bounds []float64)
		descend = func(w *bb.Walk[float64, float64], bounds []float64) {
			if len(bounds) == 0 {
				w.Found(c.cost)
				return
			}
			for range w.Branch(bounds[0]) {
				descend(w, bounds[1:])
			}
		}
		_, errGoal := s.Minimize(t.Context(), g)
		_, errWalk := s.MinimizeWalk(t.Context(), func(w *bb.Walk[float64, float64]) { descend(w, c.bounds) })
		assert.Equal(t, []bool{c.sound, c.sound}, []bool{errGoal == nil, errWalk == nil}, "%v: %v", c, errWalk)
	}
}

func TestASolutionFromElsewhereIsHeldToTheRootBound(t *testing.T) {
	inAllOrders(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		s.WarmStart = []int{5}
		recursion := bb.Recursive(x, func(w *walk) {
			if w.Bound(2) && w.Bound(9) {
				leaf(w, 9, 9)
			}
		})
		for _, g := range []logic.Goal{recursion, offer(x, 9, 9), logic.Conj(bb.Bound(1), offer(x, 9, 9))} {
			got, err := s.Minimize(t.Context(), g)
			assert.Equal(t, 9, requireRefuted(t, got, err).Bound)
			assert.Equal(t, 5, got.Solution)
		}
		paused := s
		paused.MaxNodes = 1 // so the wrong bound comes while the Walk is pausing
		got, err := paused.Minimize(t.Context(), recursion)
		assert.Equal(t, 9, requireRefuted(t, got, err).Bound)

		// These bounds are not on every solution.
		for _, g := range []logic.Goal{
			logic.Disj(offer(x, 9, 9), offer(x, 5, 5)),
			logic.Disj(is(x, 5), offer(x, 9, 9)),
			bb.Tree[int, int]{
				Bound:  func(n int) int { return n },
				Branch: func(n int, children []int) []int { return append(children, map[int][]int{0: {9, 5}}[n]...) },
				Leaf:   func(n int) logic.Goal { return is(x, n) },
			}.From(0),
			logic.Disj(bb.Recursive(x, func(w *walk) { w.Bound(9) }), is(x, 5)),
			bb.WithBest(func(int, bool) logic.Goal { return offer(x, 9, 9) }),
			bb.Recursive(x, func(w *walk) { leaf(w, 5, 5); w.Bound(9) }),
			bb.Recursive(x, func(w *walk) { w.Best(); w.Bound(9) }),
		} {
			got, err := s.Minimize(t.Context(), g)
			require.NoError(t, err)
			assert.Equal(t, bb.Optimal, got.Status)
		}
	})

	s, x := costs[int]()
	s.Neighborhood = func(int, *rand.Rand) logic.Goal { return is(x, -7) }
	got, err := s.Minimize(t.Context(), logic.Conj(bb.Bound(-1), logic.Each(make([]int, 100), func(int) logic.Goal { return offer(x, -1, 3) })))
	assert.Equal(t, -7, requireRefuted(t, got, err).Cost)
}

func TestAWarmStartIsHeldToWhatACheckpointHasProven(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint = bb.Checkpoint{File: scratch(t), ID: "test"}
	_, err := s.Minimize(t.Context(), offer(x, 9, 9))
	require.NoError(t, err)
	s.WarmStart = []int{5}
	got, err := s.Minimize(t.Context(), offer(x, 9, 9))
	_ = requireRefuted(t, got, err)
}

func TestBestHoldsASolutionToItsBounds(t *testing.T) {
	x, best := logic.Var[int](), logic.Var[int]()
	run := func(g logic.Goal) ([]int, error) {
		return findall.All(t.Context(), best, bb.Best(x, g, identity[int], cmp.Compare[int], best))
	}
	for _, wrap := range []func(logic.Goal) logic.Goal{identity[logic.Goal], cut.Scope, transparent} {
		_, err := run(wrap(logic.Disj(offer(x, 20, 20), logic.Conj(bb.Bound(10), logic.Disj(offer(x, 30, 30), offer(x, 1, 5))))))
		var wrong *bb.BoundError[int, int]
		require.ErrorAs(t, err, &wrong)
		assert.Equal(t, []int{10, 5}, []int{wrong.Bound, wrong.Cost})

		got, err := run(wrap(logic.Disj(offer(x, 10, 10), logic.Conj(cut.Not(cut.Not(bb.Bound(9))), is(x, 5)))))
		require.NoError(t, err)
		assert.Equal(t, []int{5}, got)
	}

	type pair struct {
		time  float64
		stops int
	}
	tenth := 0.1
	_, err := findall.All(t.Context(), best, bb.Best(x, logic.Conj(bb.Bound(pair{tenth + 0.2, 0}), is(x, 4)),
		func(stops int) pair { return pair{0.3, stops} },
		func(a, b pair) int { return cmp.Or(cmp.Compare(a.time, b.time), a.stops-b.stops) }, best))
	assert.NoError(t, err, "rounding inside a cost is no fault")
}

func TestATestAfterOneThatFailedIsMisuse(t *testing.T) {
	for _, test := range []func(w *walk, cost int) bool{
		(*walk).Bound,
		func(w *walk, cost int) bool { return bb.ReachedIn(w, cost > 4, cost) },
	} {
		inAllOrders(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
			s.WarmStart = []int{6}
			recursion := bb.Recursive(x, func(w *walk) {
				for _, cost := range []int{5, 7, 1} {
					if test(w, cost) {
						leaf(w, cost, cost)
					}
				}
			})
			for _, g := range []logic.Goal{recursion, cut.Scope(recursion)} {
				got, err := s.Minimize(t.Context(), g)
				require.ErrorIs(t, err, logic.ErrMisuse)
				assert.ErrorContains(t, err, "give the bound to its Branch")
				assert.False(t, got.Status == bb.Optimal || got.Bounded)
			}
		})
	}
}

func TestANewCheckpointNeedsAnID(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint.File = scratch(t)
	_, err := s.Minimize(context.Background(), is(x, 1))
	require.ErrorIs(t, err, logic.ErrMisuse)
	assert.ErrorContains(t, err, "Checkpoint.ID")
	left, err := os.ReadDir(filepath.Dir(s.Checkpoint.File))
	require.NoError(t, err)
	assert.Empty(t, left)
}
