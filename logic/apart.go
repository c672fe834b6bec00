package logic

import (
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// Apart runs g without seeing or leaving bindings in its caller and, for each
// answer, unifies into with a fresh copy of pattern. Effects pass through it as
// through a [Reset]. Apart(x, y, r.Alt()) is the renamed-apart form that the
// paper gives a disjunctive continuation.
func Apart[T any](pattern, into Term[T], g Goal) Goal {
	if g == nil {
		return nilGoal("Apart")
	}
	return (&apart{pattern: pattern.node, into: into.node}).around(g)
}

type apart struct {
	noEffects
	noChoice
	pattern, into node
	goal          Goal
}

func isApart(d delimiter) bool {
	_, ok := d.(*apart)
	return ok
}

func (g *apart) run(m *machine) Goal {
	m.bindings.Capture()
	m.enter(g)
	m.enclose()
	m.bindings.Jump(binding.Unbound)
	return g.goal
}

func (g *apart) branch(*machine, uint64) Goal { return failGoal{} }

func (g *apart) succeed(m *machine) Goal {
	answer, err := renameApart(m.bindings.Environment(), g.pattern)
	if err != nil {
		return Error(explain(err))
	}
	var next Goal = &eq{g.into, answer}
	if o := m.captureTo(m.level, Success); o.alt != nil {
		next = &either{next, g.around(o.alt)}
	}
	if m.err != nil {
		return nil
	}
	return next
}

func (g *apart) around(inner Goal) Goal {
	if isFail(inner) {
		return inner
	}
	return &apart{pattern: g.pattern, into: g.into, goal: inner}
}

func (g *apart) String() string { return format(g) }

func (g *apart) describe() description {
	return call("Apart", term.Text(g.pattern), term.Text(g.into), g.goal)
}
