package prob

import (
	"context"
	"math"

	"github.com/ramify/ramify/handlers/prob/internal/chart"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/logic"
)

// Eliminating returns a Diagram that leaves to elimination all that it can take,
// however small.
func Eliminating() *Diagram {
	d := new(Diagram)
	d.open().Allow(math.MinInt / 2)
	return d
}

// MixWithin sums a mixed model on a chart, with a lower limit than a query has.
func MixWithin(ctx context.Context, maxNodes int, g logic.Goal) error {
	c := &chart.Chart{Diagram: (&Diagram{MaxNodes: maxNodes}).open()}
	_, err := plan{methods: []method.Method{c.Sum}}.result(ctx, settings{}.query(g))
	return err
}
