package effect

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/bb/internal/memory"
)

// A Quorum is dominance in a search that wants several solutions.
type Quorum struct {
	// Dominators is how many arrivals must dominate another for it to be dropped. Zero means one.
	Dominators int
	// Dominated says that one has been dropped by more than one.
	Dominated atomic.Bool
}

// NoDominance is the Dominators of a search that drops nothing.
const NoDominance = math.MaxInt

func (at Lookup) several() bool { return at.Quorum != nil && at.Quorum.Dominators > 1 }

// A countedVisit knows how many others dominate it.
type countedVisit[V any] struct {
	visit[V]
	dominators int
}

func admitByQuorum[K comparable, V any](at Lookup, owner any, key K, now visit[V], compare func(a, b *V, maximize bool) (bool, bool)) (bool, error) {
	m, quorum := memory.Of[keyInRound[K], []countedVisit[V]](at.States, owner, at.Last), at.Quorum.Dominators
	if err := memory.Check(m, key); err != nil || quorum == NoDominance {
		return err == nil, err
	}
	where := keyInRound[K]{key, now.standing.Round()}
	s := m.Open(where)
	defer m.Close(s)
	s.Scratch = append(s.Scratch[:0], countedVisit[V]{visit: now})
	arriving := &s.Scratch[0]
	before, _ := s.Get(where)
	for i := range before {
		if covers, _ := compare(&before[i].value, &arriving.value, at.Maximize); covers && before[i].standing.Covers(now.standing) {
			arriving.dominators++
		}
		if arriving.dominators == quorum {
			if !at.Quorum.Dominated.Load() { // to store each time would slow the other workers
				at.Quorum.Dominated.Store(true)
			}
			return false, nil
		}
	}
	for i := range before {
		if _, covered := compare(&before[i].value, &arriving.value, at.Maximize); covered && now.standing.Covers(before[i].standing) {
			before[i].dominators++
		}
	}
	memory.PutMany(m, s, where, append(slices.DeleteFunc(before, func(v countedVisit[V]) bool { return v.dominators >= quorum }), *arriving))
	return true, nil
}
