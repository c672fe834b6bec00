package vm

import (
	"errors"
	"fmt"

	"github.com/ramify/ramify/logic/internal/caller"
	"github.com/ramify/ramify/logic/internal/term"
)

// Goal is documented in package logic.
type Goal interface {
	// Step takes one step, and returns the goal to run next. It returns nil to
	// stop the machine, having said why in its state.
	Step(m *Machine) Goal
	Describe() term.Call
	fmt.Stringer
}

// TrueGoal succeeds once.
type TrueGoal struct{}

// Step implements Goal.
func (TrueGoal) Step(m *Machine) Goal { return m.Proceed() }

func (g TrueGoal) String() string { return Format(g) }

// Describe implements Goal.
func (TrueGoal) Describe() term.Call { return Call("True") }

// FailGoal has no answer.
type FailGoal struct{}

// Step implements Goal.
func (FailGoal) Step(m *Machine) Goal { return m.backtrack() }

func (g FailGoal) String() string { return Format(g) }

// Describe implements Goal.
func (FailGoal) Describe() term.Call { return Call("Fail") }

// IsTrue reports whether g is a TrueGoal.
func IsTrue(g Goal) bool {
	_, ok := g.(TrueGoal)
	return ok
}

// IsFail reports whether g is a FailGoal.
func IsFail(g Goal) bool {
	_, ok := g.(FailGoal)
	return ok
}

// When is documented in package logic.
func When(cond bool) Goal {
	if cond {
		return TrueGoal{}
	}
	return FailGoal{}
}

// Error is documented in package logic.
func Error(err error) Goal {
	if err == nil {
		return Misuse("a nil error passed to Error")
	}
	if (errors.Is(err, ErrMisuse) || errors.Is(err, ErrUnbound)) && !caller.IsLocated(err) {
		return &ErrorGoal{err, caller.Capture(2)} // less this function and logic.Error
	}
	return &ErrorGoal{Err: err}
}

// ErrorGoal ends the run with an error.
type ErrorGoal struct {
	Err   error
	built caller.Stack
}

// Step implements Goal.
func (g *ErrorGoal) Step(m *Machine) Goal {
	m.Err, m.Goal = g.Err, g // an Explorer still has this branch to do
	if g.built != nil {
		// The user's own error stays as it is, to be compared with ==.
		if at, direct := g.built.Position(); !direct {
			m.Err = caller.Located(g.Err, at)
		}
	}
	return nil
}

func (g *ErrorGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *ErrorGoal) Describe() term.Call { return Call("Error", g.Err) }

// DelayGoal builds its goal when it is run.
type DelayGoal func() Goal

// Step implements Goal.
func (f DelayGoal) Step(*Machine) Goal { return f() }

func (f DelayGoal) String() string { return Format(f) }

// Describe implements Goal.
func (DelayGoal) Describe() term.Call { return Call("Delay", term.Elided) }
