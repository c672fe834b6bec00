// Package linear posts and propagates linear relations, memberships and clauses, each
// perhaps under a condition.
package linear

import (
	"errors"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// ErrOverflow reports a sum that might not fit in an int.
var ErrOverflow = errors.New("fd: a constraint could overflow")

// A Literal holds when a variable that is 0 or 1 has the given value.
type Literal struct {
	engine.View
	Value int
}

// Always is the Literal that holds.
var Always = Literal{}

// Not returns the opposite of l.
func (l Literal) Not() Literal { return Literal{l.View, 1 - l.Value} }

func (l Literal) isTrue(s *engine.Space) bool  { return s.Fixed(l.View) && s.Min(l.View) == l.Value }
func (l Literal) isFalse(s *engine.Space) bool { return s.Fixed(l.View) && s.Min(l.View) != l.Value }
func (l Literal) deny(s *engine.Space) bool    { return s.Fix(l.View, 1-l.Value) }

// watch wakes a propagator when l comes to hold.
func (l Literal) watch() engine.Watch {
	if l.Value == 1 {
		return engine.Watch{View: l.View, On: engine.Raised}
	}
	return engine.Watch{View: l.View, On: engine.Lowered}
}

// A Term is a multiple of a variable.
type Term struct {
	Times int
	engine.View
}

// A Relation is how a sum stands to a constant.
type Relation int

// The relations.
const (
	Equal Relation = iota
	Unequal
	AtMost
	Above
)

// Not returns the opposite of r.
func (r Relation) Not() Relation { return r ^ 1 }

// Post says that if when holds, the sum of terms stands in relation r to c.
func Post(s *engine.Space, when Literal, given []Term, r Relation, c int) bool {
	if when.isFalse(s) {
		return true
	}
	if when.isTrue(s) {
		when = Always
	}
	terms, r, c, fits := normalize(s, given, r, c)
	switch {
	case !fits:
		return s.Refuse(ErrOverflow)
	case len(terms) == 0:
		return [...]bool{Equal: c == 0, Unequal: c != 0, AtMost: c >= 0}[r] || when.deny(s)
	case len(terms) == 1:
		return postUnary(s, when, terms[0], r, c)
	case r == AtMost:
		return postAtMost(s, when, terms, c)
	case r == Equal:
		return postEqual(s, when, terms, c)
	}
	return postUnequal(s, when, terms, c)
}

// postUnary is for a term that is x or -x.
func postUnary(s *engine.Space, when Literal, t Term, r Relation, c int) bool {
	least, most := s.Bounds(t.View)
	switch v := c * t.Times; {
	case r == Equal:
		return PostMember(s, when, t.View, []int{v, v}, true)
	case r == Unequal:
		return PostMember(s, when, t.View, []int{v, v}, false)
	case t.Times > 0:
		return PostMember(s, when, t.View, []int{min(least, v), v}, true)
	default:
		return PostMember(s, when, t.View, []int{v, max(most, v)}, true)
	}
}

// bounds returns the least and the greatest that t can be.
func (t *Term) bounds(s *engine.Space) (least, most int) {
	if least, most = s.Bounds(t.View); t.Times < 0 {
		return most * t.Times, least * t.Times
	}
	return least * t.Times, most * t.Times
}

// within keeps t at most slack above its least or, if not fromLeast, below its greatest.
func (t *Term) within(s *engine.Space, slack int, fromLeast bool) bool {
	if size := max(t.Times, -t.Times); size != 1 {
		slack /= size
	}
	if t.Times > 0 == fromLeast {
		return s.AtMost(t.View, s.Min(t.View)+slack)
	}
	return s.AtLeast(t.View, s.Max(t.View)-slack)
}

// differenceOf returns x and y if the terms and c amount to x - y and 0.
func differenceOf(s *engine.Space, terms []Term, c int) (x, y engine.View, ok bool) {
	if len(terms) != 2 || terms[0].Times+terms[1].Times != 0 {
		return x, y, false
	}
	if x, y = terms[0].View, terms[1].View; terms[0].Times < 0 {
		x, y = y, x
	}
	y = y.Plus(c)
	return x, y, s.Min(y) >= -engine.Limit && s.Max(y) <= engine.Limit
}

func costOf(terms []Term) engine.Cost {
	if len(terms) <= 3 {
		return engine.Cheap
	}
	return engine.Linear
}

// mentions reports whether the condition is one of the variables, so that to deny it
// or to narrow them may change the other.
func (l Literal) mentions(terms []Term) bool {
	return slices.ContainsFunc(terms, func(t Term) bool { return t.ID == l.ID })
}
