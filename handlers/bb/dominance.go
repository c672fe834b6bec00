package bb

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/walk"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// Reached says that the branch has come to state at the given cost so far. It
// fails if the search has been in that state before at a cost no worse and, under
// a handler such as search.DepthLimit, with as much left of its budget.
//
// That is right only if state holds all that the rest of the branch depends on,
// so that the same continuations are open at the same further cost, and if no
// branch reaches one state twice. The cost's type must be the search's. [Best]
// remembers nothing, and lets every branch pass. state is a Go map's
// key, so an interface in it that holds a slice or the like is [logic.ErrMisuse].
//
// With Keep or Ties it fails only after Keep such arrivals, or one more with Ties. The search goes
// through the goal again, with a higher count, if that may have lost a solution. Under [Search.All] it never fails.
//
// To compare by more than the cost, use a [Dominance].
func Reached[K comparable, C cmp.Ordered](state K, cost C) logic.Goal {
	return logic.Shift(effect.Reached[K, C]{State: state, Cost: cost})
}

// ReachedIn is [Reached] for a Walk: it says that the node has come to state at the
// given cost so far. As with [Walk.Bound], false means that the node is over. A
// state that is rejected costs no allocation.
func ReachedIn[S any, C Number, K comparable](w *Walk[S, C], state K, cost C) bool {
	switch at, passes, known := w.run.BeforeLookup(); {
	case known:
		return passes
	case at.States == nil:
		return w.run.Await(Reached(state, cost))
	default:
		return w.run.AfterLookup(effect.Reached[K, C]{State: state, Cost: cost}.Admit(at))
	}
}

// A Dominance says when one value of a model, such as a node, makes another
// needless: they have the same key, and every way to go on from the second is open
// to the first at a cost no worse. It is [Reached] for states that differ in more
// than their cost.
//
// It holds nothing of any search, so make it once and share it. A search remembers
// up to MaxStates values for each Dominance, and they must not change afterwards.
type Dominance[V any] struct{ order *effect.Dominance[V] }

// NewDominance compares the values that have one key by a partial order.
// atLeastAsGood must take their costs into account.
func NewDominance[V any, K comparable](key func(V) K, atLeastAsGood func(a, b V) bool) *Dominance[V] {
	if atLeastAsGood == nil {
		return new(Dominance[V])
	}
	return newDominance(key, func(a, b *V, _ bool) (bool, bool) { return atLeastAsGood(*a, *b), atLeastAsGood(*b, *a) })
}

// ResourceDominance compares the values that have one key by their cost so far, and
// by how much they have used of each resource, such as time. One is at least as good
// as another if it costs no more (no less, when maximising) and has used no more of any.
func ResourceDominance[V any, K comparable, C, R cmp.Ordered](key func(V) K, cost func(V) C, used ...func(V) R) *Dominance[V] {
	if cost == nil || slices.ContainsFunc(used, func(f func(V) R) bool { return f == nil }) {
		return new(Dominance[V])
	}
	used = slices.Clone(used)
	return newDominance(key, func(a, b *V, maximize bool) (covers, covered bool) {
		x, y := cost(*a), cost(*b)
		if covers, covered = x <= y, y <= x; maximize {
			covers, covered = covered, covers
		}
		for _, resource := range used {
			x, y := resource(*a), resource(*b)
			covers, covered = covers && x <= y, covered && y <= x
		}
		return covers, covered
	})
}

func newDominance[V any, K comparable](key func(V) K, compare func(a, b *V, maximize bool) (bool, bool)) *Dominance[V] {
	if key == nil {
		return new(Dominance[V])
	}
	return &Dominance[V]{effect.NewDominance(key, compare)}
}

var errNilDominance = misused("a nil or zero bb.Dominance, or one made with a nil function")

func (d *Dominance[V]) unusable() bool { return d == nil || d.order == nil }

// Reached says that the branch has come to v. It fails if the search has come to
// one that is at least as good. As for [Reached], no branch may come to one key twice.
func (d *Dominance[V]) Reached(v V) logic.Goal {
	if d.unusable() {
		return logic.Error(errNilDominance)
	}
	return d.order.Reached(v)
}

// An AnyWalk is a [*Walk] with any type arguments: pass your w. It is there since a
// method, such as [Dominance.ReachedIn], cannot have type parameters of its own.
type AnyWalk interface{ state() *walk.Run }

// ReachedIn is Reached for a [Walk]. As with [Walk.Bound], false means that the node
// is over. A value that is rejected costs no allocation.
func (d *Dominance[V]) ReachedIn(w AnyWalk, v V) bool {
	r := w.state()
	switch at, passes, known := r.BeforeLookup(); {
	case known:
		return passes
	case d.unusable():
		return r.AfterLookup(false, errNilDominance)
	case at.States == nil:
		return r.Await(d.Reached(v))
	default:
		return r.AfterLookup(d.order.Admit(at, v, history.Standing{}))
	}
}
