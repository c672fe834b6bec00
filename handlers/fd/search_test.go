package fd_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// pairwiseQueens needs nothing but Ne.
func pairwiseQueens(n int) ([]fd.Var, fd.Constraint) {
	q := fd.Ints(n, 0, n-1)
	var apart []fd.Constraint
	for i := range n {
		for j := range i {
			apart = append(apart, fd.Ne(q[i], q[j]), fd.Ne(q[i].Plus(i), q[j].Plus(j)), fd.Ne(q[i].Plus(-i), q[j].Plus(-j)))
		}
	}
	return q, fd.All(apart...)
}

func TestEachBranchingGivesItsOrder(t *testing.T) {
	x, y, found := fd.OneOf(1, 2, 5), fd.Int(0, 1), logic.Var[[]int]()
	order := func(b fd.Branching) [][]int {
		b.Vars = []fd.Var{x, y}
		return answers(t, found, logic.Conj(fd.Label(b), fd.Values(b.Vars, found)))[:3]
	}
	assert.Equal(t, [][]int{{1, 0}, {1, 1}, {2, 0}}, order(fd.Branching{}))
	assert.Equal(t, [][]int{{1, 0}, {2, 0}, {5, 0}}, order(fd.Branching{Pick: fd.FirstFail, Try: fd.Split}))
	assert.Equal(t, [][]int{{5, 1}, {5, 0}, {2, 1}}, order(fd.Branching{Try: fd.Greatest}))
	assert.Equal(t, [][]int{{5, 1}, {5, 0}, {2, 1}}, order(fd.Branching{Try: fd.SplitHigh}))
	assert.Equal(t, [][]int{{5, 1}, {2, 1}, {1, 1}}, order(fd.Branching{
		Score: func(_ *fd.Domains, i int) float64 { return -float64(i) }, Value: func(*fd.Domains, int) int { return 3 },
	}))
	random := func(seed int, _ int) [][]int {
		return order(fd.Branching{Pick: fd.RandomVar, Try: fd.RandomValue, Seed: uint64(seed)})
	}
	assert.Equal(t, random(1, 0), random(1, 0))
	assert.Greater(t, len(lo.UniqMap(lo.Map(lo.Range(20), random), func(o [][]int, _ int) [2]int { return [2]int(o[0]) })), 3)
}

func TestConstraintsAreUndoneAndCapturedWithBindings(t *testing.T) {
	x, v := fd.Int(0, 5), logic.Var[int]()
	either := logic.Conj(fd.Gt(x, 0), logic.Disj(logic.Conj(search.Step(), fd.Lt(x, 3)), fd.Gt(x, 4)), fd.Ne(x, 1), fd.Value(x, v))
	assert.Equal(t, []int{2, 5}, answers(t, v, either))
	assert.Equal(t, []int{5, 2}, answers(t, v, search.BreadthFirst(either)))
	assert.Equal(t, []int{5, 2}, answers(t, v, search.Deepening(either)))
	assert.Equal(t, []int{0, 1}, answers(t, v, logic.Conj(cut.Not(cut.Not(fd.Eq(x, 4))), fd.Lt(x, 2), fd.Value(x, v))))
	assert.Equal(t, []int{3}, answers(t, v, logic.Conj(logic.Member(v, logic.Val([]int{7, 3})), fd.Value(x, v))))
}

func TestALabellingIsResumedTwiceAndAtOnce(t *testing.T) {
	q, model := pairwiseQueens(8)
	found := logic.Var[[]int]()
	all := logic.Conj(model, fd.Label(fd.Branching{Vars: q, Pick: fd.WeightedDegree}), fd.Values(q, found))
	want := answers(t, found, all)
	require.Len(t, want, 92)
	var rest logic.Goal
	answers(t, logic.Val(0), logic.Reset(all, func(r logic.Result[logic.None]) logic.Goal { rest = r.Alt(); return logic.Fail() }))
	var others sync.WaitGroup
	for range 3 {
		others.Add(1)
		go func() {
			defer others.Done()
			assert.ElementsMatch(t, want[1:], lo.Must(findall.All(t.Context(), found, rest)))
		}()
	}
	others.Wait()
}

func TestPostingInARowDoesNotCopyTheStore(t *testing.T) {
	allocated := func(n int) float64 {
		xs := fd.Ints(n+1, 0, 9)
		chain := logic.Conj(lo.Times(n, func(i int) logic.Goal { return fd.Le(xs[i], xs[i+1]) })...)
		return heap.Allocated(func() { answers(t, logic.Val(0), chain) })
	}
	assert.Less(t, allocated(5000)/allocated(500), 20.0)
}

func TestAPropagatorOfOnesOwn(t *testing.T) {
	x, y, found := fd.Int(-3, 3), fd.Int(0, 5), logic.Var[[]int]()
	square := fd.Propagator([]fd.Var{x, y}, func(n *fd.Narrower) bool {
		for v := range n.Values(x) {
			if !n.Has(y, v*v) && !n.Remove(x, v) {
				return false
			}
		}
		v, fixed := n.Fixed(x)
		return !fixed || n.Fix(y, v*v)
	})
	assert.Equal(t, [][]int{{-2, 4}, {2, 4}}, answers(t, found, logic.Conj(square, fd.Gt(y, 1), fd.Values([]fd.Var{x, y}, found))))
}

type optimiser = bb.Search[fd.Solution, int]

func TestEverySearchFindsTheOptimum(t *testing.T) {
	file := filepath.Join(t.TempDir(), "checkpoint")
	proptest.Check(t, 50, func(t *rapid.T) {
		n := rapid.IntRange(3, 7).Draw(t, "queens")
		q, model := pairwiseQueens(n)
		weights, sign := rapid.SliceOfN(rapid.IntRange(-9, 9), n, n).Draw(t, "weights"), rapid.SampledFrom([]int{1, -1}).Draw(t, "sign")
		price := func(rows []int) int { return lo.Sum(lo.Map(rows, func(row, i int) int { return row * weights[i] })) }
		rows, total, best := logic.Var[[]int](), fd.Int(-1000, 1000), logic.Var[fd.Solution]()
		all := answers(t, rows, logic.Conj(model, fd.Values(q, rows)))
		model = fd.All(model, fd.Eq(fd.WeightedSum(weights, q), total))
		label := lo.Ternary(sign > 0, fd.Minimize, fd.Maximize)(total, best, fd.Branching{
			Vars: q, Pick: fd.Pick(rapid.IntRange(0, 3).Draw(t, "Pick")), Try: fd.Try(rapid.IntRange(0, 4).Draw(t, "Try")),
			TryIncumbent: rapid.Bool().Draw(t, "TryIncumbent"),
		})
		g := logic.Conj(model, lo.Ternary(rapid.IntRange(0, 4).Draw(t, "nested") == 4, cut.Scope(label), label))
		s := optimiser{Solution: best, Cost: fd.Solution.Cost}
		if rapid.Bool().Draw(t, "neighbourhood") {
			s.Neighborhood = func(near fd.Solution, random *rand.Rand) logic.Goal {
				kept := q[random.IntN(n)]
				return logic.Conj(model, fd.Eq(kept, near.Value(kept)), label)
			}
		}
		s.Checkpoint = bb.Checkpoint{File: file, ID: "test"}
		require.NoError(t, os.RemoveAll(file))
		var out bb.Outcome[fd.Solution, int]
		for _, s.MaxNodes = range append(rapid.SliceOfN(rapid.Int64Range(1, 40), 0, 3).Draw(t, "pieces"), 0) {
			s.Order, s.Workers = bb.Order(rapid.IntRange(0, 5).Draw(t, "Order")), rapid.IntRange(1, 2).Draw(t, "Workers")
			var err error
			out, err = lo.Ternary(sign > 0, s.Minimize, s.Maximize)(t.Context(), g)
			require.NoError(t, err)
			for _, rows := range all {
				require.True(t, !out.Bounded || sign*out.Bound <= sign*price(rows), "a solution beats the bound")
			}
		}
		require.Equal(t, lo.Ternary(len(all) > 0, bb.Optimal, bb.Infeasible), out.Status)
		if out.Found() {
			require.Equal(t, price(out.Solution.Values(q)), out.Cost)
			require.True(t, slices.ContainsFunc(all, func(rows []int) bool { return slices.Equal(rows, out.Solution.Values(q)) }))
		}
	})
}

func TestAPropagationThatIsStoppedProvesNothing(t *testing.T) {
	x, y, b, best := fd.Int(0, 1<<60), fd.Int(0, 1<<60), fd.Bool(), logic.Var[fd.Solution]()
	model, label := fd.All(fd.Lt(x, y), belowIf(b, y, x)), fd.Maximize(b, best)
	for _, g := range []logic.Goal{label, cut.Scope(label)} {
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
		out, err := optimiser{Solution: best, Cost: fd.Solution.Cost}.Maximize(ctx, logic.Conj(model, g))
		cancel()
		require.NoError(t, err)
		assert.Equal(t, lo.T2(bb.Unknown, bb.Canceled), lo.T2(out.Status, out.Reason))
	}
	_, err := optimiser{Solution: best, Cost: fd.Solution.Cost}.Minimize(t.Context(), label)
	assert.ErrorIs(t, err, logic.ErrMisuse)
}

func TestMinimizeHasEachAnswerOnceAndLeapsOverTheRest(t *testing.T) {
	best := logic.Var[fd.Solution]()
	for _, gap := range []int{0, 1} { // with 1, the least values together are no solution
		x, y, end := fd.Int(0, 2), fd.Int(0, 2), fd.Int(1, 2)
		model := fd.All(fd.Le(x, end), fd.Le(y, end), fd.Ge(fd.Sum(x, y), gap))
		want := tuples([][]int{{0, 1, 2}, {0, 1, 2}, {1, 2}}, func(v []int) bool { return max(v[0], v[1]) <= v[2] && v[0]+v[1] >= gap })
		var got [][]int
		note := func(s fd.Solution) int { got = append(got, s.Values([]fd.Var{x, y, end})); return s.Cost() }
		require.NoError(t, optimiser{Solution: best, Cost: note}.CheckMinimize(t.Context(), logic.Conj(model, fd.Minimize(end, best))))
		require.ElementsMatch(t, want, got)
	}

	end := fd.Int(5, 9)
	model := fd.All(lo.Map(fd.Ints(100, 0, 9), func(x fd.Var, _ int) fd.Constraint { return fd.Le(x, end) })...)
	out, err := optimiser{Solution: best, Cost: fd.Solution.Cost}.Minimize(t.Context(), logic.Conj(model, fd.Minimize(end, best)))
	require.NoError(t, err)
	require.Equal(t, 5, out.Cost)
	require.Less(t, out.Nodes, int64(10))
}

func TestAVariableIsRefusedAfterMinimize(t *testing.T) {
	x, y, best := fd.Int(0, 5), fd.Int(0, 5), logic.Var[fd.Solution]()
	s, label := optimiser{Solution: best, Cost: fd.Solution.Cost}, fd.Minimize(x, best)
	for _, after := range []logic.Goal{fd.Gt(x, y), fd.All(fd.Gt(x, y)), logic.Conj(fd.Minimize(y, logic.Var[fd.Solution]()), fd.Gt(x, 0)), fd.Value(x, logic.Var[int]()), label} {
		_, err := s.Minimize(t.Context(), logic.Conj(label, after))
		require.ErrorIs(t, err, logic.ErrMisuse)
		require.ErrorContains(t, err, "after Minimize")
	}

	assert.Panics(t, func() {
		_, _ = s.Minimize(t.Context(), logic.Conj(label, fd.With(func(d *fd.Domains) logic.Goal { return logic.When(d.Has(x, 0)) })))
	})

	out, err := s.Minimize(t.Context(), logic.Disj(logic.Conj(fd.Gt(x, 3), label), logic.Conj(fd.Gt(x, y), label)))
	require.NoError(t, err)
	assert.Equal(t, 1, out.Cost, "another branch is free to post")

	v := logic.Var[int]()
	atTheLeast := logic.With(best, func(s fd.Solution) logic.Goal { return fd.Eq(x, s.Cost()) })
	least := bb.Best(best, label, fd.Solution.Cost, cmp.Compare[int], best)
	assert.Equal(t, []int{2}, answers(t, v, logic.Conj(fd.Gt(x, 1), least, atTheLeast, fd.Value(x, v))))
}

func TestAWeightCountsPropagatorsAndTheirFailures(t *testing.T) {
	// Three variables cannot differ in two values, but only a choice shows that.
	xs, free := fd.Ints(3, 0, 1), fd.Bool()
	var weights []float64
	branching := fd.Branching{Vars: []fd.Var{free, xs[0], xs[1], xs[2]}, Score: func(d *fd.Domains, i int) float64 {
		assert.Equal(t, 1.0, d.Weight(free))
		weights = append(weights, lo.SumBy(xs, d.Weight))
		return float64(i)
	}}
	model := fd.All(fd.Ne(xs[0], xs[1]), fd.Ne(xs[1], xs[2]), fd.Ne(xs[0], xs[2]))
	require.Equal(t, bb.Infeasible, minimized(t, model, free, 0, branching).Status)
	assert.Equal(t, 6.0, weights[0], "three propagators, each on two variables")
	assert.Equal(t, 10.0, weights[len(weights)-1], "and two failures")
}
