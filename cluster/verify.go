package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

const (
	// Before a proof, the best solution is replayed between these numbers of times, as
	// replayTime allows. A small Go map has the same order three times in four.
	leastReplays, mostReplays = 4, 32
	replayTime                = time.Second
	// A probe is a search that is only run for its check of the bounds, so it is short.
	probeNodes, probeSteps = 16, 1 << 24
)

func (j Job[S, C]) optimize(ctx context.Context, search bb.Search[S, C]) (bb.Outcome[S, C], error) {
	if j.Maximize {
		return search.Maximize(ctx, j.Goal)
	}
	return search.Minimize(ctx, j.Goal)
}

// probe runs search to its first solution, and returns an error only for a refuted
// bound. Any other is for the workers to meet, who may prune what caused it.
func (j Job[S, C]) probe(ctx context.Context, search bb.Search[S, C]) (bb.Outcome[S, C], error) {
	search.Solution, search.Cost, search.Workers, search.StopAtFirst = j.Search.Solution, j.Search.Cost, 1, true
	search.Limits = slices.Concat(j.Search.Limits, search.Limits)
	out, err := j.optimize(ctx, search)
	if !errors.As(err, new(*bb.BoundError[S, C])) {
		err = nil
	}
	return out, err
}

// holdToBounds checks solutions against the root's bound, and against known if that
// is set. Workers cannot do it for a warm start, as they are told only its cost.
func (j Job[S, C]) holdToBounds(ctx context.Context, solutions []S, known *C) (out bb.Outcome[S, C], err error) {
	if len(solutions) == 0 {
		return out, nil
	}
	return j.probe(ctx, bb.Search[S, C]{WarmStart: solutions, KnownBound: known, MaxNodes: probeNodes, Limits: []logic.Option{logic.MaxSteps(probeSteps)}})
}

// takeWarmStart makes the warm start the best solution, if it is. It is an error for
// it to beat what the ledger has proven, and the store then never hears of it.
func (c *coordinator[S, C]) takeWarmStart(ctx context.Context, l *ledger[C]) error {
	solution, ok := c.warmStart()
	if !ok {
		return nil
	}
	warm := incumbent[C]{backend.Place[C]{Cost: c.Search.Cost(solution), HasCost: true}, true}
	limits := l.unproven()
	if c.best.At.HasCost {
		limits = append(limits, c.best.At)
	}
	c.learn(warm)
	if len(limits) == 0 {
		return fmt.Errorf("%w: the job %s has shown that there is no solution, so its model or the warm start is wrong", logic.ErrMisuse, c.Name)
	}
	proven, bounded := c.bestBound(limits)
	if !bounded || !c.better(warm.At.Cost, proven) {
		return nil
	}
	_, err := c.holdToBounds(ctx, []S{solution}, &proven)
	return err
}

// verify looks for evidence against a proof. The best solution's path must lead to
// its cost each time, and pass no bound that it beats: the worker that found it may
// have died before it could say so.
func (c *coordinator[S, C]) verify(ctx context.Context) error {
	if c.best.Warm || !c.improves(c.best, c.verified) {
		return nil
	}
	for n, start := 0, time.Now(); n < leastReplays || n < mostReplays && time.Since(start) < replayTime; n++ {
		if _, err := c.solution(ctx); err != nil {
			return err
		}
	}
	_, err := c.probe(ctx, bb.Search[S, C]{Share: &backend.Share[C]{Subtrees: []backend.Place[C]{{Path: c.best.At.Path}}}})
	if err == nil && ctx.Err() == nil {
		c.verified = c.best
	}
	return err
}

// finish ends a job that has no task left, in failure if there is evidence against
// its proof. An ending that is there stays: this process may be the one that is wrong.
func (c *coordinator[S, C]) finish(ctx context.Context) error {
	evidence := c.verify(ctx)
	if ctx.Err() != nil || evidence != nil && !c.isFault(evidence) {
		return evidence
	}
	end, err := settle(ctx, c.session, endKey, c.ending(evidence, incumbent[C]{}, c.best.At))
	if err != nil {
		return errors.Join(evidence, err)
	}
	if c.learn(end.Best); end.Error == "" {
		return evidence
	}
	return c.errorOf(ctx, end)
}
