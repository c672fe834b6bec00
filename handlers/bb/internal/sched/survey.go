package sched

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
)

// This file says what is left of a search whose workers are at rest, and so what is proven.

// A Survey counts the subtrees that may still hold a better solution.
type Survey struct {
	Open  uint64
	Bound Cost // the best of their bounds
}

func (s *Scheduler) count(into *Survey, bound Cost, subtrees uint64) {
	if s.Wants(bound) {
		into.Open, into.Bound = into.Open+min(subtrees, 1<<40), min(into.Bound, bound)
	}
}

func (s *Scheduler) survey() Survey {
	if s.finished {
		return Survey{Bound: s.Worst}
	}
	left := s.OpenWork()
	if s.Round.Active && s.RoundFellShort() {
		s.count(&left, s.SkippedBound, 1)
	}
	if bound, doubt := s.inDoubt(); doubt && left.Open == 0 {
		s.count(&left, bound, 1)
	}
	return left
}

// OpenWork surveys the work that is queued, running or held by the strategy. Unlike survey, it does
// not count what the round has dropped.
func (s *Scheduler) OpenWork() Survey {
	s.Tighten()
	left := Survey{Bound: s.Worst}
	for _, t := range s.Queue.Tasks {
		s.count(&left, t.Bound, 1)
	}
	for _, w := range s.Pool {
		for _, e := range [...]backend.Engine{w.inner, w.outer} {
			if e != nil {
				for _, p := range e.Open() {
					s.count(&left, w.within(p.Bound()), 1)
				}
			}
		}
		w.surveyExplorer(&left)
	}
	s.Strategy.Waiting(func(bound Cost) { s.count(&left, bound, 1) })
	return left
}

func (w *Worker) surveyExplorer(into *Survey) {
	switch s := w.Scheduler; {
	case w.Task == nil:
	case w.Explorer.Replaying():
		s.count(into, w.Task.Bound, 1)
	default:
		if w.failed {
			s.count(into, lo.Ternary(s.Layered, w.Task.Bound, w.within(w.Explorer.Label().Bound)), 1)
		}
		for label, subtrees := range w.Explorer.Open() {
			s.count(into, w.within(label.Bound), subtrees)
		}
	}
}

// A Status is what a search has established.
type Status int

// The statuses, as package bb documents them.
const (
	Unknown Status = iota
	Infeasible
	Feasible
	Optimal
)

// An Outcome is what a search has found and proven so far.
type Outcome struct {
	Best *Incumbent // or nil
	// Kept is set at the end of a search for several.
	Kept    []*Incumbent
	Bound   Cost
	Bounded bool
	Status  Status
	Reason  Reason
	Nodes   int64
	Open    uint64
}

// Outcome returns what the search has found and proven so far. The workers must be paused.
func (s *Scheduler) Outcome() Outcome {
	left := s.survey()
	out := Outcome{Best: s.Incumbent, Nodes: s.Nodes(), Reason: s.reason, Open: left.Open}
	bound := min(left.Bound, s.SkippedBound)
	switch best := s.Incumbent; {
	case Discredits(s.Model, s.err):
		out.Status = lo.Ternary(best != nil, Feasible, Unknown)
		return out
	case s.Wish.All:
		out.Status, bound = lo.Ternary(left.Open == 0, Optimal, Unknown), s.Ideal
	case best != nil && (left.Open > 0 || s.HasToBeat && s.Wants(bound) || s.Keeper.Err() != nil):
		out.Status, bound = Feasible, min(bound, best.Cost)
	case best != nil:
		out.Status, bound = Optimal, best.Cost
	case left.Open == 0:
		out.Status = Infeasible
	}
	out.Bound, out.Bounded = bound, !s.Wish.All && (out.Status == Optimal || out.Status != Infeasible && s.Proves(bound))
	if left.Open == 0 && s.err == nil {
		out.Reason = lo.Ternary(out.Status == Feasible, WithinGap, Exhausted)
	}
	return out
}

// An Open is a subtree that may hold a better solution, and the task or the worker that has it.
type Open struct {
	Subtree
	Task   *Task
	Worker *Worker
	Of     int // how many subtrees the worker has
}

// Frontier returns the open subtrees. Each group is to be stored as one, and holds the parts
// of one entry, whose stored form shares their ancestors.
func (s *Scheduler) Frontier() (merged []Subtree, groups [][]Open) {
	type key struct {
		entry   *Entry
		covered bool
	}
	places := map[key]int{}
	add := func(o Open) {
		if i, known := places[key{o.Entry, o.Covered}]; known && o.Entry != nil {
			merged[i].Parts, merged[i].Bound, groups[i] = append(merged[i].Parts, o.Parts...), min(merged[i].Bound, o.Bound), append(groups[i], o)
			return
		}
		places[key{o.Entry, o.Covered}], o.Parts = len(merged), slices.Clip(o.Parts)
		merged, groups = append(merged, o.Subtree), append(groups, []Open{o})
	}
	s.Tighten()
	for _, t := range s.Queue.Tasks {
		if s.Wants(t.Bound) {
			add(Open{Subtree: t.Subtree, Task: t})
		}
	}
	for _, w := range s.Pool {
		rest := w.Remainder()
		for _, t := range rest {
			add(Open{Subtree: t, Worker: w, Of: len(rest)})
		}
	}
	return merged, groups
}

// Reopen returns the subtrees to search when the skipped nodes are needed after all: the deferred
// subtrees, and the open ones that are not inside those. The deferred ones have been searched in
// part, so their bounds are tightened to what that has proven.
func Reopen(open, deferred []Subtree, skippedBound Cost) []Subtree {
	proven := lo.Reduce(open, func(bound Cost, t Subtree, _ int) Cost { return min(bound, t.Bound) }, skippedBound)
	open = lo.Reject(open, func(t Subtree, _ int) bool { return t.Covered })
	for _, t := range deferred {
		t.Bound = max(t.Bound, proven)
		open = append(open, t)
	}
	return open
}
