package order

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Discrepancy is limited discrepancy search. A discrepancy is taking any child but the first that
// passes its bound, and each round allows more of them.
//
// A node's mark holds the discrepancies on the way to it in its low 16 bits, and its depth, which
// may wrap around, in the high ones.
type Discrepancy struct {
	Rounds
	began, lastNodes int64 // the search's nodes when this round began, and those of the one before
	stride           int64 // by which the discrepancies grow
}

const depthShift, mostDiscrepancies = 16, 1<<16 - 1

// NewDiscrepancy returns one whose first round allows none.
func NewDiscrepancy() sched.Strategy {
	return &Discrepancy{Rounds: Rounds{Name: "discrepancy"}, stride: 1}
}

// Placement implements sched.Strategy.
func (d *Discrepancy) Placement(_ *sched.Worker, t *sched.Task) *sched.Placement {
	lastDepth := lo.Ternary[uint32](t.Opens, 0, math.MaxUint32) // of the last node that passed
	return &sched.Placement{
		Place: func(_, parent uint32) (uint32, sched.Action) {
			mark := parent + 1<<depthShift
			if parent>>depthShift != lastDepth && parent&mostDiscrepancies < mostDiscrepancies {
				mark++ // it is not its parent's first
			}
			lastDepth = mark >> depthShift
			return mark, lo.Ternary(int64(mark&mostDiscrepancies) <= d.Size, sched.Descend, sched.Drop)
		},
		Depth: func(mark uint32) int { return int(mark >> depthShift) },
	}
}

// Advance implements sched.Strategy.
func (d *Discrepancy) Advance() bool {
	if !d.Another() {
		return false
	}
	nodes := d.Scheduler.Nodes() - d.began
	if nodes < 2*d.lastNodes { // so that all the rounds cost a few times the last
		d.stride = min(2*d.stride, mostDiscrepancies)
	}
	d.Size, d.lastNodes, d.began = d.Size+d.stride, nodes, d.began+nodes
	d.Reopen(true)
	return true
}
