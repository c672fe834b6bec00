package fd_test

import (
	"context"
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

func TestBinPackingHasTheSolutionsOfItsDefinition(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		tr := &trial{t: t}
		sizes := rapid.SliceOfN(rapid.IntRange(0, 3), 0, 3).Draw(t, "sizes")
		loads := lo.Times(rapid.IntRange(0, 3).Draw(t, "bins"), func(int) operand { return tr.anyVar(-1, 4) })
		bins := lo.Times(len(sizes), func(int) operand { return tr.anyVar(-1, 2) })
		tr.check(fd.BinPacking(varsOf(loads), varsOf(bins), sizes), func(values []int) bool {
			totals := make([]int, len(loads))
			for i, bin := range valuesOf(bins, values) {
				if bin < 0 || bin >= len(loads) {
					return false
				}
				totals[bin] += sizes[i]
			}
			return slices.Equal(totals, valuesOf(loads, values))
		}, sound)
	})
}

func TestNoOverlap2DHasTheSolutionsOfItsDefinition(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		tr := &trial{t: t}
		side := func() operand {
			if c := rapid.IntRange(0, 4).Draw(t, "side"); c <= 3 {
				return operand{fd.Const(c), -1, c}
			}
			return tr.anyVar(-1, 2)
		}
		drawn := lo.Times(rapid.IntRange(0, 3).Draw(t, "rectangles"), func(int) []operand {
			return []operand{tr.anyVar(-1, 2), tr.anyVar(-1, 2), side(), side()}
		})
		rectangles := lo.Map(drawn, func(r []operand, _ int) fd.Rectangle {
			return fd.Rectangle{X: r[0].Var, Y: r[1].Var, Width: r[2].Var, Height: r[3].Var}
		})
		tr.check(fd.NoOverlap2D(rectangles...), func(values []int) bool {
			for i := range drawn {
				a := valuesOf(drawn[i], values)
				if a[2] < 0 || a[3] < 0 || lo.SomeBy(drawn[:i], func(other []operand) bool {
					b := valuesOf(other, values)
					return a[0]+a[2] > b[0] && b[0]+b[2] > a[0] && a[1]+a[3] > b[1] && b[1]+b[3] > a[1]
				}) {
					return false
				}
			}
			return true
		}, sound)
	})
}

func TestPackingsFailByTheirTotalsWithNoSearch(t *testing.T) {
	squares := lo.Times(10, func(int) fd.Rectangle {
		return fd.Rectangle{X: fd.Int(0, 4), Y: fd.Int(0, 4), Width: fd.Const(2), Height: fd.Const(2)}
	})
	x := logic.Val(0)
	require.Len(t, propagated(t, x, fd.NoOverlap2D(squares[:9]...)), 1)
	require.Empty(t, propagated(t, x, fd.NoOverlap2D(squares...)))
	require.Empty(t, propagated(t, x, fd.BinPacking(fd.Ints(3, 0, 6), fd.Ints(10, 0, 2), slices.Repeat([]int{2}, 10))))
}

func TestPackingsAndOptionalTasksRefuseBadInput(t *testing.T) {
	one := fd.Const(1)
	for name, c := range map[string]struct {
		goal logic.Goal
		want error
	}{
		"too few sizes":   {fd.BinPacking(fd.Bools(1), fd.Bools(2), []int{1}), logic.ErrMisuse},
		"a negative size": {fd.BinPacking(fd.Bools(1), fd.Bools(1), []int{-1}), logic.ErrMisuse},
		"no height":       {fd.NoOverlap2D(fd.Rectangle{X: one, Y: one, Width: one}), logic.ErrMisuse},
		"no capacity":     {fd.Cumulative(fd.Var{}, fd.Task{Start: one, Length: one, Use: one, Present: one}), logic.ErrMisuse},
		"no horizon":      {fd.NoOverlap(fd.Task{Start: fd.Int(0, fd.MaxInt), Length: one, Present: fd.Bool()}), fd.ErrOverflow},
	} {
		_, err := findall.All(context.Background(), logic.Val(0), c.goal)
		require.ErrorIs(t, err, c.want, name)
	}
}
