package distinct

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A pagedGraph is for any values. It looks only at the pages of 64 that have a mate in
// them, so the size of a domain costs nothing.
type pagedGraph struct {
	*matching
	space  *engine.Space
	pages  []*page // ascending
	spare  []*page
	stack  []int32
	places []int // of each variable on the stack
}

type page struct {
	base                           int
	matched, unseen, stacked, hall uint64
	owners                         [64]int32
}

// from returns the index of the first page that ends at v or later.
func (g *pagedGraph) from(v int) int {
	return sort.Search(len(g.pages), func(i int) bool { return g.pages[i].base+63 >= v })
}

// under returns the pages between the bounds of x.
func (g *pagedGraph) under(x engine.View) []*page {
	least, most := g.space.Bounds(x)
	return g.pages[g.from(least):g.from(most+64)]
}

// locate returns the page of v, which it adds if there is none, and the bit.
func (g *pagedGraph) locate(v int) (*page, uint64) {
	i := g.from(v)
	if i == len(g.pages) || g.pages[i].base > v {
		if len(g.spare) == len(g.pages) {
			g.spare = append(g.spare, new(page))
		}
		p := g.spare[len(g.pages)]
		*p = page{base: v &^ 63}
		g.pages = slices.Insert(g.pages, i, p)
	}
	return g.pages[i], 1 << (v & 63)
}

func (g *pagedGraph) filter(s *engine.Space, m *matching) bool {
	if g.matching, g.space, g.pages, g.stack = m, s, g.pages[:0], g.stack[:0]; g.places == nil {
		g.places = make([]int, len(m.xs))
	}
	if !g.match() {
		return false
	}
	g.forget()
	for _, p := range g.pages {
		for p.unseen != 0 {
			if _, ok := g.visit(p, lowest(p.unseen)); !ok {
				return false
			}
		}
	}
	return true
}

func (g *pagedGraph) forget() {
	for _, p := range g.pages {
		p.unseen = p.matched
	}
}

func (g *pagedGraph) match() bool {
	single := g.open[:0]
	for _, i := range g.open {
		if !g.space.Has(g.xs[i], g.mates[i]) || !g.claim(i, g.mates[i]) {
			single = append(single, i)
		}
	}
	for _, i := range single {
		if g.forget(); !g.augment(i) || !g.space.Spend(len(g.xs)) {
			return false
		}
	}
	return true
}

// claim matches variable i with v, if that is free.
func (g *pagedGraph) claim(i int32, v int) bool {
	p, bit := g.locate(v)
	if p.matched&bit != 0 {
		return false
	}
	p.matched, p.owners[v&63], g.mates[i] = p.matched|bit, i, v
	return true
}

// augment gives variable i one of its values, moving others if it must.
func (g *pagedGraph) augment(i int32) bool {
	s, x := g.space, g.xs[i]
	for v := s.Min(x); v <= s.Max(x); v = v&^63 + 64 {
		v = s.Next(x, v)
		p, _ := g.locate(v)
		if free := s.Bits(x, p.base) &^ p.matched; free != 0 {
			return g.claim(i, p.base+lowest(free))
		}
	}
	for _, p := range g.under(x) { // a page is added only on the way to success
		for values := s.Bits(x, p.base); values&p.unseen != 0; {
			v := lowest(values & p.unseen)
			if p.unseen &^= 1 << v; g.augment(p.owners[v]) {
				p.owners[v], g.mates[i] = i, p.base+v
				return true
			}
		}
	}
	return false
}

// visit returns the lowest place on the stack that the owner of a value leads to.
func (g *pagedGraph) visit(home *page, bit int) (low int, ok bool) {
	i, place := home.owners[bit], len(g.stack)
	home.unseen, home.stacked = home.unseen&^(1<<bit), home.stacked|1<<bit
	g.stack, g.places[i], low = append(g.stack, i), place, place
	for _, p := range g.under(g.xs[i]) {
		values := g.space.Bits(g.xs[i], p.base)
		for set := values & p.stacked; set != 0 && low > 0; set &= set - 1 {
			low = min(low, g.places[p.owners[lowest(set)]])
		}
		for values&p.unseen != 0 {
			theirs, ok := g.visit(p, lowest(values&p.unseen))
			if low = min(low, theirs); !ok {
				return 0, false
			}
		}
	}
	return low, g.space.Spend(len(g.pages)) && (low < place || g.finish(place))
}

// finish takes the values of Hall sets from the component that is on the stack from
// place up, and pops it.
func (g *pagedGraph) finish(place int) bool {
	s, component, hall := g.space, g.stack[place:], true
	for _, i := range component {
		x, inside := g.xs[i], 0
		for _, p := range g.under(x) {
			if p.hall != 0 && !s.RemoveBits(x, p.base, p.hall) {
				return false
			}
			if hall && p.stacked != 0 {
				inside += bits.OnesCount64(s.Bits(x, p.base) & p.stacked)
			}
		}
		hall = hall && inside == s.Size(x)
	}
	for _, i := range component {
		p, bit := g.locate(g.mates[i])
		if p.stacked &^= bit; hall {
			p.hall |= bit
		}
	}
	g.stack = g.stack[:place]
	return true
}
