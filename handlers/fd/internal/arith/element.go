package arith

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
)

// PostElement says that z = xs[index].
func PostElement(s *engine.Space, xs []engine.View, index, z engine.View) bool {
	if !s.AtLeast(index, 0) || !s.AtMost(index, len(xs)-1) {
		return false
	}
	watches := engine.Watching(engine.Changed, index, z)
	if lo.EveryBy(xs, s.Fixed) {
		values, ranks := rank(lo.Map(xs, func(x engine.View, _ int) int { return s.Min(x) }))
		return s.Post(&lookup{values, ranks, index, z}, engine.Posting{Cost: engine.Linear, Idempotent: index.ID != z.ID}, watches...)
	}
	for i := range s.Values(index) {
		watches = append(watches, engine.Watch{View: xs[i], On: engine.Changed})
	}
	shared := index.ID == z.ID || slices.ContainsFunc(xs, func(x engine.View) bool { return !s.Fixed(x) && (x.ID == index.ID || x.ID == z.ID) })
	return s.Post(&element{xs, index, z}, engine.Posting{Cost: engine.Linear, Idempotent: !shared}, watches...)
}

// rank returns the distinct numbers of list, ascending, and where each of list is in those.
func rank(list []int) (values []int, ranks []int32) {
	places := map[int]int32{}
	for _, v := range list {
		places[v] = 0
	}
	values = slices.Sorted(maps.Keys(places))
	for i, v := range values {
		places[v] = int32(i)
	}
	return values, lo.Map(list, func(v, _ int) int32 { return places[v] })
}

type elementScratch struct {
	lost []int
	seen []uint
	kept rangeList
}

// lookup is z = values[ranks[index]].
type lookup struct {
	values   []int
	ranks    []int32
	index, z engine.View
}

func (p *lookup) Propagate(s *engine.Space) bool {
	if s.Fixed(p.index) {
		return s.Fix(p.z, p.values[p.ranks[s.Min(p.index)]]) && s.Retire()
	}
	m := engine.Scratch[elementScratch](s)
	if m.seen == nil {
		m.seen = make([]uint, wordsFor(len(p.values)))
	}
	clear(m.seen)
	m.lost = m.lost[:0]
	found := 0
	for first, last := range s.Ranges(p.index) {
		for i := first; i <= last; i++ {
			switch r := uint(p.ranks[i]); {
			case m.seen[r/wordSize]>>(r%wordSize)&1 != 0:
			case s.Has(p.z, p.values[r]):
				m.seen[r/wordSize] |= 1 << (r % wordSize)
				found++
			default:
				m.lost = append(m.lost, i)
			}
		}
	}
	whole := found == s.Size(p.z)
	if !m.kept.removeAll(s, p.index, m.lost) {
		return false
	}
	if !whole {
		m.kept = m.kept[:0]
		for w, set := range m.seen {
			for ; set != 0; set &= set - 1 {
				v := p.values[w*wordSize+bits.TrailingZeros(set)]
				m.kept.add(v, v)
			}
		}
		if !s.Keep(p.z, m.kept) {
			return false
		}
	}
	return found > 1 || s.Retire()
}

type element struct {
	xs       []engine.View
	index, z engine.View
}

func (p *element) Propagate(s *engine.Space) bool {
	m := engine.Scratch[elementScratch](s)
	if !s.Fixed(p.index) {
		m.lost = m.lost[:0]
		reach := nothing
		for i := range s.Values(p.index) {
			if least, ok := linear.LeastInCommon(s, p.xs[i], p.z); !ok {
				m.lost = append(m.lost, i)
			} else if reach.least = min(reach.least, least); s.Max(p.xs[i]) > reach.most {
				reach.most = max(reach.most, greatestInCommon(s, p.xs[i], p.z))
			}
		}
		if !m.kept.removeAll(s, p.index, m.lost) || !reach.impose(s, p.z) {
			return false
		}
		if !s.Fixed(p.index) {
			return true
		}
	}
	x := p.xs[s.Min(p.index)]
	if x.ID == p.z.ID {
		return x == p.z && s.Retire()
	}
	return linear.Equate(s, x, p.z, (*[]int)(&m.kept)) && (!s.Fixed(x) || s.Retire())
}

// greatestInCommon is for x and y that have a value in common.
func greatestInCommon(s *engine.Space, x, y engine.View) int {
	for v := s.Max(x); ; x, y = y, x {
		previous := s.Previous(y, v)
		if previous == v {
			return v
		}
		v = previous
	}
}
