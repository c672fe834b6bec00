// Package layer gathers the nodes of one depth of a beam search: the best ranked
// of those that no other dominates. It holds at most a few times its width, and
// allocates nothing for a node.
package layer

import (
	"math"
	"math/bits"
	"slices"
)

// An Item is a node with its rank. The least rank is the best.
type Item[N any] struct {
	Rank float64 // not a NaN, which marks an item that was dominated
	Hash uint32  // of its key, if there is a dominance
	Node N
}

// An Order compares the nodes of two items with one hash.
type Order[N any] func(old, arriving *N) (covers, covered bool)

// A Layer is not safe for concurrent use. The zero Layer needs a Reset.
type Layer[N any] struct {
	// Compare, if set, is the dominance. Drop gets each node that there is no room for.
	Compare Order[N]
	Drop    func(*N)

	items  []Item[N]
	dead   int // of the items
	slots  []slot
	width  int
	cutoff float64 // no item of this rank or more can be among the best
	ranks  []float64
}

// A slot is of an open-addressed table, in which each item has one.
type slot struct {
	hash uint32
	next int32 // one more than the item's index, or 0
}

// Reset empties l, and sets how many items it is to keep.
func (l *Layer[N]) Reset(width int) {
	clear(l.items)
	clear(l.slots)
	l.items, l.dead, l.width, l.cutoff = l.items[:0], 0, width, math.NaN()
}

// Add takes a copy of item.
func (l *Layer[N]) Add(item *Item[N]) {
	if item.Rank >= l.cutoff {
		l.Drop(&item.Node)
		return
	}
	if l.Compare == nil {
		l.push(item)
	} else {
		l.insert(item)
	}
	if len(l.items)-l.dead >= 2*l.width+slack || l.dead > l.width+slack {
		l.trim()
		l.index()
	}
}

// slack keeps a narrow layer from being trimmed at every other item.
const slack = 16

// push doubles the room, up to the width. By the smaller steps of append, each item would
// be copied five times.
func (l *Layer[N]) push(item *Item[N]) {
	n := len(l.items)
	if n == cap(l.items) {
		l.items = append(make([]Item[N], 0, n+min(n, l.width)+slack), l.items...)
	}
	l.items = l.items[:n+1]
	l.items[n] = *item
}

func (l *Layer[N]) insert(item *Item[N]) {
	if 2*len(l.items) >= len(l.slots) {
		l.index()
	}
	mask, placed := uint32(len(l.slots)-1), false
	i := item.Hash & mask
	for ; l.slots[i].next != 0; i = (i + 1) & mask {
		if l.slots[i].hash != item.Hash {
			continue
		}
		old := &l.items[l.slots[i].next-1]
		if old.Rank != old.Rank {
			continue
		}
		switch covers, covered := l.Compare(&old.Node, &item.Node); {
		case covers && !placed:
			return
		case covered && !placed:
			*old, placed = *item, true
		case covered:
			old.Rank = math.NaN()
			l.dead++
		}
	}
	if !placed {
		l.push(item)
		l.slots[i] = slot{item.Hash, int32(len(l.items))}
	}
}

func (l *Layer[N]) index() {
	if l.Compare == nil {
		return
	}
	if size := 4 << bits.Len(uint(len(l.items)/2+8)); size > len(l.slots) {
		l.slots = make([]slot, size)
	} else {
		clear(l.slots)
	}
	mask := uint32(len(l.slots) - 1)
	for n := range l.items {
		hash := l.items[n].Hash
		i := hash & mask
		for l.slots[i].next != 0 {
			i = (i + 1) & mask
		}
		l.slots[i] = slot{hash, int32(n + 1)}
	}
}

// trim keeps the best items, in the order that they had.
func (l *Layer[N]) trim() {
	last, ties := math.Inf(1), math.MaxInt
	if len(l.items)-l.dead > l.width {
		l.ranks = slices.Grow(l.ranks[:0], len(l.items))
		for i := range l.items {
			if rank := l.items[i].Rank; rank == rank {
				l.ranks = append(l.ranks, rank)
			}
		}
		last, ties = least(l.ranks, l.width)
		l.cutoff = last
	} else if l.dead == 0 {
		return
	}
	kept := 0
	for i := range l.items {
		switch item := &l.items[i]; {
		case item.Rank < last || item.Rank == last && ties > 0:
			if item.Rank == last {
				ties--
			}
			l.items[kept] = *item
			kept++
		case item.Rank == item.Rank:
			l.Drop(&item.Node)
		}
	}
	clear(l.items[kept:])
	l.items, l.dead = l.items[:kept], 0
}

// least returns the greatest of the n least ranks, and how many of the n equal it.
// It is quickselect, and reorders ranks.
func least(ranks []float64, n int) (last float64, ties int) {
	for salt := uint(1); ; salt = salt*1664525 + 1013904223 {
		pivot := ranks[salt>>8%uint(len(ranks))]
		below, above := 0, len(ranks)
		for i := 0; i < above; {
			switch rank := ranks[i]; {
			case rank < pivot:
				ranks[i], ranks[below] = ranks[below], rank
				below++
				i++
			case rank > pivot:
				above--
				ranks[i], ranks[above] = ranks[above], rank
			default:
				i++
			}
		}
		switch {
		case n <= below:
			ranks = ranks[:below]
		case n <= above:
			return pivot, n - below
		default:
			ranks, n = ranks[above:], n-above
		}
	}
}

// Finish returns the best items, which stay valid until Reset. Nothing more may be added.
func (l *Layer[N]) Finish() []Item[N] {
	l.trim()
	return l.items
}

// All yields the nodes that l holds.
func (l *Layer[N]) All(yield func(*N) bool) {
	for i := range l.items {
		if item := &l.items[i]; item.Rank == item.Rank && !yield(&item.Node) {
			return
		}
	}
}
