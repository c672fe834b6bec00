package logic

import (
	"slices"
	"unsafe"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Case is one shape that a [Match] tries, and what to do for it. Make one
// with [ValCase], [PairCase] or the Case method of a declared struct.
type Case[T any] struct {
	_ [0]*T
	clause
}

// A clause is a Case of any type. Making one allocates nothing, since most are
// never run.
type clause struct {
	shape term.Shape // nil for a ValCase
	value node
	then  any // a caseBody if there is a shape, and else a Goal
}

// A caseBody is the user's function of a struct's fields.
type caseBody interface {
	arity() int
	on(fields []node) Goal
}

func structCase[T any](s term.Shape, hasBody bool, body caseBody) Case[T] {
	if !hasBody {
		return Case[T]{}
	}
	return Case[T]{clause: clause{shape: declared(s), then: body}}
}

// ValCase returns the case of a [Match] that runs g for the value v, such as a
// variant with no fields.
func ValCase[T any](v T, g Goal) Case[T] {
	return Case[T]{clause: clause{value: term.Of(v), then: g}}
}

// Match branches on the shape of t. It is the disjunction, over the cases, of
// unifying t with the case's shape and running the case. When t's shape is
// known and one case has it, Match makes no variable and no choice point.
func Match[T any](t Term[T], cases ...Case[T]) Goal {
	clauses := unsafe.Slice((*clause)(unsafe.Pointer(unsafe.SliceData(cases))), len(cases)) // a Case is nothing more
	for i := range clauses {
		if clauses[i].shape == nil && clauses[i].value == nil {
			return misuse("a zero Case, or one with a nil function, passed to Match")
		}
	}
	if _, isVariable := t.node.(*term.Variable); !isVariable && t.node != nil {
		// No binding can change the shape, so the other cases need not be kept.
		g := &matched{term: t.node}
		if only, fields, _ := onlyFit(clauses, t.node, g.few[:0]); fields != nil {
			g.then, g.fields = clauses[only].then, fields
			return g
		}
	}
	return &match{t.node, slices.Clone(clauses)}
}

// A matched is a Match whose case was plain when it was built.
type matched struct {
	term   node
	then   any
	fields []node
	few    [2]node
}

func (g *matched) run(*machine) Goal     { return goalOf(g.then, g.fields) }
func (g *matched) String() string        { return format(g) }
func (g *matched) describe() description { return call("Match", term.Text(g.term), elided) }

// goalOf returns what a clause runs. A struct has at least one field.
func goalOf(then any, fields []node) Goal {
	if len(fields) > 0 {
		return then.(caseBody).on(fields)
	}
	g, _ := then.(Goal) // the machine reports a nil one
	return g
}

type match struct {
	term    node
	clauses []clause
}

func (g *match) run(m *machine) Goal {
	known := m.bindings.Deref(g.term)
	if known == nil {
		return Error(errZeroTerm)
	}
	switch only, fields, fitting := onlyFit(g.clauses, known, m.bindings.Scratch()); {
	case fitting == 0:
		return failGoal{}
	case fitting > 1:
		return m.choose(g, 0, g.size())
	case fields != nil:
		return goalOf(g.clauses[only].then, fields)
	default:
		return g.clauses[only].unifying(m, known)
	}
}

// onlyFit counts, up to two, the cases that a dereferenced term may fit. If there
// is just one it gives its position, and its fields as [clause.fit] does.
func onlyFit(cases []clause, n node, room []node) (only int, fields []node, fitting int) {
	for i := range cases {
		if found, fits := cases[i].fit(n, room); fits {
			if fitting++; fitting > 1 {
				return 0, nil, fitting
			}
			only, fields = i, found
		}
	}
	return only, fields, fitting
}

// fit reports whether a dereferenced term may have c's shape, and gives the
// fields if it surely has. It may write in room, but only if it reports true.
func (c *clause) fit(n node, room []node) (fields []node, ok bool) {
	switch n := n.(type) {
	case *term.Variable:
		return nil, true
	case *term.Compound:
		if c.shape == nil {
			_, ok = n.Shape.Split(c.value, room)
			return nil, ok
		}
		return n.Args, term.SameShape(c.shape, n.Shape)
	}
	if c.shape == nil {
		equal, butFor := term.Equal(host{}, c.value, n)
		if butFor != nil {
			return nil, true
		}
		return room, equal
	}
	return c.shape.Split(n, room)
}

// unifying is the case's plain meaning.
func (c *clause) unifying(m *machine, n node) Goal {
	pattern, fields := c.value, []node(nil)
	if c.shape != nil {
		fields = m.bindings.Scratch()
		for range c.then.(caseBody).arity() {
			fields = append(fields, m.bindings.NewVariable())
		}
		compound := term.NewCompound(c.shape, fields...)
		pattern, fields = compound, compound.Args
	}
	if !m.bindings.Unify(n, pattern) {
		return m.failed()
	}
	return m.waking(goalOf(c.then, fields))
}

func (g *match) size() uint64 { return uint64(len(g.clauses)) }

func (g *match) branch(m *machine, i uint64) Goal { return g.clauses[i].unifying(m, g.term) }

func (g *match) String() string        { return format(g) }
func (g *match) describe() description { return call("Match", term.Text(g.term), elided) }
