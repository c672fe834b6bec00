package model

import "math/bits"

// MaxStops is the most stops, with the depot, that leave room in a Set for the way home.
const MaxStops = 64*len(Set{}) - 1

// A Set of stops is a plain value, so that it can be part of a key.
type Set [4]uint64

func (s *Set) has(stop int) bool { return s[stop>>6]&(1<<(stop&63)) != 0 }
func (s *Set) add(stop int)      { s[stop>>6] |= 1 << (stop & 63) }
func (s *Set) remove(stop int)   { s[stop>>6] &^= 1 << (stop & 63) }
func (s Set) and(t Set) Set      { return Set{s[0] & t[0], s[1] & t[1], s[2] & t[2], s[3] & t[3]} }
func (s *Set) meets(t *Set) bool { return s[0]&t[0]|s[1]&t[1]|s[2]&t[2]|s[3]&t[3] != 0 }

func (s Set) without(stop int) Set {
	s.remove(stop)
	return s
}

func (s Set) all(yield func(int) bool) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(i<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// A ranked is a weight with an index of up to MaxStops, in one integer that is
// ordered by the weight. Finding the least of them then takes no branch.
type ranked int64

func rank(weight int64, index int) ranked { return ranked(weight<<8 | int64(index)) }
func (r ranked) weight() int64            { return int64(r >> 8) }
func (r ranked) index() int               { return int(r & 0xff) }
