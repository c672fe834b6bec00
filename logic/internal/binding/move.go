package binding

import "slices"

func (b *Bindings) sync() {
	if b.stale {
		b.moveTo(b.at)
		b.stale = false
	}
}

// moveTo brings the store to a version, through its nearest known ancestor.
func (b *Bindings) moveTo(target *Version) {
	shared, route := b.nearest(target)
	undone := b.frozen - shared.depth
	if min(undone, len(route)) > spareWorth {
		b.wasted += undone
	}
	if max(undone, b.wasted) > target.depth+spareWorth {
		b.wasted = 0
		b.spares = slices.Insert(b.spares[:min(len(b.spares), maxSpares-1)], 0, b.store)
		b.store = newStore()
		for ; shared != Unbound; shared = shared.parent {
			route = append(route, shared)
		}
	}
	b.undo(shared.depth)
	for i := len(route) - 1; i >= 0; i-- {
		b.push(entry{route[i].v, route[i].value, route[i]})
	}
	b.frozen = len(b.trail)
	clear(route)
	b.route = route
}

// nearest switches to the store that holds the deepest ancestor of target. It
// returns that ancestor, and the versions below it, deepest first.
func (b *Bindings) nearest(target *Version) (*Version, []*Version) {
	route := b.route[:0]
	for ; !b.holds(target); target = target.parent {
		for i := range b.spares {
			if b.spares[i].holds(target) {
				b.store, b.spares[i] = b.spares[i], b.store
				return target, route
			}
		}
		route = append(route, target)
	}
	return target, route
}
