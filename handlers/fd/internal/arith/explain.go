package arith

import (
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// ruledOut returns the values that a bound or an Outside takes. The atom is in the values of a view.
func ruledOut(a engine.Atom) span {
	switch a.Op {
	case engine.AtLeast:
		return span{-beyond, a.First - 1}
	case engine.AtMost:
		return span{a.First + 1, beyond}
	}
	return span{a.First, a.Last}
}

// explainIndex calls why for each of some places in a list of n, and cites that index had
// lost those for which it reports false.
func explainIndex(past *engine.Past, index engine.View, places span, n int, why func(i int, had bool) bool) {
	places.narrow(max(0, past.Root().Min(index)), min(n-1, past.Root().Max(index)))
	for base := places.least; base <= places.most; base += 64 {
		had, needed := past.Bits(index, base), uint64(0)
		for set := past.Root().Bits(index, base) & engine.BitsBetween(base, base, places.most); set != 0; set &= set - 1 {
			if !why(base+bits.TrailingZeros64(set), had&set&-set != 0) {
				needed |= set & -set
			}
		}
		past.Lacks(index, base, needed)
	}
}

func (p *lookup) Explain(past *engine.Past, a engine.Atom) bool {
	onIndex, isIndex := a.On(p.index)
	onZ, isZ := a.On(p.z)
	switch n := len(p.ranks); {
	case isIndex == isZ:
		return false
	case a.Op == engine.Within:
		past.Is(p.index, past.Min(p.index))
	case isZ:
		explainIndex(past, p.index, span{0, n}, n, func(i int, _ bool) bool { return onZ.Allows(p.values[p.ranks[i]]) })
	default:
		explainIndex(past, p.index, ruledOut(onIndex), n, func(i int, had bool) bool {
			if had {
				past.IsNot(p.z, p.values[p.ranks[i]])
			}
			return had
		})
	}
	return true
}

func (p *element) Explain(past *engine.Past, a engine.Atom) bool {
	onIndex, isIndex := a.On(p.index)
	onZ, isZ := a.On(p.z)
	listed := slices.ContainsFunc(p.xs, func(x engine.View) bool { return x.ID == a.ID })
	switch n := len(p.xs); {
	case a.Op == engine.Never || isIndex && isZ || listed && (isIndex || isZ):
		return false
	case isIndex:
		explainIndex(past, p.index, ruledOut(onIndex), n, func(i int, had bool) bool {
			if had {
				past.Apart(p.xs[i], p.z, -beyond, beyond)
			}
			return had
		})
	case listed:
		i := past.Min(p.index)
		onX, _ := a.On(p.xs[i])
		past.Is(p.index, i)
		past.Cite(onX.About(p.z))
	case past.Fixed(p.index):
		i, out := past.Min(p.index), ruledOut(onZ)
		past.Is(p.index, i)
		past.Apart(p.xs[i], p.z, out.least, out.most)
	default:
		out := ruledOut(onZ)
		explainIndex(past, p.index, span{0, n}, n, func(i int, had bool) bool {
			if had {
				past.Apart(p.xs[i], p.z, out.least, out.most)
			}
			return had || !hasWithin(past.Root(), p.xs[i], out.least, out.most)
		})
	}
	return true
}

// Explain works on the variables times sign, as Propagate does. It checks each rule against the
// past, since z may be among xs.
func (p *extreme) Explain(past *engine.Past, a engine.Atom) bool {
	if a.Op == engine.Never {
		return false
	}
	raised := a.Op == engine.AtLeast == (p.sign > 0)
	if onZ, ok := a.On(p.z); ok && p.explainResult(past, raised, p.sign*onZ.First) {
		return true
	}
	i := slices.IndexFunc(p.xs, func(x engine.View) bool { return x.ID == a.ID })
	if i < 0 {
		return false
	}
	v, z := p.sign*(a.First+p.xs[i].Offset), p.had(past, p.z)
	if !raised {
		return z.most <= v && p.cite(past, p.z, span{-beyond, v})
	}
	for j, x := range p.xs { // none of the others could reach z
		if j != i {
			v = max(v, p.had(past, x).most+1)
		}
	}
	if v > z.least {
		return false
	}
	for j, x := range p.xs {
		if j != i {
			p.cite(past, x, span{-beyond, v - 1})
		}
	}
	return p.cite(past, p.z, span{v, beyond})
}

// explainResult is for a bound v of z. If it reports false it has cited nothing.
func (p *extreme) explainResult(past *engine.Past, raised bool, v int) bool {
	if raised {
		i := slices.IndexFunc(p.xs, func(x engine.View) bool { return p.had(past, x).least >= v })
		return i >= 0 && p.cite(past, p.xs[i], span{v, beyond})
	}
	if slices.ContainsFunc(p.xs, func(x engine.View) bool { return p.had(past, x).most > v }) {
		return false
	}
	for _, x := range p.xs {
		p.cite(past, x, span{-beyond, v})
	}
	return true
}

func (p *extreme) had(past *engine.Past, x engine.View) span {
	return span{past.Min(x), past.Max(x)}.signed(p.sign)
}

// cite cites that x times sign was within a span, and reports true.
func (p *extreme) cite(past *engine.Past, x engine.View, within span) bool {
	within = within.signed(p.sign)
	if within.least > -beyond {
		past.AtLeast(x, within.least)
	}
	if within.most < beyond {
		past.AtMost(x, within.most)
	}
	return true
}

// Explain cites, for each row that a rules out, one value that was lost.
func (p *table) Explain(past *engine.Past, a engine.Atom) bool {
	scratch := engine.Workspace[[]uint](past)
	*scratch = slices.Grow((*scratch)[:0], p.words)
	rows := (*scratch)[:p.words]
	clear(rows)
	own := max(0, slices.IndexFunc(p.columns, func(c column) bool { return c.x.ID == a.ID }))
	c := &p.columns[own]
	for i, v := range c.values {
		if !a.Allows(v - c.x.Offset) {
			c.supports[i].addTo(rows)
		}
	}
	// A value that was lost before the search costs nothing, and one of a column that was fixed little.
	for i := range p.columns {
		c := &p.columns[i]
		if root := past.Root(); root.Size(c.x) < len(c.values) {
			for k, v := range c.values {
				if !root.Has(c.x, v) {
					c.supports[k].takeFrom(rows)
				}
			}
		}
	}
	for _, fixed := range [...]bool{true, false} {
		for i := range p.columns {
			if c := &p.columns[i]; i != own && past.Fixed(c.x) == fixed && c.citeLost(past, rows) {
				return true
			}
		}
	}
	return c.citeLost(past, rows)
}

// citeLost takes from rows those with a value that c had lost, and reports whether none is left.
func (c *column) citeLost(past *engine.Past, rows []uint) bool {
	fixed, lost, last := past.Fixed(c.x), 0, 0
	for i := 0; i < len(c.values); {
		base, needed := c.values[i], uint64(0)
		for had := past.Bits(c.x, base); i < len(c.values) && c.values[i] < base+64; i++ {
			if bit := uint64(1) << (c.values[i] - base); had&bit == 0 && c.supports[i].takeFrom(rows) {
				needed, lost, last = needed|bit, lost+1, c.values[i]
			}
		}
		if !fixed {
			past.Lacks(c.x, base, needed)
		}
	}
	if fixed && lost == 1 {
		past.IsNot(c.x, last)
	} else if fixed && lost > 1 {
		past.Is(c.x, past.Min(c.x))
	}
	return !slices.ContainsFunc(rows, func(word uint) bool { return word != 0 })
}

// place returns where the i'th word of r is among all the rows.
func (r *rowSet) place(i int) int {
	if r.places == nil {
		return i
	}
	return int(r.places[i])
}

func (r *rowSet) addTo(rows []uint) {
	for i, word := range r.words {
		rows[r.place(i)] |= word
	}
}

// takeFrom reports whether rows had any of r.
func (r *rowSet) takeFrom(rows []uint) bool {
	var common uint
	for i, word := range r.words {
		at := r.place(i)
		common |= rows[at] & word
		rows[at] &^= word
	}
	return common != 0
}

// Explain is for a value that was fixed, and a variable that is in the constraint once.
func (p *count) Explain(past *engine.Past, a engine.Atom) bool {
	roles := 0
	for _, x := range p.xs {
		if x.ID == a.ID {
			roles++
		}
	}
	onN, isN := a.On(p.n)
	if a.Op == engine.Never || !past.Fixed(p.value) || isN && a.Op > engine.AtMost || !isN && (roles != 1 || a.Op < engine.Within || a.First != a.Last) {
		return false
	}
	v, skipped := past.Min(p.value), a.ID
	past.Is(p.value, v)
	var needed int
	switch {
	case isN && a.Op == engine.AtLeast:
		needed, skipped = onN.First, -1
	case isN:
		needed, skipped = len(p.xs)-onN.First, -1
	case a.ID == p.value.ID:
		return false
	case a.Op == engine.Outside:
		needed = past.Max(p.n)
		past.AtMost(p.n, needed)
	default:
		needed = len(p.xs) - past.Min(p.n)
		past.AtLeast(p.n, past.Min(p.n))
	}
	equal := a.Op == engine.AtLeast || a.Op == engine.Outside
	for _, x := range p.xs {
		switch {
		case needed <= 0:
			return true
		case x.ID == skipped:
		case equal && past.Min(x) == v && past.Max(x) == v:
			past.Is(x, v)
			needed--
		case !equal && !past.Has(x, v):
			past.IsNot(x, v)
			needed--
		}
	}
	return needed <= 0
}
