package bb

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/logic/explore"
)

// This file has the ways in which a worker gives up parts of its task.

// share gives each idle worker some of this one's oldest alternatives.
func (w *worker[S, C]) share() {
	s := w.solver
	idle := s.idle()
	if w.spare(idle); idle > 0 && s.queue.Len() > 0 {
		s.wake()
	}
}

// spare fills the queue up to n tasks, as far as it can.
func (w *worker[S, C]) spare(n int) {
	for w.task != nil && w.solver.queue.Len() < n {
		before := w.beforeSharing()
		if b, ok := w.explorer.Steal(); ok {
			w.shared(w.enqueue(b), int(b.Label().tag.Mark()), before)
		} else if nodes, ok := w.walker.steal(); ok {
			w.shared(w.enqueueCalls(nodes...), w.walker.entry.depth+int(nodes[0].Depth), before)
		} else {
			return
		}
		w.task.unseen, w.atRoot = true, false
	}
}

func (w *worker[S, C]) enqueue(b explore.Branch[promise[C]]) *task[C] {
	w.solver.split = true
	return w.queue(&task[C]{part: part[C]{branch: b}, bound: w.within(b.Label().cost), covered: w.covered, unseen: true})
}

// postpone puts a node that has passed where the order will find it.
func (w *worker[S, C]) postpone(t subtree[C], rank float64) {
	if s := w.solver; s.order == Beam {
		s.beam.add(t, rank)
	} else {
		w.queue(t.task())
	}
}

func (w *worker[S, C]) enqueueCalls(nodes ...*calls.Node[C]) *task[C] {
	return w.queue(w.subtreeOf(nodes).task())
}

func (w *worker[S, C]) subtreeOf(nodes []*calls.Node[C]) subtree[C] {
	bound := w.solver.worst
	for _, n := range nodes {
		bound = w.solver.best(bound, n.Label)
	}
	return subtree[C]{part: w.walker.entry.part(nodes...), bound: w.within(bound), covered: w.covered}
}

// queueCalls hands the order the children that a recursion has put off and, if it
// is best first, the parts that it has paused at.
func (w *worker[S, C]) queueCalls() {
	s, k := w.solver, &w.walker
	for _, p := range k.postponed {
		w.postpone(w.subtreeOf([]*calls.Node[C]{p.inside}), p.rank)
	}
	if k.postponed = k.postponed[:0]; !w.manner.bestFirst() || !k.paused || !k.busy() {
		return
	}
	// A loop that had to be abandoned may have no end until a solution is found.
	if len(k.parts) > s.queueRoom() || k.idle > mostIdle {
		w.descend()
		return
	}
	for _, n := range k.parts {
		w.enqueueCalls(n)
	}
	k.adopt(nil, nil)
}

// within tightens the bound of a part of the worker's task by that of the whole,
// which may be known from a look or from an earlier search.
func (w *worker[S, C]) within(bound C) C { return w.solver.tighter(bound, w.task.bound) }

// forgo notes the bound of a part of the task that the gap has pruned.
func (w *worker[S, C]) forgo(bound C) {
	w.solver.forgone = w.solver.best(w.solver.forgone, w.within(bound))
}

// setAside takes away the node that the judge has stopped at, if it can.
func (w *worker[S, C]) setAside() {
	s, intent := w.solver, w.intent
	switch w.intent = proceed; {
	case intent == reject:
		s.fail(errNaNBound)
	case intent == postpone && w.manner != layering && s.queueIsFull():
		w.descend()
	case intent == postpone:
		if b, ok := w.explorer.Detach(); ok {
			s.split, s.begun = true, !w.atRoot
			w.postpone(subtree[C]{part: part[C]{branch: b}, bound: w.within(b.Label().cost), covered: w.covered}, s.rank(b.Label()))
		}
	case intent == exceed:
		if b, ok := w.explorer.Detach(); ok {
			s.drop(w.within(b.Label().cost))
			s.picture.Drop(b.Label().tag.Drawn())
		}
	case intent == forgo:
		s.deferred = append(s.deferred, w.remainder()...)
		w.covered = true
		if b, ok := w.explorer.Detach(); ok {
			w.forgo(b.Label().cost)
			s.picture.Drop(b.Label().tag.Drawn())
		}
	}
}

// remainder returns all that is left of the worker's task, if it is still wanted.
func (w *worker[S, C]) remainder() (parts []subtree[C]) {
	s := w.solver
	left := survey[C]{bound: s.worst}
	if w.surveyExplorer(&left); left.open > 0 {
		if rest, ok := w.explorer.MarkRest(s.goal, s.rootLabel()); ok {
			parts = append(parts, subtree[C]{part: part[C]{branch: rest}, bound: left.bound, covered: w.covered})
		}
	}
	if nodes := lo.Filter(w.walker.parts, func(n *calls.Node[C], _ int) bool { return s.wanted(n.Label) }); len(nodes) > 0 {
		slices.Reverse(nodes)
		parts = append(parts, w.subtreeOf(nodes))
	}
	return parts
}
