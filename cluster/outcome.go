package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

// outcome returns what the ledger proves, without the solution itself.
func (c *coordinator[S, C]) outcome() bb.Outcome[S, C] {
	best, out := c.best.At, bb.Outcome[S, C]{Nodes: c.ledger.nodes, Reason: c.reason}
	wanted := lo.FilterMap(c.ledger.unproven(), func(p backend.Place[C], _ int) (backend.Place[C], bool) {
		if known := c.Search.KnownBound; known != nil && (!p.HasCost || c.better(p.Cost, *known)) {
			p.Cost, p.HasCost = *known, true
		}
		return p, !p.HasCost || c.wants(p.Cost)
	})
	switch {
	case len(wanted) == 0 && best.HasCost:
		out.Status, out.Reason, out.Cost, out.Bound, out.Bounded = bb.Optimal, bb.Finished, best.Cost, best.Cost, true
		return out
	case len(wanted) == 0:
		out.Status = bb.Infeasible
		return out
	case best.HasCost:
		out.Status, out.Cost = bb.Feasible, best.Cost
		wanted = append(wanted, best) // what is wanted for the last of several may be worse
	}
	if len(c.ledger.open) == 0 {
		out.Reason = bb.WithinGap
	}
	out.Bound, out.Bounded = c.bestBound(wanted)
	return out
}

// bestBound returns the best of the places' bounds, or false if one has none.
func (j Job[S, C]) bestBound(places []backend.Place[C]) (C, bool) {
	if !lo.EveryBy(places, func(p backend.Place[C]) bool { return p.HasCost }) {
		return 0, false
	}
	return lo.MinBy(places, func(a, b backend.Place[C]) bool { return j.better(a.Cost, b.Cost) }).Cost, true
}

// progress has no estimate, since a record does not say what share of its task is done.
func (c *coordinator[S, C]) progress(out bb.Outcome[S, C], done bool) bb.Progress[C] {
	elapsed := time.Since(c.started)
	p := bb.Progress[C]{
		Elapsed: elapsed, Nodes: out.Nodes, Rate: float64(out.Nodes-c.earlier) / elapsed.Seconds(),
		Best: out.Cost, Found: out.Found(), Bound: out.Bound, Bounded: out.Bounded, Gap: out.Gap(), Done: done,
	}
	if c.ledger != nil {
		p.Open = int64(len(c.ledger.open))
	}
	if done {
		p.Status, p.Reason = out.Status, out.Reason
	}
	return p
}

// solution replays the incumbent, which also checks a worker's claim.
func (c *coordinator[S, C]) solution(ctx context.Context) (S, error) {
	if !c.best.Warm {
		return c.Search.Model(c.Goal).SolutionAt(ctx, c.best.At)
	}
	warm, ok := c.warmStart()
	if !ok || c.Search.Cost(warm) != c.best.At.Cost {
		return warm, fmt.Errorf("%w: the job %s rests on a warm start of cost %v, which must be given again", logic.ErrMisuse, c.Name, c.best.At.Cost)
	}
	return warm, nil
}

// solutions returns those of the pool. After an error, it may not have the best.
func (c *coordinator[S, C]) solutions(out bb.Outcome[S, C]) []S {
	solutions, places := c.pool.Kept()
	if len(places) == 0 || places[0].Cost != out.Cost {
		return []S{out.Solution}
	}
	return solutions
}

// checkNoneMissing returns an error unless this process has as many solutions as each
// record was pruned by, and has room for all that tie.
func (c *coordinator[S, C]) checkNoneMissing() error {
	needed := c.ledger.cutoff
	switch {
	case !c.several():
		return nil
	case !c.improves(needed.last(), c.pool.cutoff.last()):
		return c.pool.Err()
	case len(needed.places()) < len(needed):
		return fmt.Errorf("%w: the job %s rests on a warm start, which must be given again", logic.ErrMisuse, c.Name)
	}
	return fmt.Errorf("%w: the job %s was pruned by %d solutions of cost %v or better, and they no longer differ",
		logic.ErrReplay, c.Name, len(needed), needed.last().At.Cost)
}

func (c *coordinator[S, C]) conclude(ctx context.Context, err error) (bb.Outcome[S, C], error) {
	if c.several() {
		err = cmp.Or(err, c.pool.sift(ctx))
	}
	out := c.outcome()
	if err == nil && (out.Status == bb.Optimal || out.Reason == bb.WithinGap) {
		err = cmp.Or(c.verify(ctx), c.checkNoneMissing())
	}
	if out.Found() {
		var unreadable error
		if out.Solution, unreadable = c.solution(ctx); unreadable != nil {
			out = bb.Outcome[S, C]{Nodes: out.Nodes}
			if !errors.Is(err, logic.ErrReplay) {
				err = errors.Join(err, unreadable)
			}
		}
	}
	if out.Found() && c.several() {
		out = out.WithSolutions(c.solutions(out))
	}
	if known := c.Search.KnownBound; err == nil && out.Found() && known != nil && c.better(out.Cost, *known) {
		_, err = c.holdToBounds(ctx, []S{out.Solution}, known)
	}
	if err == nil {
		return c.report(out), nil
	}
	if c.isFault(err) || out.Status == bb.Optimal {
		out.Bound, out.Bounded = 0, false
	}
	out.Status, out.Reason = lo.Ternary(out.Found(), bb.Feasible, bb.Unknown), bb.Failed
	return c.report(out), err
}

// report shows the last progress.
func (c *coordinator[S, C]) report(out bb.Outcome[S, C]) bb.Outcome[S, C] {
	if c.Search.OnProgress != nil {
		c.Search.OnProgress(c.progress(out, true))
	}
	return out
}
