package engine

import "math/bits"

// Workspace returns the working memory of type T that explanations share. It starts as the zero T.
func Workspace[T any](p *Past) *T {
	for _, w := range p.log.workspaces {
		if t, ok := w.(*T); ok {
			return t
		}
	}
	t := new(T)
	p.log.workspaces = append(p.log.workspaces, t)
	return t
}

// Holes cites the holes that x had from first to last.
func (p *Past) Holes(x View, first, last int) { p.citeHoles(x.ID, first-x.Offset, last-x.Offset) }

// BitsBetween returns a bit for each number from first to last that is from base to base+63.
func BitsBetween(base, first, last int) uint64 {
	if first, last = max(first, base), min(last, base+63); first > last {
		return 0
	}
	return run(first-base, last-base)
}

// Bits returns a bit for each value that x had from base to base+63.
func (p *Past) Bits(x View, base int) uint64 {
	set := p.log.root.Bits(x, base) & BitsBetween(base, p.Min(x), p.Max(x))
	if set == p.log.space.Bits(x, base) {
		return set
	}
	return set &^ p.holeBits(x, base)
}

func (p *Past) holeBits(x View, base int) (set uint64) {
	for _, hole := range p.holes(x.ID) {
		set |= BitsBetween(base-x.Offset, hole.First, hole.Last)
	}
	return set
}

// Lacks cites that x had lost base+i, for each bit i of set.
func (p *Past) Lacks(x View, base int, set uint64) {
	if set &= p.log.root.Bits(x, base); set == 0 {
		return
	}
	if outside := set &^ p.holeBits(x, base); outside != 0 {
		below := outside & BitsBetween(base, base, p.Min(x))
		if n := bits.Len64(below); n > 0 {
			p.AtLeast(x, base+n)
			set &^= run(0, n-1)
		}
		if n := bits.TrailingZeros64(outside &^ below); n < 64 {
			p.AtMost(x, base+n-1)
			set &^= run(n, 63)
		}
	}
	for i, hole := range p.holes(x.ID) {
		if set&BitsBetween(base-x.Offset, hole.First, hole.Last) != 0 {
			p.add(hole.Atom, i)
		}
	}
}

// Apart cites that x and y had no value in common from first to last. It prefers facts about x.
func (p *Past) Apart(x, y View, first, last int) {
	leastX, mostX, leastY, mostY := p.Min(x), p.Max(x), p.Min(y), p.Max(y)
	switch {
	case leastX > last:
		p.AtLeast(x, last+1)
	case mostX < first:
		p.AtMost(x, first-1)
	case mostX < leastY:
		p.Below(x, y)
	case mostY < leastX:
		p.Below(y, x)
	case leastX == mostX:
		p.Is(x, leastX)
		p.IsNot(y, leastX)
	case leastY == mostY && first < last && first <= leastY && leastY <= last:
		p.Is(y, leastY)
		p.IsNot(x, leastY)
	default:
		if least := max(leastX, leastY); least > first {
			first = least
			p.AtLeast(either(leastX == least, x, y), least)
		}
		if most := min(mostX, mostY); most < last {
			last = most
			p.AtMost(either(mostX == most, x, y), most)
		}
		p.Holes(x, first, last)
		p.Holes(y, first, last)
	}
}

func either(first bool, x, y View) View {
	if first {
		return x
	}
	return y
}

// Below cites that all the values of x were below all those of y.
func (p *Past) Below(x, y View) {
	between := max(p.Max(x), p.log.root.Min(y)-1)
	p.AtMost(x, between)
	p.AtLeast(y, between+1)
}

// About returns the atom that says of x what a, which is in the values of a view, says of that.
func (a Atom) About(x View) Atom { return Atom{x.ID, a.Op, a.First - x.Offset, a.Last - x.Offset} }
