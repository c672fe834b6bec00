package fd

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/arith"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// Consts returns a [Const] for each of values.
func Consts(values ...int) []Var { return lo.Map(values, func(v, _ int) Var { return Const(v) }) }

func operation(name string, x, y, z Var, post func(s *engine.Space, x, y, z engine.View) bool) Constraint {
	return newConstraint(name, []Var{x, y, z}, func(s *engine.Space, v []engine.View) bool { return post(s, v[0], v[1], v[2]) })
}

// Product says that z = x*y. It narrows bounds in constant time, and never overflows.
// If x or y is fixed, or they are the same Var, each bound that it leaves has a
// solution within the bounds of the others.
func Product(x, y, z Var) Constraint { return operation("Product", x, y, z, arith.PostProduct) }

// Quotient says that y is not 0 and that z = x/y, rounded toward 0 as in Go. It narrows
// bounds in constant time. If y is fixed, each bound that it leaves has a solution
// within the bounds of the others.
func Quotient(x, y, z Var) Constraint { return operation("Quotient", x, y, z, arith.PostQuotient) }

// Remainder says that y is not 0 and that z = x%y, which as in Go has the sign of x.
// It narrows as [Quotient] does.
func Remainder(x, y, z Var) Constraint { return operation("Remainder", x, y, z, arith.PostRemainder) }

// Abs says that z = |x|. It leaves only values that have a solution, and its time
// goes by the holes in the domains, not by their sizes.
func Abs(x, z Var) Constraint {
	return newConstraint("Abs", []Var{x, z}, func(s *engine.Space, v []engine.View) bool { return arith.PostAbs(s, v[0], v[1]) })
}

// Min says that z is the least of xs, and fails if there are none. In one pass over
// them it leaves bounds that have a solution within the bounds of the others.
func Min(xs []Var, z Var) Constraint { return extreme("Min", xs, z, -1) }

// Max is like [Min], for the greatest.
func Max(xs []Var, z Var) Constraint { return extreme("Max", xs, z, 1) }

func extreme(name string, xs []Var, z Var, sign int) Constraint {
	return newConstraint(name, append([]Var{z}, xs...), func(s *engine.Space, v []engine.View) bool {
		return arith.PostExtreme(s, v[1:], v[0], sign)
	})
}

// Element says that z = xs[index], counting from 0; see [Consts] for a list of ints.
// In one pass over the values of index it leaves those that have a solution, and
// bounds of z that have one. If all of xs are fixed when it is posted, or once index
// is, every value that it leaves has one. It may leave more if a variable is in it twice.
func Element(xs []Var, index, z Var) Constraint {
	return newConstraint("Element", append([]Var{index, z}, xs...), func(s *engine.Space, v []engine.View) bool {
		return arith.PostElement(s, v[2:], v[0], v[1])
	})
}

// Count says that exactly n of xs equal value. For at least or at most, let n be a
// range: Count(xs, Const(v), Int(2, len(xs))).
//
// Once value is fixed it leaves only values that have a solution, in one pass over those
// of xs that are undecided. Until then it narrows value and the bounds of n, by sorting
// the runs of values of xs. It may leave more if a variable is in it twice.
func Count(xs []Var, value, n Var) Constraint {
	return newConstraint("Count", append([]Var{value, n}, xs...), func(s *engine.Space, v []engine.View) bool {
		return arith.PostCount(s, v[2:], v[0], v[1])
	})
}

// Table says that the values of xs are one of rows. It leaves only values that have a
// solution, and deals with the rows that are still possible 64 at a time. A row whose
// length is not that of xs is [logic.ErrMisuse].
func Table(xs []Var, rows [][]int) Constraint {
	if i := slices.IndexFunc(rows, func(row []int) bool { return len(row) != len(xs) }); i >= 0 {
		return refused(misuse("row %d of a Table has %d values for %d variables", i, len(rows[i]), len(xs)))
	}
	cells, width := slices.Concat(rows...), len(xs)
	rows = lo.Times(len(rows), func(i int) []int { return cells[i*width : (i+1)*width] })
	return newConstraint("Table", xs, func(s *engine.Space, v []engine.View) bool {
		s.Transcript.Note("rows", len(rows))
		s.Transcript.Note("cells", cells...)
		return arith.PostTable(s, v, rows)
	})
}
