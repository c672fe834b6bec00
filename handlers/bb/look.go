package bb

import (
	"container/heap"
	"iter"
	"time"

	"github.com/ramify/ramify/logic/explore"
)

// longestLook keeps a model with costly bounds from delaying a stop. The nodes
// that a look does not reach keep their parent's bound.
const longestLook = 100 * time.Millisecond

// A lookout reads the bounds of a Tree's nodes that wait, without visiting them.
type lookout[C Number] struct {
	sense[C]
	until time.Time // zero between looks
	// The bound of the task in view is no better than floor, and no worse than weakest.
	floor, weakest C
}

// look tightens the bound of each task by those of its waiting nodes. The
// workers are at rest.
func (s *solver[S, C]) look() {
	l := &s.lookout
	l.until = time.Now().Add(longestLook)
	defer func() { l.until = time.Time{} }()
	for _, w := range s.workers {
		if w.task != nil && w.task.unseen && !w.failed && !w.explorer.Replaying() && !w.walker.busy() && !w.herder.busy() {
			l.tighten(w.task, w.explorer)
		}
	}
	var viewer *explore.Explorer[promise[C]]
	for _, t := range s.queue.tasks {
		if !t.unseen {
			continue
		}
		if viewer == nil {
			// It never runs, so any worker's Visit will do.
			viewer = explore.NewExplorer(s.ctx, explore.Policy[promise[C]]{Visit: s.workers[0].visit, Foresee: l.foresee})
		}
		viewer.Start(t.branch)
		l.tighten(t, viewer)
	}
	if viewer != nil {
		heap.Init(&s.queue)
	}
}

// tighten sets the bound of t from what x has left of it.
func (l *lookout[C]) tighten(t *task[C], x *explore.Explorer[promise[C]]) {
	l.floor, l.weakest = t.bound, l.worst
	for label := range x.Open() {
		l.weakest = l.best(l.weakest, label.cost)
	}
	t.bound, t.unseen = l.tighter(t.bound, l.weakest), false
}

// foresee returns a label that holds for all of some siblings. It reads no more
// of their bounds than could tighten the task's.
func (l *lookout[C]) foresee(label promise[C], siblings iter.Seq[promise[C]]) promise[C] {
	known := l.tighter(label.cost, l.floor)
	if l.until.IsZero() || !l.better(known, l.weakest) || time.Now().After(l.until) {
		return label
	}
	bound, late := l.worst, false
	for p := range siblings {
		if late || !l.better(known, p.cost) { // as with a NaN, which proves nothing
			return label
		}
		bound, late = l.best(bound, p.cost), time.Now().After(l.until)
	}
	label.cost = bound
	return label
}
