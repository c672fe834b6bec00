package sched

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A proof that rests on replays holds only if the model repeats itself, and a replay cannot
// tell apart children with equal bounds. This file looks for more evidence.

const (
	// A small Go map has the same order three times in four, so one try is not enough.
	mostPathReplays = 32
	// Inside a handler, a replay may take as long as the search did. One that needs more steps than
	// this is given up.
	mostPathSteps = 1 << 9
	// The tries may take leastConfirming, or one part in confirmingShare of the search's time.
	leastConfirming, confirmingShare = 20 * time.Millisecond, 50
)

// RepeatAdvice ends the message of a model that has not repeated itself.
const RepeatAdvice = "It must make the same calls each time: make its mutable state in root, undo each change, " +
	"range over no map, and put what may vary in Walk.Decide"

// A Replayed is a model that a search has run more than once.
type Replayed interface {
	// Repeatable reports whether the user vouches that it repeats itself.
	Repeatable() bool
	// Confirm runs its start a few times, and compares the runs.
	Confirm(s *Scheduler, budget time.Duration) error
}

type workerKey struct{}

// NoteReplayed is for a goal that replays a model, and finds its worker in the context. An
// effect would not do: every handler on the way could see it, and it would enter their paths.
func NoteReplayed(ctx context.Context, model Replayed) {
	if w, ok := ctx.Value(workerKey{}).(*Worker); ok && w.Replayed == nil {
		w.Replayed = model
	}
}

// confirm makes the last checks on a search that has ended. It returns an error if the model does
// not repeat itself where the proof relies on that, or has changed a solution through a
// pointer.
func (s *Scheduler) confirm() (err error) {
	best := s.Incumbent
	if !s.Partial && !s.ProvesNothing && (s.reason == Exhausted || s.survey().Open == 0) {
		err = s.confirmProof(best)
	}
	kept := []*Incumbent{best}
	if !s.Wish.One() {
		kept = s.Keeper.Kept()
	}
	if wrong, found := lo.Find(kept, (*Incumbent).hasChanged); found {
		s.DropIncumbent(wrong)
		return ErrSolutionChanged
	}
	if err == nil && !s.Partial && s.Keeper.Err() != nil && s.survey().Open == 0 {
		return s.Keeper.Err()
	}
	return err
}

func (s *Scheduler) confirmProof(best *Incumbent) (err error) {
	w, replayed := lo.Find(s.Pool, func(w *Worker) bool { return w.Replayed != nil })
	var budget time.Duration
	if replayed || s.Resumed {
		budget = max(leastConfirming, time.Since(s.Began)/confirmingShare)
	}
	if (replayed || s.Resumed) && best != nil && !best.Warm && best.Near == nil && s.Ctx.Err() == nil {
		err = s.confirmPath(best, budget)
	}
	if err == nil && replayed && !w.Replayed.Repeatable() {
		err = w.Replayed.Confirm(s, budget)
	}
	if errors.Is(err, s.Ctx.Err()) {
		err = nil // to run out of time is no evidence
	}
	if err == nil && s.hasUntaken && !s.Wish.All && (best == nil || s.Beats(s.bestUntaken, min(best.Cost, s.SkippedBound))) {
		err = fmt.Errorf("%w: one run of the model gave a solution of cost %v, which the search then did not find. "+
			"Either a bound or a dominance is wrong, or the model does not repeat itself. %s", logic.ErrReplay, s.Number(s.bestUntaken), RepeatAdvice)
	}
	return err
}

// Retry calls try up to most times, and at least once, while that fits in the budget. It goes
// by the quickest try, so that a busy machine does not make them fewer.
func Retry(most int, budget time.Duration, try func() error) error {
	quickest := time.Duration(math.MaxInt64)
	for n := 1; ; n++ {
		start := time.Now()
		if err := try(); err != nil {
			return err
		}
		if quickest = min(quickest, time.Since(start)); n >= most || time.Duration(n+1)*quickest > budget {
			return nil
		}
	}
}

// confirmPath replays the way to the best solution, which must lead to its cost each time.
func (s *Scheduler) confirmPath(best *Incumbent, budget time.Duration) error {
	most, find := mostPathReplays, func() (any, error) { return s.SolutionAt(best.At.Branch, logic.MaxSteps(mostPathSteps)) }
	if e := best.At.Entry; e != nil {
		find = func() (any, error) { return e.Space.Solution(s.Ctx, best.At.Parts[0]) }
		if model, replays := e.Space.(Replayed); !replays || model.Repeatable() {
			most = 1
		}
	} else if !s.Resumable {
		return nil
	}
	err := Retry(most, budget, func() error {
		solution, err := find()
		if err != nil {
			return err
		}
		if cost, err := s.Model.Price(solution); err != nil || cost != best.Cost {
			return fmt.Errorf("%w: run again, the model gives a solution of cost %v where it gave its best, of %v. %s",
				logic.ErrReplay, s.Number(cost), s.Number(best.Cost), RepeatAdvice)
		}
		return nil
	})
	if errors.Is(err, logic.ErrStepLimit) {
		return nil
	}
	return err
}
