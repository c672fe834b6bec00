// Package problem is what the knapsack command shares with its twin in the
// cluster module: an instance, its search and its report. It is not internal
// only because that module could not then import it. Like the rest of the
// examples, it may change in any release.
package problem

import (
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/knapsack"
)

// An Instance is the knapsack problem that a command is to solve.
type Instance knapsack.Instance

// Load is [knapsack.Load], but returns the built-in instance if path is "".
func Load(path string, nth int) (Instance, error) {
	if path == "" {
		return Correlated(50, 3), nil
	}
	in, err := knapsack.Load(path, nth)
	return Instance(in), err
}

// Correlated returns n items that are each worth their weight plus 100, with
// room for half their weight. Such items are hard to tell apart, so the bound
// prunes late. The same seed always gives the same instance.
func Correlated(n int, seed uint64) Instance {
	random := rand.NewPCG(seed, 0)
	items := lo.Times(n, func(int) knapsack.Item {
		weight := int64(random.Uint64()%1000) + 1
		return knapsack.Item{Value: weight + 100, Weight: weight}
	})
	total := lo.SumBy(items, func(item knapsack.Item) int64 { return item.Weight })
	return Instance{Items: items, Capacity: total / 2}
}
