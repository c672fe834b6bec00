package logic

import (
	"errors"

	"github.com/ramify/ramify/logic/internal/term"
)

// AnyTerm is a [Term] of any type.
type AnyTerm interface{ untyped() node }

func (t Term[T]) untyped() node { return t.node }

// Named is g, known as name(args) to a trace or a [WatchPorts] around it, and to the
// errors of a run with [Backtrace]. With none of those it costs one step: it makes no
// choice, shifts nothing, and leaves a last call a last call. [Define2] names every
// call of a relation.
func Named(name string, g Goal, args ...AnyTerm) Goal {
	if g == nil {
		return nilGoal("Named")
	}
	for _, arg := range args {
		if arg == nil {
			return misuse("a nil argument passed to Named")
		}
	}
	return &named{name, g, args}
}

type named struct {
	name string
	goal Goal
	args []AnyTerm
}

func (g *named) run(m *machine) Goal {
	switch around := m.watchedBox(); {
	case around != nil && m.ports == nil:
		return m.startWatching(g) // it is in a continuation from another run or worker
	case around != nil:
		return m.ports.call(g, around)
	case m.limits.backtrace:
		m.enterMark(&box{named: g})
	}
	return g.goal
}

// textIn returns the call with its arguments as they are now bound.
func (g *named) textIn(m *machine) string {
	if len(g.args) == 0 {
		return g.name
	}
	d := call(g.name)
	for _, arg := range g.args {
		switch n, err := term.Fill(m.bindings.Environment(), arg.untyped()); {
		case errors.Is(err, term.ErrCyclic):
			d.Args = append(d.Args, "<cycle>")
		case err != nil:
			d.Args = append(d.Args, term.Text(arg.untyped()))
		default:
			d.Args = append(d.Args, term.Text(n))
		}
	}
	return format(d)
}

func (g *named) String() string { return format(g) }

func (g *named) describe() description {
	d := call("Named", g.name, g.goal)
	for _, arg := range g.args {
		d.Args = append(d.Args, term.Text(arg.untyped()))
	}
	return d
}
