package vm

import (
	"context"
	"sync/atomic"

	"github.com/ramify/ramify/logic/internal/term"
)

// WatchGoal is the goal of WatchPorts.
type WatchGoal struct {
	Goal Goal
	See  func(ctx context.Context, through Port, name, goal string, depth int) error
}

// Step implements Goal.
func (g *WatchGoal) Step(m *Machine) Goal {
	if m.ports == nil {
		return m.startWatching(g)
	}
	b := &box{watchers: &watchers{watch: g}}
	if around := m.watchedBox(); around != nil {
		b.depth, b.watchers.depth, b.watchers.outer = around.depth, around.depth, around.watchers
	}
	m.EnterScope(b)
	return g.Goal
}

func (g *WatchGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *WatchGoal) Describe() term.Call { return Call("WatchPorts", g.Goal, term.Elided) }

// A watchers lists the watches around a goal, innermost first.
type watchers struct {
	watch *WatchGoal
	depth int // of the box that it began in
	outer *watchers
}

// A box marks one call of a Named goal, as in Prolog's box model. If named is nil, it marks the
// goal of a WatchPorts. Run as a goal, it is the exit port.
type box struct {
	mark
	named    *NamedGoal
	watchers *watchers // nil if it is there for a backtrace alone
	depth    int
	called   string
	// left is the goal as it last exited or failed, until it is redone.
	left atomic.Pointer[string]
}

func (b *box) Step(m *Machine) Goal {
	if m.ports == nil {
		return m.startWatching(b)
	}
	m.ports.exit(b)
	return TrueGoal{}
}

func (b *box) String() string      { return Format(b) }
func (b *box) Describe() term.Call { return Call("Named", b.named.Name, term.Elided) }

// watchedBox returns the innermost box that has watchers, if any.
func (m *Machine) watchedBox() *box {
	if m.ports != nil {
		return m.ports.innermost()
	}
	if m.Naming {
		for b := range m.watchedBoxes {
			return b
		}
	}
	return nil
}

func (m *Machine) watchedBoxes(yield func(*box) bool) {
	for around := range m.surroundings {
		if b, ok := around.(*box); ok && b.watchers != nil && !yield(b) {
			return
		}
	}
}
