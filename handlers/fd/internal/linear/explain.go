package linear

import (
	"math"
	"math/bits"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

func (l Literal) atom() engine.Atom { return engine.Eq(l.View, l.Value) }

// cite cites the condition of a relation, unless a denies it, which it reports. Nothing else
// that a relation does is a Fix.
func (l Literal) cite(past *engine.Past, a engine.Atom) (denied bool) {
	if a.Op != engine.Within && l.ID != 0 {
		past.Cite(l.atom())
	}
	return a.Op == engine.Within
}

func (c clause) Explain(past *engine.Past, a engine.Atom) bool {
	for _, l := range c {
		if l.atom() != a {
			past.Cite(l.Not().atom())
		}
	}
	return true
}

func (c *longClause) Explain(past *engine.Past, a engine.Atom) bool {
	return clause(c.literals).Explain(past, a)
}

func (p *precedence) Explain(past *engine.Past, a engine.Atom) bool {
	switch {
	case p.when.cite(past, a):
		past.Below(p.y, p.x)
	case a.Op == engine.AtMost:
		past.AtMost(p.y, a.First+p.x.Offset)
	default:
		past.AtLeast(p.x, a.First+p.y.Offset)
	}
	return true
}

func (p *same) Explain(past *engine.Past, a engine.Atom) bool {
	if p.when.cite(past, a) {
		past.Apart(p.x, p.y, -engine.Limit, engine.Limit)
	} else if onX, ok := a.On(p.x); ok {
		past.Cite(onX.About(p.y))
	} else if onY, ok := a.On(p.y); ok {
		past.Cite(onY.About(p.x))
	}
	return a.Op != engine.Never
}

func (p *unequal) Explain(past *engine.Past, a engine.Atom) bool {
	denied := p.when.cite(past, a)
	for _, t := range p.terms {
		if denied || t.ID != a.ID {
			past.Is(t.View, past.Min(t.View))
		}
	}
	return true
}

func (p *member) Explain(past *engine.Past, a engine.Atom) bool {
	switch r := p.ranges; {
	case !p.when.cite(past, a):
	case len(r) == 4 && r[1]+2 == r[2] && past.Min(p.x) == r[1]+1 && past.Fixed(p.x):
		past.Is(p.x, r[1]+1)
	default:
		for ; len(r) > 0; r = r[2:] {
			past.Cite(engine.Atom{Op: engine.Outside, First: r[0], Last: r[1]}.About(p.x))
		}
	}
	return true
}

func (p *atMost) Explain(past *engine.Past, a engine.Atom) bool {
	p.when.cite(past, a)
	return explainSum(past, a, p.terms, p.c, 1)
}

func (p *equal) Explain(past *engine.Past, a engine.Atom) bool {
	p.when.cite(past, a)
	return explainEqual(past, a, p.terms, p.c)
}

func (p *triple) Explain(past *engine.Past, a engine.Atom) bool {
	return explainEqual(past, a, []Term{{1, p.x}, {1, p.y}, {-1, p.z}}, p.c)
}

func explainEqual(past *engine.Past, a engine.Atom, terms []Term, c int) bool {
	if a.Op == engine.AtLeast || a.Op == engine.AtMost {
		for _, t := range terms {
			if t.ID == a.ID && t.Times > 0 != (a.Op == engine.AtMost) {
				return explainSum(past, a, terms, c, -1)
			}
		}
	}
	return explainSum(past, a, terms, c, 1) || explainSum(past, a, terms, c, -1)
}

// A risen is a term whose least is higher, by gain, than it was before the search.
type risen struct {
	Term
	bound, gain int
}

// explainSum cites bounds which, with the opposite of a if that is a bound, put sign times the
// sum above sign times c. If there are none it cites nothing, and reports false.
func explainSum(past *engine.Past, a engine.Atom, terms []Term, c, sign int) bool {
	scratch, root := engine.Workspace[[]risen](past), past.Root()
	all, total := (*scratch)[:0], 0
	for _, t := range terms {
		var bound, first int
		switch t.Times *= sign; {
		case t.ID == a.ID && a.Op == engine.AtMost && t.Times > 0, t.ID == a.ID && a.Op == engine.AtLeast && t.Times < 0:
			bound = a.Not().First + t.Offset
			first = bound
		case t.Times > 0:
			bound, first = past.Min(t.View), root.Min(t.View)
		default:
			bound, first = past.Max(t.View), root.Max(t.View)
		}
		if total += t.Times * bound; bound != first {
			all = append(all, risen{t, bound, distance(t.Times, bound-first)})
		}
	}
	if *scratch = all; total <= sign*c {
		return false
	}
	// The slack first drops whole bounds, and what is left of it weakens the others.
	slack, needed := total-sign*c-1, all[:0]
	for _, r := range all {
		if r.gain <= slack {
			slack -= r.gain
		} else {
			needed = append(needed, r)
		}
	}
	for _, r := range needed {
		if slack > 0 {
			r.bound, slack = r.bound-slack/r.Times, slack%r.Times
		}
		if r.Times > 0 {
			past.AtLeast(r.View, r.bound)
		} else {
			past.AtMost(r.View, r.bound)
		}
	}
	return true
}

// distance returns the size of a product, up to the greatest int. Under a guard, the first domains
// may be wider than those that the sum was checked for.
func distance(a, b int) int {
	if high, low := bits.Mul(uint(max(a, -a)), uint(max(b, -b))); high == 0 && low <= math.MaxInt {
		return int(low)
	}
	return math.MaxInt
}
