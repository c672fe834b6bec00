package main

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"
)

// args has the values of each argument: one, or those of an array or a set.
type args [][]int

func (a args) dot() int {
	return lo.Sum(lo.Map(a[0], func(c, i int) int { return c * a[1][i] }))
}

// A definition is the meaning of a predicate, written apart from the solver. Its
// signature has c for an int, x for a var int, b for a var bool and s for a set, and
// capitals for arrays. T is the rows of a table, and n an int of at least 0.
type definition struct {
	name, signature string
	holds           func(a args) bool
}

func on2(f func(x, y int) bool) func(args) bool {
	return func(a args) bool { return f(a[0][0], a[1][0]) }
}

func on3(f func(x, y, z int) bool) func(args) bool {
	return func(a args) bool { return f(a[0][0], a[1][0], a[2][0]) }
}

var (
	isEqual   = on2(func(x, y int) bool { return x == y })
	isUnequal = on2(func(x, y int) bool { return x != y })
	isAtMost  = on2(func(x, y int) bool { return x <= y })
	isBelow   = on2(func(x, y int) bool { return x < y })
	isPower   = on3(func(x, y, z int) bool {
		p := int(math.Pow(float64(x), math.Abs(float64(y))))
		return y >= 0 && z == p || y < 0 && p != 0 && z == 1/p
	})
)

func isElement(a args) bool {
	i := a[0][0]
	return i >= 1 && i <= len(a[1]) && a[1][i-1] == a[2][0]
}

var relationDefinitions = []definition{
	{"int_eq", "xx", isEqual},
	{"int_ne", "xx", isUnequal},
	{"int_le", "xx", isAtMost},
	{"int_lt", "xx", isBelow},
	{"int_ge", "xx", on2(func(x, y int) bool { return x >= y })},
	{"int_gt", "xx", on2(func(x, y int) bool { return x > y })},
	{"set_in", "xs", func(a args) bool { return slices.Contains(a[1], a[0][0]) }},
	{"int_lin_eq", "CXc", func(a args) bool { return a.dot() == a[2][0] }},
	{"int_lin_ne", "CXc", func(a args) bool { return a.dot() != a[2][0] }},
	{"int_lin_le", "CXc", func(a args) bool { return a.dot() <= a[2][0] }},
	{"bool_lin_eq", "CBx", func(a args) bool { return a.dot() == a[2][0] }},
	{"bool_lin_ne", "CBx", func(a args) bool { return a.dot() != a[2][0] }},
	{"bool_lin_le", "CBc", func(a args) bool { return a.dot() <= a[2][0] }},
	{"bool_eq", "bb", isEqual},
	{"bool_ne", "bb", isUnequal},
	{"bool_not", "bb", isUnequal},
	{"bool_le", "bb", isAtMost},
	{"bool_lt", "bb", isBelow},
	{"bool_clause", "BB", func(a args) bool { return slices.Contains(a[0], 1) || slices.Contains(a[1], 0) }},
}

var connectiveDefinitions = []definition{
	{"bool_and", "bb", on2(func(x, y int) bool { return x+y == 2 })},
	{"bool_or", "bb", on2(func(x, y int) bool { return x+y > 0 })},
	{"bool_xor", "bb", isUnequal},
	{"array_bool_and", "B", func(a args) bool { return !slices.Contains(a[0], 0) }},
	{"array_bool_or", "B", func(a args) bool { return slices.Contains(a[0], 1) }},
	{"array_bool_xor", "B", func(a args) bool { return lo.Sum(a[0])%2 == 1 }},
}

var otherDefinitions = []definition{
	{"bool2int", "bx", isEqual},
	{"int_abs", "xx", on2(func(x, z int) bool { return z == max(x, -x) })},
	{"int_plus", "xxx", on3(func(x, y, z int) bool { return z == x+y })},
	{"int_times", "xxx", on3(func(x, y, z int) bool { return z == x*y })},
	{"int_div", "xxx", on3(func(x, y, z int) bool { return y != 0 && z == x/y })},
	{"int_mod", "xxx", on3(func(x, y, z int) bool { return y != 0 && z == x%y })},
	{"int_min", "xxx", on3(func(x, y, z int) bool { return z == min(x, y) })},
	{"int_max", "xxx", on3(func(x, y, z int) bool { return z == max(x, y) })},
	{"int_pow", "xxx", isPower},
	{"int_pow_fixed", "xcx", isPower},
	{"array_int_minimum", "xX", func(a args) bool { return len(a[1]) > 0 && a[0][0] == slices.Min(a[1]) }},
	{"array_int_maximum", "xX", func(a args) bool { return len(a[1]) > 0 && a[0][0] == slices.Max(a[1]) }},
	{"array_int_element", "xCx", isElement},
	{"array_var_int_element", "xXx", isElement},
	{"array_var_int_element_nonshifted", "xXx", isElement},
	{"array_bool_element", "xBb", isElement},
	{"array_var_bool_element", "xBb", isElement},
	{"array_var_bool_element_nonshifted", "xBb", isElement},
	{"fzn_all_different_int", "X", func(a args) bool { return len(lo.Uniq(a[0])) == len(a[0]) }},
	{"fzn_count_eq", "Xxx", func(a args) bool { return lo.Count(a[0], a[1][0]) == a[2][0] }},
	{"fzn_disjunctive", "XX", func(a args) bool { return apart(a[0], a[1], false) }},
	{"fzn_disjunctive_strict", "XX", func(a args) bool { return apart(a[0], a[1], true) }},
	{"fzn_cumulative", "XXXx", fitsCapacity},
	{"ramify_circuit", "cX", isCircuit},
	{"ramify_cumulative_opt", "XXXxB", func(a args) bool {
		return lo.Min(a[1]) >= 0 && lo.Min(a[2]) >= 0 && fitsCapacity(args{a.present(0), a.present(1), a.present(2), a[3]})
	}},
	{"ramify_disjunctive_strict_opt", "XXB", func(a args) bool { return lo.Min(a[1]) >= 0 && apart(a.present(0), a.present(1), true) }},
	{"ramify_diffn", "XXXX", rectanglesApart},
	{"ramify_bin_packing", "XNcX", isPacking},
	{"ramify_table", "XT", func(a args) bool {
		return lo.SomeBy(lo.Chunk(a[1], len(a[0])), func(row []int) bool { return slices.Equal(row, a[0]) })
	}},
}

func apart(starts, lengths []int, strict bool) bool {
	for i, d := range lengths {
		for j, e := range lengths[:i] {
			if (strict || d != 0 && e != 0) && starts[i]+d > starts[j] && starts[j]+e > starts[i] {
				return false
			}
		}
	}
	return lo.Min(lengths) >= 0
}

func fitsCapacity(a args) bool {
	load := map[int]int{}
	for i, start := range a[0] {
		for t := range a[1][i] {
			load[start+t] += a[2][i]
		}
	}
	return lo.Min(a[1]) >= 0 && lo.Min(a[2]) >= 0 && lo.Max(slices.Collect(maps.Values(load))) <= a[3][0]
}

// present returns those items of an argument that the last argument marks.
func (a args) present(arg int) []int {
	return lo.Filter(a[arg], func(_, i int) bool { return a[len(a)-1][i] == 1 })
}

func rectanglesApart(a args) bool {
	for i := range a[0] {
		for j := range i {
			along := func(axis int) bool {
				return apart([]int{a[axis][i], a[axis][j]}, []int{a[axis+2][i], a[axis+2][j]}, true)
			}
			if !along(0) && !along(1) {
				return false
			}
		}
	}
	return lo.Min(a[2]) >= 0 && lo.Min(a[3]) >= 0
}

func isPacking(a args) bool {
	loads := make([]int, len(a[3]))
	for i, bin := range a[0] {
		if bin -= a[2][0]; bin < 0 || bin >= len(loads) {
			return false
		}
		loads[bin] += a[1][i]
	}
	return slices.Equal(loads, a[3])
}

func isCircuit(a args) bool {
	at := 0
	for step := range a[1] {
		if at = a[1][at] - a[0][0]; at < 0 || at >= len(a[1]) || (at == 0) != (step == len(a[1])-1) {
			return false
		}
	}
	return true
}

// conditional adds a Boolean argument, which is equivalent to d or implies it.
func (d definition) conditional(suffix string) definition {
	return definition{d.name + suffix, d.signature + "b", func(a args) bool {
		set := a[len(a)-1][0] == 1
		return set == d.holds(a) || suffix == "_imp" && !set
	}}
}

var definitions = slices.Concat(otherDefinitions,
	lo.FlatMap(relationDefinitions, func(d definition, _ int) []definition {
		return []definition{d, d.conditional("_reif"), d.conditional("_imp")}
	}),
	lo.FlatMap(connectiveDefinitions, func(d definition, _ int) []definition {
		return []definition{d, d.conditional(""), d.conditional("_imp")}
	}))

// inGecode reports whether fzn-gecode has d under that name, with those arguments.
// It reads bool_clause_imp as bool_clause_reif.
func (d definition) inGecode() bool {
	lacking := []string{"fzn_", "ramify_", "int_pow", "_nonshifted", "bool_not_", "bool_clause_imp"}
	return !lo.SomeBy(lacking, func(part string) bool { return strings.Contains(d.name, part) }) &&
		(d.signature != "bb" || !slices.Contains([]string{"bool_and", "bool_or", "bool_xor"}, d.name))
}
