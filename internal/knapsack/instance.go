// Package knapsack reads knapsack instances and reports their solutions, for
// the programs that solve them.
package knapsack

import (
	"io"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/internal/textfile"
)

// An Instance is a knapsack problem in whole numbers. Decimals are scaled up,
// so that no sum or comparison is rounded.
type Instance struct {
	Items    []model.Item // in file order
	Capacity int64

	// Values are in units of 10^-ValuePlaces; weights and the capacity are in
	// units of 10^-WeightPlaces.
	ValuePlaces, WeightPlaces int
}

// Load reads the file at path, or returns the built-in instance if path is "".
func Load(path string) (Instance, error) { return LoadNth(path, 0) }

// LoadNth is [Load] for the nth instance, from 1, of a file that holds several,
// as Pisinger's do. With 0 the file must hold one.
func LoadNth(path string, nth int) (Instance, error) {
	if path == "" {
		return Correlated(50, 3), nil
	}
	return textfile.Load(path, func(name string, r io.Reader) (Instance, error) { return readNth(name, r, nth) })
}

// Correlated returns n items that are each worth their weight plus 100, with
// room for half their weight. Such items are hard to tell apart, so the bound
// prunes late. The same seed always gives the same instance.
func Correlated(n int, seed uint64) Instance {
	random := rand.NewPCG(seed, 0)
	items := lo.Times(n, func(int) model.Item {
		weight := int64(random.Uint64()%1000) + 1
		return model.Item{Value: weight + 100, Weight: weight}
	})
	total := lo.SumBy(items, func(item model.Item) int64 { return item.Weight })
	return Instance{Items: items, Capacity: total / 2}
}
