package bb

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/logic"
)

var (
	// ErrCostType reports a bound of another type than the search's costs.
	ErrCostType = errors.New("bb: wrong cost type")
	// ErrNaN reports a bound or a cost that is not a number.
	ErrNaN = errors.New("bb: NaN")
)

// Bound promises that no solution from here on costs less than bound (more,
// when maximising). It fails if the search has no use for such a solution.
// Its type must be that of the costs: write Bound(3.0) if they are float64.
//
// A stopped search can prove a bound only if every open branch has passed one,
// so put a Bound before the model's first choice too.
func Bound[C any](bound C) logic.Goal { return logic.Shift(promise[C]{cost: bound}) }

// GuidedBound is a [Bound] whose node a [Beam] ranks by guide, and not by the bound.
// A guide is like a cost, in that less is better when minimising, but it promises
// nothing. About seven digits of it count.
func GuidedBound[C any](bound C, guide float64) logic.Goal {
	return logic.Shift(promise[C]{cost: bound, tag: guideTag(guide)})
}

// A promise is the effect of a Bound. As the label of a branch, it is the
// tightest one that the branch has made.
type promise[C any] struct {
	cost C
	// tag has, in a label, the nearest node in the picture. Its mark is a guide or, in
	// a label under Discrepancy, what that counts.
	tag calls.Tag
}

// An effect is anything that this package shifts, whatever its cost type.
type effect interface {
	costType() reflect.Type
}

func (promise[C]) costType() reflect.Type { return reflect.TypeFor[C]() }

func (promise[C]) Prunes() {}

func (promise[C]) Hint() string { return "bb.Bound needs a bb.Search or bb.Best around it" }

func wrongType[C any](e effect) logic.Goal {
	return logic.Error(costTypeError(e.costType(), reflect.TypeFor[C]()))
}

func costTypeError(given, costs reflect.Type) error {
	return fmt.Errorf("%w: the model gives a %v where costs are %v", ErrCostType, given, costs)
}
