package bb_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

type walk = bb.Walk[int, int]

var lowest = bb.Search[int, int]{Cost: identity[int]}

// An act is one call of a node. Its numbers need not be true bounds.
type act struct {
	Kind   string
	Number int
	Body   []act
}

func drawActs(t *rapid.T, depth, least int) []act {
	return lo.Times(rapid.IntRange(0, 4).Draw(t, "calls"), func(int) act {
		a := act{Number: least + rapid.IntRange(0, 9).Draw(t, "number")}
		a.Kind = rapid.SampledFrom([]string{"branch", "found", "branch", "bound", "reached", "best", "decide"}).Draw(t, "kind")
		switch {
		case a.Kind == "branch" && depth > 0:
			a.Body = drawActs(t, depth-1, a.Number)
		case a.Kind == "bound":
			least = a.Number // a Walk does not prune by what a node inherits
		}
		return a
	})
}

func perform(w *walk, acts []act, extra int) {
	for _, a := range acts {
		switch a.Kind {
		case "branch":
			for range w.Branch(a.Number) {
				perform(w, a.Body, extra)
			}
		case "found":
			w.Found(a.Number + extra)
		case "bound":
			if !w.Bound(a.Number) {
				return
			}
		case "reached":
			if !bb.ReachedIn(w, a.Number%3, a.Number) {
				return
			}
		case "best":
			best, _ := w.Best()
			extra = best % 4
		case "decide":
			extra = w.Decide(func() int { return a.Number % 3 })
		}
	}
}

// meaning is the table in Recursive's comment.
func meaning(x logic.Term[int], acts []act, extra int) logic.Goal {
	if len(acts) == 0 {
		return logic.Fail()
	}
	a, rest := acts[0], func(extra int) logic.Goal { return meaning(x, acts[1:], extra) }
	switch a.Kind {
	case "branch":
		return logic.Disj(logic.Conj(bb.Bound(a.Number), meaning(x, a.Body, extra)), rest(extra))
	case "found":
		return logic.Disj(is(x, a.Number+extra), rest(extra))
	case "bound":
		return logic.Conj(bb.Bound(a.Number), rest(extra))
	case "reached":
		return logic.Conj(bb.Reached(a.Number%3, a.Number), rest(extra))
	case "best":
		return bb.WithBest(func(best int, _ bool) logic.Goal { return rest(best % 4) })
	}
	return bb.Decide(func() int { return a.Number % 3 }, rest)
}

func TestAWalkMeansItsCombinators(t *testing.T) {
	x := logic.Var[int]()
	proptest.Check(t, 600, func(t *rapid.T) {
		acts := append([]act{{"found", 40, nil}}, drawActs(t, 4, 0)...)
		recursive := bb.Recursive(x, func(w *walk) { perform(w, acts, 0) })
		searched := func(g logic.Goal) string {
			var found []int
			s := bb.Search[int, int]{Solution: x, Cost: identity[int], OnSolution: func(n, _ int) { found = append(found, n) }}
			out, err := s.Minimize(t.Context(), g)
			require.NoError(t, err)
			return fmt.Sprint(found, out)
		}
		want := searched(meaning(x, acts, 0))
		require.Equal(t, want, searched(recursive))
		require.Equal(t, want, searched(cut.Scope(recursive)))

		seen := func(g logic.Goal) (events []string) {
			handled := logic.Intercept(g, func(e interface{ Hint() string }) logic.Goal {
				events = append(events, fmt.Sprintf("%T", e))
				return logic.When(len(events)%5 > 0)
			})
			for n, err := range logic.Run(t.Context(), x, handled) {
				events = append(events, fmt.Sprint(n, err))
			}
			return events
		}
		require.Equal(t, seen(meaning(x, acts, 0)), seen(recursive))
	})
}

// bothWays runs test on a recursion that is searched in place, and on one that is not.
func bothWays[S any](t *testing.T, s bb.Search[S, int], root func(*bb.Walk[S, int]), test func(bb.Outcome[S, int], error)) {
	s.Solution = logic.Var[S]()
	test(s.MinimizeWalk(t.Context(), root))
	test(s.Minimize(t.Context(), cut.Scope(bb.Recursive(s.Solution, root))))
}

func TestSlipsAreRefusedOrHarmless(t *testing.T) {
	refused := func(advice string) func(bb.Outcome[int, int], error) {
		return func(out bb.Outcome[int, int], err error) {
			assert.ErrorIs(t, err, logic.ErrMisuse)
			assert.ErrorContains(t, err, advice)
			assert.NotEqual(t, bb.Optimal, out.Status)
		}
	}
	bothWays(t, lowest, func(w *walk) { w.Found(5); w.Bound(7); w.Found(1) }, refused("if !w.Bound(c) { return }"))
	bothWays(t, lowest, func(w *walk) {
		for _, cost := range []int{5, 7, 1} {
			if w.Bound(cost) {
				for range w.Branch(cost) {
					w.Found(cost)
				}
			}
		}
		for range w.Branch(0) {
			w.Found(0)
		}
	}, refused("give the bound to its Branch"))
	bothWays(t, lowest, func(w *walk) {
		for _, cost := range []int{5, 1} {
			for range w.Branch(0) {
				if w.Found(cost); cost > 0 {
					return
				}
			}
		}
	}, refused("continue"))
	bothWays(t, bb.Search[[]int, int]{Cost: lo.Sum[int]}, func(w *bb.Walk[[]int, int]) {
		shared := []int{0}
		for _, shared[0] = range []int{5, 1, 3} {
			w.Found(shared)
		}
	}, func(out bb.Outcome[[]int, int], err error) {
		assert.NoError(t, err)
		assert.Equal(t, []int{1}, out.Solution)
	})
}

func leaves(w *walk, costs ...int) {
	for _, cost := range costs {
		for range w.Branch(cost) {
			w.Found(cost)
		}
	}
}

func TestARecursionThatDoesNotRepeatItself(t *testing.T) {
	for _, second := range [][]int{{9, 7, 8}, {9}, {}} {
		s := lowest
		s.MaxNodes, s.Checkpoint = 1, bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "leaves"}
		_, err := s.MinimizeWalk(t.Context(), func(w *walk) { leaves(w, 9, 8, 7) })
		require.NoError(t, err)
		s.MaxNodes = 0
		out, err := s.MinimizeWalk(t.Context(), func(w *walk) { leaves(w, second...) })
		assert.ErrorIs(t, err, logic.ErrReplay)
		assert.ErrorContains(t, err, "the same calls each time")
		assert.NotEqual(t, bb.Optimal, out.Status)
	}
	s, runs := lowest, 0
	s.Order = bb.BestFirst
	bothWays(t, s, func(w *walk) { runs++; leaves(w, 100+runs, 50+runs, runs) }, func(_ bb.Outcome[int, int], err error) {
		assert.ErrorIs(t, err, logic.ErrReplay)
	})
}

func TestAStoppedWalkKnowsTheBoundsOfItsChildren(t *testing.T) {
	s := lowest
	s.MaxNodes = 2
	out, err := s.MinimizeWalk(t.Context(), func(w *walk) { leaves(w, 100, 99, 98) })
	require.NoError(t, err)
	assert.Equal(t, bb.Outcome[int, int]{Solution: 100, Cost: 100, Bound: 98, Bounded: true, Status: bb.Feasible, Reason: bb.NodeLimit, Nodes: 2}, out)
}

// comb has a leaf beside each of its levels, and the best at the bottom.
func comb(w *walk, depth int, atBottom func()) {
	if depth == 0 {
		atBottom()
		return
	}
	for range w.Branch(0) {
		comb(w, depth-1, atBottom)
	}
	leaves(w, depth)
}

func TestADeepWalkIsResumedInOneReplay(t *testing.T) {
	skip.IfShort(t)
	const depth = 50_000
	var runs atomic.Int64
	ctx, cancel := context.WithCancel(t.Context())
	root := func(w *walk) { w.Repeatable(); runs.Add(1); comb(w, depth, cancel) }
	s := lowest
	s.Checkpoint, s.MaxNodes = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "comb"}, depth
	out, err := s.MinimizeWalk(ctx, root)
	require.NoError(t, err)
	require.Equal(t, bb.Unknown, out.Status)
	s.MaxNodes = 0
	out, err = s.MinimizeWalk(t.Context(), root)
	require.NoError(t, err)
	assert.Equal(t, lo.T3(bb.Optimal, 1, int64(3)), lo.T3(out.Status, out.Cost, runs.Load()), "the third run confirms the solution")
}

func TestAnEndlessWalk(t *testing.T) {
	var down func(*walk)
	down = func(w *walk) {
		for range w.Branch(0) {
			down(w)
		}
	}
	s := lowest
	s.Limits = []logic.Option{logic.MaxPending(40_000)}
	_, err := s.MinimizeWalk(t.Context(), down)
	assert.ErrorIs(t, err, logic.ErrPendingLimit)
	s.Limits = []logic.Option{logic.MaxSteps(5000)}
	out, err := s.MinimizeWalk(t.Context(), down)
	assert.ErrorIs(t, err, logic.ErrStepLimit)
	assert.InDelta(t, 5000, out.Nodes, 10)

	ctx, cancel := context.WithCancel(t.Context())
	out, err = lowest.MinimizeWalk(ctx, func(w *walk) {
		for {
			for range w.Branch(3) {
				cancel()
			}
		}
	})
	require.NoError(t, err)
	assert.Equal(t, lo.T2(bb.Canceled, false), lo.T2(out.Reason, out.Bounded))
}

func TestALoopThatOnlyASolutionEnds(t *testing.T) {
	for _, ends := range []func(*walk, int) bool{
		func(w *walk, cost int) bool { return !w.Bound(cost) },
		func(w *walk, cost int) bool { best, found := w.Best(); return found && best <= cost },
	} {
		for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirst} {
			s := lowest
			s.Order = order
			bothWays(t, s, func(w *walk) {
				for cost := 0; !ends(w, cost); cost++ {
					for range w.Branch(cost) {
						if cost == 3 {
							w.Found(cost)
						}
					}
				}
			}, func(out bb.Outcome[int, int], err error) {
				require.NoError(t, err)
				assert.Equal(t, lo.T2(bb.Optimal, 3), lo.T2(out.Status, out.Cost))
			})
		}
	}
}

func TestAWalksPanicReachesTheCaller(t *testing.T) {
	for workers := range 3 {
		s := lowest
		s.Workers = workers
		assert.PanicsWithValue(t, "bottom", func() {
			_, _ = s.MinimizeWalk(t.Context(), func(w *walk) { comb(w, 100, func() { panic("bottom") }) })
		})
	}
}

func TestAWalksBadInput(t *testing.T) {
	nan := math.NaN()
	for _, root := range []func(*bb.Walk[float64, float64]){
		func(w *bb.Walk[float64, float64]) { w.Branch(nan)(func() bool { return true }) },
		func(w *bb.Walk[float64, float64]) { w.Bound(nan) },
		func(w *bb.Walk[float64, float64]) { w.Found(nan) },
		func(w *bb.Walk[float64, float64]) { bb.ReachedIn(w, 0, nan) },
	} {
		_, err := bb.Search[float64, float64]{Cost: identity[float64]}.MaximizeWalk(t.Context(), root)
		assert.ErrorIs(t, err, bb.ErrNaN)
	}
	for _, root := range []func(*walk){nil, func(w *walk) { bb.ReachedIn(w, any([]int{}), 0) }} {
		bothWays(t, lowest, root, func(_ bb.Outcome[int, int], err error) { assert.ErrorIs(t, err, logic.ErrMisuse) })
	}
	x := logic.Var[int]()
	_, err := bb.Search[int, int]{Solution: x, Cost: identity[int]}.
		Minimize(t.Context(), bb.Recursive(x, func(w *bb.Walk[int, float64]) { w.Bound(1) }))
	assert.ErrorIs(t, err, bb.ErrCostType)
}

func TestAWalkIsDrawnAndChecked(t *testing.T) {
	x := logic.Var[int]()
	acts := []act{{"branch", 1, []act{{"found", 5, nil}, {"branch", 7, nil}}}, {"bound", 2, nil}, {"branch", 3, []act{{"found", 2, nil}}}}
	goals := []logic.Goal{bb.Recursive(x, func(w *walk) { perform(w, acts, 0) }), meaning(x, acts, 0)}
	pictures := lo.Map(goals, func(g logic.Goal, _ int) string {
		var dot strings.Builder
		s := bb.Search[int, int]{Solution: x, Cost: identity[int], DOT: &dot}
		var wrong *bb.BoundError[int, int]
		require.ErrorAs(t, lo.T2(s.Minimize(t.Context(), g)).B, &wrong)
		require.ErrorAs(t, s.CheckMinimize(t.Context(), g), &wrong)
		assert.True(t, slices.Equal([]int{1, 0}, wrong.Path))
		return dot.String()
	})
	assert.Equal(t, pictures[1], pictures[0])
}
