// Package trie is an immutable hash map, for handlers that may be resumed twice.
package trie

import "hash/maphash"

// A Map is empty if it is nil. Each node holds an entry, and two more bits of a key's
// hash choose among its children, so the depth is logarithmic.
type Map[K comparable, V any] struct {
	key      K
	value    V
	size     int
	children [4]*Map[K, V]
}

// seed decides the shape of a Map, which no result depends on.
var seed = maphash.MakeSeed()

// Len returns the number of keys.
func (m *Map[K, V]) Len() int {
	if m == nil {
		return 0
	}
	return m.size
}

// Get returns the value of key, or the zero V.
func (m *Map[K, V]) Get(key K) (value V, found bool) {
	if m == nil {
		return value, false
	}
	for hash := maphash.Comparable(seed, key); m != nil; m, hash = m.children[hash%4], hash/4 {
		if m.key == key {
			return m.value, true
		}
	}
	return value, false
}

// With returns a Map in which key has value.
func (m *Map[K, V]) With(key K, value V) *Map[K, V] {
	return m.insert(maphash.Comparable(seed, key), key, value)
}

func (m *Map[K, V]) insert(hash uint64, key K, value V) *Map[K, V] {
	if m == nil {
		return &Map[K, V]{key: key, value: value, size: 1}
	}
	changed := *m
	if m.key == key {
		changed.value = value
		return &changed
	}
	child := &changed.children[hash%4]
	changed.size -= (*child).Len()
	*child = (*child).insert(hash/4, key, value)
	changed.size += (*child).Len()
	return &changed
}

// Each visits the values in no fixed order.
func (m *Map[K, V]) Each(visit func(V)) {
	if m == nil {
		return
	}
	visit(m.value)
	for _, child := range m.children {
		child.Each(visit)
	}
}
