package walk

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
)

// One worker that goes depth first needs no replay, so its result should not rest on one.
// Its recursion stays on the stack through a report or a save. No second run looks ahead
// meanwhile either, as that would overwrite any state that the model keeps outside root.

// stays reports whether the recursion is to stay on the stack.
func (e *searcher) stays() bool { return e.worker.Scheduler.Sequential && !e.Repeatable }

// attendInPlace makes a report or a save from inside a live call. What is left to search is
// the rest of each running node.
func (e *searcher) attendInPlace() {
	waiting := len(e.parts)
	e.eachRest(func(rest *calls.Node) { e.parts = append(e.parts, rest) })
	slices.Reverse(e.parts[waiting:])
	e.worker.AttendInPlace()
	clear(e.parts[waiting:])
	e.parts, e.called = e.parts[:waiting], false
	if e.interrupted() { // a report may have ended the context
		e.poll()
	}
}
