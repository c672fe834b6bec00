package bb

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// ErrCheckpoint reports a checkpoint that is damaged, not this search's, or in
// use by another. The file is left as it was.
var ErrCheckpoint = errors.New("bb: cannot resume from the checkpoint")

var errNoID = fmt.Errorf("%w: a new checkpoint needs a Checkpoint.ID, or it would answer for another instance; "+
	"set that to a hash of the model's input", logic.ErrMisuse)

// A Checkpoint lets a search go on in another process, with any order, gap and
// number of workers. The file holds the path to each open subtree and to the
// best solution, and resuming replays them, so the model must make the same
// choices and give the same bounds each time that it runs.
type Checkpoint struct {
	// File is resumed from if it exists. It is replaced atomically, by way of
	// File+".tmp", at each interval and when the search stops without an error.
	// A finished search leaves a file from which it finishes at once. A running
	// search holds a lock on File+".lock", and a second one is refused.
	File string
	// Every is the interval. Zero means ten seconds.
	Every time.Duration
	// ID names the model and its input, say by a hash of both, and a file with another
	// is refused. A new file needs one. A file that an earlier release wrote without one is
	// checked by the model's first bounds, and takes the ID that it is resumed with.
	ID string
}

// resume replaces the root task by what the checkpoint holds. If there is none
// yet it writes one, so that a bad file name shows at once.
func (s *solver[S, C]) resume() error {
	data, err := os.ReadFile(s.Checkpoint.File)
	if errors.Is(err, fs.ErrNotExist) {
		if s.Checkpoint.ID == "" {
			return errNoID
		}
		return s.save()
	}
	if err == nil {
		err = s.restore(data)
	}
	if err != nil {
		return s.Checkpoint.refuse(err)
	}
	s.resumed = data
	return nil
}

// putBack undoes the saves made before a path was found not to replay.
func (s *solver[S, C]) putBack() error {
	if s.resumed == nil {
		return nil
	}
	return checkpoint.Replace(s.Checkpoint.File, s.resumed)
}

func (c Checkpoint) lock() (unlock func(), err error) {
	switch unlock, err = checkpoint.Lock(c.File); {
	case errors.Is(err, checkpoint.ErrInUse):
		return nil, c.refuse(err)
	case err != nil:
		return nil, fmt.Errorf("bb: locking the checkpoint: %w", err)
	}
	return unlock, nil
}

func (c Checkpoint) refuse(cause error) error {
	return fmt.Errorf("%w %s: %w", ErrCheckpoint, c.File, cause)
}

func (s *solver[S, C]) restore(data []byte) error {
	saved, err := checkpoint.Decode(data)
	if err != nil {
		return err
	}
	// With no time to tell whose file it is, its bounds prove nothing. But a
	// solution that replays is one of this model's.
	unsure := s.recognize(saved)
	if unsure != nil && (!errors.Is(unsure, s.ctx.Err()) || saved.Best == nil || saved.Best.Warm) {
		return unsure
	}
	if saved.Split && s.needsWhole {
		return unsure
	}
	branches, err := checkpoint.Branches(saved, s.goal, s.rootLabel())
	if err != nil {
		return err
	}
	open, errOpen := subtreesOf(saved.Open, branches)
	deferred, errDeferred := subtreesOf(saved.Deferred, branches[len(open):])
	forgone, errForgone := number.Parse[C](saved.Forgone)
	if err := errors.Join(errOpen, errDeferred, errForgone); err != nil {
		return err
	}
	if err := cmp.Or(s.restoreBest(saved.Best, lo.LastOrEmpty(branches), saved.Moves), unsure); err != nil {
		return err
	}
	if saved.ID == "" {
		// Paths that there is no time to verify are checked when they are searched.
		if err := s.verify(slices.Concat(open, deferred)); err != nil && !errors.Is(err, s.ctx.Err()) {
			return err
		}
	}
	if err := s.holdToStoredBound(saved.Best, open, forgone); err != nil {
		return err
	}
	s.neighbors.tries = saved.Tries
	if !s.restoreRound(saved.Round) && (s.incumbent == nil || s.wanted(forgone) && !s.withinGap(s.incumbent.cost, forgone)) {
		if len(deferred) > 0 {
			saved.Estimate = nil // some nodes will be searched again
		}
		open, deferred, forgone = s.reopen(open, deferred, forgone), nil, s.worst
	}
	s.queue.tasks, s.deferred, s.forgone, s.split = nil, deferred, forgone, saved.Split
	s.enqueueStored(open, saved.Estimate)
	return nil
}

// holdToStoredBound returns the error of a warm start that beats what the file has proven.
func (s *solver[S, C]) holdToStoredBound(best *checkpoint.Best, open []subtree[C], forgone C) error {
	proven := lo.Reduce(open, func(bound C, t subtree[C], _ int) C { return s.best(bound, t.bound) }, forgone)
	if best != nil {
		cost, _ := number.Parse[C](best.Cost) // restoreBest has read it
		proven = s.best(proven, cost)
	}
	if warm := s.incumbent; warm != nil && warm.warm && s.beats(warm.cost, proven) {
		return s.boundError(warm.priced, proven)
	}
	return nil
}

// reopen returns the subtrees to search when what a gap pruned is wanted after
// all. The deferred ones have been searched in part, so they get the bound that
// was proven since.
func (s *solver[S, C]) reopen(open, deferred []subtree[C], forgone C) []subtree[C] {
	proven := lo.Reduce(open, func(bound C, t subtree[C], _ int) C { return s.best(bound, t.bound) }, forgone)
	open = lo.Reject(open, func(t subtree[C], _ int) bool { return t.covered })
	for _, t := range deferred {
		t.bound = s.tighter(t.bound, proven)
		open = append(open, t)
	}
	return open
}

func (s *solver[S, C]) recognize(saved checkpoint.Record) error {
	mine := s.header()
	switch {
	case saved.ID != mine.ID && saved.ID != "":
		return fmt.Errorf("it is of another model or input: its ID is %q, not %q", saved.ID, mine.ID)
	case saved.Maximize != mine.Maximize:
		return errors.New("it is of a search in the other direction")
	case saved.CostType != mine.CostType:
		return fmt.Errorf("its costs are %s, not %s", saved.CostType, mine.CostType)
	case saved.ID != "":
		return nil
	}
	witness, err := s.witnessOfModel(checkingGrace)
	if err == nil && saved.Witness != "" && saved.Witness != witness {
		return errors.New("it is of another model or input: the first bounds differ")
	}
	if mine.ID == "" {
		s.witness = witness
	}
	return err
}

func (s *solver[S, C]) restoreBest(saved *checkpoint.Best, at explore.Branch[promise[C]], moves []checkpoint.Move) error {
	if saved == nil {
		return nil
	}
	cost, err := number.Parse[C](saved.Cost)
	if err != nil || saved.Warm && !s.wanted(cost) && len(moves) == 0 {
		return err
	}
	best := &incumbent[S, C]{priced: priced[S, C]{cost: cost}, at: part[C]{branch: at}, warm: saved.Warm}
	switch {
	case !saved.Warm:
		best.solution, err = s.solutionAt(at)
	case saved.Solution != nil:
		err = json.Unmarshal(saved.Solution, &best.solution)
	default:
		var given bool
		if best.solution, given = lo.Find(s.WarmStart, func(warm S) bool { return s.Cost(warm) == cost }); !given {
			err = fmt.Errorf("it rests on a warm start of cost %v, which must be given again", cost)
		}
	}
	if err != nil {
		return err
	}
	if now := s.Cost(best.solution); now != cost {
		return fmt.Errorf("it is of another model or input: its best solution cost %v, and now costs %v", cost, now)
	}
	if best, err = s.replayMoves(best, moves); err == nil && (s.wanted(best.cost) || best.cost == s.incumbent.cost) {
		s.incumbent = best // a warm start that only ties would lose the path
	}
	return err
}

func (s *solver[S, C]) header() checkpoint.Record {
	return checkpoint.Record{Version: checkpoint.Version, ID: s.Checkpoint.ID, Witness: s.witness, Maximize: s.maximize, CostType: number.Kind[C]()}
}

// frontier returns the open subtrees that may hold a better solution.
func (s *solver[S, C]) frontier() []subtree[C] {
	s.look()
	var open []subtree[C]
	for _, t := range s.queue.tasks {
		if s.wanted(t.bound) {
			open = append(open, t.subtree())
			open[len(open)-1].course = s.outlook.stored[t]
		}
	}
	for _, w := range s.workers {
		parts := w.remainder()
		course := w.course(len(parts))
		for _, t := range parts {
			t.course = course
			open = append(open, t)
		}
	}
	return s.merged(open)
}

func (s *solver[S, C]) encode() ([]byte, error) {
	saved := s.header()
	saved.Split, saved.Forgone = s.split, number.Format(s.forgone)
	saved.Round, saved.Tries = s.storeRound(), s.neighbors.tries
	var open []subtree[C]
	if s.order != Beam || saved.Round == nil {
		open = s.frontier()
	} else if left := s.openWork(); left.open > 0 {
		// To replay a layer would cost more than to search up to it again.
		saved.Forgone, saved.Round.Dropped = number.Format(s.best(s.forgone, left.bound)), true
	}
	saved.Estimate = s.storeEstimate()
	var solved []explore.Branch[promise[C]]
	if best := s.incumbent; best != nil {
		best, saved.Moves = storeMoves(best)
		saved.Best = &checkpoint.Best{Cost: number.Format(best.cost), Warm: best.warm}
		if best.warm {
			saved.Best.Solution = checkpoint.FaithfulJSON(best.solution)
		} else {
			solved = append(solved, best.at.stored())
		}
	}
	deferred := lo.Filter(s.deferred, func(t subtree[C], _ int) bool { return s.wanted(t.bound) })
	if err := setSubtrees(&saved, open, deferred, solved...); err != nil {
		return nil, err
	}
	return saved.Encode()
}

func (s *solver[S, C]) save() error {
	data, err := s.encode()
	if err == nil {
		err = checkpoint.Replace(s.Checkpoint.File, data)
	}
	if err != nil {
		return fmt.Errorf("bb: writing the checkpoint: %w", err)
	}
	return nil
}

// setSubtrees stores what has a path. The path of the best solution is the last.
func setSubtrees[C Number](r *checkpoint.Record, open, deferred []subtree[C], best ...explore.Branch[promise[C]]) (err error) {
	recordOf := func(t subtree[C], _ int) checkpoint.Subtree {
		return checkpoint.Subtree{Bound: number.Format(t.bound), Covered: t.covered, Course: t.course}
	}
	r.Open, r.Deferred = lo.Map(open, recordOf), lo.Map(deferred, recordOf)
	branches := lo.Map(slices.Concat(open, deferred), func(t subtree[C], _ int) explore.Branch[promise[C]] { return t.stored() })
	r.Paths, err = explore.PackPaths(append(branches, best...))
	return err
}

func subtreesOf[C Number](records []checkpoint.Subtree, branches []explore.Branch[promise[C]]) ([]subtree[C], error) {
	return lo.MapErr(records, func(r checkpoint.Subtree, i int) (subtree[C], error) {
		bound, err := number.Parse[C](r.Bound)
		return subtree[C]{part[C]{branch: branches[i]}, bound, r.Covered, r.Course}, err
	})
}
