package sched

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
)

// This file has the ways in which a worker gives up parts of its task.

// share gives each idle worker some of this one's oldest alternatives.
func (w *Worker) share() {
	s := w.Scheduler
	idle := s.idle()
	if w.Spare(idle); idle > 0 && s.Queue.Len() > 0 {
		s.Wake()
	}
}

// Spare splits tasks off the worker's own, until the queue holds n or nothing more can be split
// off.
func (w *Worker) Spare(n int) {
	for s := w.Scheduler; w.Task != nil && s.Queue.Len() < n; {
		s.Notify(Event{Kind: Splitting, Worker: w})
		t := w.split()
		if t == nil {
			return
		}
		w.enqueue(t)
		s.Notify(Event{Kind: Split, Worker: w, Task: t})
		w.Task.loose, w.AtRoot = true, false
	}
}

func (w *Worker) split() *Task {
	if b, ok := w.Explorer.Steal(); ok {
		return &Task{Subtree: w.branchOff(b), loose: true}
	}
	if w.inner != nil {
		if parts := w.inner.Split(); len(parts) > 0 {
			return &Task{Subtree: w.SubtreeOf(parts...)}
		}
	}
	return nil
}

func (w *Worker) branchOff(b Branch) Subtree {
	w.Scheduler.Divided = true
	return Subtree{Place{Branch: b}, w.within(b.Label().Bound), w.covered}
}

// SubtreeOf returns the Subtree that consists of some parts of the inner engine's space.
func (w *Worker) SubtreeOf(parts ...backend.Part) Subtree {
	bound := w.Scheduler.Worst
	for _, p := range parts {
		bound = min(bound, p.Bound())
	}
	return Subtree{Place{Entry: w.Entry, Parts: parts}, w.within(bound), w.covered}
}

func (w *Worker) enqueue(t *Task) {
	w.Scheduler.Queue.Add(t)
	w.Scheduler.Notify(Event{Kind: Queued, Worker: w, Task: t})
}

// Postpone puts a node that has passed where the order will find it.
func (w *Worker) Postpone(t Subtree, label Label) {
	if p := w.Placement; p != nil && p.Postpone != nil {
		p.Postpone(t, label)
	} else {
		w.enqueue(&Task{Subtree: t})
	}
}

// within tightens the bound of a part of the worker's task by that of the whole.
func (w *Worker) within(bound Cost) Cost { return max(bound, w.Task.Bound) }

// noteSkipped notes the bound of a part of the task that the gap has pruned.
func (w *Worker) noteSkipped(bound Cost) {
	w.Scheduler.SkippedBound = min(w.Scheduler.SkippedBound, w.within(bound))
}

// setAside carries out w.Action, by queueing or dropping the node that the worker has stopped at.
// If the node cannot be detached, the worker goes on to search it.
func (w *Worker) setAside() {
	s, action := w.Scheduler, w.Action
	switch w.Action = Descend; {
	case action == Descend:
		return
	case action == reject:
		s.Fail(effect.ErrNaNBound)
		return
	case action == Postpone && (w.Placement == nil || w.Placement.Postpone == nil) && s.QueueRoom() <= 0:
		w.Placement = nil
		return
	case action == deferTask:
		s.Deferred, w.covered = append(s.Deferred, w.Remainder()...), true
	}
	b, ok := w.Explorer.Detach()
	switch {
	case !ok:
		return
	case action == Postpone:
		s.pastRoot = !w.AtRoot
		w.Postpone(w.branchOff(b), b.Label())
		return
	case action == Drop:
		s.Drop(w.within(b.Label().Bound))
	default:
		w.noteSkipped(b.Label().Bound)
	}
	s.Notify(Event{Kind: Discarded, Label: b.Label()})
}

// Remainder returns all that is left of the worker's task, if it is still wanted.
func (w *Worker) Remainder() (rest []Subtree) {
	s := w.Scheduler
	left := Survey{Bound: s.Worst}
	if w.surveyExplorer(&left); left.Open > 0 {
		if b, ok := w.Explorer.MarkRest(s.Goal); ok {
			rest = append(rest, Subtree{Place{Branch: b}, left.Bound, w.covered})
		}
	}
	if w.inner != nil {
		if parts := lo.Filter(w.inner.Open(), func(p backend.Part, _ int) bool { return s.Wants(p.Bound()) }); len(parts) > 0 {
			rest = append(rest, w.SubtreeOf(parts...))
		}
	}
	return rest
}
