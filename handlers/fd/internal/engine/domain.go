package engine

import (
	"iter"
	"math"
	"math/bits"
)

// A domain is never empty: what would make it so reports false, and leaves it.
//
// A narrow one has a bit in mask for each of its values, counted from base. In a
// wide one, mask is 0 if it has no holes, and else one more than where its ranges
// are in words; those may reach beyond min and max.
type domain struct {
	min, max, size int
	base           int
	mask           uint64
	stamp          uint64
}

const wide = math.MinInt // as a base

func (s *Space) newDomain(ranges []int) domain {
	d := domain{min: ranges[0], max: ranges[len(ranges)-1], base: wide}
	if d.max-d.min < 64 {
		d.base = d.min
	} else if len(ranges) > 2 {
		d.mask = uint64(len(s.words) + 1)
		s.words = append(append(s.words, len(ranges)), ranges...)
	}
	for i := 0; i < len(ranges); i += 2 {
		if d.size += ranges[i+1] - ranges[i] + 1; d.base != wide {
			d.mask |= run(ranges[i]-d.base, ranges[i+1]-d.base)
		}
	}
	return d
}

// run returns the bits from first to last.
func run(first, last int) uint64 { return math.MaxUint64 >> uint(63-last+first) << uint(first) }

// Min returns the least value of x.
func (s *Space) Min(x View) int { return s.domains[x.ID].min + x.Offset }

// Max returns the greatest value of x.
func (s *Space) Max(x View) int { return s.domains[x.ID].max + x.Offset }

// Bounds returns both.
func (s *Space) Bounds(x View) (least, most int) {
	d := &s.domains[x.ID]
	return d.min + x.Offset, d.max + x.Offset
}

// Size returns the number of values of x.
func (s *Space) Size(x View) int { return s.domains[x.ID].size }

// Fixed reports whether x has one value.
func (s *Space) Fixed(x View) bool { return s.domains[x.ID].size == 1 }

// Has reports whether v is a value of x.
func (s *Space) Has(x View, v int) bool {
	d := &s.domains[x.ID]
	switch v -= x.Offset; {
	case v < d.min || v > d.max:
		return false
	case d.base != wide:
		return d.mask>>(uint(v-d.base)&63)&1 != 0
	}
	return d.mask == 0 || s.nextInRanges(d, v) == v
}

// Next returns the least value of x from v on, which must be at most its Max.
func (s *Space) Next(x View, v int) int {
	d := &s.domains[x.ID]
	switch {
	case v <= d.min+x.Offset:
		return d.min + x.Offset
	case d.base != wide:
		return v + bits.TrailingZeros64(d.mask>>uint(v-x.Offset-d.base))
	case d.mask == 0:
		return v
	}
	return s.nextInRanges(d, v-x.Offset) + x.Offset
}

// Previous returns the greatest value of x up to v, which must be at least its Min.
func (s *Space) Previous(x View, v int) int {
	d := &s.domains[x.ID]
	switch {
	case v >= d.max+x.Offset:
		return d.max + x.Offset
	case d.base != wide:
		return v - bits.LeadingZeros64(d.mask<<uint(63-(v-x.Offset-d.base)))
	case d.mask == 0:
		return v
	}
	return s.previousInRanges(d, v-x.Offset) + x.Offset
}

// Bits returns a bit for each value of x from base to base+63.
func (s *Space) Bits(x View, base int) (set uint64) {
	d := &s.domains[x.ID]
	switch shift := d.base + x.Offset - base; {
	case d.base == wide:
	case shift >= 0:
		return d.mask << uint(shift)
	default:
		return d.mask >> uint(-shift)
	}
	for first, last := range s.rangesFrom(x, base) {
		if first > base+63 {
			break
		}
		set |= run(first-base, min(last-base, 63))
	}
	return set
}

// Values yields those of x, ascending. x may be narrowed meanwhile.
func (s *Space) Values(x View) iter.Seq[int] {
	return func(yield func(int) bool) {
		for v := s.Min(x); yield(v) && v < s.Max(x); {
			v = s.Next(x, v+1)
		}
	}
}

// Ranges yields the first and last of each run of values of x, ascending. x may be
// narrowed meanwhile.
func (s *Space) Ranges(x View) iter.Seq2[int, int] { return s.rangesFrom(x, s.Min(x)) }

func (s *Space) rangesFrom(x View, from int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for from := from; from <= s.Max(x); {
			first := s.Next(x, from)
			last := s.endOfRun(&s.domains[x.ID], first-x.Offset) + x.Offset
			if from = last + 2; !yield(first, last) {
				return
			}
		}
	}
}

func (s *Space) endOfRun(d *domain, v int) int {
	switch {
	case d.base != wide:
		return v + bits.TrailingZeros64(^(d.mask >> uint(v-d.base))) - 1
	case d.mask == 0:
		return d.max
	}
	ranges := s.ranges(d)
	return min(d.max, ranges[rangeFor(ranges, v)+1])
}

func (s *Space) ranges(d *domain) []int {
	at := int(d.mask)
	return s.words[at : at+s.words[at-1]]
}

// rangeFor returns the index of the first range that ends at v or later.
func rangeFor(ranges []int, v int) int {
	low, high := 0, len(ranges)/2
	for low < high {
		if middle := int(uint(low+high) >> 1); ranges[2*middle+1] < v {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return 2 * low
}

func (s *Space) nextInRanges(d *domain, v int) int {
	ranges := s.ranges(d)
	return max(v, ranges[rangeFor(ranges, v)])
}

func (s *Space) previousInRanges(d *domain, v int) int {
	ranges := s.ranges(d)
	if i := rangeFor(ranges, v); ranges[i] > v {
		return ranges[i-1]
	}
	return v
}

// count returns how many values of d lie from first to last, which are within its bounds.
func (s *Space) count(d *domain, first, last int) (n int) {
	if d.mask == 0 {
		return last - first + 1
	}
	ranges := s.ranges(d)
	for i := rangeFor(ranges, first); i < len(ranges) && ranges[i] <= last; i += 2 {
		n += min(ranges[i+1], last) - max(ranges[i], first) + 1
	}
	return n
}
