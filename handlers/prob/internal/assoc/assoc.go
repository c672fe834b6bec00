// Package assoc is a map that keeps its entries in order, and is cheap while they are few.
package assoc

// A List is empty if it is zero.
type List[K comparable, V any] struct {
	Entries []Entry[K, V]
	index   map[K]int // made when there are too many to scan
}

// An Entry is a key and its value.
type Entry[K comparable, V any] struct {
	Key   K
	Value V
}

const mostScanned = 8

// At returns the place of key's value, which it adds if that is new. The place moves
// when another is added.
func (l *List[K, V]) At(key K) (value *V, isNew bool) {
	if l.index == nil && len(l.Entries) > mostScanned {
		l.index = make(map[K]int, 2*len(l.Entries))
		for i := range l.Entries {
			l.index[l.Entries[i].Key] = i
		}
	}
	if l.index == nil {
		for i := range l.Entries {
			if l.Entries[i].Key == key {
				return &l.Entries[i].Value, false
			}
		}
	} else if i, found := l.index[key]; found {
		return &l.Entries[i].Value, false
	} else {
		l.index[key] = len(l.Entries)
	}
	return l.Append(key), true
}

// Append adds an entry, even if its key has one. At may not find it.
func (l *List[K, V]) Append(key K) *V {
	l.Entries = append(l.Entries, Entry[K, V]{Key: key})
	return &l.Entries[len(l.Entries)-1].Value
}

// Shrink frees what only At needs.
func (l *List[K, V]) Shrink() { l.index = nil }
