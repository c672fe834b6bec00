package bb

import (
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/logic"
)

// Number is any type that a [Search] can use for costs.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 |
		~float32 | ~float64
}

var (
	// ErrCostType reports a bound of another type than the search's costs.
	ErrCostType = effect.ErrCostType
	// ErrNaN reports a bound or a cost that is not a number.
	ErrNaN = effect.ErrNaN
)

// Bound promises that no solution from here on costs less than bound (more,
// when maximising). It fails if the search has no use for such a solution.
// Its type must be that of the costs: write Bound(3.0) if they are float64.
//
// A stopped search can prove a bound only if every open branch has passed one,
// so put a Bound before the model's first choice too.
func Bound[C any](bound C) logic.Goal { return logic.Shift(effect.Promise[C]{Cost: bound}) }

// GuidedBound is a [Bound] whose node a [Beam] ranks by guide, and not by the bound.
// A guide is like a cost, in that less is better when minimising, but it promises
// nothing. About seven digits of it count.
func GuidedBound[C any](bound C, guide float64) logic.Goal {
	return logic.Shift(effect.Promise[C]{Cost: bound, Tag: effect.GuideTag(guide)})
}

// A BoundError reports a [Bound] that a solution beneath it beats. It ends a [Search], whose
// Outcome then keeps the best solution and claims no proof. It also ends [Best], and is what
// [Search.CheckMinimize] looks for. Floating-point costs may be off by rounding.
type BoundError[S, C any] struct {
	Bound    C
	Solution S
	Cost     C
	// Maximize is the direction of a Search.
	Maximize bool
	// Path is set by the checks alone. It leads from the root to the wrong Bound. For each
	// Bound on the way, the wrong one last, it counts the earlier ones directly under the same
	// parent. In a [Tree] that is the node's index among its siblings. In a
	// [Walk], each call of Branch or of Bound is a Bound.
	Path []int
}

func (e *BoundError[S, C]) Error() string {
	if e.Path != nil {
		return "bb: " + (&audit.WrongBound{Bound: e.Bound, Solution: e.Solution, Cost: e.Cost, Path: e.Path}).Error()
	}
	return fmt.Sprintf("bb: a solution of cost %v beats the bound %v above it, so nothing is proven. "+
		"Either the direction is wrong (this search %s), or that bound is too tight, which package bbtest can locate. "+
		"A heuristic is no bound: give it as a guide, and set a gap to end sooner",
		e.Cost, e.Bound, lo.Ternary(e.Maximize, "maximises, and takes each bound as an upper one", "minimises, and takes each bound as a lower one"))
}

// boundErrors makes those of a search in one direction.
type boundErrors[S, C any] struct{ maximize bool }

func (e boundErrors[S, C]) New(solution S, cost, bound C) error {
	return &BoundError[S, C]{Bound: bound, Solution: solution, Cost: cost, Maximize: e.maximize}
}

func (boundErrors[S, C]) Is(err error) bool { return errors.As(err, new(*BoundError[S, C])) }
