package problem

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/text"
)

// A Report is the outcome of a search, in the units and numbering of the file.
type Report struct {
	Status   bb.Status     `json:"status"`
	Value    *text.Decimal `json:"value"` // nil if no packing was found
	Bound    *text.Decimal `json:"bound"` // nil if none was proven
	Nodes    int64         `json:"nodes"`
	Solution []int         `json:"solution"` // item numbers from 1, ascending

	weight, capacity text.Decimal
}

// Report describes the outcome of a search of in.
func (in Instance) Report(outcome bb.Outcome[model.Packing, int64]) Report {
	packed := outcome.Solution.Items
	weight := lo.SumBy(packed, func(i int) int64 { return in.Items[i].Weight })
	report := Report{
		Status:   outcome.Status,
		Nodes:    outcome.Nodes,
		Solution: cli.From(1, packed),
		weight:   text.Decimal{Units: weight, Places: in.WeightPlaces},
		capacity: text.Decimal{Units: in.Capacity, Places: in.WeightPlaces},
	}
	if outcome.Found() {
		report.Value = &text.Decimal{Units: outcome.Cost, Places: in.ValuePlaces}
	}
	if outcome.Bounded {
		report.Bound = &text.Decimal{Units: outcome.Bound, Places: in.ValuePlaces}
	}
	return report
}

// View shows a search of in as its report does.
func (in Instance) View() cli.View[model.Packing, int64] {
	return cli.View[model.Packing, int64]{
		Cost:     cli.Decimals(in.ValuePlaces),
		Solution: func(p model.Packing) string { return in.Report(Outcome{Solution: p}).packing() },
	}
}

func (r Report) packing() string {
	return fmt.Sprintf("weight  %v of %v\nitems   %s", r.weight, r.capacity, cmp.Or(cli.List(r.Solution), "none"))
}

// String returns the report for a person, one fact a line.
func (r Report) String() string {
	lines := []string{fmt.Sprint("status  ", r.Status)}
	if r.Value != nil {
		lines = append(lines, fmt.Sprint("value   ", r.Value), r.packing())
	}
	if r.Bound != nil {
		lines = append(lines, fmt.Sprint("bound   ", r.Bound))
	}
	return strings.Join(append(lines, fmt.Sprint("nodes   ", r.Nodes)), "\n")
}
