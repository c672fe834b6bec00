package vm

import (
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// ApartGoal is the goal of Apart.
type ApartGoal struct {
	noEffects
	NoChoice
	Pattern, Into term.Node
	goal          Goal
}

func isApart(d Disjunction) bool {
	_, ok := d.(*ApartGoal)
	return ok
}

// Step implements Goal.
func (g *ApartGoal) Step(m *Machine) Goal {
	m.Bindings.Capture()
	m.enter(g)
	m.enclose()
	m.Bindings.Jump(binding.Unbound)
	return g.goal
}

// Branch implements Disjunction.
func (g *ApartGoal) Branch(*Machine, uint64) Goal { return FailGoal{} }

// Succeed implements delimiter.
func (g *ApartGoal) Succeed(m *Machine) Goal {
	answer, err := RenameApart(m.Bindings.Environment(), g.Pattern)
	if err != nil {
		return Error(Explain(err))
	}
	var next Goal = &EqGoal{g.Into, answer}
	if o := m.CaptureTo(m.Level, 0); o.Alt != nil {
		next = &Either{next, g.Around(o.Alt)}
	}
	if m.Err != nil {
		return nil
	}
	return next
}

// Around implements delimiter.
func (g *ApartGoal) Around(inner Goal) Goal {
	if IsFail(inner) {
		return inner
	}
	return &ApartGoal{Pattern: g.Pattern, Into: g.Into, goal: inner}
}

func (g *ApartGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *ApartGoal) Describe() term.Call {
	return Call("Apart", term.Text(g.Pattern), term.Text(g.Into), g.goal)
}
