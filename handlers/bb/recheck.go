package bb

import (
	"context"
	"errors"
	"fmt"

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
func (s Search[S, C]) recheck(ctx context.Context, g logic.Goal, maximize bool, candidate S) (S, error) {
	if _, ok := any(candidate).(Recheckable[S]); !ok {
		return candidate, nil
	}
	longer, release := outlast(ctx, solutionGrace)
	defer release()
	g = logic.Intercept(cut.Scope(g), func(other effect) logic.Goal {
		if e, ok := other.(objectiveWanted[C]); ok {
			return e.tell(maximize, s.Cost, &candidate)
		}
		return logic.True()
	})
	for solution, err := range logic.Run(longer, s.Solution, g, append([]logic.Option{logic.MaxSteps(recheckSteps)}, s.Limits...)...) {
		if err != nil && errors.Is(err, longer.Err()) {
			err = ctx.Err()
		}
		return solution, err
	}
	return candidate, errNoSolution
}

// undecided reports whether a check was cut short. Its candidate is then left out.
func undecided(ctx context.Context, err error) bool {
	return err != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, logic.ErrStepLimit))
}

// CheckedWarmStart returns the WarmStart as a search of g takes it, with each [Recheckable]
// solution checked and priced again. Only a search by other means, such as a cluster's,
// needs to call it.
func (s Search[S, C]) CheckedWarmStart(ctx context.Context, g logic.Goal, maximize bool) ([]S, error) {
	var checked []S
	for i, candidate := range s.WarmStart {
		switch solution, err := s.recheck(ctx, g, maximize, candidate); {
		case err == nil:
			checked = append(checked, solution)
		case errors.Is(err, errNoSolution):
			return nil, fmt.Errorf("bb: WarmStart[%d]: %w; leave it out", i, err)
		case !undecided(ctx, err):
			return nil, err
		}
	}
	return checked, nil
}

// recheckNeighbor returns what recheck makes of a Neighborhood's solution, or nil.
func (s *solver[S, C]) recheckNeighbor(found *incumbent[S, C]) (*incumbent[S, C], error) {
	if found == nil {
		return nil, nil
	}
	switch solution, err := s.recheck(s.ctx, s.goal, s.maximize, found.solution); {
	case err == nil:
		found.solution, found.cost = solution, s.Cost(solution)
		return found, nil
	case errors.Is(err, errNoSolution):
		return nil, fmt.Errorf("a solution was found, but %w; post the whole model in the Neighborhood", err)
	case !undecided(s.ctx, err):
		return nil, err
	}
	return nil, nil
}
