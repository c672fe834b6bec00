package distinct

import (
	"cmp"
	"math"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

func (p *byValue) Explain(past *engine.Past, a engine.Atom) bool {
	for i, x := range p.xs {
		if x.ID != a.ID {
			continue
		}
		v := a.First + x.Offset
		for j, y := range p.xs {
			if j != i && past.Min(y) == v && past.Max(y) == v {
				past.Is(y, v)
				return true
			}
		}
	}
	return false
}

// A reach is the bounds of a variable, perhaps in a mirror.
type reach struct {
	least, most int
	x           engine.View
}

// Explain cites a Hall interval that the variable has been moved out of, or one that is overfull.
func (xs byBounds) Explain(past *engine.Past, a engine.Atom) bool {
	if a.Op == engine.Never {
		all := xs.reaches(past, -1, 1)
		return slices.ContainsFunc(all, func(r reach) bool { return citeFull(past, all, r.least, r.least, 1, 1) })
	}
	sign := 1
	if a.Op == engine.AtMost {
		sign = -1
	}
	for i, x := range xs {
		if x.ID != a.ID {
			continue
		}
		others, last := xs.reaches(past, i, sign), sign*(a.First+x.Offset)-1
		// The interval starts at the variable's bound, or at the nearest that will do below it.
		for first := reachOf(past, x, sign).least; first > math.MinInt; first = startBelow(others, first) {
			if citeFull(past, others, first, last, 0, sign) {
				if sign > 0 {
					past.AtLeast(x, first)
				} else {
					past.AtMost(x, -first)
				}
				return true
			}
		}
	}
	return false
}

func reachOf(past *engine.Past, x engine.View, sign int) reach {
	if sign < 0 {
		return reach{-past.Max(x), -past.Min(x), x}
	}
	return reach{past.Min(x), past.Max(x), x}
}

// reaches returns those of all but one of xs, in the order of their ends.
func (xs byBounds) reaches(past *engine.Past, but, sign int) []reach {
	all := engine.Workspace[[]reach](past)
	*all = (*all)[:0]
	for i, x := range xs {
		if i != but {
			*all = append(*all, reachOf(past, x, sign))
		}
	}
	slices.SortFunc(*all, func(a, b reach) int { return cmp.Compare(a.most, b.most) })
	return *all
}

// startBelow returns the greatest start that is less than v, or else the least int.
func startBelow(all []reach, v int) int {
	below := math.MinInt
	for _, r := range all {
		if r.least < v {
			below = max(below, r.least)
		}
	}
	return below
}

// citeFull looks for an interval from first to last or beyond, which has extra more variables than
// values. It cites that they were in it, and reports whether there is one.
func citeFull(past *engine.Past, all []reach, first, last, extra, sign int) bool {
	inside := 0
	for i, r := range all {
		if r.least < first {
			continue
		}
		last = max(last, r.most)
		if inside++; inside < last-first+1+extra {
			continue
		}
		for _, r := range all[:i+1] {
			if r.least >= first {
				past.AtLeast(r.x, min(sign*first, sign*last))
				past.AtMost(r.x, max(sign*first, sign*last))
			}
		}
		return true
	}
	return false
}

// mostSpread is the widest range of values in which a Hall set is looked for.
const mostSpread = 1 << 12

// A snapshot is domains of the past as sets of bits, from base on.
type snapshot struct {
	base, words int
	sets        []uint64
	seen        []uint64 // values
	owners      []int32  // by value: the variable that is matched with it, or -1
}

func zeroed[T any](memory []T, n int) []T {
	memory = slices.Grow(memory[:0], n)[:n]
	clear(memory)
	return memory
}

// snapshotOf returns the values that xs had from least to most.
func snapshotOf(past *engine.Past, xs []engine.View, least, most int) *snapshot {
	g := engine.Workspace[snapshot](past)
	g.base, g.words, g.sets = least, (most-least)/64+1, g.sets[:0]
	for _, x := range xs {
		for w := range g.words {
			g.sets = append(g.sets, past.Bits(x, least+64*w))
		}
	}
	g.seen = zeroed(g.seen, g.words)
	return g
}

func (g *snapshot) of(i int) []uint64 { return g.sets[i*g.words:][:g.words] }
func (g *snapshot) saw(v int) bool    { return g.seen[v/64]>>(v%64)&1 != 0 }
func (g *snapshot) see(v int)         { g.seen[v/64] |= 1 << (v % 64) }

// citeConfined cites that x had no value from first to last but those that have been seen.
func (g *snapshot) citeConfined(past *engine.Past, x engine.View, first, last int) {
	for w, seen := range g.seen {
		base := g.base + 64*w
		past.Lacks(x, base, engine.BitsBetween(base, first, last)&^seen)
	}
}

// augment matches variable i, moving others if it must. If it cannot, the values that it has
// seen are all that i and their owners have.
func (g *snapshot) augment(i int) bool {
	for _, free := range [...]bool{true, false} {
		for w, values := range g.of(i) {
			for set := values &^ g.seen[w]; set != 0; set &= set - 1 {
				v := 64*w + lowest(set)
				if g.owners[v] < 0 != free || g.saw(v) {
					continue
				}
				if g.see(v); free || g.augment(int(g.owners[v])) {
					g.owners[v] = int32(i)
					return true
				}
			}
		}
	}
	return false
}

// Explain cites a Hall set that has the values which were taken, or one that is overfull.
func (xs byDomain) Explain(past *engine.Past, a engine.Atom) bool {
	least, most, own := math.MaxInt, math.MinInt, -1
	for i, x := range xs {
		least, most = min(least, past.Min(x)), max(most, past.Max(x))
		if x.ID == a.ID && a.Op != engine.Never {
			if own >= 0 {
				return false
			}
			own = i
		}
	}
	if most-least >= mostSpread {
		return false
	}
	g := snapshotOf(past, xs, least, most)
	g.owners = zeroed(g.owners, most-least+1)
	for v := range g.owners {
		g.owners[v] = -1
	}
	for i := range xs {
		if clear(g.seen); i != own && !g.augment(i) {
			g.citeHall(past, xs, xs[i])
			return true
		}
	}
	if own < 0 {
		return false
	}
	clear(g.seen)
	// With only the values that were taken, the variable cannot be matched.
	taken, _ := a.On(xs[own])
	for w := range g.words {
		base := least + 64*w
		asked := engine.BitsBetween(base, taken.First, taken.Last)
		past.Lacks(xs[own], base, asked&^g.of(own)[w])
		g.of(own)[w] &= asked
	}
	if g.augment(own) {
		return false
	}
	g.citeHall(past, xs)
	return true
}

// citeHall cites that the owners of the values that have been seen had no others, nor had extra.
func (g *snapshot) citeHall(past *engine.Past, xs []engine.View, extra ...engine.View) {
	first, last := math.MaxInt, math.MinInt
	for v := range g.owners {
		if g.saw(v) {
			first, last = min(first, g.base+v), g.base+v
		}
	}
	cite := func(x engine.View) {
		past.AtLeast(x, first)
		past.AtMost(x, last)
		g.citeConfined(past, x, first, last)
	}
	for v, owner := range g.owners {
		if g.saw(v) {
			cite(xs[owner])
		}
	}
	for _, x := range extra {
		cite(x)
	}
}

// Explain cites a path that must not close yet or, for a failure, nodes with no way out.
func (next circuit) Explain(past *engine.Past, a engine.Atom) bool {
	if a.Op == engine.Never {
		return next.explainTrap(past)
	}
	for last, x := range next {
		if x.ID != a.ID {
			continue
		}
		first := a.First + x.Offset
		node, nodes := first, 1
		for ; node >= 0 && node < len(next) && node != last && nodes < len(next) && past.Fixed(next[node]); nodes++ {
			node = past.Min(next[node])
		}
		if node == last && nodes < len(next) {
			for node = first; node != last; node = past.Min(next[node]) {
				past.Is(next[node], past.Min(next[node]))
			}
			return true
		}
	}
	return false
}

// explainTrap looks only at what the first node leads to. Any nodes with no way out are a Hall
// set, so the others soon have no way in.
func (next circuit) explainTrap(past *engine.Past) bool {
	g := snapshotOf(past, next, 0, len(next)-1)
	if g.spread(0) == len(next) {
		return false
	}
	for node, x := range next {
		switch {
		case !g.saw(node):
		case past.Fixed(x):
			past.Is(x, past.Min(x))
		default:
			g.citeConfined(past, x, 0, len(next)-1)
		}
	}
	return true
}

// spread sees the nodes that one leads to, and counts them.
func (g *snapshot) spread(node int) (count int) {
	g.see(node)
	for w, values := range g.of(node) {
		for values&^g.seen[w] != 0 {
			count += g.spread(64*w + lowest(values&^g.seen[w]))
		}
	}
	return count + 1
}
