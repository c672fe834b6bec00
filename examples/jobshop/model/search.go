package model

import (
	"context"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

const (
	// provablePairs is about 15 jobs on 15 machines. Up to there a proof is within reach,
	// and neighbourhoods would put it off.
	provablePairs     = 1600
	neighborhoodNodes = 500
)

// Search returns the best settings for [Problem.Schedules]. Unless ctx ends first, they
// include a schedule to start from.
func (p *Problem) Search(ctx context.Context) (bb.Search[fd.Solution, int], error) {
	s := bb.Search[fd.Solution, int]{Solution: logic.Var[fd.Solution](), Cost: fd.Solution.Cost, StopAtFirst: true}
	first, err := s.Minimize(ctx, p.dispatch(s.Solution))
	if first.Found() {
		s.WarmStart = []fd.Solution{first.Solution}
	}
	s.StopAtFirst, s.Order, s.NeighborhoodNodes = false, bb.Restarts, neighborhoodNodes
	if len(p.pairs) > provablePairs {
		s.Neighborhood = func(best fd.Solution, random *rand.Rand) logic.Goal { return p.Near(best, random, s.Solution) }
	}
	return s, err
}

// dispatch starts whichever task can start first, and of those the one with the most
// work after it. That takes a node for each task, where ordering takes one for each pair.
func (p *Problem) dispatch(solution logic.Term[fd.Solution]) logic.Goal {
	starts := lo.Map(p.tasks, func(t *task, _ int) fd.Var { return t.start })
	return logic.Conj(p.constraints, fd.Minimize(p.makespan, solution, fd.Branching{
		Vars: starts,
		Score: func(d *fd.Domains, i int) float64 {
			return float64(d.Min(starts[i])) + float64(d.Max(starts[i]))/float64(d.Max(p.makespan)+1)
		},
	}))
}
