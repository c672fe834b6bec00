package bb

import (
	"cmp"
	"reflect"
	"slices"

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
// and the checks remember nothing, and let every branch pass. state is a Go map's
// key, so an interface in it that holds a slice or the like is [logic.ErrMisuse].
func Reached[K comparable, C cmp.Ordered](state K, cost C) logic.Goal {
	return logic.Shift(reached[K, C]{state, cost})
}

// An arrival is a Reached of any state type.
type arrival[C any] interface {
	effect
	price() C
	// admit records the arrival, unless one that is as good has been.
	admit(all *memory.Set, last *memory.Cache, maximize bool) (bool, error)
}

type reached[K comparable, C cmp.Ordered] struct {
	state K
	cost  C
}

func (reached[K, C]) costType() reflect.Type { return reflect.TypeFor[C]() }
func (reached[K, C]) Hint() string           { return "bb.Reached needs a bb.Search or bb.Best around it" }
func (reached[K, C]) Prunes()                {}
func (r reached[K, C]) price() C             { return r.cost }

func (r reached[K, C]) Within(s history.Standing) logic.Goal {
	return logic.Shift(reachedWithin[K, C]{r, s})
}

func noWorse[C cmp.Ordered](a, b C, maximize bool) bool { return a == b || a > b == maximize }

func (r reached[K, C]) admit(all *memory.Set, last *memory.Cache, maximize bool) (bool, error) {
	m := memory.Of[K, C](all, last)
	if err := memory.Check(m, r.state); err != nil {
		return false, err
	}
	s := m.Open(r.state)
	defer m.Close(s)
	if before, seen := s.Get(r.state); seen && noWorse(before, r.cost, maximize) {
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

type stateInRound[K comparable] struct {
	state K
	round history.Round
}

type visit[C any] struct {
	cost     C
	standing history.Standing
}

func (r reachedWithin[K, C]) Within(s history.Standing) logic.Goal {
	return r.reached.Within(r.standing.And(s))
}

func (r reachedWithin[K, C]) admit(all *memory.Set, last *memory.Cache, maximize bool) (bool, error) {
	m := memory.Of[stateInRound[K], []visit[C]](all, last)
	if err := memory.Check(m, r.state); err != nil {
		return false, err
	}
	covers := func(a, b visit[C]) bool { return noWorse(a.cost, b.cost, maximize) && a.standing.Covers(b.standing) }
	key, now := stateInRound[K]{r.state, r.standing.Round()}, visit[C]{r.cost, r.standing}
	s := m.Open(key)
	defer m.Close(s)
	before, _ := s.Get(key)
	if slices.ContainsFunc(before, func(v visit[C]) bool { return covers(v, now) }) {
		return false, nil
	}
	m.Put(s, key, append(slices.DeleteFunc(before, func(v visit[C]) bool { return covers(now, v) }), now))
	return true, nil
}
