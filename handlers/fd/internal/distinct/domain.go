package distinct

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostDomain says that xs differ, and takes every value that no solution has. The
// method is that of Régin, "A filtering algorithm for constraints of difference in
// CSPs", 1994.
//
// It matches each variable with a value of its own, and lets a variable point to those
// that are matched with its other values. The strong components of that graph are
// found with those that they point to first. One whose variables have no values but
// its own, once those of earlier Hall sets are gone, is itself a Hall set.
func PostDomain(s *engine.Space, xs []engine.View) bool {
	return postStronger(s, xs, byDomain(lo.Reject(xs, func(x engine.View, _ int) bool { return s.Fixed(x) })), engine.Changed)
}

type byDomain []engine.View

// A matching is the working memory of byDomain.
type matching struct {
	xs    []engine.View
	mates []int   // of each of xs in the last run, which is where the next one starts
	open  []int32 // those of xs that are not fixed
	sizes []int32 // how many of those have each size
	word  wordGraph
	paged pagedGraph
}

func (xs byDomain) Propagate(s *engine.Space) bool {
	m := engine.Scratch[matching](s)
	if m.mates == nil {
		m.xs, m.mates, m.sizes = xs, make([]int, len(xs)), make([]int32, len(xs)+1)
	}
	open, sizes, least, most := m.open[:0], m.sizes, math.MaxInt, math.MinInt
	clear(sizes)
	for i, x := range xs {
		if size := s.Size(x); size > 1 {
			open, least, most = append(open, int32(i)), min(least, s.Min(x)), max(most, s.Max(x))
			sizes[min(size, len(xs))]++
		}
	}
	switch m.open = open; {
	case len(open) <= 2:
		return s.Retire()
	case !m.crowded():
		return true
	case most-least < 64:
		return m.word.filter(s, m, least)
	}
	return m.paged.filter(s, m)
}

// crowded reports whether, for some k short of all, there are k variables with at most
// k values each. Without those there is no Hall set.
func (m *matching) crowded() bool {
	small := 0
	for k, n := range m.sizes[:len(m.open)] {
		if small += int(n); small >= max(k, 1) {
			return true
		}
	}
	return false
}
