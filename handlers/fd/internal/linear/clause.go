package linear

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostClause says that one of literals holds.
func PostClause(s *engine.Space, literals []Literal) bool {
	var open clause
	for _, l := range literals {
		if l.isTrue(s) {
			return true
		}
		if !l.isFalse(s) {
			open = append(open, l)
		}
	}
	// A variable that is 0 or 1 and not fixed has one offset.
	slices.SortFunc(open, func(a, b Literal) int { return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.Value, b.Value)) })
	open = slices.Compact(open)
	watches := make([]engine.Watch, len(open))
	for i, l := range open {
		watches[i] = l.Not().watch()
	}
	return s.Post(open, engine.Posting{Idempotent: true}, watches...)
}

type clause []Literal

func (c clause) Propagate(s *engine.Space) bool {
	var open *Literal
	for i := range c {
		switch l := &c[i]; {
		case l.isTrue(s):
			return s.Retire()
		case s.Fixed(l.View):
		case open != nil:
			return true
		default:
			open = l
		}
	}
	return open != nil && s.Fix(open.View, open.Value) && s.Retire()
}
