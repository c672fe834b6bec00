package bb

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/logic/explore"
)

// An order in rounds leaves things out just as a gap does. The deferred subtrees
// hold all that is to be searched, every task is covered by them, and forgone is the
// best bound that the round has dropped. If that is still wanted when the round is
// over, the next one reopens them.

// rounds is the state of such an order.
type rounds[C any] struct {
	number  int64
	size    int64 // the width, the discrepancies or the budget of this round
	dropped bool  // it has left something out
	floor   C     // the bound that the rounds before it have proven

	began, lastNodes int64 // the search's nodes when it began, and those of the one before
	stride           int64 // by which the discrepancies grow

	// stalls counts the calls in a row that were too short for one round of a beam.
	stalls   int
	finished bool // one round in this call
}

const (
	firstBudget = 128
	mostStalls  = 3
)

// startRounds makes the tasks that wait the whole of the first round.
func (s *solver[S, C]) startRounds() {
	r := &s.rounds
	if s.split = true; r.number == 0 {
		r.number, r.size = 1, map[Order]int64{Beam: 1, Restarts: firstBudget}[s.Order]
	}
	r.stride = 1
	if s.beamIsOver() {
		s.order, r.dropped = DepthFirst, false
		return
	}
	r.floor = s.forgone
	for _, t := range s.queue.tasks {
		if r.floor = s.best(r.floor, t.bound); !t.covered {
			s.deferred = append(s.deferred, t.subtree())
			t.covered, t.opens = true, true
		}
	}
	if s.queue.Len() == 0 && s.roundFellShort() { // a checkpoint holds no part of a beam's round
		s.reopenRound()
	}
	s.beginRound()
}

func (s *solver[S, C]) beamIsOver() bool {
	return s.Order == Beam && (s.rounds.size > int64(s.maxQueue.Limit) || s.rounds.stalls >= mostStalls)
}

// roundFellShort reports whether something that is wanted has been dropped.
func (s *solver[S, C]) roundFellShort() bool {
	if s.incumbent == nil {
		return s.rounds.dropped
	}
	return s.wanted(s.forgone) && !s.withinGap(s.incumbent.cost, s.forgone)
}

// drop notes the bound of something that the round leaves out.
func (s *solver[S, C]) drop(bound C) {
	s.forgone, s.rounds.dropped = s.best(s.forgone, s.tighter(bound, s.rounds.floor)), true
}

// advance finds more to do once no worker has a task, if there is any.
func (s *solver[S, C]) advance() bool {
	switch {
	case !s.order.inRounds():
		return false
	case s.order == Beam && s.nextLayer():
	case s.roundFellShort():
		s.nextRound()
	default:
		if s.rounds.dropped = false; s.incumbent == nil || !s.wanted(s.forgone) {
			s.deferred = nil
		}
		return false
	}
	s.wake()
	return true
}

// restart drops all that is left of a round whose budget is spent.
func (s *solver[S, C]) restart() {
	if left := s.openWork(); left.open > 0 {
		s.drop(left.bound)
	}
	s.queue.tasks = nil
	for _, w := range s.workers {
		w.explorer.Start(explore.Branch[promise[C]]{})
		w.walker.adopt(nil, nil)
		w.goIdle()
	}
	if !s.advance() {
		s.stop(Finished)
	}
}

func (s *solver[S, C]) nextRound() {
	r := &s.rounds
	nodes := s.nodes() - r.began
	switch s.order {
	case Beam:
		r.size = max(min(2*r.size, int64(s.maxQueue.Limit)), r.size+1)
	case Discrepancy:
		if nodes < 2*r.lastNodes { // so that all the rounds cost a few times the last
			r.stride = min(2*r.stride, mostDiscrepancies)
		}
		r.size += r.stride
	case Restarts:
		r.size += min(r.size/2, math.MaxInt64/4-r.size)
	}
	r.number, r.lastNodes, r.stalls, r.finished = r.number+1, nodes, 0, true
	if s.reopenRound(); s.beamIsOver() {
		s.order = DepthFirst
	} else {
		s.beginRound()
	}
}

// reopenRound queues the deferred subtrees again, with the bound that is now proven.
func (s *solver[S, C]) reopenRound() {
	again := !s.beamIsOver()
	s.deferred = lo.Filter(s.reopen(nil, s.deferred, s.forgone), func(t subtree[C], _ int) bool { return s.wanted(t.bound) })
	for _, t := range s.deferred {
		s.queue.add(&task[C]{part: t.part, bound: t.bound, covered: again, opens: true})
	}
	if !again {
		s.deferred = nil
	}
	s.rounds.floor, s.rounds.dropped, s.forgone = s.forgone, false, s.worst
	// What was searched only in part dominates nothing.
	s.states.Forget()
}

func (s *solver[S, C]) beginRound() {
	s.rounds.began = s.nodes()
	switch s.order {
	case Beam:
		s.beginBeam()
	case Restarts:
		left := s.credit + s.reserve
		s.credit = min(left, s.rounds.size)
		s.reserve = left - s.credit
	}
}

// storeRound returns what a checkpoint holds of the round.
func (s *solver[S, C]) storeRound() *checkpoint.Round {
	r := s.rounds
	if r.number == 0 {
		return nil
	}
	if s.order == Beam && !r.finished && s.nodes() > 0 {
		r.stalls++
	}
	return &checkpoint.Round{Order: s.Order.String(), Number: r.number, Size: r.size, Dropped: r.dropped, Stalls: r.stalls}
}

// restoreRound reports whether this search goes on with the stored round.
func (s *solver[S, C]) restoreRound(saved *checkpoint.Round) bool {
	if saved == nil || !s.Order.inRounds() || saved.Order != s.Order.String() || saved.Number < 1 || saved.Size < 0 {
		return false
	}
	size := min(max(saved.Size, map[Order]int64{Beam: 1, Restarts: firstBudget}[s.Order]), math.MaxInt64/4)
	s.rounds = rounds[C]{number: saved.Number, size: size, dropped: saved.Dropped, stalls: saved.Stalls}
	return !s.beamIsOver()
}

// The mark of a label under Discrepancy is the node's depth, of which only the low
// bits matter, above the discrepancies on the way to it.
const mostDiscrepancies = 1<<16 - 1

// discrepancies returns the mark of a node that has passed, and whether that is
// within the round's limit. Its parent's first such child is no discrepancy.
func (j *judge[S, C]) discrepancies(parent uint32) (mark uint32, within bool) {
	if mark = parent + 1<<16; parent>>16 != j.lastDepth && parent&mostDiscrepancies < mostDiscrepancies {
		mark++
	}
	j.lastDepth = mark >> 16
	return mark, int64(mark&mostDiscrepancies) <= j.solver.rounds.size
}

// strays reports whether a dive puts off the node in hand, as it does about twice.
func (j *judge[S, C]) strays() bool {
	j.dived++
	return j.random.Int64N(j.diveLength+2) < 2
}
