package linear

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostAtoms says that if when holds, so does one of atoms. No two of them all may be about one variable.
func PostAtoms(s *engine.Space, when Literal, atoms []engine.Atom) bool {
	atoms = lo.Reject(append(atoms, engine.Ne(when.View, when.Value)), func(a engine.Atom, _ int) bool { return s.Excludes(&a) })
	watches := lo.Map(atoms, func(a engine.Atom, _ int) engine.Watch {
		on := [...]engine.Event{engine.AtLeast: engine.Lowered, engine.AtMost: engine.Raised, engine.Within: engine.Changed, engine.Outside: engine.Bounded}[a.Op]
		return engine.Watch{View: engine.View{ID: a.ID}, On: lo.Ternary(a.Op == engine.Outside && a.First == a.Last, engine.Fixed, on)}
	})
	return s.Post(anyAtom(atoms), engine.Posting{Idempotent: true}, watches...)
}

// anyAtom is a clause that needs no Boolean for its parts.
type anyAtom []engine.Atom

func (p anyAtom) Propagate(s *engine.Space) bool {
	var open *engine.Atom
	for i := range p {
		switch a := &p[i]; {
		case s.Excludes(a):
		case s.Holds(a):
			return s.Retire()
		case open != nil:
			return true
		default:
			open = a
		}
	}
	return open != nil && s.Impose(*open) && s.Retire()
}

func (p anyAtom) Explain(past *engine.Past, changed engine.Atom) bool {
	for _, a := range p {
		if a.ID != changed.ID || changed.Op == engine.Never {
			past.Cite(a.Not())
		}
	}
	return true
}
