package bb

import "math"

// A hybrid paces a best-first order over a recursion, as in hybrid best-first
// search (Allouche and others, 2015). Each node from the queue costs a replay, so
// the search goes depth first from it, for so long that all such overhead stays
// near a tenth of the work.
type hybrid struct{ work, overhead int64 }

// worthPausing returns the nodes that pay for a dive's pause beforehand: it queues a
// node for about each level, whose replay goes half as deep on average.
func worthPausing(depth int) int64 { return 10 * int64(depth) * int64(depth) / 2 }

func (h *hybrid) nextBudget(m manner) int64 {
	if !m.bestFirst() {
		return math.MaxInt64
	}
	return max(1, 10*h.overhead-h.work)
}

// spend counts in nodes. BestFirst is for costly ones, beside which only the
// replayed calls count; a dive is priced for the cheapest.
func (h *hybrid) spend(m manner, visited, passed int64, queued int) {
	switch m {
	case queueing:
		h.work, h.overhead = h.work+visited, h.overhead+max(0, passed-int64(queued)-1)
	case diving:
		h.work, h.overhead = h.work+visited, h.overhead+3*passed+60*int64(queued)
	}
}
