package bb

import (
	"context"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
)

// isPlain reports whether s has a Cost, and no setting that needs the scheduler.
func (s *Search[S, C]) isPlain() bool {
	return s.Cost != nil && uint(s.Workers) <= 1 && uint(s.Keep) <= 1 && !s.Ties && s.Order == DepthFirst &&
		s.MaxQueue == 0 && s.MaxStates == 0 && s.MaxNodes == 0 && s.AbsoluteGap == 0 && s.RelativeGap == 0 && !s.StopAtFirst && s.Limits == nil &&
		s.Neighborhood == nil && s.NeighborhoodNodes == 0 && s.Seed == 0 && !s.Deterministic &&
		s.WarmStart == nil && s.KnownBound == nil && s.Checkpoint == Checkpoint{} && s.Share == nil &&
		s.OnInitialSolution == nil && s.OnSolution == nil && s.OnProgress == nil && s.ProgressEvery == 0 && !s.CountDepths && s.DOT == nil && s.MaxDOTNodes == 0
}

// solo searches a Walk for a plain Search, with one allocation.
func solo[S any, C Number](ctx context.Context, cost func(S) C, root func(*Walk[S, C]), d backend.Direction) (Outcome[S, C], error) {
	all := &struct {
		walk      Walk[S, C]
		recursion recursion[S, C]
		model     typed.Model[S, C]
	}{}
	scale := costs.ScaleOf[C](d)
	all.walk.cost, all.walk.run.Walk = cost, &all.walk
	all.recursion.root, all.recursion.problem.Model = root, &all.recursion
	all.model = typed.Model[S, C]{Direction: d, Cost: cost, Errors: boundErrors[S, C]{d == backend.Maximize}}
	var best sched.Incumbent
	out, err := all.recursion.problem.Solo(ctx, &all.walk.run, &all.model, scale, DefaultMaxStates, &best)
	if out.Status == sched.Feasible || out.Status == sched.Optimal {
		out.Best = &best
	}
	return outcomeOf[S, C](out, d), err
}
