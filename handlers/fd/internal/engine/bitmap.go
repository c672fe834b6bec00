package engine

import (
	"iter"
	"math"
	"math/bits"
)

// A bitmap has a bit for each value from origin on. It does not know where it ends,
// so it is asked only of values within the bounds of its domain.
type bitmap struct {
	origin int
	words  []int
}

func (b bitmap) locate(v int) (word, bit uint) {
	return uint(v-b.origin) / bits.UintSize, uint(v-b.origin) % bits.UintSize
}

func (b bitmap) value(word uint, bit int) int { return b.origin + int(word)*bits.UintSize + bit }

// span yields the words of the values from first to last, each with their bits.
func (b bitmap) span(first, last int) iter.Seq2[uint, uint] {
	return func(yield func(uint, uint) bool) {
		i, low := b.locate(first)
		end, high := b.locate(last)
		for set := uint(math.MaxUint) << low; i <= end; i, set = i+1, math.MaxUint {
			if i == end {
				set &= 2<<high - 1
			}
			if !yield(i, set) {
				return
			}
		}
	}
}

func (b bitmap) next(v int) int {
	i, bit := b.locate(v)
	set := uint(b.words[i]) >> bit << bit
	for ; set == 0; set = uint(b.words[i]) {
		i++
	}
	return b.value(i, bits.TrailingZeros(set))
}

func (b bitmap) previous(v int) int {
	i, bit := b.locate(v)
	set := uint(b.words[i]) & (2<<bit - 1)
	for ; set == 0; set = uint(b.words[i]) {
		i--
	}
	return b.value(i, bits.Len(set)-1)
}

func (b bitmap) endOfRun(v, most int) int {
	for i, set := range b.span(v, most) {
		if holes := set &^ uint(b.words[i]); holes != 0 {
			return b.value(i, bits.TrailingZeros(holes)) - 1
		}
	}
	return most
}

func (b bitmap) count(first, last int) (n int) {
	for i, set := range b.span(first, last) {
		n += bits.OnesCount(set & uint(b.words[i]))
	}
	return n
}

// bits returns those from first to last, of which there are at most 64.
func (b bitmap) bits(first, last int) (set uint64) {
	for v := first; v <= last; {
		i, bit := b.locate(v)
		set |= uint64(uint(b.words[i])>>bit) << uint(v-first)
		v += int(bits.UintSize - bit)
	}
	return set & run(0, last-first)
}
