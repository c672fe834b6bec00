package bbtest_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// A recorder keeps what a test is told.
type recorder struct {
	testing.TB
	errors, logs string
	failed       bool
}

func (r *recorder) Errorf(format string, args ...any) {
	r.errors, r.failed = r.errors+fmt.Sprintf(format, args...)+"\n", true
}
func (r *recorder) Logf(format string, args ...any) { r.logs += fmt.Sprintf(format, args...) + "\n" }
func (r *recorder) Failed() bool                    { return r.failed }
func (r *recorder) FailNow()                        {}

func (r *recorder) says(parts ...string) {
	r.Helper()
	r.Log(r.errors)
	for _, part := range parts {
		assert.Contains(r.TB, r.errors, part)
	}
}

type (
	walk    = bb.Walk[int, int]
	options = bbtest.Options
)

func costs() bb.Search[int, int] {
	return bb.Search[int, int]{Solution: logic.Var[int](), Cost: func(cost int) int { return cost }}
}

func randomRows(seed uint64, n int) [][]int {
	random := rand.New(rand.NewPCG(seed, 0))
	return lo.Times(n, func(int) []int { return lo.Times(3, func(int) int { return random.IntN(100) }) })
}

// cheapestOfEach picks a number from each row. Its bounds are exact, but for the
// excess at one depth, and only one completion in billions attains them.
func cheapestOfEach(rows [][]int, wrongDepth, excess int) func(*walk) {
	rest := make([]int, len(rows)+1)
	for i, row := range slices.Backward(rows) {
		rest[i] = rest[i+1] + slices.Min(row)
	}
	var pick func(w *walk, depth, sum int)
	pick = func(w *walk, depth, sum int) {
		if depth == len(rows) {
			w.Found(sum)
			return
		}
		for _, n := range rows[depth] {
			for range w.Branch(sum + n + rest[depth+1] + lo.Ternary(depth+1 == wrongDepth, excess, 0)) {
				pick(w, depth+1, sum+n)
			}
		}
	}
	return func(w *walk) { pick(w, 0, 0) }
}

func TestABoundTooTightByOneAtDepth30(t *testing.T) {
	skip.IfShort(t)
	for seed := range uint64(lo.Ternary(*long, 200, 1)) {
		r := &recorder{TB: t}
		report := bbtest.MinimizeWalk(r, costs(), cheapestOfEach(randomRows(seed, 80), 30, 1), options{Nodes: 2000, Seed: seed})
		assert.True(t, report.Failed)
		r.says("in the dives", "a bound is too tight", "off-by-one")
		assert.Regexp(t, `the bound \d+ at path \[(\d ){29}\d\] is wrong: beneath it`, r.errors)
	}
	r := &recorder{TB: t}
	report := bbtest.MinimizeWalk(r, costs(), cheapestOfEach(randomRows(0, 80), 30, 0), options{Nodes: 2000})
	assert.Empty(t, r.errors)
	assert.True(t, report.Sampled)
	assert.Contains(t, r.logs, "only sampled")
}

type item struct{ Value, Weight int }

type packed struct{ next, room, value int }

// knapsack has Dantzig's bound, less slip at depth 30, for items in order of density.
func knapsack(items []item, room, slip int, value logic.Term[int]) (bb.Tree[packed, int], packed) {
	return bb.Tree[packed, int]{
		Bound: func(n packed) int {
			bound := n.value - lo.Ternary(n.next == 29, slip, 0)
			for _, it := range items[n.next:] {
				if it.Weight > n.room {
					return bound + it.Value*n.room/it.Weight
				}
				bound, n.room = bound+it.Value, n.room-it.Weight
			}
			return bound
		},
		Branch: func(n packed, children []packed) []packed {
			if n.next == len(items) {
				return nil
			}
			if it := items[n.next]; it.Weight <= n.room {
				children = append(children, packed{n.next + 1, n.room - it.Weight, n.value + it.Value})
			}
			return append(children, packed{n.next + 1, n.room, n.value})
		},
		Leaf: func(n packed) logic.Goal { return logic.Eq(value, logic.Val(n.value)) },
	}, packed{room: room}
}

func byDensity(items []item) []item {
	return slices.SortedStableFunc(slices.Values(items), func(a, b item) int { return b.Value*a.Weight - a.Value*b.Weight })
}

func randomItems(seed uint64, n int) []item {
	return byDensity(lo.Map(randomRows(seed, n), func(row []int, _ int) item { return item{1 + row[0], 1 + row[1]} }))
}

// Dantzig's bound is seldom attained, so at most nodes of that depth the slip does no harm.
func TestADeepBoundThatIsWrongAtFewNodes(t *testing.T) {
	for seed := range uint64(lo.Ternary(*long, 200, 1)) {
		r, s := &recorder{TB: t}, costs()
		tree, root := knapsack(randomItems(seed, 70), 1750, 1, s.Solution)
		bbtest.Maximize(r, s, tree.From(root), options{Seed: seed})
		assert.Regexp(t, `at path \[(\d ){29}\d\] is wrong`, r.errors, "seed %d", seed)
	}
}

func forgetful(t bbtest.T, items []item, room int) {
	s := costs()
	tree, root := knapsack(byDensity(items), room, 0, s.Solution)
	tree.Guard = func(n packed) logic.Goal { return bb.Reached(struct{ Next int }{n.next}, n.value) }
	bbtest.Maximize(t, s, tree.From(root), options{Nodes: 5000})
}

func TestAStateThatOmitsAField(t *testing.T) {
	r := &recorder{TB: t}
	forgetful(r, []item{{3, 2}, {4, 3}}, 3)
	r.says("kept:    path [0 0], state {Next:1}, cost so far 3; beneath it, at best 3, which costs 3",
		"dropped: path [0 1], state {Next:1}, cost so far 0; beneath it, at best 4, which costs 4",
		"the state omits a field", "add it to the state")

	r = &recorder{TB: t}
	forgetful(r, randomItems(1, 60), 1500)
	r.says("the state omits a field")
}

func TestAFailureShrinks(t *testing.T) {
	items := rapid.SliceOfN(rapid.SampledFrom([]item{{3, 2}, {4, 3}}), 0, 5)
	r := &recorder{TB: t}
	var failing [][]item
	passed := map[string]bool{}
	proptest.Check(r, 100, func(t *rapid.T) {
		drawn := items.Draw(t, "items")
		if passed[fmt.Sprint(drawn)] { // shrinking tries each of the few lists many times
			return
		}
		if forgetful(t, drawn, 3); t.Failed() {
			failing = append(failing, drawn)
		}
		passed[fmt.Sprint(drawn)] = !t.Failed()
	})
	r.says("the state omits a field")
	require.NotEmpty(t, failing)
	assert.Greater(t, len(failing[0]), 2)
	assert.Len(t, failing[len(failing)-1], 2)
}

func TestBranchingInTheOrderOfAMap(t *testing.T) {
	prices := map[string]int{"ash": 3, "elm": 5, "oak": 8}
	r, s := &recorder{TB: t}, costs()
	var pick func(left, sum int) logic.Goal
	pick = func(left, sum int) logic.Goal {
		if left == 0 {
			return logic.Eq(s.Solution, logic.Val(sum))
		}
		return logic.Delay(func() logic.Goal {
			return logic.Each(slices.Collect(maps.Values(prices)), func(p int) logic.Goal { return logic.Conj(bb.Bound(sum+p), pick(left-1, sum+p)) })
		})
	}
	bbtest.Minimize(r, s, pick(2, 0), options{})
	r.says("on another run: beneath path", "and then in its place the bound", "does not repeat itself", "ranges over a map", "sort the keys")

	r = &recorder{TB: t}
	bbtest.MinimizeWalk(r, s, func(w *walk) {
		for _, price := range prices {
			for range w.Branch(price) {
				w.Found(price)
			}
		}
	}, options{})
	r.says("does not repeat itself", "ranges over a map")
}

func assignment(price [][]int, undo bool) func(*walk) {
	var assign func(w *walk, taken []bool, worker, cost int)
	assign = func(w *walk, taken []bool, worker, cost int) {
		if worker == len(price) {
			w.Found(cost)
			return
		}
		for job := range taken {
			if taken[job] {
				continue
			}
			for range w.Branch(cost + price[worker][job%3]) {
				taken[job] = true
				assign(w, taken, worker+1, cost+price[worker][job%3])
				taken[job] = !undo
			}
		}
	}
	return func(w *walk) { assign(w, make([]bool, len(price)), 0, 0) }
}

func TestAForgottenUndo(t *testing.T) {
	for _, n := range []int{3, 25} {
		r := &recorder{TB: t}
		bbtest.MinimizeWalk(r, costs(), assignment(randomRows(1, n), false), options{Nodes: 300})
		r.says("as plain recursion", "beneath path [", "an undo is forgotten", "before the body ends")
		bbtest.MinimizeWalk(t, costs(), assignment(randomRows(1, n), true), options{Nodes: 300})
	}
}

func TestPruningByBestThatIsOffByOne(t *testing.T) {
	for _, margin := range []int{0, 1} {
		r := &recorder{TB: t}
		bbtest.MinimizeWalk(r, costs(), func(w *walk) {
			for _, cost := range []int{4, 9, 5} { // in this order, no cold search is hurt
				if best, found := w.Best(); !found || cost < best-margin {
					w.Found(cost)
				}
			}
		}, options{})
		if assert.Equal(t, margin > 0, r.failed); r.failed {
			r.says("it reports that 5 is optimal, but the model has the solution 4", "Best")
		}
	}
}

func TestAPanicIsAFailure(t *testing.T) {
	r := &recorder{TB: t}
	report := bbtest.MinimizeWalk(r, costs(), func(w *walk) {
		for i := range 3 {
			for range w.Branch(0) {
				w.Found([]int{1, 2}[i])
			}
		}
	}, options{})
	assert.True(t, report.Failed)
	r.says("index out of range", "has panicked")
	assert.Contains(t, strings.Split(r.errors, "\n")[1], "planted_test.go:")
}
