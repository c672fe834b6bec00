// Package memory holds what a search remembers of the states that it has been in:
// maps of bounded size, which forget their oldest entries and which workers may share.
package memory

import (
	"fmt"
	"hash/maphash"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
)

// A Set has one Map for each type of key and value, and each owner.
type Set struct {
	Limit  int      // of the entries of each
	Fixed  bool     // the user has chosen Limit, which is otherwise lowered to fit the Budget
	Shared bool     // by goroutines
	maps   sync.Map // by name
	count  atomic.Int32
	epoch  int // how often all has been forgotten
}

// A Map is read and written a Shard at a time.
type Map[K comparable, V any] struct {
	seed     maphash.Seed
	shards   []Shard[K, V]
	shared   bool
	room     int  // of a shard's recent half
	bytes    int  // that a recent half may take, or zero for any number
	mayPanic bool // a key can hold an interface, and that a slice
}

// A Shard forgets by halves: when recent is full it becomes older.
type Shard[K comparable, V any] struct {
	mu            sync.Mutex
	recent, older map[K]V
	listed        int // the elements in recent, if its values are lists
	puts, sampled int // all the entries so far, and the bytes of those that were measured
	room          int // the Map's, or less
	// Scratch is for whoever has the Shard open.
	Scratch V
	_       [128]byte // keeps its neighbour off its cache line
}

// A Cache keeps the Map that one goroutine used last.
type Cache struct {
	m, owner any
	epoch    int
}

type name struct {
	reflect.Type
	owner any
}

// mostMaps bounds the memory of a model that keeps making new owners.
const mostMaps = 64

// Of returns the Map for K, V and owner, which is a pointer or nil.
func Of[K comparable, V any](all *Set, owner any, last *Cache) *Map[K, V] {
	if m, ok := last.m.(*Map[K, V]); ok && last.owner == owner && last.epoch == all.epoch {
		return m
	}
	id := name{reflect.TypeFor[Map[K, V]](), owner}
	known, ok := all.maps.Load(id)
	if !ok {
		parts := 1
		if all.Shared {
			parts = min(64, 1+all.Limit/1024)
		}
		if all.count.Add(1)%mostMaps == 0 {
			all.maps.Clear()
		}
		bytes := 0
		if !all.Fixed {
			bytes = max(1, Budget()/parts/2)
		}
		known, _ = all.maps.LoadOrStore(id, &Map[K, V]{
			maphash.MakeSeed(), make([]Shard[K, V], parts), all.Shared, all.Limit / parts / 2, bytes, holdsInterface(reflect.TypeFor[K]()),
		})
	}
	*last = Cache{known, owner, all.epoch}
	return known.(*Map[K, V])
}

// Forget empties the Set. Nobody may be using it meanwhile.
func (all *Set) Forget() {
	all.maps.Clear()
	all.count.Store(0)
	all.epoch++
}

// Checker returns what refuses a K that would make a Go map panic, or nil if none would.
func Checker[K comparable]() func(K) error {
	if !holdsInterface(reflect.TypeFor[K]()) {
		return nil
	}
	return func(key K) error { return check(key) }
}

func holdsInterface(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return holdsInterface(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if holdsInterface(t.Field(i).Type) {
				return true
			}
		}
	}
	return t.Kind() == reflect.Interface
}

// Check refuses a key that would make a Go map panic. state is the part of it to name.
func Check[K comparable, V, T any](m *Map[K, V], state T) error {
	if !m.mayPanic {
		return nil
	}
	return check(state)
}

func check(state any) error {
	if state == nil || reflect.ValueOf(state).Comparable() {
		return nil
	}
	return fmt.Errorf("%w: a state of type %T cannot be compared, as it is or holds a slice, a map or a function", logic.ErrMisuse, state)
}

// Open returns the Shard of key, which the caller must Close.
func (m *Map[K, V]) Open(key K) *Shard[K, V] {
	if !m.shared {
		return &m.shards[0]
	}
	s := &m.shards[maphash.Comparable(m.seed, key)%uint64(len(m.shards))]
	s.mu.Lock()
	return s
}

// Close lets other goroutines use s.
func (m *Map[K, V]) Close(s *Shard[K, V]) {
	if m.shared {
		s.mu.Unlock()
	}
}

// Get returns the value of key, unless it is forgotten.
func (s *Shard[K, V]) Get(key K) (V, bool) {
	v, ok := s.recent[key]
	if !ok {
		v, ok = s.older[key]
	}
	return v, ok
}

// Put sets the value of key in s.
func (m *Map[K, V]) Put(s *Shard[K, V], key K, v V) {
	if s.puts++; s.puts%measureEvery == 1 {
		m.fit(s, deep.Size(key)+deep.Size(v))
	}
	if s.recent == nil || len(s.recent) >= s.room {
		s.older, s.recent = s.recent, map[K]V{}
	}
	s.recent[key] = v
}

// PutMany is Put for a list, each of whose elements counts as an entry. One that is
// too long loses its first.
func PutMany[K comparable, E interface{ Size() int }](m *Map[K, []E], s *Shard[K, []E], key K, list []E) {
	if s.puts++; s.puts%measureEvery == 1 {
		m.fit(s, deep.Size(key)+list[len(list)-1].Size())
	}
	list = slices.Delete(list, 0, max(0, len(list)-max(1, s.room)))
	if s.listed += len(list) - len(s.recent[key]); s.recent == nil || s.listed > s.room {
		s.older, s.recent, s.listed = s.recent, map[K][]E{}, len(list)
	}
	s.recent[key] = list
}

const measureEvery = 1024

// fit sets the room in s by the mean size of its entries, given that of one more.
func (m *Map[K, V]) fit(s *Shard[K, V], size int) {
	s.sampled += size
	if s.room = m.room; m.bytes > 0 {
		mean := s.sampled / (1 + s.puts/measureEvery)
		s.room = min(m.room, m.bytes/max(1, mean))
	}
}

// IsUnused reports whether the Set has had no Map since it last forgot them.
func (all *Set) IsUnused() bool { return all.count.Load() == 0 }
