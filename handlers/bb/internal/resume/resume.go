// Package resume saves a search to its checkpoint, and restores it. Package checkpoint has the format.
package resume

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/estimate"
	"github.com/ramify/ramify/handlers/bb/internal/neighborhood"
	"github.com/ramify/ramify/handlers/bb/internal/order"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// ErrCheckpoint is package bb's.
var ErrCheckpoint = errors.New("bb: cannot resume from the checkpoint")

var errNoID = fmt.Errorf("%w: a new checkpoint needs a Checkpoint.ID, or it would answer for another instance; "+
	"set that to a hash of the model's input", logic.ErrMisuse)

// A File is the checkpoint of one search.
type File struct {
	*sched.Scheduler
	Name, ID     string
	WarmStart    []any
	Estimator    *estimate.Estimator
	Neighborhood *neighborhood.Search // or nil

	witness string // identifies the model, if there is no ID
	tries   uint64 // of neighbourhoods, in earlier calls
	found   []byte // the file as it was
}

// Lock keeps any other search from the file.
func (f *File) Lock() (unlock func(), err error) {
	f.Name = checkpoint.FollowLink(f.Name)
	switch unlock, err = checkpoint.Lock(f.Name); {
	case errors.Is(err, checkpoint.ErrInUse):
		return nil, f.refuse(err)
	case err != nil:
		return nil, fmt.Errorf("bb: locking the checkpoint: %w", err)
	}
	return unlock, nil
}

func (f *File) refuse(cause error) error {
	return fmt.Errorf("%w %s: %w", ErrCheckpoint, f.Name, cause)
}

// OnError refuses the file if one of its paths does not replay, and undoes the saves since.
func (f *File) OnError(err error) error {
	if !errors.Is(err, logic.ErrReplay) || errors.Is(err, ErrCheckpoint) {
		return err
	}
	if f.found == nil {
		return f.refuse(err)
	}
	return errors.Join(f.refuse(err), checkpoint.Replace(f.Name, f.found))
}

// Resume replaces the root task by what the file holds. If there is none yet it writes one, so
// that a bad name shows at once.
func (f *File) Resume() error {
	data, err := os.ReadFile(f.Name)
	if errors.Is(err, fs.ErrNotExist) {
		if f.ID == "" {
			return errNoID
		}
		return f.Save()
	}
	if err == nil {
		err = f.restore(data)
	}
	if err != nil {
		return f.refuse(err)
	}
	f.found, f.Resumed = data, true
	return nil
}

func (f *File) restore(data []byte) error {
	saved, err := checkpoint.Decode(data)
	if err != nil {
		return err
	}
	// With no time to tell whose file it is, its bounds prove nothing. But a solution that
	// replays is one of this model's.
	unsure := f.recognize(saved)
	if unsure != nil && (!errors.Is(unsure, f.Ctx.Err()) || saved.Best == nil || saved.Best.Warm) {
		return unsure
	}
	branches, err := f.branches(saved)
	if err != nil {
		return err
	}
	open, errOpen := f.subtrees(saved.Open, branches)
	deferred, errDeferred := f.subtrees(saved.Deferred, branches[len(saved.Open):])
	skippedBound, errSkipped := f.Parse(saved.SkippedBound)
	if err := errors.Join(errOpen, errDeferred, errSkipped); err != nil {
		return err
	}
	if err := cmp.Or(f.restoreSolutions(saved, branches[len(open)+len(deferred):]), unsure); err != nil {
		return err
	}
	if saved.ID == "" {
		// Paths that there is no time to verify are checked when they are searched.
		if err := verify(f.Scheduler, slices.Concat(open, deferred)); err != nil && !errors.Is(err, f.Ctx.Err()) {
			return err
		}
	}
	if err := f.holdToStoredBound(saved.Best, open, skippedBound); err != nil {
		return err
	}
	if f.tries = saved.Tries; f.Neighborhood != nil {
		f.Neighborhood.Tries = saved.Tries
	}
	rounds, inRounds := f.Strategy.(order.Stored)
	if (!inRounds || !rounds.Restore(f.Scheduler, saved.Round)) && f.Wants(skippedBound) && !f.WithinGap(skippedBound) {
		if len(deferred) > 0 {
			saved.Estimate = nil // some nodes will be searched again
		}
		open, deferred, skippedBound = sched.Reopen(open, deferred, skippedBound), nil, f.Worst
		saved.Open = lo.Reject(saved.Open, func(t checkpoint.Subtree, _ int) bool { return t.Covered })
	}
	f.Queue.Tasks, f.Deferred, f.SkippedBound, f.Divided = nil, deferred, skippedBound, saved.Split
	tasks, estimates := make([]*sched.Task, len(open)), make([]*checkpoint.SubtreeEstimate, len(open))
	for i, t := range open {
		tasks[i], estimates[i] = &sched.Task{Subtree: t}, lo.NthOrEmpty(saved.Open, i).Estimate
		f.Queue.Add(tasks[i])
	}
	f.Estimator.Restore(saved.Estimate, tasks, estimates)
	return nil
}

// branches returns those of the open subtrees, the deferred ones and the solutions, in that order.
func (f *File) branches(saved checkpoint.Record) ([]sched.Branch, error) {
	packed, err := saved.Packed()
	if err != nil {
		return nil, err
	}
	branches, err := f.Model.Unpack(f.Goal, packed)
	if err == nil && len(branches) != saved.PathCount() {
		err = fmt.Errorf("it is malformed: it has %d paths, and needs %d", len(branches), saved.PathCount())
	}
	return branches, err
}

func (f *File) subtrees(records []checkpoint.Subtree, branches []sched.Branch) ([]sched.Subtree, error) {
	return lo.MapErr(records, func(r checkpoint.Subtree, i int) (sched.Subtree, error) {
		bound, err := f.Parse(r.Bound)
		return sched.Subtree{Place: sched.Place{Branch: branches[i]}, Bound: bound, Covered: r.Covered}, err
	})
}

// holdToStoredBound returns the error of a warm start that beats what the file has proven.
func (f *File) holdToStoredBound(best *checkpoint.Best, open []sched.Subtree, skippedBound sched.Cost) error {
	proven := lo.Reduce(open, func(bound sched.Cost, t sched.Subtree, _ int) sched.Cost { return min(bound, t.Bound) }, skippedBound)
	if best != nil {
		cost, _ := f.Parse(best.Cost) // restoreSolutions has read it
		proven = min(proven, cost)
	}
	if warm := f.Incumbent; warm != nil && warm.Warm && f.Beats(warm.Cost, proven) {
		return f.Model.BoundError(warm.Solution, warm.Cost, proven)
	}
	return nil
}

func (f *File) recognize(saved checkpoint.Record) error {
	mine, several := f.header(), lo.FromPtr(saved.Several)
	switch {
	case saved.ID != mine.ID && saved.ID != "":
		return fmt.Errorf("it is of another model or input: its ID is %q, not %q", saved.ID, mine.ID)
	case strings.HasPrefix(saved.CostType, "all ") != f.Wish.All:
		return errors.New("one of it and this search lists every solution, and the other looks for the best")
	case max(several.Keep, 1) != max(f.Wish.Keep, 1) || several.Ties != f.Wish.Ties: // it may lack some, or would lose some
		return fmt.Errorf("it is of a search with Keep %d and Ties %t, which this one must have too", max(several.Keep, 1), several.Ties)
	case saved.Maximize != mine.Maximize:
		return errors.New("it is of a search in the other direction")
	case saved.CostType != mine.CostType:
		return fmt.Errorf("its costs are %s, not %s", saved.CostType, mine.CostType)
	case saved.ID != "":
		return nil
	}
	witness, err := Witness(f.Scheduler)
	if err == nil && saved.Witness != "" && saved.Witness != witness {
		return errors.New("it is of another model or input: the first bounds differ")
	}
	if mine.ID == "" {
		f.witness = witness
	}
	return err
}
