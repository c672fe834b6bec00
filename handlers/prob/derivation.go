package prob

import (
	"maps"
	"slices"
)

// A derivation is one draw, two derivations in turn, or either of two.
type derivation struct {
	first, then *derivation
	or          *derivation // instead of first, which is the likelier
	step        *path
}

func (d *derivation) andThen(next *derivation) *derivation {
	switch {
	case d == nil:
		return next
	case next == nil:
		return d
	}
	return &derivation{first: d, then: next}
}

// A cursor is one of two derivations that are being compared.
type cursor struct {
	todo  *unread
	ahead map[Variable][]int // the values that the other has yet to draw
	count int                // of those values
}

type unread struct {
	next *derivation
	rest *unread
}

// mostCompared is how many steps the comparison of two derivations may take.
const mostCompared = 256

// overlap reports whether it can show that a and b hold together: that each has a
// branch, with no enclosed draw, and the two agree in every place that they share.
func overlap(a, b *derivation) bool {
	c := comparison{steps: mostCompared}
	return c.agree(cursor{todo: &unread{next: a}}, cursor{todo: &unread{next: b}})
}

// apart reports whether it can show that a and b never hold together.
func apart(a, b *derivation) bool {
	c := comparison{steps: mostCompared}
	return !c.agree(cursor{todo: &unread{next: a}}, cursor{todo: &unread{next: b}}) && c.steps > 0 && !c.metEnclosed
}

type comparison struct {
	steps       int // that are left
	metEnclosed bool
}

func (c *comparison) agree(a, b cursor) bool {
	for ; c.steps > 0; c.steps-- {
		if a.todo == nil || b.todo != nil && a.count > b.count {
			a, b = b, a
		}
		if a.todo == nil || b.todo == nil && b.count == 0 {
			return true
		}
		d, rest := a.todo.next, a.todo.rest
		switch a.todo = rest; {
		case d == nil:
		case a.count+b.count == 0 && b.todo != nil && b.todo.next == d:
			b.todo = b.todo.rest
		case d.or != nil:
			c.steps--
			if a.todo = (&unread{d.first, rest}); c.agree(a, b) {
				return true
			}
			a.todo = &unread{d.or, rest}
		case d.step == nil:
			a.todo = &unread{d.first, &unread{d.then, rest}}
			if a.count+b.count == 0 { // in turns, so that a part which both have comes up in both
				a, b = b, a
			}
		case d.step.isEnclosed():
			c.metEnclosed = true
			return false
		default:
			v := d.step.draw.variable
			if theirs := b.ahead[v]; len(theirs) == 0 {
				a = a.with(v, append(slices.Clip(a.ahead[v]), d.step.index))
			} else if theirs[0] == d.step.index {
				b = b.with(v, theirs[1:])
			} else {
				return false
			}
		}
	}
	return false
}

func (r cursor) with(v Variable, values []int) cursor {
	ahead := map[Variable][]int{}
	maps.Copy(ahead, r.ahead)
	ahead[v] = values
	return cursor{r.todo, ahead, r.count + len(values) - len(r.ahead[v])}
}
