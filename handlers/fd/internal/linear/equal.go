package linear

import "github.com/ramify/ramify/handlers/fd/internal/engine"

func watchAll(when Literal, on engine.Event, terms []Term) []engine.Watch {
	watches := append(make([]engine.Watch, 0, 1+len(terms)), when.watch())
	for _, t := range terms {
		watches = append(watches, engine.Watch{View: t.View, On: on})
	}
	return watches
}

func postEqual(s *engine.Space, when Literal, terms []Term, c int) bool {
	how := engine.Posting{Cost: costOf(terms), Idempotent: !when.mentions(terms), Condition: when.ID}
	if x, y, ok := differenceOf(s, terms, c); ok {
		return s.Post(&same{when, x, y}, how, watchAll(when, engine.Changed, terms)...)
	}
	if p := tripleOf(terms, c); p != nil && when == Always {
		return s.Post(p, how, watchAll(when, engine.Bounded, terms)...)
	}
	return s.Post(&equal{when, newSum(s, terms, c)}, how, watchAll(when, engine.Bounded, terms)...)
}

// same is x = y, on their domains.
type same struct {
	when Literal
	x, y engine.View
}

func (p *same) Propagate(s *engine.Space) bool {
	switch {
	case p.when.isFalse(s):
		return s.Retire()
	case !p.when.isTrue(s):
		_, meet := LeastInCommon(s, p.x, p.y)
		return meet || p.when.deny(s) && s.Retire()
	}
	return Equate(s, p.x, p.y, engine.Scratch[[]int](s)) && (!s.Fixed(p.x) || s.Retire())
}

// Equate leaves two variables the values that they have in common. It works in the
// memory of ranges.
func Equate(s *engine.Space, x, y engine.View, ranges *[]int) bool {
	if !s.AtLeast(x, s.Min(y)) || !s.AtMost(x, s.Max(y)) {
		return false
	}
	if least, most := s.Bounds(x); most-least < 64 {
		return s.AtLeast(y, least) && s.AtMost(y, most) &&
			s.RemoveBits(x, least, ^s.Bits(y, least)) && s.RemoveBits(y, least, ^s.Bits(x, least))
	}
	for range 2 {
		*ranges = (*ranges)[:0]
		for first, last := range s.Ranges(x) {
			*ranges = append(*ranges, first, last)
		}
		if !s.Keep(y, *ranges) {
			return false
		}
		x, y = y, x
	}
	return true
}

// LeastInCommon returns the least value that both x and y have, if there is one.
func LeastInCommon(s *engine.Space, x, y engine.View) (int, bool) {
	for v, most := s.Min(x), min(s.Max(x), s.Max(y)); v <= most; x, y = y, x {
		next := s.Next(y, v)
		if next == v {
			return v, true
		}
		v = next
	}
	return 0, false
}

// equal is on bounds.
type equal struct {
	when Literal
	sum
}

// mostPasses lets the context be seen while bounds creep.
const mostPasses = 8

func (p *equal) Propagate(s *engine.Space) bool {
	if p.when.isFalse(s) {
		return s.Retire()
	}
	slack, excess, widest := p.survey(s)
	switch {
	case slack < 0 || excess < 0:
		return p.when.deny(s) && s.Retire()
	case !p.when.isTrue(s):
		return true
	}
	for pass := 0; widest > min(slack, excess); pass++ {
		if widest = 0; pass == mostPasses {
			return s.Again()
		}
		terms := p.open(s)
		for i := range terms {
			t := &terms[i]
			least, most := t.bounds(s)
			if most-least > slack {
				if !t.within(s, slack, true) {
					return false
				}
				_, lower := t.bounds(s)
				excess, most = excess-(most-lower), lower
			}
			if most-least > excess {
				if excess < 0 || !t.within(s, excess, false) {
					return false
				}
				higher, _ := t.bounds(s)
				if slack, least = slack-(higher-least), higher; slack < 0 {
					return false
				}
			}
			widest = max(widest, most-least)
		}
	}
	return widest > 0 || s.Retire()
}

func postUnequal(s *engine.Space, when Literal, terms []Term, c int) bool {
	return s.Post(&unequal{when, terms, c}, engine.Posting{Cost: costOf(terms), Condition: when.ID}, watchAll(when, engine.Fixed, terms)...)
}

// unequal waits until at most one variable is not fixed.
type unequal struct {
	when  Literal
	terms []Term
	c     int
}

func (p *unequal) Propagate(s *engine.Space) bool {
	var open *Term
	rest := p.c
	for i := range p.terms {
		switch t := &p.terms[i]; {
		case s.Fixed(t.View):
			rest -= t.Times * s.Min(t.View)
		case open != nil:
			return true
		default:
			open = t
		}
	}
	switch {
	case open == nil:
		return (rest != 0 || p.when.deny(s)) && s.Retire()
	case !p.when.isTrue(s):
		return true
	}
	return (rest%open.Times != 0 || s.RemoveRange(open.View, rest/open.Times, rest/open.Times)) && s.Retire()
}
