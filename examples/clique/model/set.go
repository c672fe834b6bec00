package model

import (
	"iter"
	"math/bits"
	"slices"
)

// A set has a bit for each vertex.
type set []uint64

func newSet(vertices int) set { return make(set, (vertices+63)/64) }

func (s set) add(v int)    { s[v>>6] |= 1 << (v & 63) }
func (s set) remove(v int) { s[v>>6] &^= 1 << (v & 63) }

func (s set) isEmpty() bool {
	return !slices.ContainsFunc(s, func(word uint64) bool { return word != 0 })
}

func (s set) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// members yields the vertices in increasing order.
func (s set) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
