package bb

import (
	"cmp"
	"hash/maphash"
	"reflect"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/deep"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// A Dominance says when one value of a model, such as a node, makes another
// needless: they have the same key, and every way to go on from the second is open
// to the first at a cost no worse. It is [Reached] for states that differ in more
// than their cost.
//
// It holds nothing of any search, so make it once and share it. A search remembers
// up to MaxStates values for each Dominance, and they must not change afterwards.
type Dominance[V any] struct {
	// compare reports whether a is at least as good as b, and b as a.
	compare func(a, b *V, maximize bool) (bool, bool)
	key     func(V) any // for the checks
	hash    func(*V) (uint32, error)
	admit   func(at lookup, v V, s history.Standing) (bool, error)
}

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
	d, seed, check := new(Dominance[V]), maphash.MakeSeed(), memory.Checker[K]()
	d.compare = func(a, b *V, maximize bool) (bool, bool) {
		if key(*a) != key(*b) {
			return false, false
		}
		return compare(a, b, maximize)
	}
	d.key = func(v V) any { return key(v) }
	d.hash = func(v *V) (uint32, error) {
		k := key(*v)
		if check != nil {
			if err := check(k); err != nil {
				return 0, err
			}
		}
		return uint32(maphash.Comparable(seed, k)), nil
	}
	d.admit = func(at lookup, v V, s history.Standing) (bool, error) {
		return admitAmong(at, d, key(v), visit[V]{v, s}, compare)
	}
	return d
}

var errNilDominance = misused("a nil or zero bb.Dominance, or one made with a nil function")

func (d *Dominance[V]) unusable() bool { return d == nil || d.admit == nil }

// Reached says that the branch has come to v. It fails if the search has come to
// one that is at least as good. As for [Reached], no branch may come to one key twice.
func (d *Dominance[V]) Reached(v V) logic.Goal {
	if d.unusable() {
		return logic.Error(errNilDominance)
	}
	return logic.Shift(compared[V]{d: d, value: v})
}

// An AnyWalk is a [*Walk] with any type arguments: pass your w. It is there since a
// method, such as [Dominance.ReachedIn], cannot have type parameters of its own.
type AnyWalk interface {
	beforeLookup() (at lookup, passes, known bool)
	await(test logic.Goal) bool
	scratch() map[any]any
	afterLookup(admitted bool, err error) bool
}

// ReachedIn is Reached for a [Walk]. As with [Walk.Bound], false means that the node
// is over. A value that is rejected costs no allocation.
func (d *Dominance[V]) ReachedIn(w AnyWalk, v V) bool {
	switch at, passes, known := w.beforeLookup(); {
	case known:
		return passes
	case d.unusable():
		return w.afterLookup(false, errNilDominance)
	case at.states == nil:
		return w.await(d.Reached(v))
	default:
		return w.afterLookup(d.admit(at, v, history.Standing{}))
	}
}

// compared is the effect of a Dominance's Reached.
type compared[V any] struct {
	d        *Dominance[V]
	value    V
	standing history.Standing
}

func (compared[V]) costType() reflect.Type { return nil }
func (compared[V]) Hint() string           { return "a bb.Dominance needs a bb.Search or bb.Best around it" }
func (compared[V]) Prunes()                {}

func (c compared[V]) admit(at lookup) (bool, error) { return c.d.admit(at, c.value, c.standing) }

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
func admitAmong[K comparable, V any](at lookup, owner any, key K, now visit[V], compare func(a, b *V, maximize bool) (bool, bool)) (bool, error) {
	m := memory.Of[keyInRound[K], []visit[V]](at.states, owner, at.last)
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
		covers, covered := compare(&old.value, &s.Scratch[0].value, at.maximize)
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
