package problem

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/handlers/bb"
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
		Solution: lo.Map(packed, func(i, _ int) int { return i + 1 }),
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

// String returns the report for a person, one fact a line.
func (r Report) String() string {
	lines := []string{fmt.Sprint("status  ", r.Status)}
	if r.Value != nil {
		numbers := lo.Map(r.Solution, func(n, _ int) string { return strconv.Itoa(n) })
		lines = append(lines,
			fmt.Sprint("value   ", r.Value),
			fmt.Sprintf("weight  %v of %v", r.weight, r.capacity),
			"items   "+lo.CoalesceOrEmpty(strings.Join(numbers, " "), "none"))
	}
	if r.Bound != nil {
		lines = append(lines, fmt.Sprint("bound   ", r.Bound))
	}
	return strings.Join(append(lines, fmt.Sprint("nodes   ", r.Nodes)), "\n")
}
