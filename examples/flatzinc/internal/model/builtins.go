package model

import (
	"github.com/ramify/ramify/handlers/fd"
)

// relations also have the forms NAME_reif and NAME_imp.
var relations = map[string]predicate{
	"int_eq": compare("xx", fd.Eq[fd.Var, fd.Var]),
	"int_ne": compare("xx", fd.Ne[fd.Var, fd.Var]),
	"int_le": compare("xx", fd.Le[fd.Var, fd.Var]),
	"int_lt": compare("xx", fd.Lt[fd.Var, fd.Var]),
	"int_ge": compare("xx", fd.Ge[fd.Var, fd.Var]),
	"int_gt": compare("xx", fd.Gt[fd.Var, fd.Var]),
	"set_in": {signature: "xs", build: func(c call) fd.Constraint { return member(c.x(0), c.Args[1]) }},

	"int_lin_eq":  {"CXc", linearEquation, sameLengths},
	"int_lin_ne":  linear("CXc", fd.Ne[fd.Linear, int]),
	"int_lin_le":  linear("CXc", fd.Le[fd.Linear, int]),
	"bool_lin_eq": {"CBx", func(c call) fd.Constraint { return fd.Eq(c.sum(), c.x(2)) }, sameLengths},
	"bool_lin_ne": {"CBx", func(c call) fd.Constraint { return fd.Ne(c.sum(), c.x(2)) }, sameLengths},
	"bool_lin_le": {"CBx", func(c call) fd.Constraint { return fd.Le(c.sum(), c.x(2)) }, sameLengths},

	"bool_eq":     compare("bb", fd.Eq[fd.Var, fd.Var]),
	"bool_ne":     compare("bb", fd.Ne[fd.Var, fd.Var]),
	"bool_not":    compare("bb", fd.Ne[fd.Var, fd.Var]),
	"bool_le":     {signature: "bb", build: func(c call) fd.Constraint { return fd.Clause(c.one(1), c.one(0)) }},
	"bool_lt":     {signature: "bb", build: func(c call) fd.Constraint { return fd.Not(fd.Clause(c.one(0), c.one(1))) }},
	"bool_clause": {signature: "BB", build: func(c call) fd.Constraint { return fd.Clause(c.xs(0), c.xs(1)) }},
}

// connectives are relations that one more argument reifies, with no suffix.
var connectives = map[string]predicate{
	"bool_and":       {signature: "bb", build: func(c call) fd.Constraint { return fd.Not(fd.Clause(nil, c.pair())) }},
	"bool_or":        {signature: "bb", build: func(c call) fd.Constraint { return fd.Clause(c.pair(), nil) }},
	"bool_xor":       compare("bb", fd.Ne[fd.Var, fd.Var]),
	"array_bool_and": {signature: "B", build: func(c call) fd.Constraint { return fd.Not(fd.Clause(nil, c.xs(0))) }},
	"array_bool_or":  {signature: "B", build: func(c call) fd.Constraint { return fd.Clause(c.xs(0), nil) }},
	"array_bool_xor": {signature: "B", build: odd},
}

// functions cannot be reified.
var functions = map[string]predicate{
	"bool2int":      compare("bx", fd.Eq[fd.Var, fd.Var]),
	"int_abs":       compare("xx", fd.Abs),
	"int_plus":      operator(func(x, y, z fd.Var) fd.Constraint { return fd.Eq(fd.Sum(x, y), z) }),
	"int_times":     operator(fd.Product),
	"int_div":       operator(fd.Quotient),
	"int_mod":       operator(fd.Remainder),
	"int_pow":       operator(power),
	"int_pow_fixed": operator(power),
	"int_min":       operator(func(x, y, z fd.Var) fd.Constraint { return fd.Min([]fd.Var{x, y}, z) }),
	"int_max":       operator(func(x, y, z fd.Var) fd.Constraint { return fd.Max([]fd.Var{x, y}, z) }),

	"array_int_minimum": {signature: "xX", build: func(c call) fd.Constraint { return fd.Min(c.xs(1), c.x(0)) }},
	"array_int_maximum": {signature: "xX", build: func(c call) fd.Constraint { return fd.Max(c.xs(1), c.x(0)) }},

	"array_int_element":                 {signature: "xXx", build: element},
	"array_var_int_element":             {signature: "xXx", build: element},
	"array_var_int_element_nonshifted":  {signature: "xXx", build: element},
	"array_bool_element":                {signature: "xBb", build: element},
	"array_var_bool_element":            {signature: "xBb", build: element},
	"array_var_bool_element_nonshifted": {signature: "xBb", build: element},
}

func compare(signature string, relation func(x, y fd.Var) fd.Constraint) predicate {
	return predicate{signature: signature, build: func(c call) fd.Constraint { return relation(c.x(0), c.x(1)) }}
}

func linear(signature string, relation func(fd.Linear, int) fd.Constraint) predicate {
	return predicate{signature, func(c call) fd.Constraint { return relation(c.sum(), c.Args[2].Value) }, sameLengths}
}

func operator(f func(x, y, z fd.Var) fd.Constraint) predicate {
	return predicate{signature: "xxx", build: func(c call) fd.Constraint { return f(c.x(0), c.x(1), c.x(2)) }}
}

func element(c call) fd.Constraint { return fd.Element(c.xs(1), c.x(0).Plus(-1), c.x(2)) }

// odd defines the parity apart, so that what it returns can be reified.
func odd(c call) fd.Constraint {
	xs := c.xs(0)
	half, parity := fd.Int(0, len(xs)/2), fd.Bool()
	c.post(fd.Eq(fd.Sum(xs...), fd.Add(half.Times(2), parity)))
	return fd.Eq(parity, 1)
}

// Limits on an equation that becomes a table, within which nothing overflows.
const (
	maxRows    = 1 << 14
	maxAllRows = 1 << 20 // of a model
	maxTabled  = 1 << 14 // of a coefficient or a value
)

// linearEquation narrows whole domains where the file asks for that and a small table
// can do it. MiniZinc so defines the index of an array with several dimensions.
func linearEquation(c call) fd.Constraint {
	times, xs, sum := c.Args[0].Values(), c.Args[1].Items, c.Args[2].Value
	onBounds := fd.Eq(c.sum(), sum)
	if c.Name != "int_lin_eq" || !c.wantsDomain() || len(xs) < 2 || len(xs) > 4 {
		return onBounds
	}
	small := func(v int) bool { return -maxTabled <= v && v <= maxTabled }
	least, sizes, widest, combinations := make([]int, len(xs)), make([]int, len(xs)), 0, 1.0
	for i, x := range xs {
		first, last := c.bounds(x)
		if first > last || times[i] == 0 || !small(times[i]) || !small(first) || !small(last) || !withinLimit(sum) {
			return onBounds
		}
		if least[i], sizes[i] = first, last-first+1; sizes[i] > sizes[widest] {
			widest = i
		}
		combinations *= float64(sizes[i])
	}
	if combinations /= float64(sizes[widest]); combinations > float64(min(maxRows, maxAllRows-c.rows)) {
		return onBounds
	}
	c.rows += int(combinations)
	var rows [][]int
	for n := range int(combinations) {
		row, rest := make([]int, len(xs)), sum
		for i := range xs {
			if i != widest {
				row[i], n = least[i]+n%sizes[i], n/sizes[i]
				rest -= times[i] * row[i]
			}
		}
		if row[widest] = rest / times[widest]; rest%times[widest] == 0 {
			rows = append(rows, row)
		}
	}
	return fd.Table(c.xs(1), rows)
}
