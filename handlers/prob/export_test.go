package prob

import (
	"context"
	"math"
)

// Eliminating returns a Diagram that leaves to elimination all that it can take,
// however small.
func Eliminating() *Diagram {
	d := new(Diagram)
	d.evaluation(context.Background())
	d.worlds.allowed = math.MinInt / 2
	return d
}
