package junction

import (
	"context"
	"math"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
)

func TestSumsAndSharesAreThoseOfEveryAssignment(t *testing.T) {
	never := func() error { return nil }
	proptest.Check(t, 200, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.IntRange(2, 3), 1, 7).Draw(t, "sizes")
		var factors []Factor
		var values []float64
		for range rapid.IntRange(1, 8).Draw(t, "factors") {
			f, entries := Factor{Start: len(values)}, 1
			f.Variables = rapid.SliceOfNDistinct(rapid.Int32Range(0, int32(len(sizes)-1)), 0, 3, rapid.ID).Draw(t, "variables")
			for _, v := range f.Variables {
				f.Strides, entries = append(f.Strides, entries), entries*sizes[v]
			}
			drawn := rapid.SliceOfN(rapid.SampledFrom([]float64{0.3, 1, 0.05, 0}), entries, entries).Draw(t, "entries")
			factors, values = append(factors, f), append(values, drawn...)
		}
		sum, shares := byAssignment(sizes, factors, values)
		plan, err := NewPlan(sizes, factors, math.Inf(1), never)
		require.NoError(t, err)
		tables := NewTables(len(values), []*Plan{plan}, true, never)
		tables.Logs = rapid.Bool().Draw(t, "logs")
		for i, v := range values {
			tables.Values[i], tables.Shares[i] = lo.Ternary(tables.Logs, math.Log2(v), v), tables.Zero()
		}
		total, err := plan.Sum(tables, sum)
		require.NoError(t, err)
		require.InDelta(t, sum, math.Ldexp(total.Frac, total.Exp), 1e-9)
		require.InDeltaSlice(t, shares, lo.Map(tables.Shares, func(s float64, _ int) float64 { return lo.Ternary(tables.Logs, math.Exp2(s), s) }), 1e-9)
	})
}

func byAssignment(sizes []int, factors []Factor, values []float64) (sum float64, shares []float64) {
	shares = make([]float64, len(values))
	for code := range lo.Product(sizes) {
		entries := lo.Map(factors, func(f Factor, _ int) int {
			for i, v := range f.Variables {
				f.Start += code / lo.Product(sizes[:v]) % sizes[v] * f.Strides[i]
			}
			return f.Start
		})
		product := lo.ProductBy(entries, func(i int) float64 { return values[i] })
		for _, i := range entries {
			shares[i] += product
		}
		sum += product
	}
	return sum, shares
}

func TestALongSumCanBeCancelled(t *testing.T) {
	const variables = 18
	var factors []Factor
	for a := range int32(variables) {
		for b := range a {
			factors = append(factors, Factor{Variables: []int32{a, b}, Strides: []int{1, 2}})
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	plan, err := NewPlan(lo.Times(variables, func(int) int { return 2 }), factors, math.Inf(1), ctx.Err)
	require.NoError(t, err)
	require.InDelta(t, 1<<variables, plan.Entries, 1)
	cancel()
	_, err = plan.Sum(NewTables(4, []*Plan{plan}, false, ctx.Err), 1)
	require.ErrorIs(t, err, context.Canceled)
}
