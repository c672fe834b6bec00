package bb

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
)

// One worker that goes depth first needs no replay, so its result should not rest on one.
// Its recursion stays on the stack through a report or a save. No second run looks ahead
// meanwhile either, as that would overwrite any state that the model keeps outside root.

// sequential reports whether the search is one pass over the goal, in the goal's own order.
func (s *solver[S, C]) sequential() bool {
	return s.Workers == 1 && s.Order == DepthFirst && s.Neighborhood == nil && s.Share == nil
}

// stays reports whether the recursion is to stay on the stack.
func (k *walker[S, C]) stays() bool { return k.worker.solver.sequential() && !k.repeatable }

// attendInPlace makes a report or a save from inside a live call. What is left to search
// is the rest of each running node.
func (k *walker[S, C]) attendInPlace() {
	w, s, waiting := k.worker, k.worker.solver, len(k.parts)
	k.eachRest(func(rest *calls.Node[C]) { k.parts = append(k.parts, rest) })
	slices.Reverse(k.parts[waiting:])
	s.locked(func() {
		w.flush()
		if w.setAside(); s.due.any() {
			s.doChores()
		}
	})
	clear(k.parts[waiting:])
	k.parts, k.called = k.parts[:waiting], false
	if k.interrupted() { // a report may have ended the context
		k.heed()
	}
}

// eachRest yields the call in hand with those after it, and then the later calls of each
// live node above.
func (w *Walk[S, C]) eachRest(yield func(*calls.Node[C])) {
	for depth, at := w.depth, w.at; depth >= 0; depth-- {
		if at >= 0 {
			yield(w.nodeAt(depth, at, calls.Rest, 0))
		}
		at = w.stack[depth].at&^hasSide + 1
	}
}
