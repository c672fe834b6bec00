package cluster

import (
	"cmp"
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

// A pool has the best solutions that a process knows, in a job for several. Two paths
// may lead to the same solution, so one counts only when it has been replayed.
type pool[S any, C bb.Number] struct {
	backend.Keeper[S, C]
	job  Job[S, C]
	keep int
	// cutoff is as of the last sift. A solution that was taken since makes it stale.
	cutoff cutoff[C]
	stale  bool

	heard    []backend.Place[C] // since the last sift
	replayed map[string]bool    // by path
}

func (j Job[S, C]) newPool(ties bool) *pool[S, C] {
	j.Search.Ties = ties
	return &pool[S, C]{Keeper: j.Search.Model(j.Goal).Keeper(j.direction()), job: j, keep: max(j.Search.Keep, 1), replayed: map[string]bool{}}
}

// takeWarm gives each solution a place with no HasCost, which marks it as having no path.
func (p *pool[S, C]) takeWarm(solutions []S) {
	for _, solution := range solutions {
		p.take(solution, backend.Place[C]{Cost: p.job.Search.Cost(solution)})
	}
}

func (p *pool[S, C]) take(solution S, at backend.Place[C]) { p.stale = p.Take(solution, at) || p.stale }

func (p *pool[S, C]) hear(solutions ...backend.Place[C]) {
	for _, at := range solutions {
		if p.isNew(at) {
			p.heard = append(p.heard, at)
		}
	}
}

func (p *pool[S, C]) isNew(at backend.Place[C]) bool {
	return p.Wants(at.Cost) && !p.replayed[string(at.Path)]
}

// sift takes the solutions that it has heard of. It goes best first, and so replays few.
func (p *pool[S, C]) sift(ctx context.Context) error {
	model, d := p.job.Search.Model(p.job.Goal), p.job.direction()
	slices.SortStableFunc(p.heard, func(a, b backend.Place[C]) int {
		return cmp.Compare(backend.CostOf(a.Cost, d), backend.CostOf(b.Cost, d))
	})
	for ; len(p.heard) > 0; p.heard = p.heard[1:] {
		if at := p.heard[0]; p.isNew(at) {
			solution, err := model.SolutionAt(ctx, at)
			if err != nil {
				return err
			}
			p.replayed[string(at.Path)] = true
			p.take(solution, at)
		}
	}
	if !p.stale {
		return nil
	}
	if _, places := p.Kept(); len(places) >= p.keep {
		p.cutoff = lo.Map(places[:p.keep], func(at backend.Place[C], _ int) incumbent[C] {
			return incumbent[C]{At: backend.Place[C]{Path: at.Path, Cost: at.Cost, HasCost: true}, Warm: !at.HasCost}
		})
	}
	p.stale = false
	return nil
}

// places returns those of the solutions that have a path.
func (c cutoff[C]) places() []backend.Place[C] {
	return lo.FilterMap(c, func(i incumbent[C], _ int) (backend.Place[C], bool) { return i.At, !i.Warm })
}

func (j Job[S, C]) tighter(a, b cutoff[C]) cutoff[C] {
	return lo.Ternary(j.improves(b.last(), a.last()), b, a)
}

// poolCutoff returns the pool's cutoff, unless it would leave a record too little room.
func (s *session[S, C]) poolCutoff() cutoff[C] {
	return lo.Ternary(sizeOf(s.pool.cutoff) <= s.mostBytes()/4, s.pool.cutoff, nil)
}
