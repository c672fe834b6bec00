package fd

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// BinPacking says that item i goes in bins[i], counting from 0, and that each of loads
// is the total of the sizes in its bin. A load's greatest value is thus the capacity.
// Unless each item has one size, of at least 0, it is [logic.ErrMisuse].
//
// It is a sum for each bin, over a Boolean for each item that may go there, and one
// sum more for the total of the loads.
func BinPacking(loads, bins []Var, sizes []int) Constraint {
	if len(bins) != len(sizes) {
		return refused(misuse("BinPacking has %d sizes for %d items", len(sizes), len(bins)))
	}
	if i := slices.IndexFunc(sizes, func(size int) bool { return size < 0 }); i >= 0 {
		return refused(misuse("item %d of a BinPacking has the size %d", i, sizes[i]))
	}
	loads, bins, sizes = slices.Clone(loads), slices.Clone(bins), slices.Clone(sizes)
	return decomposed("BinPacking", slices.Concat(bins, loads), func(s *engine.Space) []Constraint {
		parts := lo.Map(bins, func(bin Var, _ int) Constraint { return Between(bin, 0, len(loads)-1) })
		for b, load := range loads {
			var content Linear
			for i, bin := range bins {
				if x, _ := find(s, bin); sizes[i] > 0 && s.Has(x, b) {
					inside := Bool()
					parts = append(parts, Reify(Eq(bin, b), inside))
					content.times, content.vars = append(content.times, sizes[i]), append(content.vars, inside)
				}
			}
			parts = append(parts, Eq(content, load))
		}
		return append(parts, Eq(Sum(loads...), WeightedSum(sizes, slices.Repeat([]Var{Const(1)}, len(sizes)))))
	})
}

// A Rectangle reaches from X to X + Width, and from Y to Y + Height. [NoOverlap2D] keeps
// Width and Height at least 0.
type Rectangle struct{ X, Y, Width, Height Var }

// NoOverlap2D says that of each two rectangles, one is wholly left of the other or wholly
// below it. They may touch, but even one of no area cannot lie inside another.
//
// It is an [Or] for each pair, so its size is quadratic, and a [Cumulative] along each axis.
func NoOverlap2D(rectangles ...Rectangle) Constraint {
	across := lo.Map(rectangles, func(r Rectangle, _ int) Task { return Task{Start: r.X, Length: r.Width, Use: r.Height} })
	up := lo.Map(rectangles, func(r Rectangle, _ int) Task { return Task{Start: r.Y, Length: r.Height, Use: r.Width} })
	xs := lo.FlatMap(rectangles, func(r Rectangle, _ int) []Var { return []Var{r.X, r.Y, r.Width, r.Height} })
	return decomposed("NoOverlap2D", xs, func(s *engine.Space) []Constraint {
		parts := lo.FlatMap(across, func(t Task, _ int) []Constraint { return []Constraint{Ge(t.Length, 0), Ge(t.Use, 0)} })
		for i := range across {
			for j := range i {
				parts = append(parts, Or(precedes(across[i], across[j]), precedes(across[j], across[i]), precedes(up[i], up[j]), precedes(up[j], up[i])))
			}
		}
		return append(parts, stacked(s, across, up), stacked(s, up, across))
	})
}

func precedes(a, b Task) Constraint { return Le(Add(a.Start, a.Length), b.Start) }

// stacked says that the rectangles over each point of one axis fit in the extent of the other.
func stacked(s *engine.Space, axis, other []Task) Constraint {
	first, last := extentOf(s, other)
	if last-first > MaxInt {
		return All()
	}
	return Cumulative(Const(last-first), axis...)
}
