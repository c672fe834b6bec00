package bbtest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/logic"
)

const workers = 3

var orders = []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive, bb.Beam, bb.Discrepancy, bb.Restarts}

// A claim is the outcome of one search.
type claim[S any, C bb.Number] struct {
	bb.Outcome[S, C]
	by string
	// given is the best of its warm starts, which need not be among the goal's solutions.
	given  *priced[S, C]
	helped bool // by neighbourhoods, whose solutions need not be either
}

func (k *trial[S, C]) compareSearches() error {
	own := k.search
	// Orders that search in rounds meet a node many times.
	if own.MaxNodes = 1000 + 100*k.audit.Nodes; k.sampled {
		own.MaxNodes = 1 + k.budget/10
	}
	plain := bb.Search[S, C]{
		Solution: own.Solution, Cost: own.Cost, Limits: own.Limits, MaxQueue: own.MaxQueue, MaxStates: own.MaxStates, MaxNodes: own.MaxNodes, Seed: k.seed,
	}
	for _, order := range orders {
		if err := k.try(k.divided(plain, order, 1), ""); err != nil {
			return err
		}
	}
	for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirstDive} {
		if err := k.try(k.divided(plain, order, workers), fmt.Sprintf(" on %d workers", workers)); err != nil {
			return err
		}
	}
	// What prunes by Best is at its keenest when there is just one better cost.
	if warm, second := plain, k.asGiven(k.audit.RunnerUp); second != nil {
		warm.WarmStart = []S{second.Solution}
		if err := k.try(warm, fmt.Sprintf(" from a solution of cost %v", second.Cost)); err != nil {
			return err
		}
	}
	if err := k.resume(plain); err != nil {
		return err
	}
	if err := k.compareSeveral(plain); err != nil {
		return err
	}
	return k.try(own, " with the Search's own settings")
}

// divided sets the order and the workers, unless a cut forbids that.
func (k *trial[S, C]) divided(s bb.Search[S, C], order bb.Order, workers int) bb.Search[S, C] {
	if !k.audit.Cuts {
		s.Order, s.Workers = order, workers
	}
	return s
}

// resume stops a search twice, and goes on in another order.
func (k *trial[S, C]) resume(s bb.Search[S, C]) error {
	dir, err := os.MkdirTemp("", "bbtest")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(dir, "checkpoint"), ID: "bbtest"}
	first := s
	first.MaxNodes = max(1, k.claims[0].Nodes/3)
	if err := k.try(first, " with a checkpoint"); err != nil {
		return err
	}
	if err := k.try(k.divided(first, bb.BestFirst, 1), " resumed from a checkpoint"); err != nil {
		return err
	}
	return k.try(s, " resumed twice from a checkpoint")
}

func (k *trial[S, C]) try(s bb.Search[S, C], how string) error {
	now, optimize := claim[S, C]{by: fmt.Sprintf("a search in order %q%s", s.Order, how), helped: s.Neighborhood != nil}, s.Minimize
	if k.doing = "in " + now.by; k.maximize {
		optimize = s.Maximize
	}
	// Once a loop with no nodes has used up the steps, each search would do the same.
	if k.audit.OutOfSteps && len(k.claims) > 0 {
		return nil
	}
	var err error
	switch now.Outcome, err = optimize(k.ctx, k.audit.Goal); {
	case k.sampled && (errors.Is(err, logic.ErrStepLimit) || errors.Is(err, logic.ErrPendingLimit)):
		k.audit.OutOfSteps = true
	case err != nil:
		return err
	case now.Reason == bb.Canceled:
		return k.ctx.Err()
	}
	for _, solution := range s.WarmStart {
		if cost := s.Cost(solution); now.given == nil || k.beats(cost, now.given.Cost) {
			now.given = &priced[S, C]{Solution: solution, Cost: cost}
		}
	}
	if err := k.admit(now); err != nil {
		return err
	}
	k.claims = append(k.claims, now)
	for _, earlier := range k.claims {
		if err := k.refute(earlier); err != nil {
			k.doing = "in " + earlier.by
			return err
		}
	}
	return nil
}

// admit checks the solution of a search, and learns from it.
func (k *trial[S, C]) admit(now claim[S, C]) error {
	switch best := k.asGiven(k.audit.Best); {
	case !now.Found():
	case k.beats(now.Cost, k.search.Cost(now.Solution)) || k.beats(k.search.Cost(now.Solution), now.Cost):
		return changed{fmt.Errorf("%+v cost %v when it was found, and now costs %v", now.Solution, now.Cost, k.search.Cost(now.Solution))}
	case now.given != nil && !k.beats(now.Cost, now.given.Cost):
	case !k.sampled && (best == nil || k.beats(now.Cost, best.Cost)):
		return invented{fmt.Errorf("it found %+v, which costs %v, but a search that prunes nothing has none so good", now.Solution, now.Cost)}
	case k.sampled && !now.helped:
		k.audit.Note(&audit.Priced{Solution: now.Solution, Cost: k.audit.Scale.CostOf(now.Cost)})
	}
	return nil
}

// refute holds what a search has proven against the best solution that is known.
func (k *trial[S, C]) refute(made claim[S, C]) error {
	var proven string
	best := k.asGiven(k.audit.Best)
	switch {
	case best == nil:
		return nil
	case made.Status == bb.Infeasible:
		proven = "that there is no solution"
	case made.Status == bb.Optimal && k.beats(best.Cost, made.Cost):
		proven = fmt.Sprintf("that %v is optimal", made.Cost)
	case made.Bounded && k.beats(best.Cost, made.Bound):
		proven = fmt.Sprintf("that nothing beats %v", made.Bound)
	default:
		return nil
	}
	return lost{fmt.Errorf("it reports %s, but the model has the solution %+v, which costs %v", proven, best.Solution, best.Cost)}
}
