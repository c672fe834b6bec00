package bb

import (
	"context"
	"errors"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/logic"
)

// A DominanceError reports a [Reached] or a [Dominance] by which a search would drop
// a branch for one that leads to nothing as good.
type DominanceError[S any, C Number] struct {
	Kept, Dropped Arrival[S, C]
	// SameBranch says that Dropped lies beneath Kept, whose Solution is then the best
	// of those that the branch does not prune by itself.
	SameBranch bool
}

// An Arrival is one of the two branches in a [DominanceError].
type Arrival[S any, C Number] struct {
	// Path is that of the nearest Bound above, as in a [BoundError].
	Path []int
	// State is the state or the value as fmt prints it. Key is the value's key under a
	// [Dominance], and otherwise empty.
	State, Key string
	// SoFar is the cost that was given to [Reached]. A Dominance has it in the value.
	SoFar C
	// Solution is the best beneath, and Cost its cost, if one was Found.
	Found    bool
	Solution S
	Cost     C
}

func (e *DominanceError[S, C]) Error() string {
	wrong := audit.WrongDominance{Kept: sideOf(e.Kept), Dropped: sideOf(e.Dropped), SameBranch: e.SameBranch}
	return "bb: " + wrong.Error()
}

func sideOf[S any, C Number](a Arrival[S, C]) audit.Side {
	return audit.Side{Path: a.Path, State: a.State, Key: a.Key, SoFar: a.SoFar, Found: a.Found, Solution: a.Solution, Cost: a.Cost}
}

func arrivalOf[S any, C Number](s audit.Side) Arrival[S, C] {
	return Arrival[S, C]{s.Path, s.State, s.Key, typed.As[C](s.SoFar), s.Found, typed.As[S](s.Solution), typed.As[C](s.Cost)}
}

// CheckMinimize is for a model's tests. It searches all of g, pruning nothing,
// and returns a [*BoundError] for the first solution that costs less than a
// [Bound] above it. If there is none, it returns a [*DominanceError] if one branch
// dominates another that has a better solution, whichever comes first; it compares
// the first million or so. A search sees only the faults that it happens to meet, so check small
// random instances. Package bbtest checks more, and large instances too. Of the Search
// it uses Solution, Cost and Limits. For a [Walk], g is Recursive(s.Solution, root).
//
// Integer costs are compared exactly. Floating-point ones may be off by rounding: by
// about 2e-13 of their size, or 2e-5 for a float32, and by more where terms cancel.
//
// If the Search would divide the goal, by its Order, Workers or Share, a cut that
// follows a Bound or a [Reached] outside any cut.Scope is [logic.ErrMisuse]: such
// a search may prune the cut unseen, and take solutions that it excludes.
func (s Search[S, C]) CheckMinimize(ctx context.Context, g logic.Goal) error {
	return check(ctx, s, g, backend.Minimize)
}

// CheckMaximize is CheckMinimize for a model whose bounds are upper ones.
func (s Search[S, C]) CheckMaximize(ctx context.Context, g logic.Goal) error {
	return check(ctx, s, g, backend.Maximize)
}

func check[S any, C Number](ctx context.Context, s Search[S, C], g logic.Goal, d backend.Direction) error {
	if err := validate(ctx, s, g); err != nil {
		return err
	}
	config := configOf(s, g, d)
	a := audit.New(audit.Model{Goal: g, Types: config.Model, Scale: config.Scale, Limits: s.Limits})
	if s.Order != DepthFirst || s.Workers > 1 || s.Share != nil {
		a.BareCut = sched.ErrBareCut
	}
	var bound *audit.WrongBound
	var dominance *audit.WrongDominance
	switch err := a.All(ctx); {
	case errors.As(err, &bound):
		return &BoundError[S, C]{typed.As[C](bound.Bound), typed.As[S](bound.Solution), typed.As[C](bound.Cost), d == backend.Maximize, bound.Path}
	case errors.As(err, &dominance):
		return &DominanceError[S, C]{arrivalOf[S, C](dominance.Kept), arrivalOf[S, C](dominance.Dropped), dominance.SameBranch}
	default:
		return explain(s, err)
	}
}
