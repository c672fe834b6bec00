package fd_test

import (
	"context"
	"runtime"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// This file has models that are large or wide. Its tests count work and memory, never time.

func liveMegabytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int((stats.HeapAlloc + stats.StackInuse) >> 20)
}

func minimized(t *testing.T, model logic.Goal, cost fd.Var, maxNodes int64, branchings ...fd.Branching) bb.Outcome[fd.Solution, int] {
	t.Helper()
	s := bb.Search[fd.Solution, int]{Solution: logic.Var[fd.Solution](), Cost: fd.Solution.Cost, Workers: 1, MaxNodes: maxNodes}
	out, err := s.Minimize(t.Context(), logic.Conj(model, fd.Minimize(cost, s.Solution, branchings...)))
	require.NoError(t, err)
	return out
}

func TestRefutedValuesDoNotPileUp(t *testing.T) {
	for try, want := range map[fd.Try]int{fd.Least: 6_000_000, fd.Greatest: 7_000_000} {
		x := fd.Int(0, 9_000_000)
		out := minimized(t, fd.Or(fd.Eq(x, 6_000_000), fd.Eq(x, 7_000_000)), fd.Const(0), 20_000, fd.Branching{Vars: []fd.Var{x}, Try: try})
		require.Equal(t, bb.Optimal, out.Status)
		require.Equal(t, want, out.Solution.Value(x))
	}
}

func TestValuesAreMetInOrderAfterManyAreRefuted(t *testing.T) {
	x, met := fd.Int(0, 20_000), []int(nil)
	refuse := fd.Propagator([]fd.Var{x}, func(d *fd.Narrower) bool {
		v, fixed := d.Fixed(x)
		if fixed {
			met = append(met, v)
		}
		return !fixed
	})
	require.Equal(t, bb.Infeasible, minimized(t, refuse, fd.Const(0), 0, fd.Branching{Vars: []fd.Var{x}}).Status)
	require.Equal(t, lo.Range(20_001), lo.Uniq(met))
}

func TestFailuresCountThroughConditions(t *testing.T) {
	for name, differ := range map[string]func(x, y fd.Var) fd.Constraint{
		"Or": func(x, y fd.Var) fd.Constraint { return fd.Or(fd.Lt(x, y), fd.Gt(x, y)) },
		"nested": func(x, y fd.Var) fd.Constraint {
			return fd.Or(fd.All(fd.Or(fd.Lt(x, y), fd.Eq(x, 9))), fd.Not(fd.All(fd.Le(x, y), fd.Le(x, 9))))
		},
		"Reify": func(x, y fd.Var) fd.Constraint {
			b := fd.Bools(2)
			return fd.All(fd.Reify(fd.Lt(x, y), b[0]), fd.Reify(fd.Gt(x, y), b[1]), fd.Clause(b, nil))
		},
	} {
		easy, hard := fd.Ints(30, 0, 1), fd.Ints(3, 0, 1)
		rules := []fd.Constraint{differ(hard[0], hard[1]), differ(hard[1], hard[2]), differ(hard[0], hard[2])}
		for range 12 { // so that the easy ones start heavier
			rules = append(rules, fd.Le(fd.Sum(easy...), 29))
		}
		out := minimized(t, fd.All(rules...), fd.Const(0), 1000, fd.Branching{Vars: slices.Concat(easy, hard), Pick: fd.WeightedDegree})
		require.Equal(t, bb.Infeasible, out.Status, name)
	}
}

// Each link lowers every variable before it, so a whole trail would take 250 MB.
func TestAChainInAConjTakesLittleMemory(t *testing.T) {
	skip.IfShort(t)
	const n = 3000
	xs, before, most := fd.Ints(n, 0, 2*n), liveMegabytes(), logic.Var[int]()
	read := fd.With(func(d *fd.Domains) logic.Goal {
		require.Less(t, liveMegabytes()-before, 50)
		return logic.Eq(most, logic.Val(d.Max(xs[0])))
	})
	// The second branches read stores that the trail no longer reaches.
	forks, want := []int{n - 400, 1500, 1499, 700, 1}, []int{n + 1}
	chain := read
	for i := n - 2; i >= 0; i-- {
		if chain = logic.Conj(fd.Lt(xs[i], xs[i+1]), chain); slices.Contains(forks, i) {
			chain, want = logic.Disj(chain, read), append(want, 2*n-i)
		}
	}
	require.Equal(t, want, propagated(t, most, chain))
}

// Each value is taken from every later variable, so a whole trail would take 110 MB.
func TestALongLabellingTakesLittleMemory(t *testing.T) {
	skip.IfShort(t)
	const n = 2000
	xs, before := fd.Ints(n, 0, n-1), liveMegabytes()
	measured := fd.Branching{Vars: xs, Value: func(d *fd.Domains, i int) int {
		if i == n-2 {
			require.Less(t, liveMegabytes()-before, 40)
		}
		return d.Min(xs[i])
	}}
	values := logic.Var[[]int]()
	found, err := findall.First(t.Context(), 1, values, logic.Conj(fd.Distinct(xs...), fd.Label(measured), fd.Values(xs, values)))
	require.NoError(t, err)
	require.Equal(t, [][]int{lo.Range(n)}, found)

	// To improve on its first solution, the search goes back past the end of the trail.
	const early = 100
	cost := fd.Int(0, 1)
	out := minimized(t, fd.All(fd.Distinct(xs...), fd.Reify(fd.Eq(xs[early], early), cost)), cost, 0, measured)
	want := lo.Range(n)
	want[early], want[early+1] = early+1, early
	require.Equal(t, bb.Optimal, out.Status)
	require.Equal(t, want, out.Solution.Values(xs))
}

// An expiring context ends once it has been asked so many times. It stands for a clock that counts work.
type expiring struct {
	context.Context
	left *int
}

func (c expiring) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

// Each of these settles in a run or two, so it can ask the context this often only from inside one.
func TestALongRunOfAPropagatorSeesTheContext(t *testing.T) {
	const n = 10_000
	tasks := lo.Times(n, func(i int) fd.Task { return task(fd.Int(n-i, 20*n), 3, 1) })
	stairs := lo.Times(n, func(i int) fd.Var { return fd.Int(0, i) })
	for name, c := range map[string]fd.Constraint{
		"NoOverlap": fd.NoOverlap(tasks...), "Cumulative": fd.Cumulative(fd.Const(2), tasks...), "Distinct": fd.Distinct(stairs...),
	} {
		require.ErrorIs(t, fd.PropagationError(expiring{t.Context(), lo.ToPtr(100)}, c), context.Canceled, name)
	}
}

const wide = min(1e15, fd.MaxInt>>4)

func creepingModels() map[string][]fd.Constraint {
	x, y, z, d := fd.Int(0, wide), fd.Int(0, wide), fd.Int(0, wide), fd.Int(1, 9)
	ring := fd.Ints(50, 0, wide)
	return map[string][]fd.Constraint{
		"two":       {fd.Lt(x, y), fd.Lt(y, x)},
		"ring":      lo.Map(ring, func(v fd.Var, i int) fd.Constraint { return fd.Lt(v, ring[(i+1)%len(ring)]) }),
		"equations": {fd.Eq(x, y.Plus(1)), fd.Eq(y, x.Plus(1))},
		"beside":    {fd.Eq(x, z), fd.Lt(x, y), fd.Lt(y, z)},
		"weights":   {fd.Lt(x.Times(2), y.Times(3)), fd.Lt(y.Times(3), x.Times(2))},
		"lengths":   {fd.Le(fd.Add(x, d), y), fd.Eq(fd.Add(y, d), z), fd.Le(z, x)},
		"parity":    {fd.Eq(fd.Add(x.Times(2), d), y.Times(2)), fd.Eq(d, 3)},
		"Max":       {fd.Max([]fd.Var{x, y}, z), fd.Lt(z, x)},
		"decided":   {fd.Or(fd.Lt(x, y), fd.Lt(x.Plus(5), y)), fd.Or(fd.Lt(y, x), fd.Lt(y.Plus(5), x)), fd.Eq(d, 1)},
	}
}

func TestBoundsThatCreepFailAtOnce(t *testing.T) {
	skip.IfShort(t)
	for name, rules := range creepingModels() {
		if name != "decided" {
			require.ErrorIs(t, fd.PropagationError(expiring{t.Context(), lo.ToPtr(100)}, fd.All(rules...)), fd.ErrFailed, name)
		}
		out, err := fd.Problem{Rules: rules}.Solve(t.Context())
		require.NoError(t, err, name)
		require.Equal(t, bb.Infeasible, out.Status, name)
		conflict, err := fd.Problem{Rules: append([]fd.Constraint{fd.Ge(fd.Bool(), 0)}, rules...)}.Explain(t.Context())
		require.NoError(t, err, name)
		require.NotEmpty(t, conflict, name)
		require.NotContains(t, conflict, 0, name)
	}
}

// Bounds creep here for long enough to be traced, and may then come to rest. With differences
// alone, there is a solution just if no cycle of them is negative.
func TestCyclesOfDifferencesAreSolvedExactly(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		const n = 4
		type arc struct{ from, to, gap int }
		xs, on := fd.Ints(n, 0, wide), fd.Bools(7)
		arcs := lo.Times(len(on), func(int) arc {
			from := rapid.IntRange(0, n-1).Draw(t, "from")
			return arc{from, (from + rapid.IntRange(1, n-1).Draw(t, "to")) % n, rapid.IntRange(-2, 3).Draw(t, "gap")}
		})
		most := 0
		for set := range 1 << len(arcs) {
			chosen, earliest := lo.Filter(arcs, func(_ arc, i int) bool { return set>>i&1 != 0 }), [n]int{}
			for range n {
				for _, a := range chosen {
					earliest[a.to] = max(earliest[a.to], earliest[a.from]+a.gap)
				}
			}
			if lo.EveryBy(chosen, func(a arc) bool { return earliest[a.to] >= earliest[a.from]+a.gap }) {
				most = max(most, len(chosen))
			}
		}
		rules := lo.Map(arcs, func(a arc, i int) fd.Constraint { return fd.Implies(on[i], fd.Le(xs[a.from], xs[a.to].Plus(-a.gap))) })
		out, err := fd.Problem{Rules: rules, Objectives: []fd.Objective{{Sum: fd.Sum(on...), Maximize: true}}}.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, []any{bb.Optimal, most}, []any{out.Status, out.Cost})
	})
}

func TestBoundsThatCreepToASolutionKeepIt(t *testing.T) {
	const k = min(100_000, wide>>12)
	x, y, least := fd.Int(0, 10*k), fd.Int(0, 10*k), logic.Var[int]()
	read := fd.With(func(d *fd.Domains) logic.Goal { return logic.Eq(least, logic.Val(d.Min(x))) })
	require.Equal(t, []int{k - 1}, propagated(t, least, logic.Conj(fd.Lt(x, y), fd.Le(y.Times(k-1), x.Times(k)), read)))
}

func TestAReifiedEquationIsPostedCheaply(t *testing.T) {
	const n = 100
	xs := fd.Ints(n, 0, n-1)
	allocations := heap.Allocations(t, func() {
		rules := lo.Times(n*n, func(i int) fd.Constraint { return fd.Reify(fd.Eq(xs[i/n], i%n), fd.Bool()) })
		require.NoError(t, fd.PropagationError(t.Context(), fd.All(rules...)))
	})
	require.Less(t, allocations/(n*n), 21.0)
}

func TestAReifiedEquationLeavesOnlySolutions(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		tr := &trial{t: t}
		x, b, v, equal := tr.newVar(-2, 3), tr.newVar(0, 1), rapid.IntRange(-3, 4).Draw(t, "v"), rapid.Bool().Draw(t, "equal")
		c := lo.Ternary(equal, fd.Eq(x.Plus(2), v+2), fd.Ne(fd.Const(v), x.Var))
		tr.check(fd.Reify(c, b.Var), func(values []int) bool { return b.in(values) == lo.Ternary(x.in(values) == v == equal, 1, 0) }, onDomain)
	})
}
