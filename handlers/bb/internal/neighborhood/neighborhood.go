// Package neighborhood is large neighbourhood search: small searches near the best solution.
package neighborhood

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/bb/internal/order"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// A Search is the sched.Heuristic. Each worker spends a share of its nodes on it, in turns with its
// own task. A try is the search of one neighbourhood.
type Search struct {
	// Near returns the goal whose answers are near a solution.
	Near func(best any, random *rand.Rand) logic.Goal
	// Recheck returns the model's own solution for one that Near has given. Its error is
	// ErrUndecided if it could not tell.
	Recheck func(solution any) (any, error)
	// Strategy returns the order of the try with that number.
	Strategy func(try uint64) sched.Strategy
	Nodes    int64 // for each try
	Seed     uint64
	Tries    uint64

	// effort counts the nodes of all tries, and paid is its value after the last try that improved
	// the incumbent.
	effort, paid int64
	debts        map[*sched.Worker]*debt
}

// A debt is the number of nodes that a worker is due to spend on tries. claimed is the worker's
// Claimed when that number was last updated.
type debt struct {
	nodes   float64
	claimed int64
}

const (
	leastShare, mostShare = 0.1, 0.9
	// leastEffort is the fewest nodes that a try is charged, since building its goal takes time
	// too.
	leastEffort = 16
)

// share returns the fraction of nodes that tries get. It stays at mostShare until the effort is
// about twice what it was at the last improvement, and then falls towards leastShare.
func (n *Search) share() float64 {
	return max(leastShare, mostShare*min(1, float64(2*n.paid+20*n.Nodes)/float64(n.effort+1)))
}

// TakeTurn makes a try, if the worker owes one.
func (n *Search) TakeTurn(w *sched.Worker) bool {
	if n.debts == nil {
		n.debts = map[*sched.Worker]*debt{}
	}
	d := cmp.Or(n.debts[w], new(debt))
	n.debts[w] = d
	found := w.Scheduler.Incumbent != nil
	if share := n.share(); found {
		d.nodes += float64(w.Claimed-d.claimed) * share / (1 - share)
	}
	turn := found && d.nodes > 0
	if turn {
		d.nodes -= float64(n.try(w))
	}
	d.claimed = w.Claimed
	return turn
}

// try searches one neighbourhood, without the lock, and returns its effort.
func (n *Search) try(w *sched.Worker) int64 {
	s := w.Scheduler
	n.Tries++
	centre, seed, budget, strategy := s.Incumbent, n.Tries*0x9E3779B97F4A7C15^n.Seed, min(s.Credit, n.Nodes), n.Strategy(n.Tries)
	s.Credit, w.Claimed = s.Credit-budget, w.Claimed+budget
	var inner *sched.Scheduler
	var found *sched.Incumbent
	var err error
	s.Unlocked(func() {
		inner = n.inner(s, centre.Solution, seed)
		inner.Offer(centre)
		inner.Strategy, inner.MaxNodes, inner.Credit = strategy, budget, budget
		inner.Sequential = strategy == order.DepthFirst{}
		if inner.Run(); inner.Incumbent != centre && inner.Incumbent != nil {
			found, err = n.recheck(s, inner.Incumbent)
		}
	})
	unused, effort := budget-inner.Nodes(), max(inner.Nodes(), leastEffort)
	s.Credit, w.Claimed, n.effort = s.Credit+unused, w.Claimed-unused, n.effort+effort
	if found != nil && s.Wants(found.Cost) {
		if n.paid = n.effort; s.Resumable {
			found.Near, found.Seed = centre, seed
		}
		s.Improve(found, sched.Label{})
	}
	if err = cmp.Or(inner.Err(), err); err != nil {
		s.Fail(fmt.Errorf("bb: in a neighbourhood: %w", err))
	}
	s.Fail(s.Ctx.Err())
	s.Wake()
	return effort
}

// inner returns the search of a neighbourhood. It has states of its own, and proves nothing.
func (n *Search) inner(s *sched.Scheduler, centre any, seed uint64) *sched.Scheduler {
	const mostQueued = 1 << 18
	g := n.Near(centre, rand.New(rand.NewPCG(seed, 0)))
	if g == nil {
		g = logic.Error(fmt.Errorf("%w: a bb.Search's Neighborhood returned a nil Goal", logic.ErrMisuse))
	}
	return sched.New(s.Ctx, sched.Config{
		Goal: g, Model: s.Model, Scale: s.Scale, Workers: 1, MaxQueue: memory.Cap{Limit: mostQueued}, MaxStates: s.MaxStates,
		StopAtFirst: s.StopAtFirst, Limits: s.Limits, Paths: s.Resumable, ProvesNothing: true,
	})
}

func (n *Search) recheck(s *sched.Scheduler, found *sched.Incumbent) (_ *sched.Incumbent, err error) {
	if found.Solution, err = n.Recheck(found.Solution); errors.Is(err, ErrUndecided) {
		return nil, nil
	}
	if err == nil {
		found.Cost, err = s.Model.Price(found.Solution)
	}
	return lo.Ternary(err == nil, found, nil), err
}

// ErrUndecided says that a check was cut short. Its solution is then left out.
var ErrUndecided = errors.New("the check of a solution was cut short")

// Moves returns the chain of neighbourhood moves that led to best, and the solution that it starts
// from. The chain starts at the latest solution that can be stored as JSON, if there is one.
func Moves(s *sched.Scheduler, best *sched.Incumbent) (origin *sched.Incumbent, moves []checkpoint.Move) {
	for ; best.Near != nil; best = best.Near {
		if s.Model.ToJSON(best.Solution) != nil {
			best = &sched.Incumbent{Solution: best.Solution, Cost: best.Cost, Warm: true}
			break
		}
		moves = append(moves, checkpoint.Move{Seed: best.Seed, Path: best.At.Stored().Path(), Cost: s.Format(best.Cost)})
	}
	slices.Reverse(moves)
	return best, moves
}

// Replay returns the solution that moves lead to. n may be nil if there are none.
func (n *Search) Replay(s *sched.Scheduler, best *sched.Incumbent, moves []checkpoint.Move) (*sched.Incumbent, error) {
	for _, move := range moves {
		if n == nil {
			return nil, errors.New("its best solution is one that JSON cannot hold, from a Neighborhood, which must be given again")
		}
		inner := n.inner(s, best.Solution, move.Seed)
		at := s.Model.Branch(inner.Goal, move.Path)
		solution, errReplay := inner.SolutionAt(at)
		cost, errCost := s.Parse(move.Cost)
		if err := cmp.Or(errReplay, errCost); err != nil {
			return nil, err
		}
		solution, err := n.Recheck(solution)
		if err != nil {
			return nil, err
		}
		if now, _ := s.Model.Price(solution); now != cost {
			return nil, fmt.Errorf("its Neighborhood gave a solution of cost %v, and now gives %v", s.Number(cost), s.Number(now))
		}
		best = &sched.Incumbent{Solution: solution, Cost: cost, At: sched.Place{Branch: at}, Near: best, Seed: move.Seed}
	}
	return best, nil
}
