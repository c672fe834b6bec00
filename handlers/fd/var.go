package fd

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// MaxInt is the greatest magnitude of a value: a quarter of the greatest int.
const MaxInt = engine.Limit

// A Var is an integer variable, or one plus a constant. Like a logic.Var it holds
// no value itself, so any number of runs may use it at once. Vars are comparable.
// The zero Var, and one with a value beyond [MaxInt], end a run with [logic.ErrMisuse].
type Var struct {
	of     *engine.Variable
	offset int
}

// outOfRange stands for a variable that could not be made.
var outOfRange = Var{of: new(engine.Variable)}

// Int returns a new variable with the values from least to most, both included. If
// there are none, any goal that uses it fails.
func Int(least, most int) Var {
	switch {
	case least > most:
		return Var{of: new(engine.Variable)}
	case least < -MaxInt || most > MaxInt:
		return outOfRange
	}
	return Var{of: &engine.Variable{Ranges: []int{least, most}}}
}

// Ints returns n new variables, each as Int would.
func Ints(n, least, most int) []Var {
	return lo.Times(max(n, 0), func(int) Var { return Int(least, most) })
}

// OneOf returns a new variable with the given values. It takes room for those, and
// none for the holes between them.
func OneOf(values ...int) Var {
	if len(values) > 0 && (slices.Min(values) < -MaxInt || slices.Max(values) > MaxInt) {
		return outOfRange
	}
	return Var{of: &engine.Variable{Ranges: rangesOf(values)}}
}

func rangesOf(values []int) (ranges []int) {
	for _, v := range slices.Sorted(slices.Values(values)) {
		if last := len(ranges) - 1; last > 0 && (v == ranges[last] || v == ranges[last]+1) {
			ranges[last] = v
		} else {
			ranges = append(ranges, v, v)
		}
	}
	return ranges
}

// Bool returns a new variable that is 0 for false or 1 for true.
func Bool() Var { return Int(0, 1) }

// Bools returns n new variables, each as [Bool] would.
func Bools(n int) []Var { return Ints(n, 0, 1) }

// Const returns the Var whose one value is v.
func Const(v int) Var { return Var{of: engine.Zero}.Plus(v) }

// Plus returns x + c. It is a view of the same variable, and costs nothing.
func (x Var) Plus(c int) Var {
	if x.of == nil || len(x.of.Ranges) == 0 {
		return x
	}
	least, most := x.of.Ranges[0]+x.offset, x.of.Ranges[len(x.of.Ranges)-1]+x.offset
	if c < -MaxInt-least || c > MaxInt-most {
		return outOfRange
	}
	return Var{x.of, x.offset + c}
}

// String returns the values that x starts with, such as "{0..3, 7}".
func (x Var) String() string {
	if x.of == nil {
		return "<zero Var>"
	}
	return "{" + strings.Join(lo.Map(lo.Chunk(x.of.Ranges, 2), func(r []int, _ int) string {
		if r[0] == r[1] {
			return fmt.Sprint(r[0] + x.offset)
		}
		return fmt.Sprintf("%d..%d", r[0]+x.offset, r[1]+x.offset)
	}), ", ") + "}"
}

func misuse(format string, args ...any) error {
	return fmt.Errorf("%w: fd: %s", logic.ErrMisuse, fmt.Sprintf(format, args...))
}

// check returns what is wrong with x, apart from having no values.
func (x Var) check() error {
	switch x {
	case Var{}:
		return misuse("a zero Var; make one with Int, Bool, OneOf or Const")
	case outOfRange:
		return misuse("a variable with a value beyond fd.MaxInt, which is %d", MaxInt)
	}
	return nil
}

// unusable returns why x cannot enter s, if its constraints are in another Space.
func unusable(s *engine.Space, x Var) error {
	switch {
	case s.Spent(x.of):
		return errSpent
	case s.Hides(x.of):
		return errTabled
	}
	return nil
}

// viewOf puts x in s. It reports false if x has no values, or with s.Err if it may not be used.
func viewOf(s *engine.Space, x Var) (engine.View, bool) {
	if err := x.check(); err != nil {
		return engine.View{}, s.Refuse(err)
	}
	if err := unusable(s, x); err != nil {
		return engine.View{}, s.Refuse(err)
	}
	if len(x.of.Ranges) == 0 {
		return engine.View{}, false
	}
	return s.Add(x.of, x.offset), true
}

// viewsOf is viewOf for each of xs. It goes on past one with no values, so that no misuse is hidden.
func viewsOf(s *engine.Space, xs []Var) ([]engine.View, bool) {
	views, all := make([]engine.View, len(xs)), true
	for i, x := range xs {
		view, ok := viewOf(s, x)
		views[i], all = view, all && ok
	}
	return views, all
}
