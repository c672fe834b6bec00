package bb_test

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/installed"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func is[C any](x logic.Term[C], cost C) logic.Goal { return logic.Eq(x, logic.Val(cost)) }

func costs[C bb.Number]() (bb.Search[C, C], logic.Term[C]) {
	x := logic.Var[C]()
	return bb.Search[C, C]{Solution: x, Cost: identity[C]}, x
}

// fiftyThree is a leaf of 53, then a subtree of bound 45 that holds 48.
func fiftyThree(x logic.Term[int]) logic.Goal {
	return logic.Disj(is(x, 53), logic.Conj(bb.Bound(45), is(x, 48)))
}

func TestAGapStopsWithWhatIsProven(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		within := bb.Outcome[int, int]{Solution: 53, Cost: 53, Bound: 45, Bounded: true, Status: bb.Feasible, Reason: bb.WithinGap, Nodes: 1}
		proven := bb.Outcome[int, int]{Solution: 48, Cost: 48, Bound: 48, Bounded: true, Status: bb.Optimal, Reason: bb.Finished, Nodes: 1}
		for _, test := range []struct {
			absolute int
			relative float64
			want     bb.Outcome[int, int]
		}{{0, 0.2, within}, {8, 0, within}, {7, 0.1, proven}, {0, 0, proven}} {
			s.AbsoluteGap, s.RelativeGap = test.absolute, test.relative
			got, err := s.Minimize(t.Context(), fiftyThree(x))
			require.NoError(t, err)
			assert.Equal(t, test.want, got)
		}
	})
}

func TestGapAcrossAndAtZero(t *testing.T) {
	s, x := costs[int]()
	s.StopAtFirst = true
	got, err := s.Minimize(t.Context(), logic.Conj(bb.Bound(-5), logic.Disj(is(x, 5), is(x, 4))))
	require.NoError(t, err)
	assert.Equal(t, bb.FirstSolution, got.Reason)
	assert.InDelta(t, 2, got.Gap(), 0)
	got, err = s.Minimize(t.Context(), logic.Conj(bb.Bound(0), logic.Disj(is(x, 0), is(x, 4))))
	require.NoError(t, err)
	assert.Equal(t, bb.Optimal, got.Status)
	assert.Zero(t, got.Gap())
}

func TestQueuedChildrenInheritTheirParentsBound(t *testing.T) {
	s, x := costs[int]()
	s.Order = bb.BestFirstDive
	deadEnd := logic.Conj(bb.Bound(0), is(x, 20))
	children := logic.Range(0, 1000, func(int) logic.Goal { return logic.Conj(bb.Bound(0), logic.Error(errors.New("expanded"))) })
	got, err := s.Minimize(t.Context(), logic.Disj(
		logic.Conj(bb.Bound(10), logic.Disj(deadEnd, children)),
		logic.Conj(bb.Bound(9), is(x, 9))))
	require.NoError(t, err)
	assert.Equal(t, bb.Outcome[int, int]{Solution: 9, Cost: 9, Bound: 9, Bounded: true, Status: bb.Optimal, Reason: bb.Finished, Nodes: 1003}, got)
}

func TestWarmStart(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		var delivered []int
		s.OnSolution = func(_, cost int) { delivered = append(delivered, cost) }
		s.WarmStart = []int{60, 48}
		got, err := s.Minimize(t.Context(), fiftyThree(x))
		require.NoError(t, err)
		assert.Equal(t, bb.Optimal, got.Status)
		assert.Equal(t, 48, got.Solution)
		assert.Empty(t, delivered)

		s.WarmStart = []int{60}
		_, err = s.Minimize(t.Context(), fiftyThree(x))
		require.NoError(t, err)
		assert.Equal(t, []int{53, 48}, delivered)
	})
}

// wide is a binary tree whose bounds prune nothing. Leaf n costs n + 1.
func wide(depth int, leaf func(n int) logic.Goal) logic.Goal {
	return bb.Tree[int, int]{
		Bound: func(int) int { return 0 },
		Branch: func(n int, children []int) []int {
			if n >= 1<<depth {
				return children
			}
			return append(children, 2*n+1, 2*n)
		},
		Leaf: func(n int) logic.Goal { return leaf(n - 1<<depth + 1) },
	}.From(1)
}

func TestWorkersVisitEachLeafOnce(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		var visits [1<<12 + 1]atomic.Int32
		var delivered []int
		s.Workers, s.OnSolution = 4, func(_, cost int) { delivered = append(delivered, cost) }
		got, err := s.Minimize(t.Context(), wide(12, func(n int) logic.Goal { visits[n].Add(1); return is(x, n) }))
		require.NoError(t, err)
		assert.Equal(t, 1, got.Cost)
		assert.EqualValues(t, 1<<13-1, got.Nodes)
		assert.IsDecreasing(t, delivered)
		for n := 1; n < len(visits); n++ {
			require.EqualValues(t, 1, visits[n].Load(), n)
		}

		s.MaxNodes = 1000
		got, err = s.Minimize(t.Context(), wide(12, func(n int) logic.Goal { return is(x, n) }))
		require.NoError(t, err)
		assert.Equal(t, bb.NodeLimit, got.Reason)
		assert.EqualValues(t, 1000, got.Nodes)
	})
}

// onTwoWorkers runs f on each of two workers, at the same time.
func onTwoWorkers(f func(first bool) logic.Goal) logic.Goal {
	var secondHasCome atomic.Bool
	var wait logic.Goal
	wait = logic.Delay(func() logic.Goal {
		if secondHasCome.Load() {
			return f(true)
		}
		return wait
	})
	return logic.Disj(wait, logic.Delay(func() logic.Goal {
		secondHasCome.Store(true)
		return f(false)
	}))
}

func TestAnyWorkersErrorOrPanicReachesTheCaller(t *testing.T) {
	s, _ := costs[int]()
	s.Workers, s.OnProgress = 2, func(bb.Progress[int]) {}
	before := runtime.NumGoroutine()
	var spin logic.Goal
	spin = logic.Delay(func() logic.Goal { return spin })
	for _, who := range []bool{true, false} {
		run := func(f func() logic.Goal) error {
			_, err := s.Minimize(t.Context(), onTwoWorkers(func(first bool) logic.Goal {
				if first == who {
					return f()
				}
				return spin
			}))
			return err
		}
		assert.ErrorIs(t, run(func() logic.Goal { return logic.Error(assert.AnError) }), assert.AnError)
		assert.PanicsWithValue(t, "boom", func() { _ = run(func() logic.Goal { panic("boom") }) })
		func() {
			defer func() { assert.ErrorContains(t, recover().(runtime.Error), "index out of range") }()
			_ = run(func() logic.Goal { return []logic.Goal{}[before] })
		}()
		var exited sync.WaitGroup
		exited.Add(1)
		go func() {
			defer exited.Done()
			_ = run(func() logic.Goal { runtime.Goexit(); return nil })
			t.Error("returned after Goexit")
		}()
		exited.Wait()
	}
	for deadline := time.Now().Add(10 * time.Second); runtime.NumGoroutine() > before; runtime.Gosched() {
		require.True(t, time.Now().Before(deadline), "a goroutine is left")
	}
}

func TestABareCutMeansTheSameInEveryOrderOrIsRefused(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		for _, s.Workers = range []int{1, 3} {
			for _, g := range []logic.Goal{
				logic.Conj(logic.Member(x, logic.Val([]int{5, 1})), cut.Cut(), wide(6, func(int) logic.Goal { return logic.True() })),
				logic.Disj(logic.Conj(bb.Bound(0), cut.Cut(), is(x, 5)), logic.Conj(bb.Bound(1), is(x, 1))),
			} {
				got, err := s.Minimize(t.Context(), g)
				if errors.Is(err, logic.ErrMisuse) && (s.Workers > 1 || s.Order != bb.DepthFirst) {
					got, err = s.Minimize(t.Context(), cut.Scope(g))
				}
				require.NoError(t, err)
				assert.Equal(t, 5, got.Cost)
				assert.Equal(t, bb.Optimal, got.Status)
			}
		}
	})
}

func TestAFullQueueGoesDepthFirst(t *testing.T) {
	s, x := costs[int]()
	var mostOpen int64
	s.Order, s.MaxQueue, s.ProgressEvery = bb.BestFirst, 50, time.Microsecond
	s.OnProgress = func(p bb.Progress[int]) { mostOpen = max(mostOpen, p.Open) }
	var level func(depth int) logic.Goal // deeper is worse, so best first is breadth first
	level = func(depth int) logic.Goal {
		if depth == 14 {
			return is(x, 99)
		}
		return logic.Conj(bb.Bound(depth), logic.Range(0, 2, func(int) logic.Goal { return level(depth + 1) }))
	}
	got, err := s.Minimize(t.Context(), level(0))
	require.NoError(t, err)
	assert.EqualValues(t, 1<<14-1, got.Nodes)
	assert.LessOrEqual(t, mostOpen, int64(50+15))
}

// grid is the cheapest way down and right through a square of tolls.
func grid(tolls [][]int, total logic.Term[int], dominance bool) logic.Goal {
	type cell struct{ row, column int }
	type trip struct {
		cell
		paid int
	}
	tree := bb.Tree[trip, int]{
		Bound: func(n trip) int { return n.paid },
		Branch: func(n trip, children []trip) []trip {
			for _, to := range []cell{{n.row + 1, n.column}, {n.row, n.column + 1}} {
				if max(to.row, to.column) < len(tolls) {
					children = append(children, trip{to, n.paid + tolls[to.row][to.column]})
				}
			}
			return children
		},
		Leaf: func(n trip) logic.Goal { return is(total, n.paid) },
	}
	if dominance {
		tree.Guard = func(n trip) logic.Goal { return bb.Reached(n.cell, n.paid) }
	}
	return tree.From(trip{})
}

func cheapest(tolls [][]int) int {
	best := make([]int, len(tolls))
	for row := range tolls {
		for column, toll := range tolls[row] {
			switch {
			case row+column == 0:
			case row == 0:
				best[column] = best[column-1] + toll
			case column == 0:
				best[column] += toll
			default:
				best[column] = min(best[column], best[column-1]) + toll
			}
		}
	}
	return best[len(tolls)-1]
}

func drawTolls(t *rapid.T, size int) [][]int {
	return rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(1, 9), size, size), size, size).Draw(t, "tolls")
}

func TestDominanceKeepsTheOptimum(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		s, x := costs[int]()
		tolls := drawTolls(t, 7)
		s.Order, s.Workers = bb.Order(rapid.IntRange(0, 2).Draw(t, "order")), rapid.IntRange(1, 3).Draw(t, "workers")
		s.MaxStates = rapid.SampledFrom([]int{0, 1, 10}).Draw(t, "states")
		got, err := s.Minimize(t.Context(), grid(tolls, x, true))
		require.NoError(t, err)
		require.Equal(t, cheapest(tolls), got.Cost)
		require.NoError(t, s.CheckMinimize(t.Context(), grid(drawTolls(t, 3), x, true)))
	})
}

func TestDominancePrunesWhatWasReachedNoWorse(t *testing.T) {
	s, x := costs[int]()
	flat := slices.Repeat([][]int{slices.Repeat([]int{1}, 30)}, 30)
	got, err := s.Minimize(t.Context(), grid(flat, x, true))
	require.NoError(t, err)
	assert.EqualValues(t, 1+2*30*29, got.Nodes, "the root, and each edge once")

	var passed []int
	arrivals := logic.Each([]int{5, 5, 4, 6}, func(cost int) logic.Goal {
		return logic.Conj(bb.Reached("here", cost), bb.Reached(cost, 0), logic.Delay(func() logic.Goal { passed = append(passed, cost); return logic.Fail() }))
	})
	_, err = s.Maximize(t.Context(), arrivals)
	require.NoError(t, err)
	assert.Equal(t, []int{5, 6}, passed)
	_, err = s.Minimize(t.Context(), bb.Reached(1, 2.0))
	assert.ErrorIs(t, err, bb.ErrCostType)
}

func TestProgressIsTrueAndEndsWithTheOutcome(t *testing.T) {
	s, x := costs[int]()
	ctx, cancel := context.WithCancel(t.Context())
	var log strings.Builder
	var reports []bb.Progress[int]
	row := bb.Log[int](&log)
	s.Workers, s.ProgressEvery = 2, time.Millisecond
	s.OnProgress = func(p bb.Progress[int]) {
		row(p)
		if reports = append(reports, p); len(reports) >= 3 && p.Found {
			cancel()
		}
	}
	got, err := s.Minimize(ctx, wide(50, func(n int) logic.Goal { return is(x, 7+n%2) }))
	require.NoError(t, err)
	last := reports[len(reports)-1]
	assert.Equal(t, bb.Progress[int]{
		Elapsed: last.Elapsed, Rate: float64(got.Nodes) / last.Elapsed.Seconds(), Open: last.Open,
		Nodes: got.Nodes, Best: got.Cost, Found: true, Bounded: true, Gap: 1, Done: true, Status: got.Status, Reason: got.Reason,
		Searched: last.Searched, Left: last.Left, Estimated: last.Estimated,
	}, last)
	assert.Positive(t, last.Open)
	assert.True(t, slices.IsSortedFunc(reports, func(a, b bb.Progress[int]) int { return int(a.Nodes - b.Nodes) }))
	assert.Regexp(t, `^ +time +nodes +nodes/s +open +best +bound +gap\n(.*\n)*\* +\d+\.\ds +\d+ +\d+ +\d+ +[78] +0 +100.00%\n`, log.String())
}

func TestPictureTellsNodesApartAndKeepsToItsCap(t *testing.T) {
	x := logic.Var[solution[float64]]()
	var dot strings.Builder
	s := bb.Search[solution[float64], float64]{Solution: x, Cost: costOf[float64], DOT: &dot}
	leaf := func(cost float64) logic.Goal {
		return logic.Conj(bb.Bound(cost), is(x, solution[float64]{"a\"];\\\n&\x00" + strings.Repeat("b", int(cost)), cost}))
	}
	g := logic.Conj(bb.Bound(0.5), logic.Disj(leaf(50), leaf(60), logic.Conj(bb.Reached(1, 1.0), bb.Reached(1, 1.0)), leaf(1.5)))
	_, err := s.Minimize(t.Context(), g)
	require.NoError(t, err)
	for class, want := range map[string]int{"searched": 4, "pruned": 2, "improving": 1, "optimal": 1} {
		assert.Equal(t, want, strings.Count(dot.String(), "class="+class), class)
	}
	assert.Contains(t, dot.String(), `label="1.5\n{a\"];\\\n&amp;�b 1.5}"`)
	t.Run("Graphviz reads it", func(t *testing.T) {
		graphviz := exec.Command(installed.Program(t, "dot", "graphviz"), "-Tplain")
		graphviz.Stdin = strings.NewReader(dot.String())
		out, err := graphviz.CombinedOutput()
		require.NoError(t, err, "%s", out)
		assert.Equal(t, 8, strings.Count(string(out), "\nnode "))
	})

	dot.Reset()
	s.MaxDOTNodes, s.Order = 3, bb.BestFirst
	_, err = s.Minimize(t.Context(), g)
	require.NoError(t, err)
	assert.Equal(t, 3, strings.Count(dot.String(), "->"))
	assert.Contains(t, dot.String(), "class=optimal")
	assert.Contains(t, dot.String(), "3 more nodes are not drawn")
}

func TestABadSettingIsNamed(t *testing.T) {
	for name, s := range map[string]bb.Search[int, int]{
		"Order": {Order: 9}, "Workers": {Workers: -1}, "RelativeGap": {RelativeGap: -1}, "MaxNodes": {MaxNodes: -1},
	} {
		s.Cost = identity[int]
		_, err := s.Minimize(t.Context(), logic.True())
		assert.ErrorIs(t, err, logic.ErrMisuse)
		assert.ErrorContains(t, err, fmt.Sprintf("bb.Search.%s ", name))
	}
}
