package bb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/neighborhood"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// Recheckable marks a type of solution S that its model can check, as fd.Solution is. A
// [Search] does not trust one from its WarmStart or its Neighborhood. It runs the model with
// that as the Candidate of the [Objective], and takes the first answer in its place. If
// there is none, the search ends with [logic.ErrMisuse].
type Recheckable[S any] interface {
	// Recheck is never called. Its argument keeps a type that embeds S from being marked.
	Recheck(S)
}

// recheckSteps caps a check, in which no bound prunes.
const recheckSteps = 1 << 24

var errNoSolution = misused("it is no solution of the model being searched: it breaks a constraint, or is of other variables")

// recheck returns the solution of g that candidate stands for.
func recheck[S any, C Number](ctx context.Context, s Search[S, C], g logic.Goal, d backend.Direction, candidate S) (S, error) {
	if _, ok := any(candidate).(Recheckable[S]); !ok {
		return candidate, nil
	}
	longer, release := sched.Outlast(ctx, sched.SolutionGrace)
	defer release()
	g = logic.Intercept(cut.Scope(g), func(other effect.Effect) logic.Goal {
		if e, ok := other.(effect.ObjectiveWanted[C]); ok {
			return e.Tell(effect.Objective{Maximize: d == backend.Maximize, Cost: s.Cost, Candidate: &candidate})
		}
		return logic.True()
	})
	for solution, err := range logic.Run(longer, s.Solution, g, append([]logic.Option{logic.MaxSteps(recheckSteps)}, s.Limits...)...) {
		if err != nil && (errors.Is(err, longer.Err()) || errors.Is(err, logic.ErrStepLimit)) {
			err = fmt.Errorf("%w: %w", neighborhood.ErrUndecided, cmp.Or(ctx.Err(), err))
		}
		return solution, err
	}
	return candidate, errNoSolution
}

// checkedWarmStart returns the WarmStart with each [Recheckable] solution checked and priced again.
func checkedWarmStart[S any, C Number](ctx context.Context, s Search[S, C], g logic.Goal, d backend.Direction) (checked []S, _ error) {
	for i, candidate := range s.WarmStart {
		switch solution, err := recheck(ctx, s, g, d, candidate); {
		case err == nil:
			checked = append(checked, solution)
		case errors.Is(err, errNoSolution):
			return nil, fmt.Errorf("bb: WarmStart[%d]: %w; leave it out", i, err)
		case !errors.Is(err, neighborhood.ErrUndecided):
			return nil, err
		}
	}
	return checked, nil
}

// neighborhoodOf returns the search of the Neighborhood. Inlined, it would move every Search to the heap.
//
//go:noinline
func neighborhoodOf[S any, C Number](ctx context.Context, s Search[S, C], g logic.Goal, d backend.Direction) *neighborhood.Search {
	return &neighborhood.Search{
		Nodes: cmp.Or(s.NeighborhoodNodes, DefaultNeighborhoodNodes),
		Near:  func(best any, random *rand.Rand) logic.Goal { return s.Neighborhood(typed.As[S](best), random) },
		Recheck: func(found any) (any, error) {
			solution, err := recheck(ctx, s, g, d, typed.As[S](found))
			if errors.Is(err, errNoSolution) {
				err = fmt.Errorf("a solution was found, but %w; post the whole model in the Neighborhood", err)
			}
			return solution, err
		},
	}
}
