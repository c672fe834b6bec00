package learn

import (
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A literal is the number of an atom. Its opposite differs in the last bit.
type literal int32

// literals numbers the atoms that nogoods mention, and follows the log to know which of them
// hold. A nogood is then read without a look at any domain.
type literals struct {
	space *engine.Space
	log   *engine.Log
	read  int // of the log

	atoms []engine.Atom // by half the literal
	holds []bool        // by literal
	of    []numbered    // by variable
	// trail has the literals that have come to hold, in order, and late those that held
	// already when they were numbered.
	trail, late []literal
}

// numbered is the literals of one variable.
type numbered struct {
	atLeast, equal []valued // ascending
	within         []literal
}

type valued struct {
	value int
	literal
}

// from returns those of a list whose values are at least v.
func from(list []valued, v int) []valued {
	for len(list) > 0 && list[0].value < v {
		step := 1
		for step*2 < len(list) && list[step*2-1].value < v {
			step *= 2
		}
		list = list[step:]
	}
	return list
}

func (t *literals) atom(l literal) engine.Atom {
	if l&1 == 1 {
		return t.atoms[l>>1].Not()
	}
	return t.atoms[l>>1]
}

// number returns the literal of an atom. The log must have been read.
func (t *literals) number(a engine.Atom) literal {
	if a = t.log.Simplest(a); a.Op == engine.AtMost || a.Op == engine.Outside {
		return t.number(a.Not()) ^ 1
	}
	x, next := &t.of[a.ID], literal(len(t.holds))
	if a.First != a.Last {
		if i := slices.IndexFunc(x.within, func(l literal) bool { return t.atoms[l>>1] == a }); i >= 0 {
			return x.within[i]
		}
		x.within = append(x.within, next)
	} else {
		list := &x.equal
		if a.Op == engine.AtLeast {
			list = &x.atLeast
		}
		rest := from(*list, a.First)
		if len(rest) > 0 && rest[0].value == a.First {
			return rest[0].literal
		}
		*list = slices.Insert(*list, len(*list)-len(rest), valued{a.First, next})
	}
	t.atoms, t.holds = append(t.atoms, a), append(t.holds, false, false)
	if l, decided := t.evaluate(next); decided {
		t.holds[l], t.late = true, append(t.late, l)
	}
	return next
}

// evaluate returns whichever of l and its opposite holds in the space.
func (t *literals) evaluate(l literal) (_ literal, decided bool) {
	a := &t.atoms[l>>1]
	if t.space.Holds(a) {
		return l &^ 1, true
	}
	return l | 1, t.space.Excludes(a)
}

func (t *literals) catchUp() {
	for ; t.read < len(t.log.Entries); t.read++ {
		e := &t.log.Entries[t.read]
		x := &t.of[e.ID]
		switch e.Op {
		case engine.AtLeast:
			t.set(x.atLeast, e.Was+1, e.First, 0)
			t.set(x.equal, e.Was, e.First-1, 1)
		case engine.AtMost:
			t.set(x.atLeast, e.First+1, e.Was, 1)
			t.set(x.equal, e.First+1, e.Was, 1)
		case engine.Within:
			t.set(x.equal, e.First, e.Last, 0)
		default:
			t.set(x.equal, e.First, e.Last, 1)
		}
		for _, l := range x.within {
			if l, decided := t.evaluate(l); decided && !t.holds[l] {
				t.holds[l], t.trail = true, append(t.trail, l)
			}
		}
	}
}

// set makes the literals for some values hold or, with a sign of 1, their opposites.
func (t *literals) set(list []valued, first, last int, sign literal) {
	for _, v := range from(list, first) {
		if v.value > last {
			break
		}
		if l := v.literal ^ sign; !t.holds[l] {
			t.holds[l], t.trail = true, append(t.trail, l)
		}
	}
}

// undo follows the space and the log back to when the trail was so long.
func (t *literals) undo(trail int) {
	for _, l := range t.trail[trail:] {
		t.holds[l] = false
	}
	t.trail, t.read = t.trail[:trail], len(t.log.Entries)
	t.late = slices.DeleteFunc(t.late, func(l literal) bool {
		_, t.holds[l] = t.evaluate(l)
		return !t.holds[l] || t.log.Level == 0
	})
}

// forget drops every literal.
func (t *literals) forget() {
	for _, a := range t.atoms {
		x := &t.of[a.ID]
		*x = numbered{x.atLeast[:0], x.equal[:0], x.within[:0]}
	}
	t.atoms, t.holds, t.trail, t.late = t.atoms[:0], t.holds[:0], t.trail[:0], t.late[:0]
}
