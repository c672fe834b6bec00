package linear

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostClause says that if when holds, so does one of literals.
func PostClause(s *engine.Space, when Literal, literals []Literal) bool {
	if when.isFalse(s) {
		return true
	}
	open, how := make(clause, 0, len(literals)+1), engine.Posting{Idempotent: true}
	if !when.isTrue(s) {
		open, how.Condition = append(open, when.Not()), when.ID
	}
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
	if len(open) > long {
		return s.Post(&longClause{open, s.NewCells(0, len(open)-1)}, how, watches...)
	}
	return s.Post(open, how, watches...)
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

// A longClause keeps the places of its first and last literals that are not false. They
// only move inward, so a whole branch costs one pass.
type longClause struct {
	literals []Literal
	ends     engine.Cell
}

func (c *longClause) Propagate(s *engine.Space) bool {
	first, last := s.Get(c.ends), s.Get(c.ends+1)
	for first < last && c.literals[first].isFalse(s) {
		first++
	}
	for first < last && c.literals[last].isFalse(s) {
		last--
	}
	switch l := c.literals[first]; {
	case first == last:
		return s.Fix(l.View, l.Value) && s.Retire()
	case s.Fixed(l.View) || s.Fixed(c.literals[last].View):
		return s.Retire()
	}
	s.Set(c.ends, first)
	s.Set(c.ends+1, last)
	return true
}
