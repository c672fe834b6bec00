package main

import (
	"fmt"

	"github.com/ramify/ramify/examples/clique/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
)

// A report is the outcome of a search, in the numbering of the file.
type report struct {
	Status   bb.Status `json:"status"`
	Value    int       `json:"value"`
	Bound    int       `json:"bound"`
	Nodes    int64     `json:"nodes"`
	Solution []int     `json:"solution"` // vertex numbers, from the lowest
}

func newReport(out outcome, firstVertex int) report {
	return report{Status: out.Status, Value: out.Cost, Bound: out.Bound, Nodes: out.Nodes, Solution: cli.From(firstVertex, out.Solution)}
}

func view(firstVertex int) cli.View[model.Clique, int] {
	return cli.View[model.Clique, int]{
		Solution: func(c model.Clique) string { return "clique  " + cli.List(cli.From(firstVertex, c)) },
	}
}

// String returns the report for a person, one fact a line.
func (r report) String() string {
	return fmt.Sprintf("status  %v\nvalue   %d\nclique  %s\nbound   %d\nnodes   %d",
		r.Status, r.Value, cli.List(r.Solution), r.Bound, r.Nodes)
}
