package resume

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/neighborhood"
	"github.com/ramify/ramify/handlers/bb/internal/order"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Save replaces the file. The workers are at rest.
func (f *File) Save() error {
	data, err := f.encode()
	if err == nil {
		err = checkpoint.Replace(f.Name, data)
	}
	if err != nil {
		return fmt.Errorf("bb: writing the checkpoint: %w", err)
	}
	return nil
}

func (f *File) header() checkpoint.Record {
	return checkpoint.Record{Version: checkpoint.Version, ID: f.ID, Witness: f.witness, Maximize: f.Direction == backend.Maximize, CostType: lo.Ternary(f.Wish.All, "all ", "") + f.Kind()}
}

func (f *File) encode() (_ []byte, err error) {
	saved, withFrontier := f.header(), true
	saved.Split, saved.SkippedBound, saved.Tries = f.Divided, f.Format(f.SkippedBound), f.tries
	if f.Neighborhood != nil {
		saved.Tries = f.Neighborhood.Tries
	}
	if rounds, ok := f.Strategy.(order.Stored); ok {
		saved.Round, withFrontier = rounds.Store()
	}
	var branches []sched.Branch
	record := func(t sched.Subtree, _ int) checkpoint.Subtree {
		branches = append(branches, t.Stored())
		return checkpoint.Subtree{Bound: f.Format(t.Bound), Covered: t.Covered}
	}
	var open []sched.Subtree
	var groups [][]sched.Open
	if withFrontier {
		open, groups = f.Frontier()
	} else if left := f.OpenWork(); left.Open > 0 {
		saved.SkippedBound, saved.Round.Dropped = f.Format(min(f.SkippedBound, left.Bound)), true
	}
	saved.Open = lo.Map(open, record)
	for i, group := range groups {
		saved.Open[i].Estimate = lo.Reduce(group[1:], func(all *checkpoint.SubtreeEstimate, o sched.Open, _ int) *checkpoint.SubtreeEstimate {
			return all.With(f.Estimator.StoreSubtree(o))
		}, f.Estimator.StoreSubtree(group[0]))
	}
	saved.Deferred = lo.Map(lo.Filter(f.Deferred, func(t sched.Subtree, _ int) bool { return f.Wants(t.Bound) }), record)
	saved.Estimate = f.Estimator.Store()
	solutions := lo.Map(f.Keeper.Kept(), func(kept *sched.Incumbent, _ int) (o checkpoint.Other) {
		kept, o.Moves = neighborhood.Moves(f.Scheduler, kept)
		if o.Cost, o.Warm = f.Format(kept.Cost), kept.Warm; kept.Warm {
			o.Solution = f.Model.ToJSON(kept.Solution)
		} else {
			branches = append(branches, kept.At.Stored())
		}
		return o
	})
	if len(solutions) > 0 {
		saved.Best, saved.Moves = &solutions[0].Best, solutions[0].Moves
	}
	if w := f.Wish; !w.One() {
		saved.Several = &checkpoint.Several{
			Keep: w.Keep, Ties: w.Ties, Others: lo.Drop(solutions, 1),
			Dominators: lo.Ternary(w.All, 0, f.Dominators), Dominated: f.Dominated.Load(), Met: f.Met(),
		}
	}
	if saved.Paths, err = f.Model.Pack(branches); err != nil {
		return nil, err
	}
	return saved.Encode()
}
