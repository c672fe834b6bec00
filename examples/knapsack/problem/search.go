package problem

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/knapsack"
	"github.com/ramify/ramify/logic"
)

type (
	// A Search looks for the best packing.
	Search = bb.Search[model.Packing, int64]
	// An Outcome is what a Search returns.
	Outcome = bb.Outcome[model.Packing, int64]
)

// DominanceFlag declares -dominance.
func DominanceFlag(c *cli.Command) *bool {
	return c.Flags.Bool("dominance", true, "prune a node whose state was reached before with no less value")
}

// Search returns the search of in, and the goal for it to maximise.
func (in Instance) Search(dominance bool) (Search, logic.Goal) {
	packing := logic.Var[model.Packing]()
	search := Search{Solution: packing, Cost: value}
	items := lo.Map(in.Items, func(item knapsack.Item, _ int) model.Item { return model.Item(item) })
	return search, model.Pack(items, in.Capacity, dominance, packing)
}

func value(p model.Packing) int64 { return p.Value }

// ID tells in from any other instance. Dominance is no part of it, as that
// changes no path.
func (in Instance) ID() string {
	return cli.ID("knapsack", in.Items, in.Capacity, in.ValuePlaces, in.WeightPlaces)
}
