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

// newReport falls back on the root's bound, for a search stopped before the root.
func newReport(out outcome, rootBound, firstVertex int) report {
	r := report{
		Status:   out.Status,
		Value:    out.Cost,
		Bound:    rootBound,
		Nodes:    out.Nodes,
		Solution: cli.From(firstVertex, out.Solution),
	}
	if out.Bounded {
		r.Bound = min(r.Bound, out.Bound)
	}
	if r.Bound == r.Value {
		r.Status = bb.Optimal
	}
	return r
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
