package bb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/logic"
)

// A proof that rests on replays holds only if the model repeats itself, and a replay
// cannot tell apart children with equal bounds. This file looks for more evidence.

const (
	// A small Go map has the same order three times in four, so one try is not enough.
	mostPathReplays, mostStartRuns = 32, 8
	// Inside a handler, a goal's replay may be as long as the search. That one is not worth repeating.
	mostPathSteps = 1 << 9
	// The start of a recursion is its first calls: at least so many, and more if they are cheap.
	shortestStart, longestStart = 32, 256
	// The tries may take leastConfirming, or one part in confirmingShare of the search's time.
	leastConfirming, confirmingShare = 20 * time.Millisecond, 50
)

const repeatAdvice = "It must make the same calls each time: make its mutable state in root, undo each change, " +
	"range over no map, and put what may vary in Walk.Decide"

// confirm returns the evidence against a search that has finished, if there is any.
func (s *solver[S, C]) confirm() error {
	best := s.incumbent
	var err error
	if s.Share == nil && !s.provesNothing && !s.anyOpen() {
		err = s.confirmProof(best)
	}
	if best != nil && best.changed != nil && best.changed() {
		s.disown(best)
		return errSolutionChanged
	}
	return err
}

func (s *solver[S, C]) confirmProof(best *incumbent[S, C]) error {
	budget := max(leastConfirming, time.Since(s.started)/confirmingShare)
	err := s.confirmPath(best, budget)
	for _, w := range s.workers {
		if err == nil && w.replayed != nil {
			err = w.replayed.confirm(s, budget)
			break
		}
	}
	if errors.Is(err, s.ctx.Err()) {
		err = nil // to run out of time is no evidence
	}
	if err == nil && s.sighted && (best == nil || s.beats(s.bestSighted, s.best(best.cost, s.forgone))) {
		err = fmt.Errorf("%w: one run of the model gave a solution of cost %v, which the search then did not find. "+
			"Either a bound or a dominance is wrong, or the model does not repeat itself. %s", logic.ErrReplay, s.bestSighted, repeatAdvice)
	}
	return err
}

// sight notes the cost of a solution that the model has given and the search has not taken.
// No proof may leave it out.
func (s *solver[S, C]) sight(cost C) {
	if cost == cost && (!s.sighted || s.better(cost, s.bestSighted)) {
		s.bestSighted, s.sighted = cost, true
	}
}

// retry calls try up to most times, and at least once, while that fits in the budget. It goes
// by the quickest try, so that a busy machine does not make them fewer.
func retry(most int, budget time.Duration, try func() error) error {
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
func (s *solver[S, C]) confirmPath(best *incumbent[S, C], budget time.Duration) error {
	replayed := s.resumed != nil || slices.ContainsFunc(s.workers, func(w *worker[S, C]) bool { return w.replayed != nil })
	if best == nil || best.warm || best.near != nil || !replayed || s.ctx.Err() != nil {
		return nil
	}
	most, find := mostPathReplays, func() (S, error) { return s.solutionAt(best.at.branch, logic.MaxSteps(mostPathSteps)) }
	if e := best.at.entry; e != nil {
		r := e.recursion.(*recursion[S, C])
		if find = func() (S, error) { return r.solutionAt(s.ctx, e.top, best.at.calls[0]) }; r.repeatable.Load() {
			most = 1
		}
	} else if !s.saving() {
		return nil
	}
	err := retry(most, budget, func() error {
		solution, err := find()
		if err == nil && s.Cost(solution) != best.cost {
			err = fmt.Errorf("%w: run again, the model gives a solution of cost %v where it gave its best, of %v. %s",
				logic.ErrReplay, s.Cost(solution), best.cost, repeatAdvice)
		}
		return err
	})
	if errors.Is(err, logic.ErrStepLimit) {
		return nil
	}
	return err
}

// A replayedWalk is a recursion, of any solution type, that a search has run more than once.
type replayedWalk[C Number] interface {
	// confirm runs its start a few times, and compares the runs.
	confirm(search confirmer[C], budget time.Duration) error
}

// replayedKey finds, in a worker's context, where it remembers a replayedWalk. An effect
// would not do: every handler on the way could see it, and it would enter their paths.
type replayedKey struct{}

// nodeByNode returns the goal that replays r for each node, and tells the search so.
func (r *recursion[S, C]) nodeByNode() logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		if replayed, ok := ctx.Value(replayedKey{}).(*replayedWalk[C]); ok && *replayed == nil {
			*replayed = r
		}
		return r.from(new(calls.Node[C]).Inside())
	})
}

// A confirmer is a solver of any solution type.
type confirmer[C Number] interface {
	// startOfRun returns the direction, and what a run may prune by from its first call.
	startOfRun() (ctx context.Context, direction sense[C], best C, found bool)
	sight(cost C)
}

func (s *solver[S, C]) startOfRun() (context.Context, sense[C], C, bool) {
	if s.initial == nil {
		return s.ctx, s.sense, 0, false
	}
	return s.ctx, s.sense, s.initial.cost, true
}

// inPlace is a recursion whose solutions are the search's own, and so have a cost.
type inPlace[S any, C Number] struct {
	*recursion[S, C]
	cost func(S) C
}

func (p inPlace[S, C]) confirm(search confirmer[C], budget time.Duration) error {
	return p.compareStarts(search, budget, func(solution S) startCall[C] {
		cost := p.cost(solution)
		search.sight(cost)
		return startCall[C]{value: cost, found: true}
	})
}

// confirm is for a recursion under a handler. Its solutions may yet be rejected, so they are not priced.
func (r *recursion[S, C]) confirm(search confirmer[C], budget time.Duration) error {
	return r.compareStarts(search, budget, func(solution S) startCall[C] {
		key, _ := logic.Val(solution).Key(nil) // one that contains itself has none
		return startCall[C]{key: key, found: true}
	})
}

// A startCall is a bound, or a solution by its cost or its key.
type startCall[C any] struct {
	value C
	key   logic.Key
	found bool
}

// A start is the audit.Onlooker that lists the first calls of a run.
type start[S any, C Number] struct {
	ctx      context.Context
	describe func(S) startCall[C]
	calls    []startCall[C]
	length   int
	deadline time.Time // for the first run alone, which settles the length
}

func (s *start[S, C]) Bound(bound C) bool    { return s.add(startCall[C]{value: bound}) }
func (s *start[S, C]) Found(solution S) bool { return s.add(s.describe(solution)) }

func (s *start[S, C]) add(call startCall[C]) bool {
	s.calls = append(s.calls, call)
	if !s.deadline.IsZero() && len(s.calls)%shortestStart == 0 && time.Now().After(s.deadline) {
		s.length = len(s.calls)
	}
	return len(s.calls) < s.length && s.ctx.Err() == nil
}

func (r *recursion[S, C]) compareStarts(search confirmer[C], budget time.Duration, describe func(S) startCall[C]) error {
	if r.repeatable.Load() {
		return nil
	}
	ctx, direction, best, found := search.startOfRun()
	run := start[S, C]{ctx: ctx, describe: describe, length: longestStart, deadline: time.Now().Add(budget / 2)}
	// An error of the model's own ends each run alike.
	list := func() []startCall[C] {
		run.calls = nil
		_ = r.straight(&run, direction, best, found)
		run.deadline = time.Time{}
		return run.calls
	}
	first := list()
	return retry(mostStartRuns, budget, func() error {
		again := list()
		for i := 0; i < max(len(first), len(again)) && ctx.Err() == nil; i++ {
			if i >= min(len(first), len(again)) || differ(first[i], again[i], first) {
				return fmt.Errorf("%w: two runs of the recursion differ in their call number %d. %s", logic.ErrReplay, i+1, repeatAdvice)
			}
		}
		return ctx.Err()
	})
}

// differ leaves room for a solution that holds a time or a function, and so has a new key in each run.
func differ[C Number](was, is startCall[C], first []startCall[C]) bool {
	return was.found != is.found || was.value != is.value && was.value == was.value || was.key != is.key && slices.Contains(first, is)
}

// noteReplay remembers a recursion that is about to be run for less than the whole of it, or for a later round.
func (k *walker[S, C]) noteReplay() {
	w, part := k.worker, k.parts[0]
	whole := len(k.parts) == 1 && part.Parent == k.entry.top && part.Kind == calls.Rest && part.Call == 0
	if w.replayed == nil && (!whole || w.solver.Order.inRounds()) {
		w.replayed = inPlace[S, C]{k.entry.recursion.(*recursion[S, C]), w.solver.Cost}
	}
}
