package bb

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/solve"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/logic"
)

// ErrIncomplete ends a list of solutions that its context, or MaxNodes, has cut short. It
// wraps the context's error, if there is one.
var ErrIncomplete = errors.New("bb: the search has stopped before it has given every solution")

// All yields every solution of g as it is found, and then any error. Bounds and dominance
// prune nothing. One worker keeps the model's order. It remembers no solution, so one that the model
// gives in two ways comes twice.
//
// Of the Search it uses Solution, Workers, MaxNodes, Limits, Checkpoint and OnProgress. Leaving
// the loop stops every worker, and saves the checkpoint; a search that resumes from it gives
// each of the other solutions once. After a crash, those since the last save come again.
//
// The search waits for the loop's body, which runs on the goroutine of whichever worker
// has a solution, and on one at a time. The solution's slices and maps are the body's own.
func (s Search[S, C]) All(ctx context.Context, g logic.Goal) iter.Seq2[S, error] {
	// Each solution has the worst cost, which no bound contradicts.
	worst := backend.NumberOf[C](costs.ScaleOf[C](backend.Minimize).Worst, backend.Minimize)
	s = Search[S, C]{
		Solution: s.Solution, Cost: func(S) C { return worst }, Workers: s.Workers, MaxNodes: s.MaxNodes, Limits: s.Limits,
		Checkpoint: s.Checkpoint, OnProgress: s.OnProgress, ProgressEvery: s.ProgressEvery, CountDepths: s.CountDepths,
	}
	return func(yield func(S, error) bool) {
		err, wanted := validate(ctx, s, g), true
		if err == nil {
			settings := settingsOf(s, g, backend.Minimize)
			settings.Wish, settings.Yield = sched.Wish{All: true}, func(solution any) bool {
				wanted = yield(typed.As[S](solution), nil)
				return wanted
			}
			var out sched.Outcome
			if out, err = solve.Run(ctx, settings); err == nil && out.Open > 0 {
				err = incomplete(ctx, Reason(out.Reason))
			}
		}
		if err != nil && wanted {
			var none S
			yield(none, explain(s, err))
		}
	}
}

func incomplete(ctx context.Context, why Reason) error {
	if why == Canceled {
		return fmt.Errorf("%w: %w", ErrIncomplete, ctx.Err())
	}
	return fmt.Errorf("%w: %v", ErrIncomplete, why)
}

// AllWalk is All for Recursive(s.Solution, root). It needs no Solution.
func (s Search[S, C]) AllWalk(ctx context.Context, root func(*Walk[S, C])) iter.Seq2[S, error] {
	s.Solution = logic.Var[S]()
	return s.All(ctx, Recursive(s.Solution, root))
}
