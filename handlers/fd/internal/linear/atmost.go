package linear

import "github.com/ramify/ramify/handlers/fd/internal/engine"

func postAtMost(s *engine.Space, when Literal, terms []Term, c int) bool {
	watches := append(make([]engine.Watch, 0, 1+len(terms)), when.watch())
	for _, t := range terms {
		w := engine.Watch{View: t.View, On: engine.Raised}
		if t.Times < 0 {
			w.On = engine.Lowered
		}
		watches = append(watches, w)
	}
	how := engine.Posting{Cost: costOf(terms), Idempotent: !when.mentions(terms), Condition: when.ID}
	if x, y, ok := differenceOf(s, terms, c); ok {
		return s.Post(&precedence{when, x, y}, how, watches...)
	}
	return s.Post(&atMost{when, newSum(s, terms, c)}, how, watches...)
}

// precedence is x <= y.
type precedence struct {
	when Literal
	x, y engine.View
}

func (p *precedence) Propagate(s *engine.Space) bool {
	least, most := s.Min(p.x), s.Max(p.y)
	switch {
	case !s.Fixed(p.when.View):
		return least <= most || p.when.deny(s) && s.Retire()
	case s.Min(p.when.View) != p.when.Value:
		return s.Retire()
	}
	return s.AtMost(p.x, most) && s.AtLeast(p.y, least) && (s.Max(p.x) > s.Min(p.y) || s.Retire())
}

type atMost struct {
	when Literal
	sum
}

func (p *atMost) Propagate(s *engine.Space) bool {
	if p.when.isFalse(s) {
		return s.Retire()
	}
	slack, excess, widest := p.survey(s)
	switch {
	case slack < 0:
		return p.when.deny(s) && s.Retire()
	case excess <= 0:
		return s.Retire()
	case widest <= slack || !p.when.isTrue(s):
		return true
	}
	terms := p.open(s)
	for i := range terms {
		if least, most := terms[i].bounds(s); most-least > slack && !terms[i].within(s, slack, true) {
			return false
		}
	}
	return true
}
