package main

import (
	"fmt"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
)

// A report is the outcome of a search, in the numbering of the file.
type report struct {
	Status   bb.Status `json:"status"`
	Value    int64     `json:"value"`
	Bound    int64     `json:"bound"`
	Nodes    int64     `json:"nodes"`
	Solution []int     `json:"solution"` // city numbers in tour order, from the lowest
}

func newReport(out outcome, firstCity int) report {
	return report{Status: out.Status, Value: out.Cost, Bound: out.Bound, Nodes: out.Nodes, Solution: cli.From(firstCity, out.Solution.Cities)}
}

func view(firstCity int) cli.View[model.Tour, int64] {
	return cli.View[model.Tour, int64]{
		Solution: func(t model.Tour) string { return "tour  " + cli.List(cli.From(firstCity, t.Cities)) },
	}
}

// String returns the report for a person, one fact a line.
func (r report) String() string {
	return fmt.Sprintf("status  %v\nvalue   %d\ntour    %s\nbound   %d\nnodes   %d",
		r.Status, r.Value, cli.List(r.Solution), r.Bound, r.Nodes)
}
