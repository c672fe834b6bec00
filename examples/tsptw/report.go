package main

import (
	"fmt"
	"strings"

	"github.com/ramify/ramify/handlers/bb"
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

// newReport falls back on the root's bound, for a search stopped before the root.
func newReport(out outcome, bound int64, places int) report {
	r := report{Status: out.Status, Nodes: out.Nodes, Solution: append([]int{}, out.Solution.Stops...)}
	if out.Found() {
		r.Value = &text.Decimal{Units: out.Cost, Places: places}
	}
	if out.Bounded {
		bound = max(bound, out.Bound)
	}
	if out.Status != bb.Infeasible {
		r.Bound = &text.Decimal{Units: bound, Places: places}
	}
	return r
}

// String returns the report for a person, one fact a line.
func (r report) String() string {
	lines := []string{fmt.Sprint("status  ", r.Status)}
	if r.Value != nil {
		lines = append(lines, fmt.Sprint("value   ", r.Value), "tour    "+strings.Trim(fmt.Sprint(r.Solution), "[]"))
	}
	if r.Bound != nil {
		lines = append(lines, fmt.Sprint("bound   ", r.Bound))
	}
	return strings.Join(append(lines, fmt.Sprint("nodes   ", r.Nodes)), "\n")
}
