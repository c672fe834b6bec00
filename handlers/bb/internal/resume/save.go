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
	return checkpoint.Record{Version: checkpoint.Version, ID: f.ID, Witness: f.witness, Maximize: f.Direction == backend.Maximize, CostType: f.Kind()}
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
	if best := f.Incumbent; best != nil {
		best, saved.Moves = neighborhood.Moves(f.Scheduler, best)
		if saved.Best = (&checkpoint.Best{Cost: f.Format(best.Cost), Warm: best.Warm}); best.Warm {
			saved.Best.Solution = f.Model.ToJSON(best.Solution)
		} else {
			branches = append(branches, best.At.Stored())
		}
	}
	if saved.Paths, err = f.Model.Pack(branches); err != nil {
		return nil, err
	}
	return saved.Encode()
}
