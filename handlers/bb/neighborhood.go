package bb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic"
)

// DefaultNeighborhoodNodes is the budget of each try, if the [Search] sets none.
const DefaultNeighborhoodNodes = 1000

// neighbors is the state of the search near the best solution. Each worker turns
// to it between stints of its own task, for a share of its nodes.
type neighbors struct {
	tries uint64
	// effort is the nodes of all tries, and paid is what that was at the last one
	// that found something.
	effort, paid int64
}

const (
	leastShare, mostShare = 0.1, 0.9
	// leastEffort is what a try counts for at least, since it has a goal to build.
	leastEffort  = 16
	longestStint = 1024
)

// share is the most until the tries have gone without a find for as long as they
// had before it, and then falls.
func (n *neighbors) share(budget int64) float64 {
	return max(leastShare, mostShare*min(1, float64(2*n.paid+20*budget)/float64(n.effort+1)))
}

// stint returns the most nodes that the worker may claim at once.
func (w *worker[S, C]) stint() int64 {
	if s := w.solver; s.Neighborhood == nil && !s.repeatable() {
		return math.MaxInt64
	}
	return min(max(w.claimed, 2), longestStint)
}

// owesTry reports whether it is the turn of a try.
func (w *worker[S, C]) owesTry() bool {
	s := w.solver
	if s.Neighborhood == nil {
		return false
	}
	if s.incumbent != nil {
		share := s.neighbors.share(s.NeighborhoodNodes)
		w.owed += float64(w.claimed-w.reckoned) * share / (1 - share)
	}
	w.reckoned = w.claimed
	return w.owed > 0 && s.incumbent != nil
}

// try searches one neighbourhood, without the lock. It has states of its own, and
// proves nothing.
func (w *worker[S, C]) try() {
	s, n := w.solver, &w.solver.neighbors
	n.tries++
	centre, seed, budget := s.incumbent, n.tries*0x9E3779B97F4A7C15^s.Seed, min(s.credit, s.NeighborhoodNodes)
	s.credit, w.claimed, w.spent = s.credit-budget, w.claimed+budget, false
	// What suits the model suits a part of it, unless the budget is too small for a round.
	order := lo.Ternary(s.Order == Beam && n.tries%2 == 0, Beam, DepthFirst)
	var inner *solver[S, C]
	var err error
	s.unlocked(func() {
		search := Search[S, C]{Solution: s.Solution, Cost: s.Cost, Limits: s.Limits, MaxStates: s.MaxStates, MaxNodes: budget, StopAtFirst: s.StopAtFirst}
		search.Order = order
		inner = newSolver(s.ctx, search.withDefaults(), s.near(centre.solution, seed), s.sense, s.saving())
		inner.incumbent, inner.provesNothing = centre, true
		if _, err = inner.solve(); inner.incumbent != centre {
			var wrong error
			inner.incumbent, wrong = s.recheckNeighbor(inner.incumbent)
			err = cmp.Or(err, wrong)
		}
	})
	unused := budget - inner.nodes()
	s.credit, w.claimed, w.reckoned = s.credit+unused, w.claimed-unused, w.claimed-unused
	effort := max(inner.nodes(), leastEffort)
	w.owed, n.effort = w.owed-float64(effort), n.effort+effort
	if better := inner.incumbent; better != centre && better != nil && s.wanted(better.cost) {
		if n.paid = n.effort; s.saving() {
			better.near, better.seed = centre, seed
		}
		s.improve(better, 0)
	}
	if err != nil {
		s.fail(fmt.Errorf("bb: in a neighbourhood: %w", err))
	}
	s.fail(s.ctx.Err())
	s.wake()
}

func (s *solver[S, C]) near(solution S, seed uint64) logic.Goal {
	if g := s.Neighborhood(solution, rand.New(rand.NewPCG(seed, 0))); g != nil {
		return g
	}
	return misuse("a bb.Search's Neighborhood returned a nil Goal")
}

// storeMoves returns the solution that best was found from by way of
// neighbourhoods, and how. One that JSON holds whole needs no way to it.
func storeMoves[S any, C Number](best *incumbent[S, C]) (origin *incumbent[S, C], moves []checkpoint.Move) {
	for ; best.near != nil; best = best.near {
		if checkpoint.FaithfulJSON(best.solution) != nil {
			best = &incumbent[S, C]{priced: best.priced, warm: true}
			break
		}
		moves = append(moves, checkpoint.Move{Seed: best.seed, Path: best.at.stored().Path(), Cost: number.Format(best.cost)})
	}
	slices.Reverse(moves)
	return best, moves
}

// replayMoves returns the solution that moves lead to.
func (s *solver[S, C]) replayMoves(best *incumbent[S, C], moves []checkpoint.Move) (*incumbent[S, C], error) {
	for _, move := range moves {
		if s.Neighborhood == nil {
			return nil, errors.New("its best solution is one that JSON cannot hold, from a Neighborhood, which must be given again")
		}
		replayer := &solver[S, C]{Search: s.Search, sense: s.sense, ctx: s.ctx, goal: s.near(best.solution, move.Seed)}
		next := &incumbent[S, C]{at: part[C]{branch: replayer.branchAt(move.Path)}, near: best, seed: move.Seed}
		solution, errReplay := replayer.solutionAt(next.at.branch)
		cost, errCost := number.Parse[C](move.Cost)
		if err := cmp.Or(errReplay, errCost); err != nil {
			return nil, err
		}
		solution, err := s.recheck(s.ctx, s.goal, s.maximize, solution)
		if err != nil {
			return nil, err
		}
		if now := s.Cost(solution); now != cost {
			return nil, fmt.Errorf("its Neighborhood gave a solution of cost %v, and now gives %v", cost, now)
		}
		next.priced, best = priced[S, C]{solution, cost}, next
	}
	return best, nil
}
