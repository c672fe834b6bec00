package order

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Rounds is embedded by the strategies that restart from the root in rounds.
//
// The scheduler's deferred subtrees hold all that is to be searched. Each round records the best
// bound that it has dropped. If that can still beat the incumbent, another round runs.
type Rounds struct {
	DepthFirst
	// Name is stored in checkpoints.
	Name      string
	Scheduler *sched.Scheduler
	Number    int64
	// Size is the current round's limit: a width, a number of discrepancies or a number of nodes. A
	// constructor sets it for the first round.
	Size int64
}

// Stored is a strategy that saves its state in a checkpoint.
type Stored interface {
	// Store also reports whether the open subtrees are worth storing.
	Store() (_ *checkpoint.Round, withFrontier bool)
	// Restore reports whether the search goes on with the stored round.
	Restore(*sched.Scheduler, *checkpoint.Round) bool
}

// Begin starts the first round with the queued tasks, and defers them too, for later rounds.
func (r *Rounds) Begin(s *sched.Scheduler) {
	r.Join(s)
	s.Round.Floor = s.SkippedBound
	for _, t := range s.Queue.Tasks {
		if s.Round.Floor = min(s.Round.Floor, t.Bound); !t.Covered {
			s.Deferred = append(s.Deferred, t.Subtree)
			t.Covered, t.Opens = true, true
		}
	}
	if s.Queue.Len() == 0 && s.RoundFellShort() { // a checkpoint may hold no part of its round
		r.Reopen(true)
	}
}

// Join is the part of Begin that starts no round.
func (r *Rounds) Join(s *sched.Scheduler) {
	r.Scheduler, r.Number, s.Divided, s.Round.Active = s, max(r.Number, 1), true, true
}

// Another reports whether another round is needed after the one that has ended, and if so
// increments Number.
func (r *Rounds) Another() bool {
	s := r.Scheduler
	if s.RoundFellShort() {
		r.Number++
		return true
	}
	if s.Round.Dropped = false; !s.HasToBeat || !s.Wants(s.SkippedBound) {
		s.Deferred = nil
	}
	return false
}

// Reopen queues the deferred subtrees again, with the bound that is now proven. They stay
// deferred too, unless no round is to follow.
func (r *Rounds) Reopen(more bool) {
	s := r.Scheduler
	s.Deferred = lo.Filter(sched.Reopen(nil, s.Deferred, s.SkippedBound), func(t sched.Subtree, _ int) bool { return s.Wants(t.Bound) })
	for _, t := range s.Deferred {
		t.Covered = more
		s.Queue.Add(&sched.Task{Subtree: t, Opens: true})
	}
	if !more {
		s.Deferred = nil
	}
	s.Round.Floor, s.Round.Dropped, s.SkippedBound = s.SkippedBound, false, s.Worst
	// Forget the dominance memory: a state whose subtree was only partly searched must prune
	// nothing.
	s.States.Forget()
}

// Store returns what a checkpoint holds of the round.
func (r *Rounds) Store() (*checkpoint.Round, bool) {
	if r.Scheduler == nil {
		return nil, true
	}
	return &checkpoint.Round{Order: r.Name, Number: r.Number, Size: r.Size, Dropped: r.Scheduler.Round.Dropped}, true
}

// Restore takes up the round that a checkpoint holds, and reports whether it could.
func (r *Rounds) Restore(s *sched.Scheduler, saved *checkpoint.Round) bool {
	if saved == nil || saved.Order != r.Name || saved.Number < 1 || saved.Size < 0 {
		return false
	}
	r.Scheduler, r.Number, r.Size = s, saved.Number, min(max(saved.Size, r.Size), mostSize)
	s.Round.Active, s.Round.Dropped = true, saved.Dropped
	return true
}

const mostSize = math.MaxInt64 / 4
