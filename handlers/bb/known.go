package bb

import "container/heap"

// applyKnownBound tightens the bounds of the first tasks: the root, or those of a
// checkpoint or a Share. Every later task inherits from them. Labels are left
// alone, so no path depends on the known bound.
func (s *solver[S, C]) applyKnownBound() {
	if s.KnownBound == nil {
		return
	}
	for _, t := range s.queue.tasks {
		t.bound = s.tighter(t.bound, *s.KnownBound)
	}
	heap.Init(&s.queue)
	s.forgone = s.tighter(s.forgone, *s.KnownBound)
}

// stopAtKnownBound ends the search if the incumbent meets the known bound, or is
// within the gap of it. A running task would not notice, as it prunes by its labels.
func (s *solver[S, C]) stopAtKnownBound() {
	switch {
	case s.KnownBound == nil:
	case !s.wanted(*s.KnownBound):
		s.stop(Finished)
	case s.withinGap(s.incumbent.cost, *s.KnownBound):
		s.stop(WithinGap)
	}
}
