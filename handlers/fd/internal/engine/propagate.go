package engine

import (
	"context"
	"math"
	"slices"
)

// A Propagator takes values that no solution of its constraint has. It is
// immutable, and shared by goroutines: what it must remember goes in Cells.
type Propagator interface {
	// Propagate reports false if there is no solution. It must do so at the latest
	// when all its variables are fixed.
	Propagate(s *Space) bool
}

// An Event is a set of changes to a variable.
type Event uint8

// The events. Each of the first three is also a Changed, and a variable that
// becomes fixed is Raised or Lowered or both.
const (
	Fixed Event = 1 << iota
	Raised
	Lowered
	Changed

	Bounded = Raised | Lowered
)

// A Cost says when a propagator runs: after all those that are cheaper.
type Cost uint8

// The costs.
const (
	Cheap  Cost = iota // constant, or next to it
	Linear             // one pass over its variables
	Costly
	costs
)

// A Posting is how a propagator is to be run.
type Posting struct {
	Cost Cost
	// Idempotent says that its own changes need not wake it. Beware of a variable
	// that it has twice.
	Idempotent bool
	// Condition is the ID of the Boolean under which its constraint holds, or 0.
	Condition int32
}

type entry struct {
	Propagator
	Posting
	variables []int32
}

// work is what a run counts for.
func (e *entry) work() int { return 1<<(3*e.Cost) + len(e.variables) }

// A Watch is a variable, and the changes to it that wake a propagator.
type Watch struct {
	View
	On Event
}

// Watching returns a Watch for each of xs.
func Watching(on Event, xs ...View) []Watch {
	watches := make([]Watch, len(xs))
	for i, x := range xs {
		watches[i] = Watch{x, on}
	}
	return watches
}

// Post adds p, which then runs once in any case. It is for posting, not for
// propagating, and reports true.
func (s *Space) Post(p Propagator, how Posting, watches ...Watch) bool {
	s.own()
	id, e := int32(len(s.propagators)), entry{Propagator: p, Posting: how}
	alone := groupOf(id, how.Cost)
	for _, w := range watches {
		if s.Fixed(w.View) {
			continue
		}
		if known := s.watchers[w.ID].add(alone, w.On); !known {
			e.variables = append(e.variables, w.ID)
		}
	}
	if s.propagators = push(s.propagators, e); int(alone.word) == len(s.status) {
		s.status = append(s.status, status{})
	}
	s.lap += e.work()
	s.rest(id)
	s.schedule([]group{alone})
	return true
}

// pollEvery is how much work may pass between two looks at the context.
const pollEvery = 1 << 13

// Propagate runs the propagators until none is awake. If it reports false, all that
// s is good for is an Undo, and Err has the error of a propagator or of ctx, if any.
func (s *Space) Propagate(ctx context.Context) bool {
	if s.ctx = ctx; cap(s.domainTrail) < len(s.domains) { // at once, and not by many small steps
		s.domainTrail, s.wordTrail = slices.Grow(s.domainTrail, len(s.domains)), slices.Grow(s.wordTrail, len(s.propagators))
	}
	// Once it has done enough to run each propagator several times, it may be creeping.
	for polls, suspect := 1, 4+(s.lap+len(s.domains))/(pollEvery/8); ; polls++ {
		if settled, ok := s.run(pollEvery); settled || !ok {
			return ok
		}
		if !s.poll() {
			return false
		}
		if polls == suspect {
			if suspect *= 4; !s.runTraced(min(polls, math.MaxInt/pollEvery) * (pollEvery / 4)) {
				return false
			}
		}
	}
}

// run goes on until no propagator is awake, or one fails, or s.runs has come to limit.
func (s *Space) run(limit int) (settled, ok bool) {
	for cost := Cheap; cost < costs; {
		queue, head := s.queues[cost], s.heads[cost]
		if head == len(queue) {
			s.queues[cost], s.heads[cost] = queue[:0], 0
			cost++
			continue
		}
		id := queue[head]
		if s.heads[cost]++; s.status[id>>6].retired&bitOf(id) != 0 {
			continue
		}
		e := &s.propagators[id]
		if s.running = id; !e.Idempotent {
			s.rest(id)
		}
		ok := e.Propagate(s)
		if e.Idempotent {
			s.rest(id)
		}
		if s.again {
			s.again = false
			s.schedule([]group{groupOf(id, cost)})
		}
		if s.runs += e.work(); !ok || s.runs >= limit {
			return false, ok
		}
		cost = Cheap
	}
	return true, true
}

func (s *Space) poll() bool {
	for cost, head := range s.heads { // or a queue that never empties would grow for ever
		if 2*head >= len(s.queues[cost]) {
			s.queues[cost], s.heads[cost] = slices.Delete(s.queues[cost], 0, head), 0
		}
	}
	s.runs = 0
	return s.live()
}

// Spend is for a propagator whose one run may be long. It counts so many steps of work, and reports
// false once the context has ended. The propagator must then report false too.
func (s *Space) Spend(work int) bool {
	s.spent += work
	return s.spent < 1<<16 || s.live()
}

func (s *Space) live() bool {
	s.spent = 0
	err := s.ctx.Err()
	return err == nil || s.Refuse(err)
}

// Retire says that the running propagator can take nothing more on this branch, and
// cannot fail. It reports true.
func (s *Space) Retire() bool {
	if st, bit := &s.status[s.running>>6], bitOf(s.running); st.retired&bit == 0 {
		s.wordTrail = append(s.wordTrail, savedWord{at: ^int(s.running)})
		st.asleep, st.retired = st.asleep&^bit, st.retired|bit
	}
	return true
}

// Again wakes the running propagator, for an Idempotent one that has not come to its
// fixed point. It reports true.
func (s *Space) Again() bool {
	s.again = true
	return true
}

// Scratch returns the running propagator's working memory in this Space, which
// starts as the zero T. It is neither copied nor undone, so it may change how fast
// the propagator is, and never what that does.
func Scratch[T any](s *Space) *T {
	if int(s.running) >= len(s.scratch) {
		s.scratch = append(s.scratch, make([]any, len(s.propagators)-len(s.scratch))...)
	}
	t, ok := s.scratch[s.running].(*T)
	if !ok {
		t = new(T)
		s.scratch[s.running] = t
	}
	return t
}
