package model

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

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

// Search returns the best settings for [Problem.Schedules]. They include a bound and,
// unless ctx ends first, a schedule to start from.
func (p *Problem) Search(ctx context.Context) (bb.Search[fd.Solution, int], error) {
	s := bb.Search[fd.Solution, int]{Solution: logic.Var[fd.Solution](), Cost: fd.Solution.Cost, StopAtFirst: true}
	first, err := s.Minimize(ctx, logic.Conj(p.constraints, p.dispatch(), p.order(s.Solution, false)))
	if first.Found() {
		s.WarmStart = []fd.Solution{first.Solution}
	}
	s.StopAtFirst, s.Order, s.NeighborhoodNodes = false, bb.Restarts, neighborhoodNodes
	s.KnownBound = lo.ToPtr(p.mostWork())
	if len(p.pairs) > provablePairs {
		s.Neighborhood = func(best fd.Solution, random *rand.Rand) logic.Goal { return p.Near(best, random, s.Solution) }
	}
	return s, err
}

// mostWork is the total duration of the busiest job or machine. No schedule is shorter.
func (p *Problem) mostWork() int {
	jobs := lo.PartitionBy(p.tasks, func(t *task) int { return t.job })
	return lo.Max(lo.Map(append(jobs, p.machines()...), func(tasks []*task, _ int) int {
		return lo.SumBy(tasks, func(t *task) int { return t.Duration })
	}))
}

// dispatch is a quick schedule: it starts whichever task can start first, and of those
// the one whose job has the most work left.
func (p *Problem) dispatch() logic.Goal {
	jobs := lo.PartitionBy(p.tasks, func(t *task) int { return t.job })
	starts, ready, work, free := make([]int, len(p.tasks)), make([]int, p.jobs), make([]int, p.jobs), map[int]int{}
	for _, t := range p.tasks {
		work[t.job] += t.Duration
	}
	earliest := func(t *task) int { return max(ready[t.job], free[t.Machine]) }
	for len(jobs) > 0 {
		job, i := lo.MinIndexBy(jobs, func(a, b []*task) bool {
			return cmp.Or(earliest(a[0])-earliest(b[0]), work[b[0].job]-work[a[0].job]) < 0
		})
		t := job[0]
		starts[t.index], work[t.job] = earliest(t), work[t.job]-t.Duration
		ready[t.job], free[t.Machine] = starts[t.index]+t.Duration, starts[t.index]+t.Duration
		if jobs[i] = job[1:]; len(job) == 1 {
			jobs = slices.Delete(jobs, i, i+1)
		}
	}
	return fd.Values(lo.Map(p.tasks, func(t *task, _ int) fd.Var { return t.start }), logic.Val(starts))
}
