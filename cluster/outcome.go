package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// outcome returns what the ledger proves, without the solution itself.
func (c *coordinator[S, C]) outcome() bb.Outcome[S, C] {
	best, out := c.best.At, bb.Outcome[S, C]{Nodes: c.ledger.nodes, Reason: c.reason}
	wanted := lo.Filter(c.ledger.unproven(), func(p bb.Place[C], _ int) bool {
		return !p.HasCost || !best.HasCost || c.better(p.Cost, best.Cost)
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
	}
	if len(c.ledger.open) == 0 {
		out.Reason = bb.WithinGap
	}
	if out.Bounded = lo.EveryBy(wanted, func(p bb.Place[C]) bool { return p.HasCost }); out.Bounded {
		out.Bound = lo.MinBy(wanted, func(a, b bb.Place[C]) bool { return c.better(a.Cost, b.Cost) }).Cost
	}
	return out
}

// progress has no estimate, since a record does not say what share of its task is done.
func (c *coordinator[S, C]) progress(out bb.Outcome[S, C], done bool) bb.Progress[C] {
	elapsed := time.Since(c.started)
	p := bb.Progress[C]{
		Elapsed: elapsed, Nodes: out.Nodes, Rate: float64(out.Nodes-c.earlier) / elapsed.Seconds(), Open: int64(len(c.ledger.open)),
		Best: out.Cost, Found: out.Found(), Bound: out.Bound, Bounded: out.Bounded, Gap: out.Gap(), Done: done,
	}
	if done {
		p.Status, p.Reason = out.Status, out.Reason
	}
	return p
}

// solution replays the incumbent, which also checks a worker's claim.
func (c *coordinator[S, C]) solution(ctx context.Context) (S, error) {
	if !c.best.Warm {
		return c.Search.SolutionAt(ctx, c.Goal, c.best.At)
	}
	warm, ok := c.warmStart()
	if !ok || c.Search.Cost(warm) != c.best.At.Cost {
		return warm, fmt.Errorf("%w: the job %s rests on a warm start of cost %v, which must be given again", logic.ErrMisuse, c.Name, c.best.At.Cost)
	}
	return warm, nil
}

func (c *coordinator[S, C]) conclude(ctx context.Context, err error) (bb.Outcome[S, C], error) {
	out := c.outcome()
	if out.Found() {
		var unreadable error
		if out.Solution, unreadable = c.solution(ctx); unreadable != nil {
			return bb.Outcome[S, C]{Nodes: out.Nodes}, errors.Join(err, unreadable)
		}
	}
	if err != nil {
		out.Reason = bb.Failed
	}
	if c.Search.OnProgress != nil {
		c.Search.OnProgress(c.progress(out, true))
	}
	return out, err
}
