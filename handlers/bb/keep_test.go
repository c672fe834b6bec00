package bb_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// A trellis is layers of three states, and a way takes one of each. Its dominance is right for
// one optimum, and as unkind to several as it can be.
type trellis struct {
	prices [][3][3]int // by layer, state before and state
	// With bottleneck a way costs its dearest step, so one that dominates may only tie.
	bottleneck bool
	// With sorted a solution forgets the order of its states, so several ways give the same.
	sorted, dominance, asksBest bool
	form                        int
}

// A way is a solution as []int: its cost, and then its states.
type way = []int

type waySearch = bb.Search[way, int]

func drawTrellis(t *rapid.T) trellis {
	random, dearest := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.SampledFrom([]int{2, 4, 30}).Draw(t, "dearest")
	row := func() [3]int { return [3]int(lo.Times(3, func(int) int { return random.IntN(dearest) })) }
	return trellis{
		lo.Times(1+random.IntN(5), func(int) [3][3]int { return [3][3]int{row(), row(), row()} }), rapid.Bool().Draw(t, "bottleneck"),
		rapid.Bool().Draw(t, "sorted"), rapid.Bool().Draw(t, "dominance"), rapid.Bool().Draw(t, "asksBest"), rapid.IntRange(0, 2).Draw(t, "form"),
	}
}

func (m trellis) children(r way, into []way) []way {
	for state := 0; state < 3 && len(r) <= len(m.prices); state++ {
		price := m.prices[len(r)-1][lo.LastOrEmpty(r[1:])][state]
		into = append(into, slices.Concat(way{lo.Ternary(m.bottleneck, max(r[0], price), r[0]+price)}, r[1:], way{state}))
	}
	return into
}

func (m trellis) solution(r way) way {
	if r = slices.Clone(r); m.sorted {
		slices.Sort(r[1:])
	}
	return r
}

// all is the brute force, in the model's order.
func (m trellis) all(r way) []way {
	if len(r) > len(m.prices) {
		return []way{m.solution(r)}
	}
	return lo.FlatMap(m.children(r, nil), func(child way, _ int) []way { return m.all(child) })
}

func wayState(r way) [2]int { return [2]int{len(r), lo.LastOrEmpty(r[1:])} }
func wayCost(r way) int     { return r[0] }

var wayDominance = bb.NewDominance(wayState, func(a, b way) bool { return a[0] <= b[0] })

func (m trellis) goal(solution logic.Term[way]) logic.Goal {
	leaf := func(r way) logic.Goal { return logic.Eq(solution, logic.Val(m.solution(r))) }
	beats := func(r way, then logic.Goal) logic.Goal {
		return lo.Ternary(m.asksBest, bb.WithBest(func(best int, found bool) logic.Goal { return logic.Conj(logic.When(!found || r[0] < best), then) }), then)
	}
	var from func(way) logic.Goal
	from = func(r way) logic.Goal {
		below := logic.Delay(func() logic.Goal {
			return lo.Ternary(len(r) > len(m.prices), leaf(r), logic.Each(m.children(r, nil), from))
		})
		return logic.Conj(bb.Bound(r[0]), lo.Ternary(m.dominance, bb.Reached(wayState(r), r[0]), logic.True()), beats(r, below))
	}
	var walk func(*bb.Walk[way, int], way)
	walk = func(w *bb.Walk[way, int], r way) {
		if m.dominance && !bb.ReachedIn(w, wayState(r), r[0]) {
			return
		}
		if m.asksBest {
			if best, found := w.Best(); found && r[0] >= best {
				return
			}
		}
		if len(r) > len(m.prices) {
			w.Found(m.solution(r))
		}
		for _, child := range m.children(r, nil) {
			for range w.Branch(child[0]) {
				walk(w, child)
			}
		}
	}
	return []logic.Goal{
		from(way{0}),
		bb.Tree[way, int]{Bound: wayCost, Branch: m.children, Leaf: leaf, Dominance: lo.Ternary(m.dominance, wayDominance, nil)}.From(way{0}),
		bb.Recursive(solution, func(w *bb.Walk[way, int]) { walk(w, way{0}) }),
	}[m.form]
}

func wayTexts(all []way) []string {
	return lo.Map(all, func(r way, _ int) string { return fmt.Sprint(r) })
}

// checkKept holds an outcome to brute force.
func (m trellis) checkKept(t *rapid.T, s waySearch, out bb.Outcome[way, int]) {
	all := lo.UniqBy(m.all(way{0}), func(r way) string { return fmt.Sprint(r) })
	costs, kept := slices.Sorted(slices.Values(lo.Map(all, func(r way, _ int) int { return r[0] }))), out.Solutions()
	got := lo.Map(kept, func(r way, _ int) int { return r[0] })
	require.Subset(t, wayTexts(all), wayTexts(kept))
	require.Empty(t, lo.FindDuplicates(wayTexts(kept)))
	require.IsNonDecreasing(t, got)
	require.NotEqual(t, bb.Infeasible, out.Status)
	if out.Bounded {
		require.LessOrEqual(t, out.Bound, costs[0])
	}
	if out.Found() {
		require.Equal(t, kept[0], out.Solution)
	}
	count := min(max(s.Keep, 1), len(costs))
	switch wanted := lo.Filter(costs, func(cost, i int) bool { return i < count || s.Ties && cost == costs[count-1] }); {
	case out.Status == bb.Optimal:
		require.Equal(t, wanted, got)
	case out.Reason == bb.WithinGap:
		require.GreaterOrEqual(t, len(got), count)
		for i := range count {
			require.LessOrEqual(t, got[i], wanted[i]+s.AbsoluteGap)
		}
	}
}

func drawKeeping(t *rapid.T, m trellis) waySearch {
	s := waySearch{
		Solution: logic.Var[way](), Cost: wayCost, Keep: rapid.SampledFrom([]int{0, 1, 2, 3, 7, 40}).Draw(t, "Keep"), Ties: rapid.Bool().Draw(t, "Ties"),
		Order: bb.Order(rapid.IntRange(0, int(bb.Restarts)).Draw(t, "Order")), Workers: rapid.IntRange(1, 3).Draw(t, "Workers"),
		WarmStart: rapid.SliceOfN(rapid.SampledFrom(m.all(way{0})), 0, 3).Draw(t, "WarmStart"),
	}
	if rapid.IntRange(0, 3).Draw(t, "Neighborhood") == 3 {
		s.Neighborhood = func(way, *rand.Rand) logic.Goal { return m.goal(s.Solution) }
	}
	return s
}

func TestKeepAndTiesAgreeWithBruteForce(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		m := drawTrellis(t)
		s := drawKeeping(t, m)
		s.AbsoluteGap = rapid.SampledFrom([]int{0, 0, 0, 1, 3}).Draw(t, "gap")
		out, err := s.Minimize(context.Background(), m.goal(s.Solution))
		require.NoError(t, err)
		m.checkKept(t, s, out)
		require.True(t, out.Status == bb.Optimal || s.AbsoluteGap > 0 && out.Reason == bb.WithinGap, "%+v", out)
	})
}

func TestKeepAndTiesResume(t *testing.T) {
	directory, files := t.TempDir(), 0
	proptest.Check(t, 50, func(t *rapid.T) {
		m := drawTrellis(t)
		s := drawKeeping(t, m)
		files++
		s.Checkpoint = bb.Checkpoint{File: filepath.Join(directory, strconv.Itoa(files)), ID: "trellis"}
		for s.MaxNodes = 4; ; s.MaxNodes *= 2 {
			s.Order, s.AbsoluteGap = bb.Order(rapid.IntRange(0, int(bb.Restarts)).Draw(t, "Order")), lo.Ternary(s.MaxNodes < 200, rapid.IntRange(0, 1).Draw(t, "gap"), 0)
			out, err := s.Minimize(context.Background(), m.goal(s.Solution))
			require.NoError(t, err)
			if m.checkKept(t, s, out); out.Status == bb.Optimal {
				return
			}
			require.Less(t, s.MaxNodes, int64(1<<20))
		}
	})
}

func TestAllGivesEachSolutionOnceHoweverItIsStopped(t *testing.T) {
	directory, files := t.TempDir(), 0
	proptest.Check(t, 80, func(t *rapid.T) {
		m := drawTrellis(t)
		s, inOrder := drawKeeping(t, m), true
		files++
		s.Checkpoint = bb.Checkpoint{File: filepath.Join(directory, strconv.Itoa(files)), ID: "trellis"}
		var got []way
		for piece, finished := 1, false; !finished; piece *= 2 {
			s.Workers, s.MaxNodes = rapid.SampledFrom([]int{1, 1, 3}).Draw(t, "Workers"), int64(piece*rapid.SampledFrom([]int{0, 3}).Draw(t, "nodes"))
			inOrder, finished = inOrder && s.Workers == 1, true
			left := rapid.IntRange(1, 4*piece).Draw(t, "read")
			for r, err := range s.All(context.Background(), m.goal(s.Solution)) {
				if err == nil {
					got = append(got, r)
				} else {
					require.ErrorIs(t, err, bb.ErrIncomplete)
				}
				if left--; left == 0 || err != nil {
					finished = false
					break
				}
			}
		}
		if require.ElementsMatch(t, wayTexts(m.all(way{0})), wayTexts(got)); inOrder {
			require.Equal(t, m.all(way{0}), got)
		}
	})
}

func TestDominanceStillPrunesForSeveral(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	row := func() [3]int { return [3]int{random.IntN(1000), random.IntN(1000), random.IntN(1000)} }
	m := trellis{prices: lo.Times(40, func(int) [3][3]int { return [3][3]int{row(), row(), row()} }), dominance: true, form: 1}
	s := waySearch{Solution: logic.Var[way](), Cost: wayCost, Keep: 10, Ties: true, Order: bb.BestFirst, MaxNodes: 100_000}
	out, err := s.Minimize(t.Context(), m.goal(s.Solution))
	require.NoError(t, err)
	assert.Equal(t, bb.Optimal, out.Status, "there are 3^40 ways")
}

// bitStrings has a solution for each number of n bits.
func bitStrings(n int, cost func(way) int) func(*bb.Walk[way, int]) {
	var walk func(*bb.Walk[way, int], way)
	walk = func(w *bb.Walk[way, int], r way) {
		if len(r) > n {
			r[0] = cost(r[1:])
			w.Found(r)
			return
		}
		for bit := range 2 {
			for range w.Branch(0) {
				walk(w, append(r, bit))
			}
		}
	}
	return func(w *bb.Walk[way, int]) { walk(w, make(way, 1, n+1)) }
}

func TestTooManyTiesIsAnErrorOnlyIfTheyAreTheBest(t *testing.T) {
	skip.IfShort(t)
	s := waySearch{Cost: wayCost, Ties: true}
	out, err := s.MinimizeWalk(t.Context(), bitStrings(17, func(way) int { return 1 }))
	require.ErrorIs(t, err, bb.ErrTooManyTies)
	assert.Equal(t, bb.Feasible, out.Status)
	assert.Greater(t, len(out.Solutions()), bb.MaxTies)

	out, err = s.MinimizeWalk(t.Context(), bitStrings(17, func(r way) int { return 1 - lo.Min(r[:16]) }))
	require.NoError(t, err)
	assert.Equal(t, bb.Optimal, out.Status)
	assert.Len(t, out.Solutions(), 2)
}

func TestRoundingInABoundLosesNoTie(t *testing.T) {
	tenth := 0.1
	out, err := bb.Search[int, float64]{Cost: func(int) float64 { return 0.3 }, Ties: true}.MinimizeWalk(t.Context(), func(w *bb.Walk[int, float64]) {
		for i := range 3 {
			for range w.Branch(tenth + 0.2) {
				w.Found(i)
			}
		}
	})
	require.NoError(t, err)
	assert.Equal(t, []int{0, 1, 2}, out.Solutions())
}

func TestACheckpointRefusesASearchThatWantsOthers(t *testing.T) {
	s, root := waySearch{Cost: wayCost, Keep: 3}, bitStrings(4, lo.Sum)
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "bits"), ID: "bits"}
	_, err := s.MinimizeWalk(t.Context(), root)
	require.NoError(t, err)
	for _, more := range []waySearch{{Keep: 4}, {Keep: 3, Ties: true}, {}} {
		more.Cost, more.Checkpoint = s.Cost, s.Checkpoint
		_, err = more.MinimizeWalk(t.Context(), root)
		require.ErrorIs(t, err, bb.ErrCheckpoint)
	}
	for _, err = range s.AllWalk(t.Context(), root) {
		require.ErrorContains(t, err, "lists every solution")
	}
	out, err := s.MinimizeWalk(t.Context(), root)
	require.NoError(t, err)
	assert.Len(t, out.Solutions(), 3)
}

func TestASlowReaderHoldsAllBackAndLeavingStopsIt(t *testing.T) {
	var found atomic.Int64
	read, goroutines := int64(0), runtime.NumGoroutine()
	for _, err := range (waySearch{Workers: 3}).AllWalk(t.Context(), bitStrings(60, func(way) int { found.Add(1); return 0 })) {
		assert.NoError(t, err)
		runtime.Gosched()
		if read++; read == 1000 {
			break
		}
	}
	assert.Less(t, found.Load(), 2*read, "a pause may come to a solution twice")
	for runtime.NumGoroutine() > goroutines {
		runtime.Gosched()
	}
}

func TestAllSaysThatItWasCutShort(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range (waySearch{}).AllWalk(ctx, bitStrings(60, lo.Sum)) {
		cancel()
	}
	require.ErrorIs(t, last, bb.ErrIncomplete)
	require.ErrorIs(t, last, context.Canceled)
}

func TestAPanicOfTheReaderReachesItsCaller(t *testing.T) {
	assert.PanicsWithValue(t, "reader", func() {
		read := 0
		for _, err := range (waySearch{Workers: 3}).AllWalk(t.Context(), bitStrings(60, lo.Sum)) {
			assert.NoError(t, err)
			if read++; read == 5000 {
				panic("reader")
			}
		}
	})
}

func TestWithSolutionsKeepsACopy(t *testing.T) {
	given := []int{1, 2}
	out := bb.Outcome[int, int]{Status: bb.Feasible, Solution: 9}.WithSolutions(given)
	given[1] = 7
	assert.Equal(t, 1, out.Solution)
	assert.Equal(t, []int{1, 2}, out.Solutions())
}
