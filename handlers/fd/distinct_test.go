package fd_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

var distincts = []struct {
	post  func(...fd.Var) fd.Constraint
	claim strength
}{{fd.Distinct, sound}, {fd.DistinctBounds, onRanges}, {fd.DistinctDomain, onDomain}}

func allDiffer(values []int) bool {
	for i, v := range values {
		if slices.Contains(values[:i], v) {
			return false
		}
	}
	return true
}

func isCircuit(next []int) bool {
	node := 0
	for step := range next {
		if node = next[node]; node < 0 || node >= len(next) || node == 0 != (step == len(next)-1) {
			return false
		}
	}
	return true
}

// varAmong draws a variable with a few of values.
func (tr *trial) varAmong(values []int, most int) fd.Var {
	some := lo.Uniq(rapid.SliceOfN(rapid.SampledFrom(values), 1, most).Draw(tr.t, "values"))
	slices.Sort(some)
	tr.vars, tr.domains = append(tr.vars, fd.OneOf(some...)), append(tr.domains, some)
	return tr.vars[len(tr.vars)-1]
}

// domainsAfter returns what goals leave of xs, or nil if they fail.
func domainsAfter(t require.TestingT, xs []fd.Var, goals ...logic.Goal) [][]int {
	term := logic.Var[[][]int]()
	return lo.FirstOrEmpty(propagated(t, term, logic.Conj(logic.Conj(goals...), fd.With(func(d *fd.Domains) logic.Goal {
		return logic.Eq(term, logic.Val(lo.Map(xs, func(x fd.Var, _ int) []int { return slices.Collect(d.Values(x)) })))
	}))))
}

func TestADistinctIsAsStrongAsItSays(t *testing.T) {
	proptest.Check(t, 900, func(t *rapid.T) {
		tr, kind := &trial{t: t}, distincts[rapid.IntRange(0, 2).Draw(t, "kind")]
		values := []int{-2, -1, 0, 1, 2, 3}
		if kind.claim != onRanges && rapid.Bool().Draw(t, "spread") {
			values = []int{-fd.MaxInt, -64, -1, 0, 63, 64, fd.MaxInt}
		}
		xs := lo.Times(rapid.IntRange(0, 6).Draw(t, "variables"), func(int) fd.Var { return tr.varAmong(values, 5) })
		tr.check(kind.post(xs...), allDiffer, kind.claim)
	})
}

func TestADistinctOfConstantsAndViews(t *testing.T) {
	proptest.Check(t, 600, func(t *rapid.T) {
		tr, kind := &trial{t: t}, distincts[rapid.IntRange(0, 2).Draw(t, "kind")]
		xs := lo.Times(rapid.IntRange(0, 6).Draw(t, "variables"), func(int) operand { return tr.anyVar(-2, 2) })
		tr.check(kind.post(varsOf(xs)...), func(values []int) bool { return allDiffer(valuesOf(xs, values)) }, sound)
	})
}

func TestDistinctIsAnNeForEachPair(t *testing.T) {
	proptest.Check(t, 60, func(t *rapid.T) {
		n := rapid.SampledFrom([]int{3, 6, 70}).Draw(t, "variables")
		var xs []fd.Var
		var pairs []fd.Constraint
		for _, v := range rapid.Permutation(lo.Range(n)).Draw(t, "order") {
			x := fd.Int(v-rapid.IntRange(0, 2).Draw(t, "below"), v)
			for _, y := range xs {
				pairs = append(pairs, fd.Ne(x, y))
			}
			xs = append(xs, x)
		}
		require.Equal(t, domainsAfter(t, xs, fd.All(pairs...)), domainsAfter(t, xs, fd.Distinct(xs...)))
	})
}

// matchable reports whether each domain can have a value of its own, with the i'th at v.
func matchable(domains [][]int, i, v int) bool {
	owners, seen := map[int]int{v: i}, map[int]bool{}
	var place func(j int) bool
	place = func(j int) bool {
		return slices.ContainsFunc(domains[j], func(w int) bool {
			if w == v || seen[w] {
				return false
			}
			seen[w] = true
			if owner, taken := owners[w]; taken && !place(owner) {
				return false
			}
			owners[w] = j
			return true
		})
	}
	return lo.EveryBy(lo.Range(len(domains)), func(j int) bool { clear(seen); return j == i || place(j) })
}

func TestALargeDistinctLeavesWhatCanBeMatched(t *testing.T) {
	proptest.Check(t, 60, func(t *rapid.T) {
		n, random := rapid.SampledFrom([]int{12, 30, 62, 80}).Draw(t, "variables"), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		step, order := rapid.SampledFrom([]int{1, 3, 1000}).Draw(t, "step"), random.Perm(n + 2)[:n]
		supported := func(domains [][]int) [][]int {
			return lo.Map(domains, func(d []int, i int) []int {
				return lo.Filter(d, func(v, _ int) bool { return matchable(domains, i, v) })
			})
		}
		domains := lo.Map(order, func(v, _ int) []int {
			return slices.Compact(slices.Sorted(slices.Values([]int{v * step, random.IntN(n) * step, random.IntN(v+1) * step})))
		})
		xs := lo.Map(domains, func(d []int, _ int) fd.Var { return fd.OneOf(d...) })
		require.Equal(t, supported(domains), domainsAfter(t, xs, fd.DistinctDomain(xs...)))

		domains = lo.Map(order, func(v, _ int) []int { return lo.RangeWithSteps(v-random.IntN(3), v+1+random.IntN(3), 1) })
		xs = lo.Map(domains, func(d []int, _ int) fd.Var { return fd.OneOf(d...) })
		bounds := func(d []int, _ int) [2]int { return [2]int{d[0], lo.Max(d)} }
		require.Equal(t, lo.Map(supported(domains), bounds), lo.Map(domainsAfter(t, xs, fd.DistinctBounds(xs...)), bounds))
	})
}

func TestADistinctAtTheEdges(t *testing.T) {
	for _, kind := range distincts {
		x, pair := fd.Int(-fd.MaxInt, fd.MaxInt), fd.Ints(2, fd.MaxInt-1, fd.MaxInt)
		assert.Equal(t, 1, lo.Must(countOf(t, kind.post())))
		assert.Zero(t, lo.Must(countOf(t, kind.post(x, fd.Int(0, 1<<40), x))))
		assert.Equal(t, 2, lo.Must(countOf(t, kind.post(x, pair[0], pair[1], fd.Const(0)), fd.Gt(x, fd.MaxInt-3))))
		_, err := countOf(t, kind.post(x, fd.Var{}))
		assert.ErrorIs(t, err, logic.ErrMisuse)
	}
	x, size := fd.Int(0, 1<<40), logic.Var[int]()
	assert.Equal(t, []int{1<<40 - 1}, answers(t, size, logic.Conj(
		fd.DistinctDomain(x, fd.OneOf(7, 12345678), fd.OneOf(7, 12345678)),
		fd.With(func(d *fd.Domains) logic.Goal { return logic.Eq(size, logic.Val(d.Size(x))) }))))
}

func TestACircuitIsOneCycle(t *testing.T) {
	proptest.Check(t, 400, func(t *rapid.T) {
		tr, n := &trial{t: t}, rapid.IntRange(0, 5).Draw(t, "nodes")
		next := lo.Times(n, func(int) operand { return tr.anyVar(-1, n-1) })
		tr.check(fd.Circuit(varsOf(next)...), func(values []int) bool { return isCircuit(valuesOf(next, values)) }, sound)
	})
	assert.Equal(t, 5040, lo.Must(countOf(t, fd.Circuit(fd.Ints(8, -fd.MaxInt, fd.MaxInt)...))))
	// Steps of one or two round an odd ring: all of one, or all of two.
	ring := lo.Times(131, func(i int) fd.Var { return fd.OneOf((i+1)%131, (i+2)%131) })
	assert.Equal(t, 2, lo.Must(countOf(t, fd.Circuit(ring...))))
}

func TestACircuitIsAsStrongAsItSays(t *testing.T) {
	proptest.Check(t, 1000, func(t *rapid.T) {
		n := rapid.IntRange(2, 7).Draw(t, "nodes")
		next := lo.Map(rapid.Permutation(lo.Range(n)).Draw(t, "cycles"), func(v, _ int) fd.Var {
			return fd.OneOf(append(rapid.SliceOfN(rapid.IntRange(0, n-1), 0, 3).Draw(t, "others"), v)...)
		})
		left := domainsAfter(t, next, fd.Circuit(next...))
		require.ElementsMatch(t, tuples(domainsAfter(t, next), isCircuit), lo.TernaryF(left == nil,
			func() [][]int { return nil }, func() [][]int { return tuples(left, isCircuit) }))
		for i, values := range left {
			reached, last, nodes := []int{i}, i, 1
			for range n {
				reached = lo.Union(reached, lo.FlatMap(reached, func(node, _ int) []int { return left[node] }))
			}
			require.Len(t, reached, n)
			for ; len(left[last]) == 1 && nodes < n; nodes++ {
				last = left[last][0]
			}
			require.True(t, nodes == n || !slices.Contains(left[last], i), "the path from %d may close in %v", i, left)
			require.True(t, lo.EveryBy(values, func(v int) bool { return matchable(left, i, v) }))
		}
	})
}
