package linear

import "github.com/ramify/ramify/handlers/fd/internal/engine"

// This file makes each relation an [engine.Linker].

// linkOf is for sign times the sum of terms being at most sign times c.
func linkOf(s *engine.Space, terms []Term, c, sign int, head, from engine.Side) (engine.Link, bool) {
	link := engine.Link{Plus: sign * c}
	for _, t := range terms {
		switch t.Times *= sign; t.ID {
		case head.ID:
			link.Times, link.Plus = t.Times*head.Sign, link.Plus-t.Times*t.Offset
		case from.ID:
			link.By, link.Plus = -t.Times*from.Sign, link.Plus-t.Times*t.Offset
		default:
			least, _ := t.bounds(s)
			link.Plus -= least
		}
	}
	return link, link.Times > 0 && link.By > 0
}

func linkOfEqual(s *engine.Space, terms []Term, c int, head, from engine.Side) (engine.Link, bool) {
	if link, ok := linkOf(s, terms, c, 1, head, from); ok {
		return link, true
	}
	return linkOf(s, terms, c, -1, head, from)
}

// LinkOfOrder is for x <= y or, if sign is -1, x >= y.
func LinkOfOrder(s *engine.Space, x, y engine.View, sign int, head, from engine.Side) (engine.Link, bool) {
	return linkOf(s, []Term{{1, x}, {-1, y}}, 0, sign, head, from)
}

func (p *precedence) Link(s *engine.Space, head, from engine.Side) (engine.Link, bool) {
	link, ok := LinkOfOrder(s, p.x, p.y, 1, head, from)
	return link, ok && p.when.isTrue(s)
}

func (p *atMost) Link(s *engine.Space, head, from engine.Side) (engine.Link, bool) {
	link, ok := linkOf(s, p.terms, p.c, 1, head, from)
	return link, ok && p.when.isTrue(s)
}

func (p *same) Link(s *engine.Space, head, from engine.Side) (engine.Link, bool) {
	link, ok := linkOfEqual(s, []Term{{1, p.x}, {-1, p.y}}, 0, head, from)
	return link, ok && p.when.isTrue(s)
}

func (p *equal) Link(s *engine.Space, head, from engine.Side) (engine.Link, bool) {
	link, ok := linkOfEqual(s, p.terms, p.c, head, from)
	return link, ok && p.when.isTrue(s)
}

func (p *triple) Link(s *engine.Space, head, from engine.Side) (engine.Link, bool) {
	return linkOfEqual(s, []Term{{1, p.x}, {1, p.y}, {-1, p.z}}, p.c, head, from)
}
