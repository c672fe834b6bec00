package sched

import (
	"iter"
	"time"
)

// longestLookahead keeps a model with costly bounds from delaying a stop. The nodes that are
// not reached in that time keep their parent's bound.
const longestLookahead = 100 * time.Millisecond

// A lookahead reads the bounds of a Tree's nodes that wait, without visiting them.
type lookahead struct {
	until time.Time // zero when there is none
	// The bound of the task in view is no better than floor, and no worse than weakest.
	floor, weakest Cost
}

// Tighten improves the bound of each task by those of its waiting nodes. The workers are at rest.
func (s *Scheduler) Tighten() {
	s.lookahead.until = time.Now().Add(longestLookahead)
	defer func() { s.lookahead.until = time.Time{} }()
	for _, w := range s.Pool {
		if w.Task != nil && w.Task.loose && !w.failed && !w.Explorer.Replaying() && w.inner == nil && w.outer == nil {
			s.tighten(w.Task, w.Explorer)
		}
	}
	var viewer Labeled // it never runs
	for _, t := range s.Queue.Tasks {
		if !t.loose {
			continue
		}
		if viewer == nil {
			viewer = s.Model.NewExplorer(s.Ctx, Policy{Foresee: s.foresee}, nil).Labeled
		}
		viewer.Start(t.Branch)
		s.tighten(t, viewer)
	}
	if viewer != nil {
		s.Queue.reorder()
	}
}

// tighten sets the bound of t from what x has left of it.
func (s *Scheduler) tighten(t *Task, x Labeled) {
	l := &s.lookahead
	l.floor, l.weakest = t.Bound, s.Worst
	for label := range x.Open() {
		l.weakest = min(l.weakest, label.Bound)
	}
	t.Bound, t.loose = max(t.Bound, l.weakest), false
}

// foresee returns a label that holds for all of some siblings. It reads no more of their
// bounds than could tighten the task's.
func (s *Scheduler) foresee(label Label, siblings iter.Seq[Cost]) Label {
	l := &s.lookahead
	known := max(label.Bound, l.floor)
	if l.until.IsZero() || known >= l.weakest || time.Now().After(l.until) {
		return label
	}
	best, late := s.Worst, false
	for bound := range siblings {
		if late || bound <= known {
			return label
		}
		best, late = min(best, bound), time.Now().After(l.until)
	}
	label.Bound = best
	return label
}
