package engine

import "math/bits"

// A wide domain with holes starts as ranges. Once a bit for each value takes about as
// little room, it becomes a bitmap. The word before either is the length of the ranges,
// or 0 for a bitmap, and the word before that is the length that the ranges may grow to.

func (s *Space) isBitmap(d *domain) bool { return s.words[d.mask-1] == 0 }

func (s *Space) bitmap(d *domain) bitmap { return bitmap{s.words[d.mask], s.words[d.mask+1:]} }

func (s *Space) ranges(d *domain) []int {
	at := int(d.mask)
	return s.words[at : at+s.words[at-1]]
}

// startRanges returns where the ranges that are next appended to words will be.
func (s *Space) startRanges() int {
	s.words = append(s.words, 0, 0)
	return len(s.words)
}

// endRanges gives them to d, with some words to spare.
func (s *Space) endRanges(d *domain, at, spare int) {
	length := len(s.words) - at
	s.words[at-2], s.words[at-1], d.mask = length+spare, length, uint64(at)
	s.words = append(s.words, make([]int, spare)...)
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

// punch makes a hole between the bounds of a wide domain.
func (s *Space) punch(d *domain, first, last int) {
	if d.mask == 0 || !s.isBitmap(d) {
		old := []int{d.min, d.max}
		if d.mask != 0 {
			old = s.ranges(d)
		}
		if (d.max-d.min)/bits.UintSize > 2*len(old) {
			if d.mask == 0 || !s.cutInPlace(int(d.mask), old, first, last) {
				s.rewrite(d, old, first, last)
			}
			return
		}
		s.makeBitmap(d, old)
	}
	b := s.bitmap(d)
	for i, set := range b.span(first, last) {
		s.Set(Cell(d.mask)+1+Cell(i), b.words[i]&^int(set))
	}
}

// cutInPlace shortens or splits one of the ranges at at, and reports whether that was
// enough. To copy them for each hole would take room as the square of the holes.
func (s *Space) cutInPlace(at int, ranges []int, first, last int) bool {
	i := rangeFor(ranges, first)
	switch left, right := ranges[i] < first, ranges[i+1] > last; {
	case left && right && len(ranges) < s.words[at-2]:
		s.insertPair(at+i+1, len(ranges)-i-1, first-1, last+1)
		s.Set(Cell(at-1), len(ranges)+2)
	case right && !left:
		s.Set(Cell(at+i), last+1)
	case left && !right && ranges[i+2] > last:
		s.Set(Cell(at+i+1), first-1)
	default:
		return false
	}
	return true
}

// rewrite gives d the old ranges without the values from first to last. Those stay for an Undo.
func (s *Space) rewrite(d *domain, old []int, first, last int) {
	at := s.startRanges()
	for i := rangeFor(old, d.min); i < len(old) && old[i] <= d.max; i += 2 {
		if old[i] < first {
			s.words = append(s.words, old[i], min(old[i+1], first-1))
		}
		if old[i+1] > last {
			s.words = append(s.words, max(old[i], last+1), old[i+1])
		}
	}
	s.endRanges(d, at, len(s.words)-at)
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
