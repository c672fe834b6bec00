// Package model turns FlatZinc into the constraints and branchings of package fd.
//
// The library in mznlib declares _imp for comparisons, sums, memberships and clauses, so
// MiniZinc half reifies a + b > 7 \/ a - b > 3. An int_lin_eq of up to four small variables
// that is annotated domain becomes a table, which is how the index of an array with several
// dimensions keeps its holes.
package model

import (
	"context"
	"errors"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
	"github.com/ramify/ramify/logic"
)

// A Model is a FlatZinc file as one constraint.
type Model struct {
	File       *flatzinc.Model
	Constraint fd.Constraint

	names  aliases
	ranges []interval // that each variable is given
	vars   []fd.Var
	posted []posting
	line   int // of what is being translated
	rows   int // of the equations that have become tables
}

type posting struct {
	fd.Constraint
	line int
}

// New translates file.
func New(file *flatzinc.Model) (*Model, error) {
	if err := check(file); err != nil {
		return nil, err
	}
	m := &Model{File: file, names: newAliases(file.Vars)}
	m.ranges = withDefaults(infer(file, declared(file.Vars)))
	needed := lo.Reject(file.Constraints, func(c flatzinc.Constraint, _ int) bool { return m.names.absorb(c) })
	m.declare()
	for _, c := range needed {
		m.line = c.Line
		m.post(m.translate(c))
	}
	m.Constraint = fd.All(lo.Map(m.posted, func(p posting, _ int) fd.Constraint { return p.Constraint })...)
	return m, nil
}

func (m *Model) post(c fd.Constraint) { m.posted = append(m.posted, posting{c, m.line}) }

// Var returns an integer or a Boolean, constant or not, as a variable.
func (m *Model) Var(e flatzinc.Expr) fd.Var {
	if e.IsVar() {
		return m.vars[e.Value]
	}
	return fd.Const(e.Value)
}

// Vars is Var for each of es.
func (m *Model) Vars(es []flatzinc.Expr) []fd.Var {
	return lo.Map(es, func(e flatzinc.Expr, _ int) fd.Var { return m.Var(e) })
}

// Outputs returns the items of all the outputs, in order.
func (m *Model) Outputs() []fd.Var {
	return lo.FlatMap(m.File.Outputs, func(o flatzinc.Output, _ int) []fd.Var { return m.Vars(o.Items) })
}

// Locate gives an error of the search the line of the constraint that causes it, or
// else that of the solve item.
func (m *Model) Locate(ctx context.Context, err error) error {
	for _, cause := range []error{fd.ErrOverflow, logic.ErrMisuse} {
		if !errors.Is(err, cause) {
			continue
		}
		for _, p := range m.posted {
			for _, own := range logic.Solve(ctx, logic.Conj(p.Constraint, logic.Fail())) {
				if errors.Is(own, cause) {
					return m.File.Errorf(p.line, "%w", own)
				}
			}
		}
	}
	return m.File.Errorf(m.File.Solve.Line, "%w", err)
}
