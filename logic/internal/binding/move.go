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
	if b.holds(target) && max(b.frozen-target.depth, b.wasted) <= spareWorth { // as when backtracking
		b.undo(target.depth)
		return
	}
	shared, route := b.nearest(target)
	if len(route) >= spareWorth && b.shelf != nil {
		b.shelf.growOnMiss(route)
	}
	undone := b.frozen - shared.depth
	if min(undone, len(route)) > spareWorth {
		b.wasted += undone
	}
	if max(undone, b.wasted) > target.depth+spareWorth {
		b.wasted = 0
		b.switchTo(newStore())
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
		if b.shelf != nil && target.depth%landmarkEvery == 0 {
			if s, ok := b.shelf.take(target); ok {
				b.switchTo(s)
				return b.descend(target, route)
			}
		}
		route = append(route, target)
	}
	return target, route
}

// descend goes back along a route for as long as the store holds it.
func (b *Bindings) descend(shared *Version, route []*Version) (*Version, []*Version) {
	for last := len(route) - 1; last >= 0 && b.holds(route[last]); last-- {
		shared, route[last], route = route[last], nil, route[:last]
	}
	return shared, route
}

// switchTo takes up s, and makes the present store a spare.
func (b *Bindings) switchTo(s store) {
	if len(b.spares) == maxSpares {
		if b.shelf == nil {
			b.shelf = new(shelf)
		}
		b.shelf.put(b.spares[maxSpares-1])
		b.spares = b.spares[:maxSpares-1]
	}
	b.spares = slices.Insert(b.spares, 0, b.store)
	b.store = s
}
