package fd

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
)

// All yields every solution once, whatever the objectives, and then any error. It is
// bb.Search.All, so it has workers and resumes from a checkpoint.
func (p Problem) All(ctx context.Context) iter.Seq2[Solution, error] {
	return func(yield func(Solution, error) bool) {
		p := p
		objectives, err := p.settled()
		if err != nil {
			yield(Solution{}, err)
			return
		}
		switch search, g, err := p.prepare(ctx, Objective{Var: Const(0)}, objectives); {
		case err == nil:
			search.All(ctx, g)(yield)
		case ctx != nil && err == ctx.Err(): //nolint:errorlint // propagation returns it as it is
			yield(Solution{}, fmt.Errorf("%w: %w", bb.ErrIncomplete, err))
		default:
			yield(Solution{}, err)
		}
	}
}

// Front yields the Pareto front: a solution for each list of costs that no solution matches in
// every objective and beats in one. They come in order of priority, so the first is that of Solve.
//
// Each is a search of its own, with its number after the name of the checkpoint. If one is
// stopped before its proof, the list ends with bb.ErrIncomplete.
func (p Problem) Front(ctx context.Context) iter.Seq2[Solution, error] {
	return func(yield func(Solution, error) bool) {
		if err := p.front(ctx, func(s Solution) bool { return yield(s, nil) }); err != nil {
			yield(Solution{}, err)
		}
	}
}

func (p Problem) front(ctx context.Context, yield func(Solution) bool) (err error) {
	if s := p.Search; s.Keep > 1 || s.Ties || s.AbsoluteGap > 0 || s.RelativeGap > 0 || s.StopAtFirst {
		return misuse("Front proves one solution for each point; leave Keep, Ties, the gaps and StopAtFirst unset")
	}
	if p.Objectives, err = p.settled(); err != nil {
		return err
	}
	for file, point := p.Search.Checkpoint.File, 1; ; point++ {
		if file != "" {
			p.Search.Checkpoint.File = fmt.Sprint(file, "-", point)
		}
		out, err := p.Solve(ctx)
		switch {
		case err != nil || out.Status == bb.Infeasible:
			return err
		case out.Status != bb.Optimal:
			return fmt.Errorf("%w: %w", bb.ErrIncomplete, cmp.Or(ctx.Err(), fmt.Errorf("%v", out.Reason)))
		case !yield(out.Solution):
			return nil
		}
		p.Rules = append(p.Rules, Or(lo.Map(p.Objectives, func(o Objective, _ int) Constraint {
			cost := out.Solution.Value(o.Var)
			return lo.Ternary(o.Maximize, Gt(o.Var, cost), Lt(o.Var, cost))
		})...))
		p.Search.WarmStart, p.Search.MaxNodes = nil, nodesLeft(p.Search.MaxNodes, out.Nodes)
	}
}
