package engine

import "math/bits"

// A wide domain with holes starts as ranges, which each new hole copies. Once a bit
// for each value takes about as little room, it becomes a bitmap, which is changed in
// place. The word before either is the length of the ranges, or 0 for a bitmap.

func (s *Space) isBitmap(d *domain) bool { return s.words[d.mask-1] == 0 }

func (s *Space) bitmap(d *domain) bitmap { return bitmap{s.words[d.mask], s.words[d.mask+1:]} }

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

func (s *Space) nextWide(d *domain, v int) int {
	if s.isBitmap(d) {
		return s.bitmap(d).next(v)
	}
	ranges := s.ranges(d)
	return max(v, ranges[rangeFor(ranges, v)])
}

func (s *Space) previousWide(d *domain, v int) int {
	if s.isBitmap(d) {
		return s.bitmap(d).previous(v)
	}
	ranges := s.ranges(d)
	if i := rangeFor(ranges, v); ranges[i] > v {
		return ranges[i-1]
	}
	return v
}

// count returns how many values of d lie from first to last, which are within its bounds.
func (s *Space) count(d *domain, first, last int) (n int) {
	switch {
	case d.mask == 0:
		return last - first + 1
	case s.isBitmap(d):
		return s.bitmap(d).count(first, last)
	}
	ranges := s.ranges(d)
	for i := rangeFor(ranges, first); i < len(ranges) && ranges[i] <= last; i += 2 {
		n += min(ranges[i+1], last) - max(ranges[i], first) + 1
	}
	return n
}

func (s *Space) bitsWide(d *domain, base int) (set uint64) {
	if base > d.max || base+63 < d.min {
		return 0
	}
	first, last := max(base, d.min), min(base+63, d.max)
	switch {
	case d.mask == 0:
		return run(first-base, last-base)
	case s.isBitmap(d):
		return s.bitmap(d).bits(first, last) << uint(first-base)
	}
	ranges := s.ranges(d)
	for i := rangeFor(ranges, first); i < len(ranges) && ranges[i] <= last; i += 2 {
		set |= run(max(ranges[i], first)-base, min(ranges[i+1], last)-base)
	}
	return set
}

// punch makes a hole between the bounds of a wide domain. Old ranges stay for an Undo.
func (s *Space) punch(d *domain, first, last int) {
	if d.mask == 0 || !s.isBitmap(d) {
		old := []int{d.min, d.max}
		if d.mask != 0 {
			old = s.ranges(d)
		}
		if (d.max-d.min)/bits.UintSize > 2*len(old) {
			s.rewrite(d, old, first, last)
			return
		}
		s.makeBitmap(d, old)
	}
	b := s.bitmap(d)
	for i, set := range b.span(first, last) {
		s.Set(Cell(d.mask)+1+Cell(i), b.words[i]&^int(set))
	}
}

// rewrite gives d the old ranges without the values from first to last.
func (s *Space) rewrite(d *domain, old []int, first, last int) {
	at := len(s.words) + 1
	words := append(s.words, 0)
	for i := rangeFor(old, d.min); i < len(old) && old[i] <= d.max; i += 2 {
		if old[i] < first {
			words = append(words, old[i], min(old[i+1], first-1))
		}
		if old[i+1] > last {
			words = append(words, max(old[i], last+1), old[i+1])
		}
	}
	words[at-1], s.words, d.mask = len(words)-at, words, uint64(at)
}

func (s *Space) makeBitmap(d *domain, ranges []int) {
	d.mask = uint64(len(s.words) + 1)
	s.words = append(append(s.words, 0, d.min), make([]int, (d.max-d.min)/bits.UintSize+1)...)
	b := s.bitmap(d)
	for r := rangeFor(ranges, d.min); r < len(ranges) && ranges[r] <= d.max; r += 2 {
		for i, set := range b.span(max(ranges[r], d.min), min(ranges[r+1], d.max)) {
			b.words[i] |= int(set)
		}
	}
}
