package engine

import (
	"iter"
	"math"
	"math/bits"
)

// A domain is never empty: what would make it so reports false, and leaves it.
//
// A narrow one has a bit in mask for each of its values, counted from base. In a
// wide one, mask is 0 if it has no holes, and else where its ranges or its bitmap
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
		at := s.startRanges()
		s.words = append(s.words, ranges...)
		s.endRanges(&d, at, 0)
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
	if v -= x.Offset; d.base != wide {
		return d.mask>>uint(v-d.base)&1 != 0
	}
	return v >= d.min && v <= d.max && (d.mask == 0 || s.nextWide(d, v) == v)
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
	return s.nextWide(d, v-x.Offset) + x.Offset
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
	return s.previousWide(d, v-x.Offset) + x.Offset
}

// Bits returns a bit for each value of x from base to base+63.
func (s *Space) Bits(x View, base int) uint64 {
	d := &s.domains[x.ID]
	switch shift := d.base + x.Offset - base; {
	case d.base == wide:
		return s.bitsWide(d, base-x.Offset)
	case shift >= 0:
		return d.mask << uint(shift)
	default:
		return d.mask >> uint(-shift)
	}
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
func (s *Space) Ranges(x View) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for from := s.Min(x); from <= s.Max(x); {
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
	case s.isBitmap(d):
		return s.bitmap(d).endOfRun(v, d.max)
	}
	ranges := s.ranges(d)
	return min(d.max, ranges[rangeFor(ranges, v)+1])
}
