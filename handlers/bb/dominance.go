package bb

import (
	"cmp"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/memory"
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
// To compare by more than the cost, use a [Dominance].
func Reached[K comparable, C cmp.Ordered](state K, cost C) logic.Goal {
	return logic.Shift(reached[K, C]{state, cost})
}

// ReachedIn is [Reached] for a Walk: it says that the node has come to state at the
// given cost so far. As with [Walk.Bound], false means that the node is over. A
// state that is rejected costs no allocation.
func ReachedIn[S any, C Number, K comparable](w *Walk[S, C], state K, cost C) bool {
	switch at, passes, known := w.beforeLookup(); {
	case known:
		return passes
	case at.states == nil:
		return w.await(Reached(state, cost))
	default:
		return w.afterLookup(reached[K, C]{state, cost}.admit(at))
	}
}

// A lookup is where one worker finds what the search remembers.
type lookup struct {
	states   *memory.Set
	last     *memory.Cache
	maximize bool
}

// An arrival is the effect of any Reached.
type arrival interface {
	effect
	// admit records the arrival, unless one that is as good has been.
	admit(lookup) (bool, error)
}

// arrivalOf returns effect if it is an arrival that suits costs of type C.
func arrivalOf[C any](effect any) (arrival, bool) {
	a, ok := effect.(arrival)
	if !ok {
		return nil, false
	}
	t := a.costType()
	return a, t == nil || t == reflect.TypeFor[C]()
}

type reached[K comparable, C cmp.Ordered] struct {
	state K
	cost  C
}

func (reached[K, C]) costType() reflect.Type { return reflect.TypeFor[C]() }
func (reached[K, C]) Hint() string           { return "bb.Reached needs a bb.Search or bb.Best around it" }
func (reached[K, C]) Prunes()                {}

func (r reached[K, C]) Within(s history.Standing) logic.Goal {
	return logic.Shift(reachedWithin[K, C]{r, s})
}

func noWorse[C cmp.Ordered](a, b C, maximize bool) bool { return a == b || a > b == maximize }

func (r reached[K, C]) admit(at lookup) (bool, error) {
	if r.cost != r.cost {
		return false, errNaNCost
	}
	m := memory.Of[K, C](at.states, nil, at.last)
	if err := memory.Check(m, r.state); err != nil {
		return false, err
	}
	s := m.Open(r.state)
	defer m.Close(s)
	if before, seen := s.Get(r.state); seen && noWorse(before, r.cost, at.maximize) {
		return false, nil
	}
	m.Put(s, r.state, r.cost)
	return true, nil
}

// A reachedWithin is a Reached that has passed a limit, or a search in rounds.
type reachedWithin[K comparable, C cmp.Ordered] struct {
	reached[K, C]
	standing history.Standing
}

func (r reachedWithin[K, C]) Within(s history.Standing) logic.Goal {
	return r.reached.Within(r.standing.And(s))
}

func (r reachedWithin[K, C]) admit(at lookup) (bool, error) {
	if r.cost != r.cost {
		return false, errNaNCost
	}
	return admitAmong(at, nil, r.state, visit[C]{r.cost, r.standing}, func(a, b *C, maximize bool) (bool, bool) {
		return noWorse(*a, *b, maximize), noWorse(*b, *a, maximize)
	})
}
