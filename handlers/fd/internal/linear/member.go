package linear

import (
	"sort"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostMember says that if when holds, x is in ranges or, if not inside, is not. The
// ranges are like a Variable's.
func PostMember(s *engine.Space, when Literal, x engine.View, ranges []int, inside bool) bool {
	least, most := s.Bounds(x)
	if ranges = clip(ranges, least, most); !inside {
		ranges = complement(ranges, least, most)
	}
	switch {
	case when.isFalse(s):
		return true
	case when.isTrue(s):
		return keep(s, x, ranges)
	case len(ranges) == 0:
		return when.deny(s)
	}
	on := engine.Changed
	switch first, last := ranges[0], ranges[len(ranges)-1]; {
	case len(ranges) == 2 && first == least:
		on = engine.Raised
	case len(ranges) == 2 && last == most:
		on = engine.Lowered
	case len(ranges) == 4 && first == least && last == most && ranges[1]+2 == ranges[2]:
		on = engine.Fixed
	}
	return s.Post(&member{when, x, ranges}, engine.Posting{Condition: when.ID}, when.watch(), engine.Watch{View: x, On: on})
}

// keep spares Keep's pass over the domain where there is at most one gap.
func keep(s *engine.Space, x engine.View, ranges []int) bool {
	if len(ranges) != 2 && len(ranges) != 4 {
		return s.Keep(x, ranges)
	}
	return s.AtLeast(x, ranges[0]) && s.AtMost(x, ranges[len(ranges)-1]) && (len(ranges) == 2 || s.RemoveRange(x, ranges[1]+1, ranges[2]-1))
}

func clip(ranges []int, least, most int) (within []int) {
	for i := 0; i < len(ranges); i += 2 {
		if first, last := max(ranges[i], least), min(ranges[i+1], most); first <= last {
			within = append(within, first, last)
		}
	}
	return within
}

func complement(ranges []int, least, most int) (gaps []int) {
	gaps = make([]int, 0, len(ranges)+2)
	for i := 0; i < len(ranges); i += 2 {
		if least < ranges[i] {
			gaps = append(gaps, least, ranges[i]-1)
		}
		least = ranges[i+1] + 1
	}
	if least <= most {
		gaps = append(gaps, least, most)
	}
	return gaps
}

type member struct {
	when   Literal
	x      engine.View
	ranges []int
}

func (p *member) Propagate(s *engine.Space) bool {
	if s.Fixed(p.when.View) {
		return (p.when.isFalse(s) || keep(s, p.x, p.ranges)) && s.Retire()
	}
	least, most := s.Bounds(p.x)
	for i := sort.SearchInts(p.ranges, least) &^ 1; i < len(p.ranges) && p.ranges[i] <= most; i += 2 {
		if s.Next(p.x, p.ranges[i]) <= p.ranges[i+1] {
			return true
		}
	}
	return p.when.deny(s) && s.Retire()
}
