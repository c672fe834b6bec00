package bb

import (
	"math"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A judge is the part of a worker that answers the model's effects.
type judge[S any, C Number] struct {
	// The worker may visit credit more nodes, of all that it has claimed. While
	// credit is above quickAbove, a verdict needs nothing but best.
	credit, claimed, quickAbove int64
	// best is the cost of the best solution that this worker knows of, if found.
	best  C
	found bool
	known *incumbent[S, C]
	// With a gauge, ranks counts the running node's children that have passed, for each
	// depth up to the first with none. The node that brings the worker's to due is measured.
	ranks []uint32
	gauge *gauge
	due   int64

	solver   *solver[S, C]
	explorer *explore.Explorer[promise[C]]
	manner   manner
	misses   int // nodes pruned in a row, in a dive
	intent   intent
	forgone  C
	dropped  bool // for the round, something whose bound is in forgone
	covered  bool
	states   memory.Cache
	scale    rounding.Scale[C]
	// atRoot says that the model has made no choice yet, and that a solution from
	// elsewhere is to be held to its bounds.
	atRoot   bool
	replayed replayedWalk[C] // one that the worker has replayed

	lastDepth uint32 // of the last node that passed, while limiting
	// While straying: the nodes so far, and how many are expected.
	dived, diveLength int64
	random            *rand.Rand
}

// A manner is what a worker does with a node that passes.
type manner int

const (
	descending manner = iota
	diving            // descending, until the dive ends
	queueing
	layering // for a beam's next layer
	limiting // by discrepancies
	straying // diving, and putting off a node now and then
)

func (m manner) bestFirst() bool { return m == diving || m == queueing }

// An intent is what is to become of the node that the explorer stops at.
type intent int

const (
	proceed  intent = iota
	postpone        // queue it
	forgo           // it is within the gap: defer the task, then drop the node
	exceed          // it is beyond the round's limit: drop it
	reject          // its bound is NaN
)

// begin sets the manner for a new task.
func (j *judge[S, C]) begin(t *task[C]) {
	s := j.solver
	j.manner, j.misses = descending, 0
	j.atRoot = !s.begun && !s.provesNothing && (s.incumbent != nil || s.Neighborhood != nil) && !j.explorer.Replaying()
	s.begun = true
	switch {
	case s.order == Beam:
		j.manner = layering
	case s.order == Discrepancy:
		j.manner, j.lastDepth = limiting, lo.Ternary[uint32](t.opens, 0, math.MaxUint32)
	case s.queueIsFull():
	case s.order == BestFirst:
		j.manner = queueing
	case s.order == BestFirstDive:
		j.manner = diving
	case s.order == Restarts && t.opens && s.rounds.number%2 == 0:
		j.manner, j.dived, j.diveLength = straying, 0, max(j.dived, 4)
		j.random = rand.New(rand.NewPCG(s.Seed, uint64(s.rounds.number)))
	}
	j.tune()
}

// descend is for a task that has filled the queue.
func (j *judge[S, C]) descend() {
	j.manner = descending
	j.tune()
}

func (j *judge[S, C]) endDive() {
	switch j.manner {
	case diving:
		j.manner = queueing
	case straying:
		j.manner = descending
	}
}

// drop notes the bound of a node that the round leaves out.
func (j *judge[S, C]) drop(bound C) { j.forgone, j.dropped = j.solver.best(j.forgone, bound), true }

// learn reads the shared incumbent.
func (j *judge[S, C]) learn() {
	if best := j.solver.incumbent; best != nil {
		j.best, j.found, j.known = best.cost, true, best
	}
	j.tune()
}

func (j *judge[S, C]) tune() {
	s := j.solver
	if j.quickAbove = math.MaxInt64; (j.found || j.gauge != nil) && j.manner == descending && !s.hasGap() && s.picture == nil && !j.explorer.Replaying() && !j.atRoot {
		j.quickAbove = max(1, j.claimed-j.due+1)
	}
}

func (j *judge[S, C]) wants(cost C) bool { return !j.found || j.solver.better(cost, j.best) }

// visitor returns visit, with its common case in line for each direction.
func (j *judge[S, C]) visitor() func(p, inherited promise[C]) (promise[C], bool) {
	if j.solver.maximize {
		return func(p, inherited promise[C]) (promise[C], bool) {
			if j.credit <= j.quickAbove || p.cost != p.cost {
				return j.visit(p, inherited)
			}
			j.credit--
			p.cost = min(p.cost, inherited.cost)
			return p, p.cost > j.best
		}
	}
	return func(p, inherited promise[C]) (promise[C], bool) {
		if j.credit <= j.quickAbove || p.cost != p.cost {
			return j.visit(p, inherited)
		}
		j.credit--
		p.cost = max(p.cost, inherited.cost)
		return p, p.cost < j.best
	}
}

func (j *judge[S, C]) visit(p, inherited promise[C]) (promise[C], bool) {
	s := j.solver
	if p.cost != p.cost {
		j.stopAt(reject)
		return inherited, true
	}
	j.scale.See(p.cost)
	drawn, mark := inherited.tag.Drawn(), p.tag.Mark()
	if s.better(p.cost, inherited.cost) {
		p.cost = inherited.cost
	}
	if j.explorer.Replaying() {
		p.tag = calls.NewTag(drawn, 0)
		return p, true
	}
	if j.credit--; j.credit == 0 {
		j.explorer.Interrupt()
	}
	if j.atRoot {
		j.checkRoot(p.cost)
	}
	passes := j.passes(p.cost)
	if passes && j.intent == proceed {
		mark = j.place(mark, inherited.tag.Mark())
	}
	if s.picture != nil {
		drawn = s.picture.AddBound(drawn, func() string { return costText(p.cost, true) }, passes)
	}
	if j.misses++; passes {
		j.misses = 0
	} else if j.misses == 2 {
		j.endDive()
	}
	j.tune()
	return promise[C]{p.cost, calls.NewTag(drawn, mark)}, passes
}

func (j *judge[S, C]) passes(bound C) bool {
	s := j.solver
	switch {
	case !j.wants(bound):
		return false
	case !j.found || !s.withinGap(j.best, bound):
		return true
	case s.saving() && !j.covered:
		j.stopAt(forgo)
		return true
	}
	j.forgone = s.best(j.forgone, bound)
	return false
}

// place does what the manner asks with a node that has passed, and returns its mark.
func (j *judge[S, C]) place(mark, parent uint32) uint32 {
	switch j.manner {
	case queueing, layering:
		j.stopAt(postpone)
	case straying:
		if j.strays() {
			j.stopAt(postpone)
		}
	case limiting:
		var within bool
		if mark, within = j.discrepancies(parent); !within {
			j.stopAt(exceed)
		}
	}
	return mark
}

func (j *judge[S, C]) stopAt(intent intent) {
	j.intent = intent
	j.explorer.Interrupt()
}

func (j *judge[S, C]) reply(other any) logic.Goal {
	if a, ok := arrivalOf[C](other); ok {
		return j.arrive(a)
	}
	switch e := other.(type) {
	case objectiveWanted[C]:
		return e.tell(j.solver.maximize, j.solver.Cost, nil)
	case bestWanted[C]:
		if j.atRoot = false; !j.found { // a later bound may hold only for what beats the best
			return logic.True()
		}
		return logic.Eq(e.cost, logic.Val(j.best))
	case effect:
		return wrongType[C](e)
	case cut.Effect:
		return j.cut()
	}
	return nil
}

func (j *judge[S, C]) lookup() lookup { return lookup{&j.solver.states, &j.states, j.solver.maximize} }

func (j *judge[S, C]) arrive(a arrival) logic.Goal {
	s := j.solver
	var err error
	admitted := j.explorer.Decide(func() (admitted bool) {
		admitted, err = a.admit(j.lookup())
		return admitted
	})
	switch {
	case err != nil:
		return logic.Error(err)
	case admitted:
		return logic.True()
	}
	if s.picture != nil {
		s.picture.AddDominated(j.explorer.Label().tag.Drawn())
	}
	return logic.Fail()
}

func (j *judge[S, C]) cut() logic.Goal {
	j.solver.mu.Lock()
	defer j.solver.mu.Unlock()
	if j.solver.split && !j.explorer.Replaying() {
		return logic.Error(errCutAfterSplit)
	}
	return j.explorer.Commit()
}
