// Package arith posts and propagates the functions of integers that are not linear,
// and the relations that are given by a list.
package arith

import (
	"math/bits"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A rangeList is like a Variable's Ranges, and is built in ascending order.
type rangeList []int

// add takes a run that starts no earlier than the last one did.
func (r *rangeList) add(first, last int) {
	if end := len(*r) - 1; end > 0 && first <= (*r)[end]+1 {
		(*r)[end] = max((*r)[end], last)
	} else if first <= last {
		*r = append(*r, first, last)
	}
}

// removeAll takes values of x, which are ascending. It works in the memory of r.
func (r *rangeList) removeAll(s *engine.Space, x engine.View, values []int) bool {
	from, most := s.Bounds(x)
	if len(values) <= 1 || most-from < 64 { // else each removal would copy the domain
		for _, v := range values {
			if !s.Remove(x, v) {
				return false
			}
		}
		return true
	}
	*r = (*r)[:0]
	for _, v := range values {
		r.add(from, v-1)
		from = v + 1
	}
	r.add(from, most)
	return s.Keep(x, *r)
}

// fullSet returns the words of a set with the bits from 0 to n-1.
func fullSet(n int) []int {
	words := make([]int, wordsFor(n))
	for i := range words {
		words[i] = int(^uint(0) >> max(0, wordSize*(i+1)-n))
	}
	return words
}

// wordSize is the number of bits in a Cell.
const wordSize = bits.UintSize

func wordsFor(n int) int { return (n + wordSize - 1) / wordSize }
