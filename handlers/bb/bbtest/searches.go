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
	given  *audit.Priced[S, C]
	helped bool // by neighbourhoods, whose solutions need not be either
}

// A comparison runs real searches. Any of them may refute what an earlier one has claimed.
type comparison[S any, C bb.Number] struct {
	*trial[S, C]
	claims []claim[S, C]
}

func (k *trial[S, C]) compareSearches() error {
	c, own := &comparison[S, C]{trial: k}, k.search
	// Orders that search in rounds meet a node many times.
	if own.MaxNodes = 1000 + 100*k.Nodes; k.sampled {
		own.MaxNodes = 1 + k.budget/10
	}
	plain := bb.Search[S, C]{
		Solution: own.Solution, Cost: own.Cost, Limits: own.Limits, MaxQueue: own.MaxQueue, MaxStates: own.MaxStates, MaxNodes: own.MaxNodes, Seed: k.seed,
	}
	for _, order := range orders {
		if err := c.try(c.divided(plain, order, 1), ""); err != nil {
			return err
		}
	}
	for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirstDive} {
		if err := c.try(c.divided(plain, order, workers), fmt.Sprintf(" on %d workers", workers)); err != nil {
			return err
		}
	}
	// What prunes by Best is at its keenest when there is just one better cost.
	if warm := plain; k.RunnerUp != nil {
		warm.WarmStart = []S{k.RunnerUp.Solution}
		if err := c.try(warm, fmt.Sprintf(" from a solution of cost %v", k.RunnerUp.Cost)); err != nil {
			return err
		}
	}
	if err := c.resume(plain); err != nil {
		return err
	}
	if err := c.compareSeveral(plain); err != nil {
		return err
	}
	return c.try(own, " with the Search's own settings")
}

// divided sets the order and the workers, unless a cut forbids that.
func (c *comparison[S, C]) divided(s bb.Search[S, C], order bb.Order, workers int) bb.Search[S, C] {
	if !c.Cuts {
		s.Order, s.Workers = order, workers
	}
	return s
}

// resume stops a search twice, and goes on in another order.
func (c *comparison[S, C]) resume(s bb.Search[S, C]) error {
	dir, err := os.MkdirTemp("", "bbtest")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(dir, "checkpoint"), ID: "bbtest"}
	first := s
	first.MaxNodes = max(1, c.claims[0].Nodes/3)
	if err := c.try(first, " with a checkpoint"); err != nil {
		return err
	}
	if err := c.try(c.divided(first, bb.BestFirst, 1), " resumed from a checkpoint"); err != nil {
		return err
	}
	return c.try(s, " resumed twice from a checkpoint")
}

func (c *comparison[S, C]) try(s bb.Search[S, C], how string) error {
	now, optimize := claim[S, C]{by: fmt.Sprintf("a search in order %q%s", s.Order, how), helped: s.Neighborhood != nil}, s.Minimize
	if c.doing = "in " + now.by; c.Maximize {
		optimize = s.Maximize
	}
	// Once a loop with no nodes has used up the steps, each search would do the same.
	if c.OutOfSteps && len(c.claims) > 0 {
		return nil
	}
	var err error
	switch now.Outcome, err = optimize(c.ctx, c.Goal); {
	case c.sampled && (errors.Is(err, logic.ErrStepLimit) || errors.Is(err, logic.ErrPendingLimit)):
		c.OutOfSteps = true
	case err != nil:
		return err
	case now.Reason == bb.Canceled:
		return c.ctx.Err()
	}
	for _, solution := range s.WarmStart {
		if cost := s.Cost(solution); now.given == nil || c.Beats(cost, now.given.Cost) {
			now.given = &audit.Priced[S, C]{Solution: solution, Cost: cost}
		}
	}
	if err := c.admit(now); err != nil {
		return err
	}
	c.claims = append(c.claims, now)
	for _, earlier := range c.claims {
		if err := c.refute(earlier); err != nil {
			c.doing = "in " + earlier.by
			return err
		}
	}
	return nil
}

// admit checks the solution of a search, and learns from it.
func (c *comparison[S, C]) admit(now claim[S, C]) error {
	switch {
	case !now.Found():
	case c.Beats(now.Cost, c.Cost(now.Solution)) || c.Beats(c.Cost(now.Solution), now.Cost):
		return changed{fmt.Errorf("%+v cost %v when it was found, and now costs %v", now.Solution, now.Cost, c.Cost(now.Solution))}
	case now.given != nil && !c.Beats(now.Cost, now.given.Cost):
	case !c.sampled && (c.Best == nil || c.Beats(now.Cost, c.Best.Cost)):
		return invented{fmt.Errorf("it found %+v, which costs %v, but a search that prunes nothing has none so good", now.Solution, now.Cost)}
	case c.sampled && !now.helped:
		c.Note(&audit.Priced[S, C]{Solution: now.Solution, Cost: now.Cost})
	}
	return nil
}

// refute holds what a search has proven against the best solution that is known.
func (c *comparison[S, C]) refute(made claim[S, C]) error {
	var proven string
	switch {
	case c.Best == nil:
		return nil
	case made.Status == bb.Infeasible:
		proven = "that there is no solution"
	case made.Status == bb.Optimal && c.Beats(c.Best.Cost, made.Cost):
		proven = fmt.Sprintf("that %v is optimal", made.Cost)
	case made.Bounded && c.Beats(c.Best.Cost, made.Bound):
		proven = fmt.Sprintf("that nothing beats %v", made.Bound)
	default:
		return nil
	}
	return lost{fmt.Errorf("it reports %s, but the model has the solution %+v, which costs %v", proven, c.Best.Solution, c.Best.Cost)}
}
