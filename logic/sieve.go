package logic

import "reflect"

// A sieve holds a few of the scalars near the top of a compound. It tells, with
// no binding to make and undo, that most terms cannot unify with that compound.
type sieve struct {
	shape  shape
	count  int
	probes [4]probe
}

// A probe is a scalar in a field of the compound or, if shape is set, in a field
// of that field.
type probe struct {
	field, subfield int
	shape           shape
	scalar          node
}

func (s *sieve) fill(b *bindings, c *compound) {
	s.shape = c.shape
	for i, field := range c.args {
		field = b.deref(field)
		if inner, ok := field.(*compound); ok {
			for j, subfield := range inner.args {
				if subfield = b.deref(subfield); isPlain(subfield) {
					s.add(i, j, inner.shape, subfield)
				}
			}
		} else if isPlain(field) {
			s.add(i, 0, nil, field)
		}
	}
}

// add keeps only what is quick to compare.
func (s *sieve) add(field, subfield int, within shape, plain node) {
	kind := reflect.TypeOf(plain).Kind()
	if s.count < len(s.probes) && (kind <= reflect.Complex128 || kind == reflect.String) {
		p := &s.probes[s.count]
		p.field, p.subfield, p.shape, p.scalar = field, subfield, within, plain
		s.count++
	}
}

// rejects reports true only if n cannot unify with the compound.
func (s *sieve) rejects(b *bindings, n node) bool {
	c, ok := b.deref(n).(*compound)
	if !ok {
		return false
	}
	if !sameShape(s.shape, c.shape) {
		return true
	}
	for i := range s.count {
		p := &s.probes[i]
		found := b.deref(c.args[p.field])
		if p.shape != nil {
			inner, ok := found.(*compound)
			if !ok {
				continue
			}
			if !sameShape(p.shape, inner.shape) {
				return true
			}
			found = b.deref(inner.args[p.subfield])
		}
		if isPlain(found) {
			if equal, _ := equalPlain(p.scalar, found); !equal { // a scalar hides no term
				return true
			}
		}
	}
	return false
}
