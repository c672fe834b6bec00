package logic

import (
	"context"
	"strconv"
	"sync/atomic"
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
		return nilGoal("WatchPorts")
	case see == nil:
		return nilFunc("WatchPorts")
	}
	return &watch{g, see}
}

type watch struct {
	goal Goal
	see  func(context.Context, Passage) error
}

func (g *watch) run(m *machine) Goal {
	if m.ports == nil {
		return m.startWatching(g)
	}
	b := &box{audience: &audience{watch: g}}
	if around := m.watchedBox(); around != nil {
		b.depth, b.audience.depth, b.audience.outer = around.depth, around.depth, around.audience
	}
	m.enterMark(b)
	return g.goal
}

func (g *watch) String() string        { return format(g) }
func (g *watch) describe() description { return call("WatchPorts", g.goal, elided) }

// An audience is the watches around a goal, innermost first.
type audience struct {
	watch *watch
	depth int // of the box that it began in
	outer *audience
}

// A box marks one call of a Named or, with no named, the goal of a WatchPorts. As a
// goal it is the exit port.
type box struct {
	mark
	named    *named
	audience *audience // nil if it is there for a backtrace alone
	depth    int
	called   string
	// left is the goal as it last exited or failed, until it is redone.
	left atomic.Pointer[string]
}

func (b *box) run(m *machine) Goal {
	if m.ports == nil {
		return m.startWatching(b)
	}
	m.ports.exit(b)
	return trueGoal{}
}

func (b *box) String() string        { return format(b) }
func (b *box) describe() description { return call("Named", b.named.name, elided) }

// watchedBox returns the innermost box that has an audience, if any.
func (m *machine) watchedBox() *box {
	if m.ports != nil {
		return m.ports.innermost()
	}
	if m.naming {
		for b := range m.watchedBoxes {
			return b
		}
	}
	return nil
}

func (m *machine) watchedBoxes(yield func(*box) bool) {
	for around := range m.surroundings {
		if b, ok := around.(*box); ok && b.audience != nil && !yield(b) {
			return
		}
	}
}
