package model

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

// DefaultRange is how far a variable goes on a side where nothing bounds it: from 0,
// or from its other bound if that is further out.
const DefaultRange = min(math.MaxInt32, fd.MaxInt/2)

// Unproven returns a variable for which a solution may have a value that the default
// range left out, so that a finished search has proved nothing. With a best cost, only
// better solutions count.
func (m *Model) Unproven(best int, found bool) (flatzinc.Variable, bool) {
	known := declared(m.File.Vars)
	if solve := m.File.Solve; found && solve.Method != flatzinc.Satisfy {
		if !solve.Objective.IsVar() {
			return flatzinc.Variable{}, false
		}
		known.narrow(solve.Objective, lo.Ternary(solve.Method == flatzinc.Minimize, between(-inf, float64(best-1)), between(float64(best+1), inf)))
	}
	known = infer(m.File, known)
	if slices.ContainsFunc(known, interval.empty) {
		return flatzinc.Variable{}, false
	}
	for i, v := range m.File.Vars {
		if !v.Domain.IsSet() && (known[i].least < m.ranges[i].least || known[i].most > m.ranges[i].most) {
			return v, true
		}
	}
	return flatzinc.Variable{}, false
}

// An interval holds every value that something may have. Propagation cannot find
// these, as it would reason from the default range itself.
type interval struct{ least, most float64 }

var inf = math.Inf(1)

// exact is the size below which a float holds any integer, and fd does too.
const exact = min(1<<52, fd.MaxInt/2)

// between gives up a bound that may have been rounded.
func between(least, most float64) interval {
	return interval{lo.Ternary(math.Abs(least) < exact, least, -inf), lo.Ternary(math.Abs(most) < exact, most, inf)}
}

func (a interval) empty() bool              { return a.least > a.most }
func (a interval) finite() bool             { return a.least > -inf && a.most < inf }
func (a interval) size() float64            { return max(-a.least, a.most) }
func (a interval) ints() (least, most int)  { return int(a.least), int(a.most) }
func (a interval) plus(b interval) interval { return between(a.least+b.least, a.most+b.most) }

func (a interval) times(b interval) interval {
	product := func(x, y float64) float64 { return lo.Ternary(x == 0 || y == 0, 0, x*y) }
	p, q, r, s := product(a.least, b.least), product(a.least, b.most), product(a.most, b.least), product(a.most, b.most)
	return between(min(p, q, r, s), max(p, q, r, s))
}

func around(size float64) interval { return between(-size, size) }

func hull(set flatzinc.Expr) interval {
	least, most := set.Bounds()
	return between(float64(least), float64(most))
}

// intervals has one for each variable.
type intervals []interval

func declared(vars []flatzinc.Variable) intervals {
	return lo.Map(vars, func(v flatzinc.Variable, _ int) interval {
		return lo.Ternary(v.Domain.IsSet(), hull(v.Domain), around(inf))
	})
}

func withDefaults(known intervals) intervals {
	return lo.Map(known, func(a interval, _ int) interval {
		return interval{
			lo.Ternary(a.least > -inf, a.least, min(a.most, 0)-DefaultRange),
			lo.Ternary(a.most < inf, a.most, max(a.least, 0)+DefaultRange),
		}
	})
}

func (k intervals) of(e flatzinc.Expr) interval {
	if e.IsVar() {
		return k[e.Value]
	}
	return between(float64(e.Value), float64(e.Value))
}

func (k intervals) narrow(e flatzinc.Expr, to interval) {
	if e.IsVar() {
		k[e.Value] = interval{max(k[e.Value].least, to.least), min(k[e.Value].most, to.most)}
	}
}

// rounds is how often infer goes through the constraints, to and fro.
const rounds = 20

// infer narrows known by the constraints on variables that have no domain.
func infer(file *flatzinc.Model, known intervals) intervals {
	if lo.EveryBy(known, interval.finite) {
		return known
	}
	open := func(e flatzinc.Expr) bool { return e.IsVar() && !file.Vars[e.Value].Domain.IsSet() }
	constraints := lo.Filter(file.Constraints, func(c flatzinc.Constraint, _ int) bool {
		return lo.SomeBy(c.Args, func(e flatzinc.Expr) bool { return open(e) || lo.SomeBy(e.Items, open) })
	})
	for range rounds {
		before := slices.Clone(known)
		for _, c := range constraints {
			known.apply(c)
		}
		if slices.Reverse(constraints); slices.Equal(before, known) {
			break
		}
	}
	return known
}

func (k intervals) apply(c flatzinc.Constraint) {
	switch args := c.Args; c.Name {
	case "int_eq", "bool2int":
		k.linear([]int{1, -1}, args, interval{})
	case "int_le", "int_lt":
		k.linear([]int{1, -1}, args, interval{-inf, lo.Ternary(c.Name == "int_le", 0., -1)})
	case "int_ge", "int_gt":
		k.linear([]int{-1, 1}, args, interval{-inf, lo.Ternary(c.Name == "int_ge", 0., -1)})
	case "int_plus":
		k.linear([]int{1, 1, -1}, args, interval{})
	case "int_lin_eq":
		k.linear(args[0].Values(), args[1].Items, k.of(args[2]))
	case "int_lin_le":
		k.linear(args[0].Values(), args[1].Items, interval{-inf, k.of(args[2]).most})
	case "bool_lin_eq":
		k.linear(append(args[0].Values(), -1), append(slices.Clone(args[1].Items), args[2]), interval{})
	case "set_in":
		k.narrow(args[0], hull(args[1]))
	case "int_abs":
		k.narrow(args[1], interval{0, k.of(args[0]).size()})
		k.narrow(args[0], around(k.of(args[1]).most))
	case "int_times":
		k.narrow(args[2], k.of(args[0]).times(k.of(args[1])))
		if z := k.of(args[2]); z.least > 0 || z.most < 0 || args[0].IsVar() && args[1].IsVar() && args[0].Value == args[1].Value {
			k.narrow(args[0], around(z.size()))
			k.narrow(args[1], around(z.size()))
		}
	case "int_div":
		k.narrow(args[2], around(k.of(args[0]).size()))
	case "int_mod":
		k.narrow(args[2], around(min(k.of(args[0]).size(), k.of(args[1]).size())))
	case "int_pow", "int_pow_fixed":
		k.narrow(args[2], around(math.Ceil(math.Pow(max(1, k.of(args[0]).size()), max(0, k.of(args[1]).most))*(1+1e-9))))
	case "int_min", "int_max":
		k.extreme(args[:2], args[2], c.Name == "int_max")
	case "array_int_minimum", "array_int_maximum":
		k.extreme(args[1].Items, args[0], c.Name == "array_int_maximum")
	case "array_int_element", "array_var_int_element", "array_var_int_element_nonshifted":
		k.narrow(args[0], interval{1, float64(len(args[1].Items))})
		k.oneOf(args[1].Items, args[2])
	case "fzn_count_eq":
		k.narrow(args[2], interval{0, float64(len(args[0].Items))})
	case "ramify_circuit":
		for _, next := range args[1].Items {
			k.narrow(next, k.of(args[0]).plus(interval{0, float64(len(args[1].Items) - 1)}))
		}
	case "ramify_bin_packing":
		for _, bin := range args[0].Items {
			k.narrow(bin, k.of(args[2]).plus(interval{0, float64(len(args[3].Items) - 1)}))
		}
		total := lo.SumBy(args[1].Items, func(size flatzinc.Expr) float64 { return float64(size.Value) })
		for _, load := range args[3].Items {
			k.narrow(load, between(0, total))
		}
	case "ramify_regular":
		for _, symbol := range args[0].Items {
			k.narrow(symbol, interval{1, k.of(args[2]).most})
		}
	case "ramify_table":
		for _, x := range args[0].Items {
			k.oneOf(args[1].Items, x)
		}
	}
}

func (k intervals) oneOf(xs []flatzinc.Expr, z flatzinc.Expr) {
	all := interval{1, 0}
	for i, x := range xs {
		a := k.of(x)
		all = lo.Ternary(i == 0, a, interval{min(all.least, a.least), max(all.most, a.most)})
	}
	k.narrow(z, all)
}

func (k intervals) extreme(xs []flatzinc.Expr, z flatzinc.Expr, greatest bool) {
	k.oneOf(xs, z)
	for _, x := range xs {
		k.linear([]int{1, -1}, []flatzinc.Expr{x, z}, lo.Ternary(greatest, interval{-inf, 0}, interval{0, inf}))
	}
}

// linear narrows xs, given that their weighted sum is within total.
func (k intervals) linear(times []int, xs []flatzinc.Expr, total interval) {
	minus := func(i int) interval { return k.of(xs[i]).times(between(-float64(times[i]), -float64(times[i]))) }
	after := make([]interval, len(xs)+1)
	for i := len(xs) - 1; i >= 0; i-- {
		after[i] = after[i+1].plus(minus(i))
	}
	for i, x := range xs {
		if term, by := total.plus(after[i+1]), float64(times[i]); by > 0 && by < exact {
			k.narrow(x, interval{math.Ceil(term.least / by), math.Floor(term.most / by)})
		} else if by < 0 && by > -exact {
			k.narrow(x, interval{math.Ceil(term.most / by), math.Floor(term.least / by)})
		}
		total = total.plus(minus(i))
	}
}
