package linear

import "github.com/ramify/ramify/handlers/fd/internal/engine"

// PostReified says that when holds just if the sum of terms stands in relation r to 0.
func PostReified(s *engine.Space, when Literal, terms []Term, r Relation) bool {
	if x, v, ok := valueOf(s, terms); ok && s.AnyOrder && r <= Unequal && !s.Fixed(when.View) && x.ID != when.ID {
		if r == Unequal {
			when = when.Not()
		}
		if !s.Has(x, v) {
			return when.deny(s)
		}
		on := engine.Changed
		if v == s.Min(x) || v == s.Max(x) { // it leaves by a bound, and x is fixed by one
			on = engine.Bounded
		}
		return s.Post(&isValue{when, x, v}, engine.Posting{Idempotent: true, Condition: when.ID},
			engine.Watch{View: when.View, On: engine.Fixed}, engine.Watch{View: x, On: on})
	}
	return Post(s, when, terms, r, 0) && Post(s, when.Not(), terms, r.Not(), 0)
}

// valueOf returns x and v if the terms are plainly x - v or v - x, with x not fixed.
func valueOf(s *engine.Space, terms []Term) (x engine.View, v int, ok bool) {
	if len(terms) != 2 {
		return x, 0, false
	}
	open, fixed := terms[0], terms[1]
	if s.Fixed(open.View) {
		open, fixed = fixed, open
	}
	unit := func(n int) bool { return n == 1 || n == -1 }
	if s.Fixed(open.View) || !s.Fixed(fixed.View) || !unit(open.Times) {
		return x, 0, false
	}
	v = s.Min(fixed.View)
	return open.View, -open.Times * fixed.Times * v, unit(fixed.Times) || unit(v) && fixed.Times >= -engine.Limit && fixed.Times <= engine.Limit
}

// isValue is that when holds just if x = v.
type isValue struct {
	when Literal
	x    engine.View
	v    int
}

func (p *isValue) Propagate(s *engine.Space) bool {
	switch {
	case p.when.isTrue(s):
		return s.Fix(p.x, p.v) && s.Retire()
	case s.Fixed(p.when.View):
		return s.Remove(p.x, p.v) && s.Retire()
	case !s.Has(p.x, p.v):
		return p.when.deny(s) && s.Retire()
	case s.Fixed(p.x):
		return p.when.Not().deny(s) && s.Retire()
	}
	return true
}

func (p *isValue) Explain(past *engine.Past, a engine.Atom) bool {
	switch {
	case a.Op == engine.Never:
		return false
	case a.ID == p.x.ID:
		past.Is(p.when.View, past.Min(p.when.View))
	case a.Allows(p.when.Value - p.when.Offset):
		past.Is(p.x, p.v)
	default:
		past.IsNot(p.x, p.v)
	}
	return true
}
