package vm

import (
	"errors"

	"github.com/ramify/ramify/logic/internal/term"
)

// NamedGoal is the goal of Named.
type NamedGoal struct {
	Name string
	Goal Goal
	Args []term.Node
}

// Step implements Goal.
func (g *NamedGoal) Step(m *Machine) Goal {
	switch around := m.watchedBox(); {
	case around != nil && m.ports == nil:
		return m.startWatching(g) // it is in a Continuation from another run or worker
	case around != nil:
		return m.ports.call(g, around)
	case m.limits.Backtrace:
		m.EnterScope(&box{named: g})
	}
	return g.Goal
}

// textIn returns the call with its arguments as they are now bound.
func (g *NamedGoal) textIn(m *Machine) string {
	if len(g.Args) == 0 {
		return g.Name
	}
	d := Call(g.Name)
	for _, arg := range g.Args {
		switch n, err := term.Fill(m.Bindings.Environment(), arg); {
		case errors.Is(err, term.ErrCyclic):
			d.Args = append(d.Args, "<cycle>")
		case err != nil:
			d.Args = append(d.Args, term.Text(arg))
		default:
			d.Args = append(d.Args, term.Text(n))
		}
	}
	return Format(d)
}

func (g *NamedGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *NamedGoal) Describe() term.Call {
	d := Call("Named", g.Name, g.Goal)
	for _, arg := range g.Args {
		d.Args = append(d.Args, term.Text(arg))
	}
	return d
}
