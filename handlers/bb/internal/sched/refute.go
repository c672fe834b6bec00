package sched

import (
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/logic"
)

// This file checks each solution against the bounds above it.

// evidence is what a search has seen that a proof must agree with.
type evidence struct {
	rootBound Cost // holds for every solution
	pastRoot  bool // a task has been started, and has made a choice
	rounding  costs.Rounding
	// bestUntaken is the best cost that the model has given and the search has not taken, if hasUntaken.
	bestUntaken Cost
	hasUntaken  bool
}

// ErrSolutionChanged reports a solution that the model has changed through a pointer.
var ErrSolutionChanged = fmt.Errorf("%w: a solution changed after it was found. The search copies its slices and maps, "+
	"but not what a pointer leads to: give it a value, or a pointer to a copy", logic.ErrMisuse)

// Discredits reports whether an error shows a model to be wrong, so that none of its bounds can be trusted.
func Discredits(m Model, err error) bool {
	return err != nil && (errors.Is(err, logic.ErrReplay) || errors.Is(err, logic.ErrMisuse) || m.IsBoundError(err))
}

// Rounding returns what the worker has learned of the size of the model's numbers.
func (w *Worker) Rounding() costs.Rounding { return w.rounding }

// Refutes returns the error of a solution that beats a bound above it by more than rounding.
func (w *Worker) Refutes(solution any, cost, bound Cost) error {
	if w.rounding.See(cost); cost >= bound || w.rounding.Forgives(cost, bound) {
		return nil
	}
	return w.Scheduler.Model.BoundError(solution, cost, bound)
}

// Beats reports whether a is better than b by more than rounding.
func (s *Scheduler) Beats(a, b Cost) bool {
	if a >= b {
		return false
	}
	if s.rounding == nil {
		s.rounding = s.NewRounding()
	}
	s.rounding.See(a)
	s.rounding.See(b)
	return !s.rounding.Forgives(a, b)
}

// boundAll notes a bound that holds for every solution, and returns an error if the incumbent beats
// it. It is the only check on a solution from a warm start or a neighbourhood, since those have no
// bounds above them.
func (s *Scheduler) boundAll(bound Cost) error {
	s.rootBound = max(s.rootBound, bound)
	if best := s.Incumbent; best != nil && s.Beats(best.Cost, s.rootBound) {
		return s.Model.BoundError(best.Solution, best.Cost, s.rootBound)
	}
	return nil
}

// CheckRoot takes a bound that comes before the model's first choice as one for every solution.
func (w *Worker) CheckRoot(bound Cost) {
	if w.AtRoot = !w.Explorer.HasChoices(); w.AtRoot {
		w.Scheduler.Locked(func() { w.Scheduler.Fail(w.Scheduler.boundAll(bound)) })
	}
}

// HasChanged reports whether the model has changed a solution through a pointer.
func (i *Incumbent) HasChanged(m Model) bool {
	if i == nil {
		return false
	}
	cost, err := m.Price(i.Solution)
	return err != nil || cost != i.Cost || i.hasChanged()
}

func (i *Incumbent) hasChanged() bool { return i != nil && i.changed != nil && i.changed() }

// DropIncumbent drops a solution that has turned out to be invalid, and any others that have changed.
func (s *Scheduler) DropIncumbent(wrong *Incumbent) {
	sound := lo.Reject(s.Keeper.Kept(), func(i *Incumbent, _ int) bool { return i == wrong || i.hasChanged() })
	s.Keeper.Clear()
	s.OfferFirst(sound)
}

// NoteUntaken notes the cost of a solution that the model has given but the search has not taken. confirm
// rejects a proof that this cost contradicts.
func (s *Scheduler) NoteUntaken(cost Cost) {
	if !s.hasUntaken || cost < s.bestUntaken {
		s.bestUntaken, s.hasUntaken = cost, true
	}
}
