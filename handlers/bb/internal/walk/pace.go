package walk

// A pace fits a best-first order to a recursion, as in hybrid best-first search (Allouche and
// others, 2015). Each node from the queue costs a replay, so the search goes depth first from
// it, for so long that all such overhead stays near a tenth of the work.
type pace struct{ work, overhead int64 }

// worthPausing returns how many nodes a dive should visit before pausing at this depth: ten times
// the cost of the pause. That queues about one node for each level, whose replay goes half as deep
// on average.
func worthPausing(depth int) int64 { return 10 * int64(depth) * int64(depth) / 2 }

func (p *pace) budget() int64 { return max(1, 10*p.overhead-p.work) }

// spend records the work and overhead of one run, in nodes. Plain best first is meant for models
// with costly nodes, so only the replayed calls count as overhead. Dives assume cheap nodes, so
// queueing counts too.
func (p *pace) spend(dives bool, visited, passed int64, queued int) {
	if p.work += visited; dives {
		p.overhead += 3*passed + 60*int64(queued)
	} else {
		p.overhead += max(0, passed-int64(queued)-1)
	}
}
