package sched

import (
	"fmt"
	"math"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// This file answers the model's effects.

// learn reads the shared incumbent.
func (w *Worker) learn() {
	s := w.Scheduler
	w.ToBeat, w.HasToBeat, w.known = s.ToBeat, s.HasToBeat, s.Incumbent
	w.Tune()
}

// WorstWanted returns the worst bound that is not pruned. suffices says that comparing with it is
// enough to decide on a node, since no order, gap or observer needs to see each one.
func (w *Worker) WorstWanted() (bound Cost, suffices bool) {
	suffices = w.Placement == nil && !w.Scheduler.Gap.IsSet() && !w.Tagged && !w.AtRoot
	if !w.HasToBeat {
		return math.MaxInt64, suffices
	}
	return w.ToBeat - 1, suffices && w.ToBeat != math.MinInt64
}

// Tune turns the fast path on or off. It is off before the first solution, so that w.rounding can
// learn the size of the model's numbers, unless an observer samples the nodes.
func (w *Worker) Tune() {
	var open bool
	w.WorstPassing, open = w.WorstWanted()
	if w.ClosesAt = math.MaxInt64; open && (w.known != nil || w.Visitor != nil || w.Scheduler.Wish.All) && !w.Explorer.Replaying() {
		w.ClosesAt = max(1, w.Claimed-w.Due+1)
	}
}

// Wants reports whether a cost is wanted, as far as the worker knows.
func (w *Worker) Wants(cost Cost) bool { return !w.HasToBeat || cost < w.ToBeat }

// judge is the slow path of a node.
func (w *Worker) judge(own, inherited Label) (Label, bool) {
	w.rounding.See(own.Bound)
	bound, mark := max(own.Bound, inherited.Bound), own.Tag.Mark()
	if w.Explorer.Replaying() {
		return Label{bound, effect.NewTag(inherited.Tag.Drawn(), 0)}, true
	}
	if w.Credit == 1 {
		w.Explorer.Interrupt()
	}
	if w.AtRoot {
		w.CheckRoot(bound)
	}
	passes := w.Visit(bound)
	if passes && w.Action == Descend && w.Placement != nil {
		var to Action
		if mark, to = w.Placement.Place(mark, inherited.Tag.Mark()); to != Descend {
			w.stopAt(to)
		}
	}
	if w.misses++; passes {
		w.misses = 0
	} else if w.misses == 2 {
		w.EndDive()
	}
	w.Tune()
	return Label{bound, effect.NewTag(inherited.Tag.Drawn(), mark)}, passes
}

// Visit counts a node, and reports whether its bound passes.
func (w *Worker) Visit(bound Cost) bool {
	s := w.Scheduler
	switch w.Credit--; {
	case !w.Wants(bound):
		return false
	case !w.HasToBeat || !s.Gap.IsSet() || !s.Within(s.Gap, w.ToBeat, bound):
		return true
	case s.Resumable && !w.covered:
		w.stopAt(deferTask)
		return true
	}
	w.skippedBound = min(w.skippedBound, bound)
	return false
}

// Cutoff returns the cost that the model is to beat, and notes that what lies beyond it is skipped.
func (w *Worker) Cutoff() (Cost, bool) {
	s := w.Scheduler
	if w.AtRoot = false; !w.HasToBeat || !s.Gap.IsSet() {
		return w.ToBeat, w.HasToBeat
	}
	edge := s.Edge(s.Gap, w.ToBeat)
	if edge != w.ToBeat && s.Resumable && !w.covered {
		// The task is deferred first, for a later search with a stricter gap.
		if w.Action == Descend {
			w.stopAt(deferTask)
		}
		return w.ToBeat, true
	}
	w.skippedBound = min(w.skippedBound, edge)
	return edge, true
}

// AskBest returns the cost to beat, to a model that asks for it.
func (w *Worker) AskBest() (Cost, bool) {
	w.AtRoot = false // a later bound may hold only for what beats the best
	return w.ToBeat, w.HasToBeat
}

// EndDive ends a dive, if the worker is in one. It is called at a solution or a dead end.
func (w *Worker) EndDive() {
	if p := w.Placement; p != nil && p.Diving {
		w.Placement = p.Then
	}
}

// Drop notes the bound of a node that the round leaves out.
func (w *Worker) Drop(bound Cost) { w.skippedBound, w.dropped = min(w.skippedBound, bound), true }

func (w *Worker) stopAt(a Action) {
	w.Action = a
	w.Explorer.Interrupt()
}

// Lookup returns where the worker finds the states that the search remembers.
func (w *Worker) Lookup() effect.Lookup {
	s := w.Scheduler
	return effect.Lookup{States: &s.States, Last: &w.states, Maximize: s.Direction == backend.Maximize, Quorum: &s.Quorum}
}

func (w *Worker) arrive(a effect.Arrival) logic.Goal {
	var err error
	admitted := w.Explorer.Decide(func() (admitted bool) {
		admitted, err = a.Admit(w.Lookup())
		return admitted
	})
	switch {
	case err != nil:
		return logic.Error(err)
	case !admitted && w.Tagged:
		w.Scheduler.Notify(Event{Kind: Dominated, Label: w.Explorer.Label()})
	}
	return logic.When(admitted)
}

// ErrBareCut reports a cut whose meaning a divided search cannot keep.
var ErrBareCut = fmt.Errorf("%w: a cut outside any cut.Scope, which another order or more workers may prune unseen; "+
	"put the part of the model that cuts in a cut.Scope, or search depth first on one worker", logic.ErrMisuse)

func (w *Worker) reply(other any) logic.Goal {
	switch e := other.(type) {
	case backend.Problem:
		return w.enter(e)
	case cut.Effect:
		w.Scheduler.mu.Lock()
		defer w.Scheduler.mu.Unlock()
		if w.Scheduler.Divided && !w.Explorer.Replaying() {
			return logic.Error(ErrBareCut)
		}
		return w.Explorer.Commit()
	}
	if p := w.Placement; p != nil && p.Reply != nil {
		return p.Reply(other)
	}
	return nil
}
