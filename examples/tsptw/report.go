package main

import (
	"fmt"
	"strings"

	"github.com/ramify/ramify/examples/tsptw/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/text"
)

// A report is the outcome of a search, in the units of the file.
type report struct {
	Status   bb.Status     `json:"status"`
	Value    *text.Decimal `json:"value"` // nil if no tour was found
	Bound    *text.Decimal `json:"bound"` // nil if there is no tour
	Nodes    int64         `json:"nodes"`
	Solution []int         `json:"solution"` // stop numbers in tour order, from the depot, 0
}

func newReport(out outcome, places int) report {
	r := report{Status: out.Status, Nodes: out.Nodes, Solution: append([]int{}, out.Solution.Stops...)}
	if out.Found() {
		r.Value = &text.Decimal{Units: out.Cost, Places: places}
	}
	if out.Bounded {
		r.Bound = &text.Decimal{Units: out.Bound, Places: places}
	}
	return r
}

func view(places int) cli.View[model.Tour, int64] {
	return cli.View[model.Tour, int64]{
		Cost:     cli.Decimals(places),
		Solution: func(t model.Tour) string { return "tour  " + cli.List(t.Stops) },
	}
}

// String returns the report for a person, one fact a line.
func (r report) String() string {
	lines := []string{fmt.Sprint("status  ", r.Status)}
	if r.Value != nil {
		lines = append(lines, fmt.Sprint("value   ", r.Value), "tour    "+cli.List(r.Solution))
	}
	if r.Bound != nil {
		lines = append(lines, fmt.Sprint("bound   ", r.Bound))
	}
	return strings.Join(append(lines, fmt.Sprint("nodes   ", r.Nodes)), "\n")
}
