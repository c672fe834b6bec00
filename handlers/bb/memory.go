package bb

import (
	"fmt"
	"hash/maphash"
	"reflect"
	"sync"

	"github.com/ramify/ramify/logic"
)

// memories holds what a search remembers of states, in a memory for each type.
type memories struct {
	limit  int
	shared bool
	byType sync.Map
}

// A memory is a map of bounded size, which workers may share.
type memory[K comparable, V any] struct {
	seed     maphash.Seed
	shards   []shard[K, V]
	shared   bool
	room     int  // of a shard's recent half
	mayPanic bool // a key can hold an interface, and that a slice
}

// A shard forgets by halves: when recent is full it becomes older.
type shard[K comparable, V any] struct {
	sync.Mutex
	recent, older map[K]V
	_             [cacheLine - 24]byte
}

// memoryOf returns the memory for K and V. last is the caller's cache of one.
func memoryOf[K comparable, V any](all *memories, last *any) *memory[K, V] {
	if m, ok := (*last).(*memory[K, V]); ok {
		return m
	}
	known, ok := all.byType.Load(reflect.TypeFor[memory[K, V]]())
	if !ok {
		parts := 1
		if all.shared {
			parts = min(64, 1+all.limit/1024)
		}
		known, _ = all.byType.LoadOrStore(reflect.TypeFor[memory[K, V]](), &memory[K, V]{
			maphash.MakeSeed(), make([]shard[K, V], parts), all.shared, all.limit / parts / 2, holdsInterface(reflect.TypeFor[K]()),
		})
	}
	*last = known
	return known.(*memory[K, V])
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

// checkKey refuses what would make a Go map panic.
func checkKey(state any) error {
	if state == nil || reflect.ValueOf(state).Comparable() {
		return nil
	}
	return fmt.Errorf("%w: a state of type %T cannot be compared, as it is or holds a slice, a map or a function", logic.ErrMisuse, state)
}

// open returns the shard of key, which the caller must close.
func (m *memory[K, V]) open(key K) *shard[K, V] {
	if !m.shared {
		return &m.shards[0]
	}
	s := &m.shards[maphash.Comparable(m.seed, key)%uint64(len(m.shards))]
	s.Lock()
	return s
}

func (m *memory[K, V]) close(s *shard[K, V]) {
	if m.shared {
		s.Unlock()
	}
}

func (s *shard[K, V]) get(key K) (V, bool) {
	v, ok := s.recent[key]
	if !ok {
		v, ok = s.older[key]
	}
	return v, ok
}

func (s *shard[K, V]) put(key K, v V, room int) {
	if s.recent == nil || len(s.recent) >= room {
		s.older, s.recent = s.recent, map[K]V{}
	}
	s.recent[key] = v
}
