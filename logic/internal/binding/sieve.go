package binding

import (
	"reflect"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Sieve holds a few of the scalars near the top of a compound. It tells, with
// no binding to make and undo, that most terms cannot unify with that compound.
type Sieve struct {
	outer  term.Shape
	count  int
	probes [4]probe
}

// A probe is a scalar in a field of the compound or, if within is set, in a field
// of that field.
type probe struct {
	field, subfield int
	within          term.Shape
	scalar          term.Node
}

// Fill makes the zero Sieve one for c.
func (s *Sieve) Fill(b *Bindings, c *term.Compound) {
	s.outer = c.Shape
	for i, field := range c.Args {
		field = b.Deref(field)
		if inner, ok := field.(*term.Compound); ok {
			for j, subfield := range inner.Args {
				if subfield = b.Deref(subfield); term.IsPlain(subfield) {
					s.add(i, j, inner.Shape, subfield)
				}
			}
		} else if term.IsPlain(field) {
			s.add(i, 0, nil, field)
		}
	}
}

// add keeps only what is quick to compare.
func (s *Sieve) add(field, subfield int, within term.Shape, plain term.Node) {
	kind := reflect.TypeOf(plain).Kind()
	if s.count < len(s.probes) && (kind <= reflect.Complex128 || kind == reflect.String) {
		p := &s.probes[s.count]
		p.field, p.subfield, p.within, p.scalar = field, subfield, within, plain
		s.count++
	}
}

// Rejects reports true only if n cannot unify with the compound.
func (s *Sieve) Rejects(b *Bindings, n term.Node) bool {
	c, ok := b.Deref(n).(*term.Compound)
	if !ok {
		return false
	}
	if !term.SameShape(s.outer, c.Shape) {
		return true
	}
	for i := range s.count {
		p := &s.probes[i]
		found := b.Deref(c.Args[p.field])
		if p.within != nil {
			inner, ok := found.(*term.Compound)
			if !ok {
				continue
			}
			if !term.SameShape(p.within, inner.Shape) {
				return true
			}
			found = b.Deref(inner.Args[p.subfield])
		}
		if term.IsPlain(found) {
			if equal, _ := term.Equal(b.host, p.scalar, found); !equal { // a scalar hides no term
				return true
			}
		}
	}
	return false
}
