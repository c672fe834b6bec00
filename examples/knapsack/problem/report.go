package problem

import (
	"cmp"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/text"
)

// Report describes the outcome of a search of in that was to keep so many solutions.
func (in Instance) Report(outcome Outcome, keep int) cli.Result[int] {
	return cli.NewRanking(outcome, keep, value, in.ValuePlaces, in.show)
}

// View shows a search of in as its report does.
func (in Instance) View() cli.View[model.Packing, int64] {
	return cli.NewView[int64](in.ValuePlaces, in.show)
}

func (in Instance) show(p model.Packing) ([]int, string) {
	weight := text.Decimal{Units: lo.SumBy(p.Items, func(i int) int64 { return in.Items[i].Weight }), Places: in.WeightPlaces}
	capacity, items := text.Decimal{Units: in.Capacity, Places: in.WeightPlaces}, cli.From(1, p.Items)
	return items, fmt.Sprintf("weight  %v of %v\nitems   %s", weight, capacity, cmp.Or(cli.List(items), "none"))
}
