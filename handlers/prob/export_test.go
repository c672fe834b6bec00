package prob

import (
	"context"
	"math"

	"github.com/ramify/ramify/logic"
)

// Eliminating returns a Diagram that leaves to elimination all that it can take,
// however small.
func Eliminating() *Diagram {
	d := new(Diagram)
	d.evaluation(context.Background())
	d.worlds.allowed = math.MinInt / 2
	return d
}

// MixWithin evaluates a mixed model with a lower limit than a query has.
func MixWithin(ctx context.Context, maxNodes int, g logic.Goal) error {
	done := func(*memo[score]) logic.Goal { return logic.True() }
	_, err := solve(ctx, unit.x, new(chart).mixture(&Diagram{MaxNodes: maxNodes}, &asked[bool]{unit.x, g}, true, done), settings{})
	return err
}
