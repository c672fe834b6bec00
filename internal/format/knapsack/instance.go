// Package knapsack reads the files of 0/1 knapsack instances.
//
// docs/examples.md lists the formats. A plain file may write its size as "n=3 c=20", and
// may end with a known solution in zeros and ones. Pisinger's z and x are not used.
//
// A header may put the items' columns in any order, and add others. It names one column
// value, profit or the like, and one weight, wt or the like; cost or price is whichever of
// the two is left. A quantity other than 1 is refused.
package knapsack

import (
	"io"

	"github.com/ramify/ramify/internal/format/text"
)

// An Item is something to pack.
type Item struct{ Value, Weight int64 }

// An Instance is a knapsack problem in whole numbers. Decimals are scaled up,
// so that no sum or comparison is rounded.
type Instance struct {
	Items    []Item // in file order
	Capacity int64

	// Values are in units of 10^-ValuePlaces; weights and the capacity are in
	// units of 10^-WeightPlaces.
	ValuePlaces, WeightPlaces int
}

// Load reads the nth instance, from 1, of a file that holds several, as
// Pisinger's do. With 0 the file must hold one.
func Load(path string, nth int) (Instance, error) {
	return text.Load(path, func(name string, r io.Reader) (Instance, error) { return readNth(name, r, nth) })
}
