package effect

import (
	"cmp"
	"hash/maphash"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
)

// A Lookup is where one worker finds the states that the search remembers.
type Lookup struct {
	States   *memory.Set
	Last     *memory.Cache
	Maximize bool
	Quorum   *Quorum // or nil
}

// An Arrival is the effect of any Reached.
type Arrival interface {
	Effect
	// Admit records the arrival, unless one that is as good has been.
	Admit(Lookup) (bool, error)
}

// ArrivalOf returns effect if it is an Arrival that suits costs of type C.
func ArrivalOf[C any](effect any) (Arrival, bool) {
	a, ok := effect.(Arrival)
	if !ok {
		return nil, false
	}
	t := a.CostType()
	return a, t == nil || t == reflect.TypeFor[C]()
}

// Reached is an arrival that is compared by its cost alone.
type Reached[K comparable, C cmp.Ordered] struct {
	State K
	Cost  C
}

// CostType implements Effect.
func (Reached[K, C]) CostType() reflect.Type { return reflect.TypeFor[C]() }

// Hint says what handles the effect, for the error when nothing does.
func (Reached[K, C]) Hint() string { return "bb.Reached needs a bb.Search or bb.Best around it" }

// Prunes implements history.Pruning.
func (Reached[K, C]) Prunes() {}

// Within implements history.Comparison.
func (r Reached[K, C]) Within(s history.Standing) logic.Goal {
	return logic.Shift(reachedWithin[K, C]{r, s})
}

func noWorse[C cmp.Ordered](a, b C, maximize bool) bool { return a == b || a > b == maximize }

// Admit implements Arrival.
func (r Reached[K, C]) Admit(at Lookup) (bool, error) {
	if r.Cost != r.Cost {
		return false, ErrNaNCost
	}
	if at.several() {
		return reachedWithin[K, C]{Reached: r}.Admit(at)
	}
	m := memory.Of[K, C](at.States, nil, at.Last)
	if err := memory.Check(m, r.State); err != nil {
		return false, err
	}
	s := m.Open(r.State)
	defer m.Close(s)
	if before, seen := s.Get(r.State); seen && noWorse(before, r.Cost, at.Maximize) {
		return false, nil
	}
	m.Put(s, r.State, r.Cost)
	return true, nil
}

// A reachedWithin is a Reached that has passed a limit, or a search in rounds.
type reachedWithin[K comparable, C cmp.Ordered] struct {
	Reached[K, C]
	standing history.Standing
}

func (r reachedWithin[K, C]) Within(s history.Standing) logic.Goal {
	return r.Reached.Within(r.standing.And(s))
}

func (r reachedWithin[K, C]) Admit(at Lookup) (bool, error) {
	if r.Cost != r.Cost {
		return false, ErrNaNCost
	}
	return admitAmong(at, nil, r.State, visit[C]{r.Cost, r.standing}, func(a, b *C, maximize bool) (bool, bool) {
		return noWorse(*a, *b, maximize), noWorse(*b, *a, maximize)
	})
}

// A Dominance is a partial order among the values that share a key.
type Dominance[V any] struct {
	// Compare reports whether a is at least as good as b, and b as a.
	Compare func(a, b *V, maximize bool) (bool, bool)
	Hash    func(*V) (uint32, error)
	Admit   func(at Lookup, v V, s history.Standing) (bool, error)
	key     func(V) any // for the checks
}

// NewDominance takes a comparison of two values that have one key.
func NewDominance[V any, K comparable](key func(V) K, compare func(a, b *V, maximize bool) (bool, bool)) *Dominance[V] {
	d, seed, check := new(Dominance[V]), maphash.MakeSeed(), memory.Checker[K]()
	d.Compare = func(a, b *V, maximize bool) (bool, bool) {
		if key(*a) != key(*b) {
			return false, false
		}
		return compare(a, b, maximize)
	}
	d.key = func(v V) any { return key(v) }
	d.Hash = func(v *V) (uint32, error) {
		k := key(*v)
		if check != nil {
			if err := check(k); err != nil {
				return 0, err
			}
		}
		return uint32(maphash.Comparable(seed, k)), nil
	}
	d.Admit = func(at Lookup, v V, s history.Standing) (bool, error) {
		return admitAmong(at, d, key(v), visit[V]{v, s}, compare)
	}
	return d
}

// Reached returns the goal that arrives at v.
func (d *Dominance[V]) Reached(v V) logic.Goal { return logic.Shift(compared[V]{d: d, value: v}) }

// compared is an arrival under a Dominance.
type compared[V any] struct {
	d        *Dominance[V]
	value    V
	standing history.Standing
}

func (compared[V]) CostType() reflect.Type { return nil }
func (compared[V]) Hint() string           { return "a bb.Dominance needs a bb.Search or bb.Best around it" }
func (compared[V]) Prunes()                {}

func (c compared[V]) Admit(at Lookup) (bool, error) { return c.d.Admit(at, c.value, c.standing) }

func (c compared[V]) Within(s history.Standing) logic.Goal {
	c.standing = c.standing.And(s)
	return logic.Shift(c)
}

// A visit is one way in which a search has come to a key.
type visit[V any] struct {
	value    V
	standing history.Standing
}

// Size returns the bytes that the visit keeps alive.
func (v visit[V]) Size() int { return deep.Size(v.value) + deep.Size(v.standing) }

type keyInRound[K comparable] struct {
	key   K
	round history.Round
}

// admitAmong records now, unless one of the visits to key covers it. owner tells
// apart the memories of one type.
func admitAmong[K comparable, V any](at Lookup, owner any, key K, now visit[V], compare func(a, b *V, maximize bool) (bool, bool)) (bool, error) {
	if at.several() {
		return admitByQuorum(at, owner, key, now, compare)
	}
	m := memory.Of[keyInRound[K], []visit[V]](at.States, owner, at.Last)
	if err := memory.Check(m, key); err != nil {
		return false, err
	}
	where := keyInRound[K]{key, now.standing.Round()}
	s := m.Open(where)
	defer m.Close(s)
	// The visit is compared in a place of the shard's, since its own would escape.
	s.Scratch = append(s.Scratch[:0], now)
	before, _ := s.Get(where)
	kept := 0
	for i := range before {
		old := &before[i]
		covers, covered := compare(&old.value, &s.Scratch[0].value, at.Maximize)
		if covers && kept == i && old.standing.Covers(now.standing) {
			return false, nil
		}
		if !covered || !now.standing.Covers(old.standing) {
			before[kept] = *old
			kept++
		}
	}
	clear(before[kept:])
	memory.PutMany(m, s, where, append(before[:kept], now))
	return true, nil
}
