package fd

import (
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
	return Linear{times: slices.Clone(weights), vars: slices.Clone(xs)}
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

// Eq says that a = b. It narrows bounds and, between two variables that differ by a
// constant, whole domains.
func Eq[A, B Operand](a A, b B) Constraint { return relate("Eq", Sub(a, b), linear.Equal) }

// Ne says that a != b. It takes a value once all variables but one are fixed.
func Ne[A, B Operand](a A, b B) Constraint { return relate("Ne", Sub(a, b), linear.Unequal) }

// Le says that a <= b. Like the other inequalities, it narrows bounds.
func Le[A, B Operand](a A, b B) Constraint { return relate("Le", Sub(a, b), linear.AtMost) }

// Lt says that a < b.
func Lt[A, B Operand](a A, b B) Constraint { return relate("Lt", Sub(b, a), linear.Above) }

// Ge says that a >= b.
func Ge[A, B Operand](a A, b B) Constraint { return relate("Ge", Sub(b, a), linear.AtMost) }

// Gt says that a > b.
func Gt[A, B Operand](a A, b B) Constraint { return relate("Gt", Sub(a, b), linear.Above) }

// relate says how l stands to 0.
func relate(name string, l Linear, r linear.Relation) Constraint {
	if l.err != nil {
		return refused(l.err)
	}
	return constraintOf(reifiable(name, l.vars, func(s *engine.Space, xs []engine.View, when linear.Literal, holds bool) bool {
		terms := lo.Map(xs, func(x engine.View, i int) linear.Term { return linear.Term{Times: l.times[i], View: x} })
		if linear.Post(s, when, terms, lo.Ternary(holds, r, r.Not()), 0) {
			return true
		}
		if s.Err == ErrOverflow { //nolint:errorlint // it is wrapped here
			s.Err = fmt.Errorf("%w: %s on %d terms; give its variables tighter domains", ErrOverflow, name, len(terms))
		}
		return false
	}))
}

// In says that x is one of values.
func In(x Var, values ...int) Constraint { return membership("In", x, rangesOf(values)) }

// Between says that x is from least to most, both included.
func Between(x Var, least, most int) Constraint { return membership("Between", x, []int{least, most}) }

func membership(name string, x Var, ranges []int) Constraint {
	return constraintOf(reifiable(name, []Var{x}, func(s *engine.Space, xs []engine.View, when linear.Literal, holds bool) bool {
		return linear.PostMember(s, when, xs[0], ranges, holds)
	}))
}
