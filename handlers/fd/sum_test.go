package fd_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// A long constraint is posted on open variables, and all but a few are fixed afterwards.
func TestLongSumsClausesAndCounts(t *testing.T) {
	proptest.Check(t, 150, func(t *rapid.T) {
		tr, n := &trial{t: t}, rapid.SampledFrom([]int{13, 63, 64, 65, 130}).Draw(t, "length")
		xs, few := fd.Bools(n), lo.Times(4, func(int) operand { return tr.among(0, 1) })
		places := rapid.Permutation(lo.Range(n)).Draw(t, "places")
		for i, x := range few {
			xs[places[i]] = x.Var
		}
		rest := lo.Map(places[4:], func(at, _ int) logic.Goal { return fd.Eq(xs[at], 0) })
		var c fd.Constraint
		var holds definition
		claim := onDomain
		switch kind := rapid.IntRange(0, 7).Draw(t, "kind"); kind {
		case 6:
			c, holds = fd.Clause(xs, nil), func(v []int) bool { return slices.Contains(v, 1) }
		case 7:
			count := tr.newVar(0, 5)
			c, holds = fd.Count(xs, fd.Const(0), count.Plus(n-4)), func(v []int) bool { return lo.Count(v[:4], 0) == count.in(v) }
		default:
			weights, r := rapid.SliceOfN(rapid.SampledFrom([]int{1, -1, 2}), n, n).Draw(t, "weights"), relations[kind]
			// The fixed terms are 1 through their views.
			views, total := lo.Map(xs, func(x fd.Var, _ int) fd.Var { return x.Plus(1) }), rapid.IntRange(-2, 4).Draw(t, "total")
			c, holds = r.post(fd.WeightedSum(weights, views), total+lo.Sum(weights)), func(v []int) bool {
				return r.holds(lo.Sum(lo.Map(v, func(value, i int) int { return value * weights[places[i]] })), total)
			}
			claim = lo.Ternary(kind == 0, sound, onDomain)
		}
		tr.check(logic.Conj(c, logic.Conj(rest...)), holds, claim)
	})
}

func TestASumNearTheLimitIsExactOrRefused(t *testing.T) {
	edge := func(edges ...int) *rapid.Generator[int] {
		return rapid.Custom(func(t *rapid.T) int {
			return (rapid.SampledFrom(edges).Draw(t, "edge") - rapid.IntRange(0, 2).Draw(t, "less")) * rapid.SampledFrom([]int{1, -1}).Draw(t, "sign")
		})
	}
	value, weight := edge(2, 1<<31, fd.MaxInt/2, fd.MaxInt), rapid.OneOf(edge(1, 3), edge(2, 1<<31, 1<<62, math.MaxInt), rapid.Just(math.MinInt))
	proptest.Check(t, 600, func(t *rapid.T) {
		tr, r := &trial{t: t}, rapid.SampledFrom(relations).Draw(t, "relation")
		xs := lo.Times(rapid.IntRange(1, 3).Draw(t, "variables"), func(int) operand { return tr.among(rapid.SliceOfN(value, 1, 3).Draw(t, "values")...) })
		xs = rapid.SliceOfN(rapid.SampledFrom(xs), 1, 4).Draw(t, "terms")
		weights := rapid.SliceOfN(weight, len(xs), len(xs)).Draw(t, "weights")
		total := func(v []int) *big.Int {
			sum := new(big.Int)
			for i, x := range xs {
				sum.Add(sum, new(big.Int).Mul(big.NewInt(int64(weights[i])), big.NewInt(int64(x.in(v)))))
			}
			return sum
		}
		// One of the totals, as it would be if it wrapped round.
		constant := int(total(lo.Map(tr.domains, func(d []int, _ int) int { return rapid.SampledFrom(d).Draw(t, "value") })).Int64())
		c, b := r.post(fd.WeightedSum(weights, varsOf(xs)), constant), tr.among(0, 1)
		if _, err := findall.Count(t.Context(), fd.Reify(c, b.Var)); err != nil {
			require.ErrorIs(t, err, fd.ErrOverflow)
			return
		}
		tr.check(fd.Reify(c, b.Var), func(v []int) bool {
			return r.holds(total(v).Cmp(big.NewInt(int64(constant))), 0) == (b.in(v) == 1)
		}, sound)
	})
}

func TestAnEmptySumIsAnObjective(t *testing.T) {
	out, err := fd.Problem{Objectives: []fd.Objective{{Sum: fd.Sum()}}}.Solve(t.Context())
	require.NoError(t, err)
	require.True(t, out.Found())
	require.Zero(t, out.Cost)
}
