// Package sched runs a branch-and-bound search on workers: it keeps the queue and the
// incumbent, gives each node its verdict, and says what is proven.
//
// It knows no order, engine or observer but by the interfaces in extend.go and package
// backend, and no type of cost or solution but by a Model.
package sched

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/logic"
)

// A Config says what to search, and how.
type Config struct {
	Goal  logic.Goal
	Model Model
	costs.Scale
	Gap costs.Gap

	Wish      Wish
	Strategy  Strategy
	Heuristic Heuristic // or nil
	Observers []Observer

	Workers     int
	MaxNodes    int64 // unless zero
	MaxQueue    memory.Cap
	MaxStates   memory.Cap
	StopAtFirst bool
	Limits      []logic.Option

	// Paths turns on the recording of paths. Resumable says that the subtrees which the gap prunes
	// are kept too, for a later search with a stricter gap.
	Paths, Resumable bool
	// Sequential says that the search is one pass over the goal, in the goal's own order.
	Sequential bool
	// Deterministic says that no pause may depend on the time, as one for a report would.
	Deterministic bool
	// Partial says that the goal is only a part of some larger search, and ProvesNothing that
	// its bounds need not hold for that search's solutions either.
	Partial, ProvesNothing bool

	// OnSolution, if set, gets each new incumbent. OnError may replace the error that ends the search.
	OnSolution func(*Incumbent)
	// OnKept, if set, gets each solution that the Keeper takes.
	OnKept  func(*Incumbent)
	OnError func(error) error
}

// A Scheduler is what the workers of one search share.
type Scheduler struct {
	Config
	Ctx     context.Context
	Began   time.Time
	Pool    []*Worker
	States  memory.Set
	Initial *Incumbent // has the cost that the search began by having to beat
	// Resumed says that it goes on from an earlier one.
	Resumed bool
	// Layered says that the workers often wait for each other, at the end of a layer.
	Layered bool

	lookahead lookahead
	chores    []*Chore
	services  []func(done <-chan struct{})

	// mu guards the rest, and the engines of each resting worker.
	mu     sync.Mutex
	Queue  Queue
	Keeper Keeper
	single best // the Keeper, unless another is set
	// Incumbent is the best solution, and ToBeat is as the Keeper last gave it.
	Incumbent *Incumbent
	ToBeat    Cost
	HasToBeat bool
	DominancePasses
	evidence
	// SkippedBound is the best bound among the nodes that were skipped without proof: pruned by the gap,
	// or dropped by a round. If the search is Resumable or in rounds, the Deferred subtrees contain
	// all those nodes, so that they can be searched later.
	SkippedBound Cost
	Deferred     []Subtree
	Round        Round
	// Divided says that the goal has been divided among tasks.
	Divided bool
	// Credit is the nodes that workers may yet claim. Reserve is those held back for later rounds.
	Credit, Reserve int64

	knownBound Cost
	hasKnown   bool
	stopped    bool
	finished   bool // so that it needs no survey
	reason     Reason
	err        error
	panicked   func() // raises a worker's panic again
}

// A Round is what the scheduler knows of an order that starts again and again.
type Round struct {
	Active  bool
	Dropped bool // it has left something out
	Floor   Cost // the bound that the earlier rounds have proven
}

// A Reason is why a search ended.
type Reason int

// The reasons, as package bb documents them.
const (
	Failed Reason = iota
	Exhausted
	Canceled
	NodeLimit
	WithinGap
	FirstSolution
)

// New returns a search with one task, the whole goal.
func New(ctx context.Context, c Config) *Scheduler {
	s := &Scheduler{Config: c, Ctx: ctx, Began: time.Now(), SkippedBound: c.Worst, Credit: cmp.Or(c.MaxNodes, math.MaxInt64)}
	s.rootBound, s.Keeper = c.Ideal, &s.single
	s.beginPasses()
	s.States.Limit, s.States.Fixed, s.States.Shared = c.MaxStates.Limit, c.MaxStates.Fixed, c.Workers > 1
	s.Queue.Add(&Task{Subtree: Subtree{Place: Place{Branch: c.Model.Branch(c.Goal, nil)}, Bound: c.Ideal}})
	return s
}

// SetKnownBound takes a cost that no solution beats. It tightens the first tasks, from which
// all others inherit, and leaves labels alone, so that no path depends on it.
func (s *Scheduler) SetKnownBound(bound Cost) {
	for _, t := range s.Queue.Tasks {
		t.Bound = max(t.Bound, bound)
	}
	s.Queue.reorder()
	s.SkippedBound, s.knownBound, s.hasKnown = max(s.SkippedBound, bound), bound, true
}

// stopAtKnownBound ends the search if the incumbent meets the known bound, or is within the
// gap of it. A running task would not notice, as it prunes by its labels.
func (s *Scheduler) stopAtKnownBound() {
	switch {
	case !s.hasKnown:
	case !s.Wants(s.knownBound):
		s.Stop(Exhausted)
	case s.WithinGap(s.knownBound):
		s.Stop(WithinGap)
	}
}

// Wants reports whether a solution of that cost is still wanted.
func (s *Scheduler) Wants(cost Cost) bool { return !s.HasToBeat || cost < s.ToBeat }

// WithinGap reports whether a bound that is wanted beats the cost to beat by too little.
func (s *Scheduler) WithinGap(bound Cost) bool {
	return s.HasToBeat && s.Within(s.Gap, s.ToBeat, bound)
}

// Drop notes the bound of something that the round leaves out.
func (s *Scheduler) Drop(bound Cost) {
	s.SkippedBound, s.Round.Dropped = min(s.SkippedBound, max(bound, s.Round.Floor)), true
}

// RoundFellShort reports whether something that is still wanted has been dropped.
func (s *Scheduler) RoundFellShort() bool {
	if !s.HasToBeat {
		return s.Round.Dropped
	}
	return s.Wants(s.SkippedBound) && !s.WithinGap(s.SkippedBound)
}

// Nodes returns how many the workers have visited.
func (s *Scheduler) Nodes() (nodes int64) {
	for _, w := range s.Pool {
		nodes += w.Nodes()
	}
	return nodes
}

// Err returns the error that has ended the search, if any.
func (s *Scheduler) Err() error { return s.err }

// Stop ends the search. The first reason stands.
func (s *Scheduler) Stop(reason Reason) {
	if !s.stopped {
		s.stopped, s.reason = true, reason
		s.Alert()
	}
}

// Fail ends the search with err, unless that is nil. The end of its context is no error.
func (s *Scheduler) Fail(err error) {
	switch {
	case err == nil:
	case errors.Is(err, s.Ctx.Err()):
		s.Stop(Canceled)
	case s.err == nil:
		if s.OnError != nil {
			err = s.OnError(err)
		}
		s.Stop(Failed)
		s.err, s.reason = err, Failed
	}
}

// Locked runs f under the lock.
func (s *Scheduler) Locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

// Unlocked runs f without the lock, which the caller holds.
func (s *Scheduler) Unlocked(f func()) {
	s.mu.Unlock()
	defer s.mu.Lock()
	f()
}
