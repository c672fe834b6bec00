package fd_test

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

type definition = func(values []int) bool

var relations = []struct {
	post  func(fd.Linear, int) fd.Constraint
	holds func(a, b int) bool
}{
	{fd.Eq[fd.Linear, int], func(a, b int) bool { return a == b }},
	{fd.Ne[fd.Linear, int], func(a, b int) bool { return a != b }},
	{fd.Le[fd.Linear, int], func(a, b int) bool { return a <= b }},
	{fd.Lt[fd.Linear, int], func(a, b int) bool { return a < b }},
	{fd.Ge[fd.Linear, int], func(a, b int) bool { return a >= b }},
	{fd.Gt[fd.Linear, int], func(a, b int) bool { return a > b }},
}

func (tr *trial) relation(which int, xs []operand, weights []int) (fd.Constraint, definition) {
	r, c := relations[which], rapid.IntRange(-4, 4).Draw(tr.t, "constant")
	return r.post(fd.WeightedSum(weights, varsOf(xs)), c), func(values []int) bool {
		return r.holds(lo.Sum(lo.Map(xs, func(x operand, i int) int { return weights[i] * x.in(values) })), c)
	}
}

func TestARelationIsAsStrongAsItSays(t *testing.T) {
	proptest.Check(t, 600, func(t *rapid.T) {
		tr, which := &trial{t: t}, rapid.IntRange(0, 5).Draw(t, "relation")
		xs := lo.Times(rapid.IntRange(0, 3).Draw(t, "terms"), func(int) operand { return tr.newVar(-3, 3) })
		weights := rapid.SliceOfN(rapid.SampledFrom([]int{1, -1, 1, -1, 2, -3, 0}), len(xs), len(xs)).Draw(t, "weights")
		claim := onDomain
		switch {
		case which > 0 || len(xs) == 2 && weights[0]+weights[1] == 0:
		case slices.ContainsFunc(weights, func(a int) bool { return a*a > 1 }):
			claim = sound
		default:
			claim = onRanges
		}
		c, holds := tr.relation(which, xs, weights)
		tr.check(c, holds, claim)
	})
}

func (tr *trial) formula(depth int) (fd.Constraint, definition) {
	t := tr.t
	switch kind := rapid.IntRange(0, min(2+5*depth, 7)).Draw(t, "connective"); kind {
	case 0, 1:
		xs := lo.Times(rapid.IntRange(0, 3).Draw(t, "terms"), func(int) operand { return tr.anyVar(-1, 2) })
		weights := rapid.SliceOfN(rapid.SampledFrom([]int{1, -1, 2}), len(xs), len(xs)).Draw(t, "weights")
		return tr.relation(rapid.IntRange(0, 5).Draw(t, "relation"), xs, weights)
	case 2:
		x, set := tr.anyVar(-2, 3), rapid.SliceOfN(rapid.IntRange(-3, 3), 0, 4).Draw(t, "set")
		if len(set) == 2 {
			return fd.Between(x.Var, set[0], set[1]), func(v []int) bool { return set[0] <= x.in(v) && x.in(v) <= set[1] }
		}
		return fd.In(x.Var, set...), func(v []int) bool { return slices.Contains(set, x.in(v)) }
	case 3:
		c, holds := tr.formula(depth - 1)
		return fd.Not(c), func(v []int) bool { return !holds(v) }
	case 4, 5:
		parts, definitions := lo.Unzip2(lo.Times(rapid.IntRange(0, 3).Draw(t, "parts"), func(int) lo.Tuple2[fd.Constraint, definition] {
			return lo.T2(tr.formula(depth - 1))
		}))
		return lo.Ternary(kind == 4, fd.All, fd.Or)(parts...), func(v []int) bool {
			return lo.Ternary(kind == 4, lo.EveryBy[definition], lo.SomeBy[definition])(definitions, func(d definition) bool { return d(v) })
		}
	default:
		c, holds := tr.formula(depth - 1)
		b := tr.anyVar(0, 1)
		if kind == 6 {
			return fd.Reify(c, b.Var), func(v []int) bool { return b.in(v) == lo.Ternary(holds(v), 1, 0) }
		}
		return fd.Implies(b.Var, c), func(v []int) bool { return b.in(v) == 0 || b.in(v) == 1 && holds(v) }
	}
}

func TestFormulasMeanWhatTheySay(t *testing.T) {
	proptest.Check(t, 1000, func(t *rapid.T) {
		tr := &trial{t: t}
		c, holds := tr.formula(3)
		tr.check(c, holds, sound)
	})
}

func TestAReifiedClauseOrValueIsDomainConsistent(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		tr := &trial{t: t}
		xs, ones := lo.Times(rapid.IntRange(0, 4).Draw(t, "literals"), func(int) operand { return tr.newVar(0, 1) }), rapid.IntRange(0, 4).Draw(t, "ones")
		b, ones := tr.newVar(0, 1), min(ones, len(xs))
		tr.check(fd.Reify(fd.Clause(varsOf(xs[:ones]), varsOf(xs[ones:])), b.Var), func(v []int) bool {
			holds := slices.Contains(valuesOf(xs[:ones], v), 1) || slices.Contains(valuesOf(xs[ones:], v), 0)
			return lo.Max(v) <= 1 && b.in(v) == lo.Ternary(holds, 1, 0)
		}, onDomain)

		tr = &trial{t: t}
		x, b := tr.newVar(0, 4), tr.newVar(0, 1)
		c, holds := tr.relation(rapid.IntRange(0, 5).Draw(t, "relation"), []operand{x}, []int{1})
		tr.check(fd.Reify(c, b.Var), func(v []int) bool { return b.in(v) == lo.Ternary(holds(v), 1, 0) }, onDomain)
	})
}

func countOf(t *testing.T, goals ...logic.Goal) (int, error) {
	return findall.Count(t.Context(), logic.Conj(logic.Conj(goals...), fd.Label()))
}

func TestASumThatOverflows(t *testing.T) {
	x, y := fd.Int(0, 1<<40), fd.Int(0, 1<<40)
	_, err := countOf(t, fd.Eq(fd.WeightedSum([]int{1 << 30, 1<<30 + 1}, []fd.Var{x, y}), 0))
	assert.ErrorIs(t, err, fd.ErrOverflow)
	assert.ErrorContains(t, err, "tighter domains")
	// Where it can be made to fit, it is.
	a, b := fd.Int(0, 3), fd.Int(0, 3)
	assert.Equal(t, 1, lo.Must(countOf(t, fd.Eq(fd.WeightedSum([]int{1 << 62, 1 << 62}, []fd.Var{a, b}), 0))))
	assert.Equal(t, 4, lo.Must(countOf(t, fd.Gt(a, math.MinInt), fd.Lt(a, math.MaxInt))))
	assert.Equal(t, 1, lo.Must(countOf(t, fd.Eq(a.Times(math.MinInt), math.MinInt))))
}

func TestWideDomainsAreSmallAndQuick(t *testing.T) {
	value, huge := logic.Var[int](), fd.Int(0, 1<<40)
	assert.Equal(t, []int{0, 12345678}, answers(t, value, fd.Value(fd.OneOf(12345678, 0), value)))
	assert.Equal(t, []int{1<<40 - 2, 1 << 40}, answers(t, value, logic.Conj(fd.Ne(huge, 1<<40-1), fd.Gt(huge, 1<<40-3), fd.Value(huge, value))))
	whole := fd.Ints(3, -fd.MaxInt, fd.MaxInt)
	assert.Equal(t, []int{fd.MaxInt}, answers(t, value, logic.Conj(
		fd.Eq(fd.Sum(whole[:2]...), whole[2]), fd.Gt(whole[0], fd.MaxInt-2), fd.Gt(whole[1], 0), fd.Value(whole[2], value))))
}

// belowIf is x < y where b is 1, as a propagator whose part in a cycle the engine cannot see.
func belowIf(b, x, y fd.Var) fd.Constraint {
	return fd.Propagator([]fd.Var{b, x, y}, func(d *fd.Narrower) bool {
		return d.Min(b) == 0 || d.AtMost(x, d.Max(y)-1) && d.AtLeast(y, d.Min(x)+1)
	})
}

func TestACycleOverHugeDomainsStopsWithTheContext(t *testing.T) {
	x, y := fd.Int(0, 1<<60), fd.Int(0, 1<<60)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err := findall.Count(ctx, logic.Conj(fd.Lt(x, y), belowIf(fd.Const(1), y, x)))
	require.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestBadInput(t *testing.T) {
	x := fd.Int(0, 3)
	own := fd.Propagator([]fd.Var{x}, func(*fd.Narrower) bool { return true })
	for _, g := range []logic.Goal{
		fd.Eq(fd.Var{}, 1), fd.Eq(fd.Int(0, math.MaxInt), 1), fd.Eq(x.Plus(fd.MaxInt), 1), fd.Eq(fd.OneOf(math.MinInt), 1),
		fd.Eq(fd.WeightedSum([]int{1}, nil), 0), fd.Not(fd.Eq(fd.WeightedSum([]int{1}, nil), 0)), fd.All(fd.Constraint{}), fd.Not(own), fd.Or(own),
		fd.Label(fd.Branching{Pick: 9}), fd.Label(fd.Branching{Vars: []fd.Var{{}}}), fd.With(nil), fd.Propagator(nil, nil),
		fd.Propagator(nil, func(n *fd.Narrower) bool { return n.Fix(x, 1) }),
	} {
		_, err := countOf(t, g)
		assert.ErrorIs(t, err, logic.ErrMisuse)
	}
	for _, empty := range []fd.Var{fd.Int(1, 0), fd.OneOf()} {
		assert.Zero(t, lo.Must(countOf(t, fd.Ne(empty, 5))))
		assert.Zero(t, lo.Must(countOf(t, fd.Value(empty, logic.Var[int]()))))
	}
}

func TestASumOfThreeIsOnBounds(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		tr := &trial{t: t}
		xs := lo.Times(3, func(int) operand { return tr.newVar(-3, 3) })
		c, holds := tr.relation(0, xs, rapid.SliceOfN(rapid.SampledFrom([]int{1, -1}), 3, 3).Draw(t, "weights"))
		tr.check(c, holds, onRanges)
	})
}
