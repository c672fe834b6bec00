package fd

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
)

// ErrOverflow reports a constraint whose arithmetic might not fit in an int, given
// the domains when it is posted. Give its variables tighter ones.
var ErrOverflow = linear.ErrOverflow

// A Linear is a sum of multiples of variables. The zero Linear is 0.
type Linear struct {
	times []int
	vars  []Var
	err   error
}

// An Operand is a side of a linear relation.
type Operand interface{ int | Var | Linear }

func linearOf[A Operand](a A) Linear {
	switch a := any(a).(type) {
	case int:
		return Const(1).Times(a)
	case Var:
		return a.Times(1)
	default:
		return a.(Linear)
	}
}

// Times returns the multiple c of x.
func (x Var) Times(c int) Linear { return Linear{times: []int{c}, vars: []Var{x}} }

// Sum returns the sum of xs.
func Sum(xs ...Var) Linear { return WeightedSum(slices.Repeat([]int{1}, len(xs)), xs) }

// WeightedSum returns the sum of each weight times its variable.
func WeightedSum(weights []int, xs []Var) Linear {
	if len(weights) != len(xs) {
		return Linear{err: misuse("WeightedSum has %d weights for %d variables", len(weights), len(xs))}
	}
	// vars is never nil, so that an Objective can tell an empty sum from none.
	return Linear{times: slices.Clone(weights), vars: append([]Var{}, xs...)}
}

// Add returns a + b.
func Add[A, B Operand](a A, b B) Linear {
	x, y := linearOf(a), linearOf(b)
	return Linear{slices.Concat(x.times, y.times), slices.Concat(x.vars, y.vars), lo.CoalesceOrEmpty(x.err, y.err)}
}

// Sub returns a - b.
func Sub[A, B Operand](a A, b B) Linear {
	y := linearOf(b)
	negated := Linear{lo.Map(y.times, func(c, _ int) int { return -c }), y.vars, y.err}
	for i, c := range y.times {
		if c == math.MinInt { // which has no negation
			negated.times[i] = math.MaxInt
			negated = Add(negated, y.vars[i])
		}
	}
	return Add(a, negated)
}

// Eq says that a = b. It narrows bounds: exactly if each weight is 1 or -1, and otherwise
// as if the variables were real numbers. Between two variables that differ by a constant,
// it narrows whole domains.
func Eq[A, B Operand](a A, b B) Constraint { return relate("Eq", a, b, linear.Equal) }

// Ne says that a != b. It removes a value once all variables but one are fixed.
func Ne[A, B Operand](a A, b B) Constraint { return relate("Ne", a, b, linear.Unequal) }

// Le says that a <= b. Like the other inequalities, it narrows bounds.
func Le[A, B Operand](a A, b B) Constraint { return relate("Le", a, b, linear.AtMost) }

// Lt says that a < b.
func Lt[A, B Operand](a A, b B) Constraint { return relate("Lt", b, a, linear.Above) }

// Ge says that a >= b.
func Ge[A, B Operand](a A, b B) Constraint { return relate("Ge", b, a, linear.AtMost) }

// Gt says that a > b.
func Gt[A, B Operand](a A, b B) Constraint { return relate("Gt", a, b, linear.Above) }

// A comparison says how a sum stands to 0. Models have them by the ten thousand, so a short one
// is a single allocation.
type comparison struct {
	rule
	relation linear.Relation
	terms    []multiple
	few      [2]multiple
}

type multiple struct {
	times int
	of    Var
}

// relate says how a - b stands to 0.
func relate[A, B Operand](name string, a A, b B, r linear.Relation) Constraint {
	c := &comparison{relation: r}
	c.rule, c.terms = rule{name: name, implied: c}, c.few[:0]
	if err := cmp.Or(addSide(c, a, 1), addSide(c, b, -1)); err != nil {
		return refused(err)
	}
	return constraintOf(&c.rule)
}

func addSide[A Operand](c *comparison, side A, sign int) error {
	switch side := any(side).(type) {
	case int:
		c.add(side, sign, Const(1))
	case Var:
		c.add(1, sign, side)
	case Linear:
		c.terms = slices.Grow(c.terms, len(side.vars))
		for i, x := range side.vars {
			c.add(side.times[i], sign, x)
		}
		return side.err
	}
	return nil
}

func (c *comparison) add(times, sign int, x Var) {
	if times == math.MinInt && sign < 0 { // which has no negation
		c.terms, times = append(c.terms, multiple{1, x}), -math.MaxInt
	}
	c.terms = append(c.terms, multiple{sign * times, x})
}

func (c *comparison) imply(s *engine.Space, when linear.Literal, holds bool) bool {
	terms, ok := c.termsIn(s, make([]linear.Term, 0, 4))
	noteCondition(s, when, holds)
	return ok && (linear.Post(s, when, terms, lo.Ternary(holds, c.relation, c.relation.Not()), 0) || c.failed(s))
}

func (c *comparison) reify(s *engine.Space, when linear.Literal, holds bool) bool {
	terms, ok := c.termsIn(s, make([]linear.Term, 0, 4))
	s.Transcript.Note("and only")
	noteCondition(s, when, holds)
	return ok && (linear.PostReified(s, when, terms, lo.Ternary(holds, c.relation, c.relation.Not())) || c.failed(s))
}

// termsIn is as viewsOf, and appends to terms.
func (c *comparison) termsIn(s *engine.Space, terms []linear.Term) (_ []linear.Term, all bool) {
	terms, all = slices.Grow(terms, len(c.terms)), true
	s.Transcript.Note(c.name, len(c.terms))
	for _, t := range c.terms {
		view, ok := viewOf(s, t.of)
		s.Transcript.Note("", t.times, int(view.ID), view.Offset)
		terms, all = append(terms, linear.Term{Times: t.times, View: view}), all && ok
	}
	return terms, all
}

// failed says which constraint an overflow is of. It reports false.
func (c *comparison) failed(s *engine.Space) bool {
	if s.Err == ErrOverflow { //nolint:errorlint // it is wrapped here
		s.Err = fmt.Errorf("%w: %s on %d terms; give its variables tighter domains", ErrOverflow, c.name, len(c.terms))
	}
	return false
}

// In says that x is one of values.
func In(x Var, values ...int) Constraint { return membership("In", x, rangesOf(values)) }

// Between says that x is from least to most, both included.
func Between(x Var, least, most int) Constraint { return membership("Between", x, []int{least, most}) }

func membership(name string, x Var, ranges []int) Constraint {
	r := reifiable(name, []Var{x}, func(s *engine.Space, xs []engine.View, when linear.Literal, holds bool) bool {
		s.Transcript.Note("ranges", ranges...)
		return linear.PostMember(s, when, xs[0], ranges, holds)
	})
	r.implied = member{r.implied, x, ranges}
	return constraintOf(r)
}
