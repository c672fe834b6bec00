package main

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/jobshop/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/cli"
)

// A report is the outcome of a search.
type report struct {
	Status   bb.Status `json:"status"`
	Value    *int      `json:"value"` // nil if no schedule was found
	Bound    int       `json:"bound"`
	Nodes    int64     `json:"nodes"`
	Solution [][]int   `json:"solution"` // by job, when each of its operations starts
}

func newReport(out outcome, problem *model.Problem) report {
	r := report{Status: out.Status, Bound: out.Bound, Nodes: out.Nodes, Solution: [][]int{}}
	if out.Found() {
		r.Value, r.Solution = &out.Cost, problem.Starts(out.Solution)
	}
	return r
}

func view(problem *model.Problem) cli.View[fd.Solution, int] {
	return cli.View[fd.Solution, int]{Solution: func(s fd.Solution) string {
		return "when each operation starts\n" + strings.Join(schedule(problem.Starts(s)), "\n")
	}}
}

func schedule(jobs [][]int) []string {
	return lo.Map(jobs, func(starts []int, j int) string { return fmt.Sprintf("job %-3d %s", j+1, cli.List(starts)) })
}

// String returns the report for a person, one fact a line.
func (r report) String() string {
	lines := []string{fmt.Sprint("status  ", r.Status)}
	if r.Value != nil {
		lines = append(lines, fmt.Sprint("value   ", *r.Value))
	}
	lines = append(lines, schedule(r.Solution)...)
	return strings.Join(append(lines, fmt.Sprint("bound   ", r.Bound), fmt.Sprint("nodes   ", r.Nodes)), "\n")
}
