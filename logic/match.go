package logic

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Case is one shape that a [Match] tries, and what to do for it. Make one
// with [ValCase], [PairCase] or the Case method of a declared struct.
type Case[T any] struct {
	_     [0]*T
	shape term.Shape // nil for a ValCase
	arity int
	value node
	body  func(fields []node) Goal
}

func structCase[T any](s term.Shape, arity int, hasBody bool, body func([]node) Goal) Case[T] {
	if !hasBody {
		return Case[T]{}
	}
	return Case[T]{shape: declared(s), arity: arity, body: body}
}

// ValCase returns the case of a [Match] that runs g for the value v, such as a
// variant with no fields.
func ValCase[T any](v T, g Goal) Case[T] {
	return Case[T]{value: term.Of(v), body: func([]node) Goal { return g }}
}

// Match branches on the shape of t. It is the disjunction, over the cases, of
// unifying t with the case's shape and running the case. When t's shape is
// known and one case has it, Match makes no variable and no choice point.
func Match[T any](t Term[T], cases ...Case[T]) Goal {
	for i := range cases {
		if cases[i].body == nil {
			return misuse("a zero Case, or one with a nil function, passed to Match")
		}
	}
	return &match[T]{t, slices.Clone(cases)}
}

type match[T any] struct {
	term  Term[T]
	cases []Case[T]
}

func (g *match[T]) run(m *machine) Goal {
	known := m.bindings.Deref(g.term.node)
	if known == nil {
		return Error(errZeroTerm)
	}
	var only *Case[T]
	var onlyFields []node
	for i := range g.cases {
		fields, fits := g.cases[i].fit(known)
		if !fits {
			continue
		}
		if only != nil {
			return m.choose(g, 0, g.size())
		}
		only, onlyFields = &g.cases[i], fields
	}
	switch {
	case only == nil:
		return failGoal{}
	case onlyFields != nil:
		return only.body(onlyFields)
	}
	return only.unifying(m, known)
}

// fit reports whether a dereferenced term may have c's shape, and gives the
// fields if it surely has.
func (c *Case[T]) fit(n node) (fields []node, ok bool) {
	switch n := n.(type) {
	case *term.Variable:
		return nil, true
	case *term.Compound:
		if c.shape == nil {
			_, ok = n.Shape.Split(c.value, nil)
			return nil, ok
		}
		return n.Args, term.SameShape(c.shape, n.Shape)
	}
	if c.shape == nil {
		equal, butFor := term.Equal(host{}, c.value, n)
		if butFor != nil {
			return nil, true
		}
		return []node{}, equal
	}
	return c.shape.Split(n, nil)
}

// unifying is the case's plain meaning.
func (c *Case[T]) unifying(m *machine, n node) Goal {
	pattern, fields := c.value, make([]node, c.arity)
	if c.shape != nil {
		for i := range fields {
			fields[i] = m.bindings.NewVariable()
		}
		pattern = &term.Compound{Shape: c.shape, Args: fields}
	}
	if !m.bindings.Unify(n, pattern) {
		return m.failed()
	}
	return m.waking(c.body(fields))
}

func (g *match[T]) size() uint64 { return uint64(len(g.cases)) }

func (g *match[T]) branch(m *machine, i uint64) Goal { return g.cases[i].unifying(m, g.term.node) }

func (g *match[T]) String() string        { return format(g) }
func (g *match[T]) describe() description { return call("Match", g.term, elided) }
