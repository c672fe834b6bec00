// Package walk runs a model that is a recursive Go function.
//
// A [Run] is one call of it. What its calls mean depends on its host: the engine that searches
// it in place, the expansion that makes goals of it under a handler, or a check.
package walk

import (
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/stack"
	"github.com/ramify/ramify/logic"
)

// Cost is a number of any type, in either direction. Lower is better.
type Cost = backend.Cost

// A Run is the state behind a bb.Walk, whose fast paths use the exported fields.
type Run struct {
	// A call needs nothing but these while none of the first three is negative.
	Fuel      int64
	At        int64 // the number of the node's next call, and its flags
	Alarm     int64 // atomic; an atomic.Int64 would not be inlined in the user's package
	Direction backend.Direction
	// WorstWanted is the last bound that passes.
	WorstWanted Cost
	Depth       int
	Stack       []Frame // up to Depth: the root, and each body that has been entered

	Guide      effect.Tag // for the next Branch
	Repeatable bool
	// Walk is the bb.Walk that holds this Run.
	Walk any

	host   host
	scale  costs.Scale
	extras []frameExtra // by depth, for the frames that have one
	meter  stack.Meter
	// undirected says that the search lists every solution.
	undirected bool
	replay
}

// A host gives a Run's live calls their meaning.
type host interface {
	// visit gives the verdict on a Branch or, if not child, on a Bound.
	visit(bound Cost, child bool) bool
	// takes is asked about a solution that has been priced, before found is given it.
	takes(cost Cost) bool
	found(solution any, cost Cost)
	best(withGap bool) (Cost, bool)
	decide(n int)
	// states returns where to look a state up. If that is nowhere, the host wants the test as
	// a goal, in suspend.
	states() effect.Lookup
	suspend(test logic.Goal)
	dominated()
	incumbent() (any, bool)
	scratch() map[any]any
	abort(err error, at turn)
	wants(bound Cost) bool
	// poll is called in a replay once the alarm is raised.
	poll()
	// overdue is asked at each call of a run that is returning, and may end it.
	overdue() bool
	// keep takes a part that the recursion is not going to reach.
	keep(part *calls.Node)
}

// aloneHost has the default methods for a host that runs outside any search.
type aloneHost struct{}

func (aloneHost) takes(Cost) bool        { return true }
func (aloneHost) states() effect.Lookup  { return effect.Lookup{} }
func (aloneHost) dominated()             {}
func (aloneHost) incumbent() (any, bool) { return nil, false }
func (aloneHost) scratch() map[any]any   { return nil }
func (aloneHost) wants(Cost) bool        { return true }
func (aloneHost) poll()                  {}
func (aloneHost) overdue() bool          { return false }

// Passed notes the verdict on a Bound, which is also the result.
func (r *Run) Passed(bound Cost, passes bool) bool {
	if passes {
		x := r.extra()
		x.label = max(x.label, bound)
	}
	return r.tested(passes)
}

// Finding begins a Found, and reports whether its solution is to be looked at.
func (r *Run) Finding() bool {
	turn, next := r.turn()
	if turn == over {
		r.Fail(errAfterBound)
	}
	return turn == live || turn == arrived && r.take(next, calls.Answer)
}

// Takes reports whether a solution of that cost is to be given to Found.
func (r *Run) Takes(cost Cost) bool { return r.host.takes(cost) }

// Found gives a solution, and its cost if it has been priced.
func (r *Run) Found(solution any, cost Cost) { r.host.found(solution, cost) }

// Best returns the cost to beat in its stored form, as a path records it.
func (r *Run) Best(withGap bool) (bits uint64, found bool) {
	turn, next := r.turn()
	if next != nil {
		if r.recall(next) == 0 {
			return 0, false
		}
		return r.recall(next), true
	}
	cost, found := r.host.best(withGap && turn == live && !r.paused)
	if found {
		bits = r.scale.Bits(cost)
	}
	switch {
	case turn != live:
	case found:
		r.record(1, bits)
	default:
		r.record(0)
	}
	return bits, found
}

// Decide is Walk.Decide.
func (r *Run) Decide(choose func() int) int {
	turn, next := r.turn()
	if next != nil {
		if n := r.recall(next); r.err == nil {
			return int(n)
		}
	}
	n := choose()
	if turn == live {
		r.host.decide(n)
		r.record(uint64(n))
	}
	return n
}

// Abort is Walk.Error.
func (r *Run) Abort(err error) {
	turn, _ := r.turn()
	r.host.abort(err, turn)
	r.paused, r.At = true, r.At|closed
}

// InPlace reports whether the Direction is that of a search.
func (r *Run) InPlace() bool { return r.host.states().States != nil && !r.undirected }

// Incumbent is Walk.Incumbent.
func (r *Run) Incumbent() (any, bool) { return r.host.incumbent() }

// Scratch returns the worker's memory, or nil.
func (r *Run) Scratch() map[any]any { return r.host.scratch() }

// BeforeLookup begins a Reached. Unless the verdict is known, it says where to look.
func (r *Run) BeforeLookup() (at effect.Lookup, passes, known bool) {
	if passes, known = r.replayTest(); known {
		return at, r.tested(passes), true
	}
	return r.host.states(), false, false
}

// Await ends a Reached that only a handler can answer.
func (r *Run) Await(test logic.Goal) bool {
	r.host.suspend(test)
	return r.tested(false)
}

// AfterLookup ends any other Reached.
func (r *Run) AfterLookup(admitted bool, err error) bool {
	if err != nil {
		r.Fail(err)
	} else if !admitted {
		r.host.dominated()
	}
	return r.tested(admitted)
}
