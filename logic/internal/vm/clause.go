package vm

import "github.com/ramify/ramify/logic/internal/term"

// A Clause is a Case of any type. Making one allocates nothing, since most are
// never run.
type Clause struct {
	Shape term.Shape // nil for a ValCase
	Value term.Node
	Then  any // a caseBody if there is a shape, and else a Goal
}

// A CaseBody is the user's function of a struct's fields.
type CaseBody interface {
	Arity() int
	On(fields []term.Node) Goal
}

// GoalOf returns what a clause runs. A struct has at least one field.
func GoalOf(then any, fields []term.Node) Goal {
	if len(fields) > 0 {
		return then.(CaseBody).On(fields)
	}
	g, _ := then.(Goal) // the machine reports a nil one
	return g
}

// OnlyFit counts, up to two, the cases that a dereferenced term may fit. If there
// is just one it gives its position, and its fields as [Clause.Fit] does.
func OnlyFit(cases []Clause, n term.Node, room []term.Node) (only int, fields []term.Node, fitting int) {
	for i := range cases {
		if found, fits := cases[i].Fit(n, room); fits {
			if fitting++; fitting > 1 {
				return 0, nil, fitting
			}
			only, fields = i, found
		}
	}
	return only, fields, fitting
}

// Fit reports whether a dereferenced term may have c's shape, and gives the
// fields if it surely has. It may write in room, but only if it reports true.
func (c *Clause) Fit(n term.Node, room []term.Node) (fields []term.Node, ok bool) {
	switch n := n.(type) {
	case *term.Variable:
		return nil, true
	case *term.Compound:
		if c.Shape == nil {
			_, ok = n.Shape.Split(c.Value, room)
			return nil, ok
		}
		return n.Args, term.SameShape(c.Shape, n.Shape)
	}
	if c.Shape == nil {
		equal, butFor := term.Equal(Host{}, c.Value, n)
		if butFor != nil {
			return nil, true
		}
		return room, equal
	}
	return c.Shape.Split(n, room)
}

// Unifying is the case's plain meaning.
func (c *Clause) Unifying(m *Machine, n term.Node) Goal {
	pattern, fields := c.Value, []term.Node(nil)
	if c.Shape != nil {
		fields = m.Bindings.Scratch()
		for range c.Then.(CaseBody).Arity() {
			fields = append(fields, m.Bindings.NewVariable())
		}
		compound := term.NewCompound(c.Shape, fields...)
		pattern, fields = compound, compound.Args
	}
	if !m.Bindings.Unify(n, pattern) {
		return m.Failed()
	}
	return m.Waking(GoalOf(c.Then, fields))
}
