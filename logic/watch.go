package logic

import (
	"context"
	"strconv"

	"github.com/ramify/ramify/logic/internal/vm"
)

// A Port is a way into or out of a named goal.
type Port int

// The four ports.
const (
	CallPort Port = iota // the goal is entered
	ExitPort             // it has an answer
	RedoPort             // the search is back inside it, for another
	FailPort             // it has no more
)

// String returns call, exit, redo or fail.
func (p Port) String() string {
	if p < CallPort || p > FailPort {
		return "Port(" + strconv.Itoa(int(p)) + ")"
	}
	return [...]string{"call", "exit", "redo", "fail"}[p]
}

// A Passage is the search going through a port of a named goal.
type Passage struct {
	Port Port
	Name string
	// Goal is the name with its arguments, as in append([1], _0, [1 2]). A redo has
	// the bindings of the answer that it takes back, and a fail those of the call.
	Goal string
	// Depth is 1 for a goal that is inside no other named goal of the WatchPorts.
	Depth int
}

// WatchPorts is g, with see called at each port of the named goals that run
// inside it, whatever handlers lie between: those of [Named], and the calls of
// defined relations (see [Define2]). An error from see ends the run. Workers that
// share g call see at the same time. Most programs want package trace.
//
// It only looks on: it adds no choice and no effect, so no handler can tell that
// it is there. A run takes more steps, and each open named goal counts as pending work.
//
//   - A goal that has exited with no alternative left, or whose alternatives are
//     cut, has no redo and no fail.
//   - A branch that a handler sets aside, or drops as a throw does, passes no port.
//   - A fail means that no alternative is at hand. If a handler or another worker
//     holds some, as in a breadth-first search, a redo may follow.
func WatchPorts(g Goal, see func(context.Context, Passage) error) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("WatchPorts")
	case see == nil:
		return vm.NilFunc("WatchPorts")
	}
	return &vm.WatchGoal{Goal: g, See: func(ctx context.Context, through vm.Port, name, goal string, depth int) error {
		return see(ctx, Passage{Port(through), name, goal, depth})
	}}
}
