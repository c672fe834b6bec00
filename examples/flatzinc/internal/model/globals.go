package model

import (
	"errors"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

// globals are the predicates that mznlib declares.
var globals = map[string]predicate{
	"fzn_all_different_int":  {signature: "X", build: allDifferent},
	"fzn_count_eq":           {signature: "Xxx", build: func(c call) fd.Constraint { return fd.Count(c.xs(0), c.x(1), c.x(2)) }},
	"fzn_cumulative":         {"XXXx", cumulative, sameLengths},
	"fzn_disjunctive_strict": {"XX", noOverlap, sameLengths},
	// A task of no length may fall inside another, as in a cumulative.
	"fzn_disjunctive": {"XX", func(c call) fd.Constraint { return fd.Cumulative(fd.Const(1), c.tasks()...) }, sameLengths},
	"ramify_circuit":  {signature: "cX", build: circuit},
	"ramify_table":    {"XC", table, wholeRows},
	"ramify_regular":  {"XccCcs", regular, wholeAutomaton},

	"ramify_bin_packing":            {"XCcX", binPacking, sizeForEachItem},
	"ramify_diffn":                  {"XXXX", diffn, sameLengths},
	"ramify_cumulative_opt":         {"XXXxB", cumulative, sameLengths},
	"ramify_disjunctive_strict_opt": {"XXB", noOverlap, sameLengths},
}

func allDifferent(c call) fd.Constraint {
	switch {
	case c.wantsDomain():
		return fd.DistinctDomain(c.xs(0)...)
	case c.Annotated("bounds", "bounds_propagation"):
		return fd.DistinctBounds(c.xs(0)...)
	}
	return fd.Distinct(c.xs(0)...)
}

// tasks have the first two arguments as starts and lengths, and each use 1. If they are
// optional, the last argument says which are present.
func (c call) tasks() []fd.Task {
	lengths, present := c.xs(1), make([]fd.Var, len(c.Args[0].Items))
	if strings.HasSuffix(c.Name, "_opt") {
		present = c.xs(len(c.Args) - 1)
	}
	return lo.Map(c.xs(0), func(start fd.Var, i int) fd.Task {
		return fd.Task{Start: start, Length: lengths[i], Use: fd.Const(1), Present: present[i]}
	})
}

func noOverlap(c call) fd.Constraint { return fd.NoOverlap(c.tasks()...) }

func cumulative(c call) fd.Constraint {
	tasks := c.tasks()
	for i, use := range c.xs(2) {
		tasks[i].Use = use
	}
	return fd.Cumulative(c.x(3), tasks...)
}

// fromZero returns views of indexes that count from first.
func fromZero(indexes []fd.Var, first int) []fd.Var {
	return lo.Map(indexes, func(index fd.Var, _ int) fd.Var { return index.Plus(-first) })
}

// circuit has the number of the first node, and each one's successor.
func circuit(c call) fd.Constraint { return fd.Circuit(fromZero(c.xs(1), c.Args[0].Value)...) }

// binPacking has each item's bin and size, the number of the first bin, and each bin's load.
func binPacking(c call) fd.Constraint {
	return fd.BinPacking(c.xs(3), fromZero(c.xs(0), c.Args[2].Value), c.Args[1].Values())
}

func sizeForEachItem(args []flatzinc.Expr) error {
	if lo.Min(args[1].Values()) < 0 {
		return errors.New("a size is negative")
	}
	return sameLengths(args[:2])
}

func diffn(c call) fd.Constraint {
	ys, widths, heights := c.xs(1), c.xs(2), c.xs(3)
	return fd.NoOverlap2D(lo.Map(c.xs(0), func(x fd.Var, i int) fd.Rectangle {
		return fd.Rectangle{X: x, Y: ys[i], Width: widths[i], Height: heights[i]}
	})...)
}

// table has its rows one after another.
func table(c call) fd.Constraint {
	return fd.Table(c.xs(0), lo.Chunk(c.Args[1].Values(), len(c.Args[0].Items)))
}

func wholeRows(args []flatzinc.Expr) error {
	if width := len(args[0].Items); width == 0 || len(args[1].Items)%width != 0 {
		return errors.New("it needs a variable, and in each row a value for each variable")
	}
	return nil
}

// regular has the arguments of MiniZinc's, with the transitions row by row. It is a
// chain of tables over a state, a symbol and the next state, and so narrows domains fully.
func regular(c call) fd.Constraint {
	states, symbols := c.Args[1].Value, c.Args[2].Value
	rows := lo.FilterMap(c.Args[3].Values(), func(next, i int) ([]int, bool) {
		return []int{i/symbols + 1, i%symbols + 1, next}, next != 0
	})
	state := fd.Const(c.Args[4].Value)
	for _, symbol := range c.xs(0) {
		next := fd.Int(1, states)
		c.post(fd.Table([]fd.Var{state, symbol, next}, rows))
		state = next
	}
	return member(state, c.Args[5])
}

func wholeAutomaton(args []flatzinc.Expr) error {
	states, symbols, moves, start := args[1].Value, args[2].Value, args[3].Items, args[4].Value
	if symbols < 1 || len(moves)%symbols != 0 || len(moves)/symbols != states || start < 1 || start > states ||
		lo.SomeBy(moves, func(e flatzinc.Expr) bool { return e.Value < 0 || e.Value > states }) {
		return errors.New("it needs a state to start in, and a state or 0 for each state and symbol")
	}
	return nil
}
