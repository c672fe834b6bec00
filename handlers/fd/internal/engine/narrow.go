package engine

import (
	"math"
	"math/bits"
)

// Each method here takes values from a variable, and wakes what watches it. If none
// would be left it reports false instead, and the caller must then fail too.

// AtLeast takes the values below v.
func (s *Space) AtLeast(x View, v int) bool {
	return v <= s.domains[x.ID].min+x.Offset || s.raise(x, v)
}

// AtMost takes the values above v.
func (s *Space) AtMost(x View, v int) bool { return v >= s.domains[x.ID].max+x.Offset || s.lower(x, v) }

func (s *Space) save(id int32, d *domain) {
	if d.stamp != s.epoch {
		s.domainTrail = append(s.domainTrail, savedDomain{id, *d})
		d.stamp = s.epoch
	}
}

func (s *Space) raise(x View, v int) bool {
	if s.log != nil {
		return s.log.narrow(Ge(x, v))
	}
	d := &s.domains[x.ID]
	if v > d.max+x.Offset {
		return false
	}
	if v -= x.Offset; d.base != wide {
		return s.setMask(x.ID, d, d.mask&(math.MaxUint64<<(uint(v-d.base)&63)))
	}
	s.save(x.ID, d)
	if d.size -= s.count(d, d.min, v-1); d.mask != 0 {
		v = s.nextWide(d, v)
	}
	d.min = v
	s.wake(x.ID, true, false, d.size == 1)
	return true
}

func (s *Space) lower(x View, v int) bool {
	if s.log != nil {
		return s.log.narrow(Le(x, v))
	}
	d := &s.domains[x.ID]
	if v < d.min+x.Offset {
		return false
	}
	if v -= x.Offset; d.base != wide {
		return s.setMask(x.ID, d, d.mask&(math.MaxUint64>>(uint(63-(v-d.base))&63)))
	}
	s.save(x.ID, d)
	if d.size -= s.count(d, v+1, d.max); d.mask != 0 {
		v = s.previousWide(d, v)
	}
	d.max = v
	s.wake(x.ID, false, true, d.size == 1)
	return true
}

// setMask gives a narrow domain fewer values.
func (s *Space) setMask(id int32, d *domain, mask uint64) bool {
	if s.log != nil { // only a removal of values comes this far
		return s.log.removeBits(id, d.base, d.mask&^mask)
	}
	if mask == 0 {
		return false
	}
	s.save(id, d)
	least, most := d.base+bits.TrailingZeros64(mask), d.base+bits.Len64(mask)-1
	raised, lowered := least != d.min, most != d.max
	d.mask, d.min, d.max, d.size = mask, least, most, bits.OnesCount64(mask)
	s.wake(id, raised, lowered, least == most)
	return true
}

// Fix takes all values but v.
func (s *Space) Fix(x View, v int) bool {
	if s.log != nil {
		return s.log.narrow(Eq(x, v))
	}
	if !s.Has(x, v) {
		return false
	}
	if d := &s.domains[x.ID]; d.size > 1 {
		s.save(x.ID, d)
		v -= x.Offset
		raised, lowered := v != d.min, v != d.max
		d.min, d.max, d.size, d.base, d.mask = v, v, 1, v, 1
		s.wake(x.ID, raised, lowered, true)
	}
	return true
}

// Remove takes v.
func (s *Space) Remove(x View, v int) bool {
	d := &s.domains[x.ID]
	if d.base == wide {
		return s.RemoveRange(x, v, v)
	}
	bit := uint64(1) << uint(v-x.Offset-d.base)
	return d.mask&bit == 0 || s.setMask(x.ID, d, d.mask&^bit)
}

// RemoveBits takes base+i for each bit i of set.
func (s *Space) RemoveBits(x View, base int, set uint64) bool {
	d := &s.domains[x.ID]
	if d.base == wide {
		for set &= s.Bits(x, base); set != 0; {
			first := bits.TrailingZeros64(set)
			last := first + bits.TrailingZeros64(^(set >> uint(first))) - 1
			if set &^= run(first, last); !s.RemoveRange(x, base+first, base+last) {
				return false
			}
		}
		return true
	}
	if shift := base - x.Offset - d.base; shift >= 0 {
		set <<= uint(shift)
	} else {
		set >>= uint(-shift)
	}
	return d.mask&set == 0 || s.setMask(x.ID, d, d.mask&^set)
}

// RemoveRange takes the values from first to last.
func (s *Space) RemoveRange(x View, first, last int) bool {
	least, most := s.Bounds(x)
	switch {
	case last < least || first > most || first > last:
		return true
	case s.log != nil:
		return s.log.narrow(Atom{x.ID, Outside, first - x.Offset, last - x.Offset})
	case first <= least:
		return last < most && s.raise(x, last+1)
	case last >= most:
		return s.lower(x, first-1)
	case s.Next(x, first) > last:
		return true
	}
	d := &s.domains[x.ID]
	if d.base == wide && most-least < 64 {
		mask := s.Bits(x, least)
		s.save(x.ID, d)
		d.base, d.mask = d.min, mask
	}
	if first, last = first-x.Offset, last-x.Offset; d.base != wide {
		return s.setMask(x.ID, d, d.mask&^run(first-d.base, last-d.base))
	}
	s.save(x.ID, d)
	d.size -= s.count(d, first, last)
	s.punch(d, first, last)
	s.wake(x.ID, false, false, false)
	return true
}

// Keep takes the values that are not in ranges, which is like a Variable's.
func (s *Space) Keep(x View, ranges []int) bool {
	if len(ranges) == 0 || !s.AtLeast(x, ranges[0]) || !s.AtMost(x, ranges[len(ranges)-1]) {
		return false
	}
	if s.log != nil {
		return s.keepBetween(x, ranges)
	}
	d := &s.domains[x.ID]
	at := len(s.words) + 2
	words, size := append(s.words, 0, 0), 0
	for first, last := range s.Ranges(x) {
		for i := rangeFor(ranges, first); i < len(ranges) && ranges[i] <= last; i += 2 {
			from, to := max(first, ranges[i]), min(last, ranges[i+1])
			words, size = append(words, from-x.Offset, to-x.Offset), size+to-from+1
		}
	}
	if size == 0 || size == d.size {
		return size > 0
	}
	s.save(x.ID, d)
	kept, old := words[at:], *d
	if kept[len(kept)-1]-kept[0] < 64 || len(kept) == 2 {
		*d = s.newDomain(kept)
	} else {
		*d = domain{min: kept[0], max: kept[len(kept)-1], size: size, base: wide}
		s.words = words
		s.endRanges(d, at, 0)
	}
	d.stamp = old.stamp
	s.wake(x.ID, d.min != old.min, d.max != old.max, size == 1)
	return true
}
