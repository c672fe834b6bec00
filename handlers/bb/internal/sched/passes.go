package sched

import (
	"maps"

	"github.com/ramify/ramify/handlers/bb/internal/effect"
)

// Dominance promises that one arrival leads to solutions no worse than another's, but not that
// they differ, nor that they are better. So a search for several solutions drops an arrival only
// if some number of others dominate it, and checks afterwards that the number was enough. Had the
// arrival led to a wanted solution, so would each of the others. Thus if the search has met fewer
// wanted answers than that number, it has lost none. If not, it goes through the goal again.

// DominancePasses is the state of that check.
type DominancePasses struct {
	effect.Quorum
	// met counts the answers of this pass by cost, each as often as it comes. MetBefore is those
	// from before a checkpoint.
	met       map[Cost]int
	MetBefore int
}

func (s *Scheduler) beginPasses() {
	switch w := s.Wish; {
	case w.All || s.Partial && !w.One(): // other processes meet answers too
		s.Dominators = effect.NoDominance
	case !w.One():
		s.Dominators, s.met = w.Keep, map[Cost]int{}
		if w.Ties {
			s.Dominators++
		}
	}
}

func (s *Scheduler) meet(cost Cost) {
	// An answer matters only beneath an arrival that has dominated another, or may yet.
	if s.met == nil || s.States.IsUnused() && !s.Dominated.Load() {
		return
	}
	if s.met[cost]++; len(s.met)/2 > s.Wish.Keep+8 {
		maps.DeleteFunc(s.met, func(cost Cost, _ int) bool { return !s.Wants(cost) })
	}
}

// Met returns how many answers this pass has met that are still wanted.
func (s *Scheduler) Met() int {
	count := s.MetBefore
	for cost, n := range s.met {
		if s.Wants(cost) {
			count += n
		}
	}
	return count
}

// inDoubt reports whether dominance may have dropped a wanted solution, and the best that it could be.
func (s *Scheduler) inDoubt() (Cost, bool) {
	if s.met == nil || !s.Dominated.Load() || s.Incumbent == nil || s.Met() < s.Dominators {
		return 0, false
	}
	bound := min(s.Incumbent.Cost, s.SkippedBound)
	return bound, s.Wants(bound)
}

// anotherPass starts one, if the last has left a doubt.
func (s *Scheduler) anotherPass() bool {
	bound, doubt := s.inDoubt()
	if !doubt {
		return false
	}
	s.Dominators, s.MetBefore = 2*s.Met(), 0
	s.Dominated.Store(false)
	clear(s.met)
	s.States.Forget()
	s.Deferred, s.SkippedBound = nil, s.Worst
	s.Queue.Add(&Task{Subtree: Subtree{Place: Place{Branch: s.Model.Branch(s.Goal, nil)}, Bound: bound}})
	s.Strategy.Begin(s)
	return true
}
