package fd

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
)

// An implier is a constraint that can stand under a condition.
type implier interface {
	// imply posts that if when holds, so does the constraint or, if not holds, its opposite.
	imply(s *engine.Space, when linear.Literal, holds bool) bool
}

// A reifier has a cheaper way than two implications to say that when holds just if it does.
type reifier interface {
	reify(s *engine.Space, when linear.Literal, holds bool) bool
}

type implication func(s *engine.Space, when linear.Literal, holds bool) bool

func (f implication) imply(s *engine.Space, when linear.Literal, holds bool) bool {
	return f(s, when, holds)
}

func ruleOf(name string, implied implication) *rule { return &rule{name: name, implied: implied} }

// reifiable returns the rule of a constraint on xs that can stand under a condition.
func reifiable(name string, xs []Var, f func(s *engine.Space, xs []engine.View, when linear.Literal, holds bool) bool) *rule {
	xs = slices.Clone(xs)
	return ruleOf(name, func(s *engine.Space, when linear.Literal, holds bool) bool {
		views, ok := viewsOf(s, xs)
		s.Transcript.NoteViews(name, views...)
		noteCondition(s, when, holds)
		return ok && f(s, views, when, holds)
	})
}

func noteCondition(s *engine.Space, when linear.Literal, holds bool) {
	s.Transcript.Note(lo.Ternary(holds, "if", "not if"), int(when.ID), when.Offset, when.Value)
}

// under is the implication of any constraint.
func (c Constraint) under(s *engine.Space, when linear.Literal, holds bool) bool {
	switch {
	case c.rule == nil:
		return s.Refuse(errZeroConstraint)
	case c.rule.implied != nil:
		return c.rule.implied.imply(s, when, holds)
	case when == linear.Always && holds || c.rule.name == refusal:
		return c.rule.post(s)
	}
	return s.Refuse(misuse("%s cannot be negated or made conditional; only linear relations, In, Between, Clause and their combinations can", c.rule.name))
}

// justIf is under in both directions.
func (c Constraint) justIf(s *engine.Space, when linear.Literal, holds bool) bool {
	if c.rule != nil {
		if r, ok := c.rule.implied.(reifier); ok {
			return r.reify(s, when, holds)
		}
	}
	return c.under(s, when, holds) && c.under(s, when.Not(), !holds)
}

// asBooleans keeps xs within 0 and 1.
func asBooleans(s *engine.Space, xs ...engine.View) bool {
	return lo.EveryBy(xs, func(x engine.View) bool { return s.AtLeast(x, 0) && s.AtMost(x, 1) })
}

// Not says that c does not hold. Unlike cut.Not it waits for the variables. As with
// [Reify], [Implies] and [Or], c is a linear relation, an [In], a [Between], a
// [Clause], or is made of those by these and [All]. Any other is [logic.ErrMisuse].
func Not(c Constraint) Constraint {
	return constraintOf(ruleOf("Not", func(s *engine.Space, when linear.Literal, holds bool) bool { return c.under(s, when, !holds) }))
}

// Reify says that b is 1 if c holds, and 0 if not.
func Reify(c Constraint, b Var) Constraint { return conditional("Reify", b, c, true) }

// Implies says that b is 0 or 1, and that if it is 1, c holds. For one constraint to
// imply another, write Or(Not(first), second).
func Implies(b Var, c Constraint) Constraint { return conditional("Implies", b, c, false) }

func conditional(name string, b Var, c Constraint, both bool) Constraint {
	return constraintOf(ruleOf(name, func(s *engine.Space, when linear.Literal, holds bool) bool {
		x, ok := viewOf(s, b)
		switch set := (linear.Literal{View: x, Value: 1}); {
		case !ok:
			return false
		case when != linear.Always || !holds:
			return Or(All(Eq(b, 1), c), All(Eq(b, 0), lo.Ternary(both, Not(c), All()))).under(s, when, holds)
		case both:
			return asBooleans(s, x) && c.justIf(s, set, true)
		default:
			return asBooleans(s, x) && c.under(s, set, true)
		}
	}))
}

// unless says that c holds if b, which is known to be 0 or 1, is 0.
func unless(b Var, c Constraint) Constraint {
	return newConstraint("Implies", []Var{b}, func(s *engine.Space, xs []engine.View) bool {
		return c.under(s, linear.Literal{View: xs[0]}, true)
	})
}

// Or says that at least one of constraints holds. Unlike logic.Disj it makes no choice.
func Or(constraints ...Constraint) Constraint {
	constraints = slices.Clone(constraints)
	return constraintOf(ruleOf("Or", func(s *engine.Space, when linear.Literal, holds bool) bool {
		return lo.Ternary(holds, some, each)(s, constraints, when, holds)
	}))
}

// each posts the implication for each of constraints.
func each(s *engine.Space, constraints []Constraint, when linear.Literal, holds bool) bool {
	return lo.EveryBy(constraints, func(c Constraint) bool { return c.under(s, when, holds) })
}

// some posts it for at least one. Each gets a variable that the others' values
// decide, so that a labelling of everything has no more answers for it.
func some(s *engine.Space, constraints []Constraint, when linear.Literal, holds bool) bool {
	var literals []linear.Literal
	s.Transcript.Note("Or", len(constraints))
	noteCondition(s, when, holds)
	if s.AnyOrder {
		if intervals, ok := intervalsOf(constraints); ok && !mentions(s, intervals, when.ID) {
			return someInterval(s, intervals, when, holds)
		}
	}
	for _, c := range constraints {
		l := linear.Literal{View: s.NewVariable(0, 1), Value: 1}
		s.Transcript.NoteViews("part", l.View)
		if literals = append(literals, l); !c.justIf(s, l, holds) {
			return false
		}
	}
	s.Transcript.Note("end")
	return linear.PostClause(s, when, literals)
}

// Clause says that all the variables are 0 or 1, and that one of ones is 1 or one of
// zeros is 0. They are 0 or 1 even where it is negated.
func Clause(ones, zeros []Var) Constraint {
	count := len(ones)
	return constraintOf(reifiable("Clause", slices.Concat(ones, zeros), func(s *engine.Space, xs []engine.View, when linear.Literal, holds bool) bool {
		s.Transcript.Note("ones", count)
		literals := lo.Map(xs, func(x engine.View, i int) linear.Literal {
			return linear.Literal{View: x, Value: lo.Ternary(i < count, 1, 0)}
		})
		switch {
		case !asBooleans(s, xs...):
			return false
		case holds:
			return linear.PostClause(s, when, literals)
		}
		return lo.EveryBy(literals, func(l linear.Literal) bool { return linear.PostClause(s, when, []linear.Literal{l.Not()}) })
	}))
}
