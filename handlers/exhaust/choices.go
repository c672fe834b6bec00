package exhaust

import (
	"slices"

	"github.com/samber/lo"
)

// Int chooses a number from least to most, both included, in that order.
func (t *T) Int(least, most int) int {
	if t.log == nil { // which spares a call
		return t.choose(least, most)
	}
	return shown(t, t.choose(least, most))
}

// Bool chooses false, and then true.
func (t *T) Bool() bool { return shown(t, t.choose(0, 1) == 1) }

// OneOf chooses one of values, in their order.
func OneOf[V any](t *T, values ...V) V { return shown(t, values[t.choose(0, len(values)-1)]) }

// SliceOf chooses a length from least to most, and then each item by the choices of item.
func SliceOf[V any](t *T, least, most int, item func() V) []V {
	const stretch = 8 // lengths are chosen so many at a time, or a large most would crowd out the items
	return whole(t, func() []V {
		items := []V{}
		for from, goesOn := max(least, 0), true; goesOn; from += stretch {
			length := t.choose(from, min(most, from+stretch))
			for goesOn = length == from+stretch && length < most; len(items) < length; {
				items = append(items, item())
			}
		}
		return items
	})
}

// SubsetOf chooses some of values, in their order. A subset with fewer is a smaller case.
func SubsetOf[V any](t *T, values []V) []V {
	return whole(t, func() []V {
		size, at := t.choose(0, len(values)), -1
		return lo.Times(size, func(i int) V {
			at = t.choose(at+1, len(values)-size+i)
			return values[at]
		})
	})
}

// PermutationOf chooses an order of values, the given one first. It does not modify them.
func PermutationOf[V any](t *T, values []V) []V {
	return whole(t, func() []V {
		order := slices.Clone(values)
		for i := range len(order) - 1 {
			for at := t.choose(i, len(order)-1); at > i; at-- {
				order[at], order[at-1] = order[at-1], order[at]
			}
		}
		return order
	})
}
