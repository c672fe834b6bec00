package distinct

import (
	"math/bits"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A wordGraph is for values that lie within 64 of each other, so that any set of them is
// a word. A variable goes by the bit of its mate.
type wordGraph struct {
	values                         [64]uint64
	owners                         [64]int32
	matched, unseen, stacked, hall uint64
	doomed                         uint64 // the variables that lose values
}

func lowest(set uint64) int { return bits.TrailingZeros64(set) & 63 }

func (g *wordGraph) filter(s *engine.Space, m *matching, base int) bool {
	if !g.match(s, m, base) {
		return false
	}
	for g.unseen, g.stacked, g.hall, g.doomed = g.matched, 0, 0, 0; g.unseen != 0; {
		g.visit(lowest(g.unseen))
	}
	for set := g.doomed; set != 0; set &= set - 1 {
		if v := lowest(set); !s.RemoveBits(m.xs[g.owners[v]], base, ^g.values[v]) {
			return false
		}
	}
	return true
}

func (g *wordGraph) match(s *engine.Space, m *matching, base int) bool {
	single, matched := m.open[:0], uint64(0)
	for _, i := range m.open {
		values, v := s.Bits(m.xs[i], base), uint(m.mates[i]-base)
		if (values&^matched)>>v&1 == 0 {
			single = append(single, i)
			continue
		}
		g.values[v&63], g.owners[v&63], matched = values, i, matched|1<<v
	}
	g.matched = matched
	for _, i := range single {
		if g.unseen = g.matched; !g.augment(m, base, i, s.Bits(m.xs[i], base)) {
			return false
		}
	}
	return true
}

// augment gives variable i one of its values, moving others if it must.
func (g *wordGraph) augment(m *matching, base int, i int32, values uint64) bool {
	v := lowest(values &^ g.matched)
	for found := values&^g.matched != 0; !found; found = g.augment(m, base, g.owners[v], g.values[v]) {
		if values&g.unseen == 0 {
			return false
		}
		v = lowest(values & g.unseen)
		g.unseen &^= 1 << v
	}
	g.values[v], g.owners[v], g.matched, m.mates[i] = values, i, g.matched|1<<v, base+v
	return true
}

// visit returns the values of all that it has left on the stack.
func (g *wordGraph) visit(v int) uint64 {
	below, values := g.stacked, g.values[v]
	g.stacked, g.unseen = below|1<<v, g.unseen&^(1<<v)
	reach := values
	for values&g.unseen != 0 {
		reach |= g.visit(lowest(values & g.unseen))
	}
	if reach&below != 0 {
		return reach
	}
	component := g.stacked &^ below
	for set := component; set != 0 && reach&g.hall != 0; set &= set - 1 {
		if member := lowest(set); g.values[member]&g.hall != 0 {
			g.values[member] &^= g.hall
			g.doomed |= 1 << member
		}
	}
	if g.stacked = below; reach&^g.hall == component {
		g.hall |= component
	}
	return 0
}
