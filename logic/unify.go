package logic

import (
	"math/bits"
	"reflect"
	"unsafe"
)

// Eq unifies a and b. As in Prolog there is no occurs check, so it can make a
// term contain itself; such a term unifies in finite time, and reading it
// gives [ErrCyclic].
func Eq[T any](a, b Term[T]) Goal { return &eq{a.node, b.node} }

type eq struct{ a, b node }

func (g *eq) run(m *machine) Goal { return m.unified(g.a, g.b) }

// unified runs Eq(a, b), with no goal to stand for it.
func (m *machine) unified(a, b node) Goal {
	if m.unify(a, b) {
		return m.proceed()
	}
	return m.failed()
}

func (g *eq) String() string        { return format(g) }
func (g *eq) describe() description { return call("Eq", termText{g.a}, termText{g.b}) }

// EqFinite is [Eq] with the occurs check: it fails if the unified term would
// contain itself.
func EqFinite[T any](a, b Term[T]) Goal { return &eqFinite{a.node, b.node} }

type eqFinite eq

func (g *eqFinite) run(m *machine) Goal {
	if !m.unify(g.a, g.b) {
		return m.failed()
	}
	if _, err := (&rebuilder{env: m.environment()}).rebuild(g.a); err == errZeroTerm { //nolint:errorlint // never wrapped here
		return Error(err)
	} else if err != nil {
		return failGoal{}
	}
	return m.proceed()
}

func (g *eqFinite) String() string        { return format(g) }
func (g *eqFinite) describe() description { return call("EqFinite", termText{g.a}, termText{g.b}) }

// A unification that has met many compounds remembers some of the pairs, and
// passes over those when it meets them again. That bounds the work on shared
// and cyclic terms, and costs a small one nothing.
const (
	rememberAfter = 512
	rememberEvery = 8
)

type visits struct {
	count int
	seen  map[visit]struct{}
}

// A visit has the other term's type too, since Go boxes small values of
// different types at one address.
type visit struct {
	compound *compound
	kind     reflect.Type
	other    unsafe.Pointer
}

func (v *visits) again(c *compound, other node) bool {
	pair := visit{c, reflect.TypeOf(other), identity(other)}
	if _, ok := v.seen[pair]; ok {
		return true
	}
	if v.count++; v.count%rememberEvery == 0 {
		if v.seen == nil {
			v.seen = map[visit]struct{}{}
		}
		v.seen[pair] = struct{}{}
	}
	return false
}

// unify makes a and b the same, or reports false and leaves bindings for
// backtracking to undo. On a zero Term, or if it would have to unify terms
// hidden in plain values, it also sets m.err.
func (m *machine) unify(a, b node) bool {
	if !m.unifyTops(a, b) {
		return false
	}
	var visited visits
	for met := 0; len(m.unifying) > 0; met++ {
		last := len(m.unifying) - 1
		c, other := m.unifying[last].compound, m.unifying[last].other
		m.unifying[last], m.unifying = unequal{}, m.unifying[:last]
		if met >= rememberAfter && visited.again(c, other) {
			continue
		}
		if others, ok := m.fieldsFor(c, other); !ok || !m.unifyFields(c.args, others) {
			if r, ok := c.shape.(*refusal); ok {
				m.err = errUndeclared(r.holder)
			}
			clear(m.unifying)
			m.unifying = m.unifying[:0]
			return false
		}
	}
	return true
}

// unifyFields leaves pairs of variables until last: they seldom fail, and what
// they bind must be undone if another field does.
func (m *machine) unifyFields(as, bs []node) bool {
	var postponed uint
	for i, b := range bs {
		_, aIsVariable := as[i].(*variable)
		if _, bIsVariable := b.(*variable); aIsVariable && bIsVariable {
			postponed |= 1 << i
		} else if !m.unifyTops(as[i], b) {
			return false
		}
	}
	for ; postponed != 0; postponed &= postponed - 1 {
		if i := bits.TrailingZeros(postponed); !m.unifyTops(as[i], bs[i]) {
			return false
		}
	}
	return true
}

// An unequal pair is a compound and what it has yet to be unified with.
type unequal struct {
	compound *compound
	other    node
}

// unifyTops deals with variables and plain values, and puts off compounds.
func (m *machine) unifyTops(a, b node) bool {
	if v, ok := a.(*variable); ok {
		a = m.follow(v)
	}
	if v, ok := b.(*variable); ok {
		b = m.follow(v)
	}
	if a == nil || b == nil {
		m.err = errZeroTerm
		return false
	}
	if v, ok := a.(*variable); ok {
		m.bindVariable(v, b)
	} else if v, ok := b.(*variable); ok {
		m.bind(v, a)
	} else if c, ok := a.(*compound); ok {
		m.unifying = append(m.unifying, unequal{c, b})
	} else if c, ok := b.(*compound); ok {
		m.unifying = append(m.unifying, unequal{c, a})
	} else {
		equal, butFor := equalPlain(a, b)
		if butFor == nil {
			return equal
		}
		m.tryHidden(butFor)
	}
	return true
}

// fieldsFor returns what the fields of c must unify with, for c to equal other.
func (m *machine) fieldsFor(c *compound, other node) ([]node, bool) {
	if d, ok := other.(*compound); ok {
		if c == d {
			return nil, true
		}
		return d.args, sameShape(c.shape, d.shape)
	}
	return c.shape.split(other, m.fields[:0])
}

// bindVariable binds v to a dereferenced term. Of two variables, the younger
// points to the older, which lets the younger be settled and collected.
func (m *machine) bindVariable(v *variable, to node) {
	w, ok := to.(*variable)
	if !ok {
		m.bind(v, to)
		return
	}
	if v == w {
		return
	}
	if w.settled() || w.home == m.token && (v.home != m.token || w.born > v.born) {
		v, w = w, v
	}
	if w.settled() {
		// Nothing may point to a hidden variable: once revealed, it might point back.
		standIn := newQueryVariable()
		m.bind(w, standIn)
		w = standIn
	}
	m.bind(v, w)
}
