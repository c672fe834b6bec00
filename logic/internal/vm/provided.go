package vm

import (
	"fmt"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// CheckingShift is Checking for the handler that would take s.
func (m *Machine) CheckingShift(s Shifter) Goal {
	if in, level := m.handlerOf(s, false); in == nil {
		return m.Checking(level, s)
	}
	return s
}

// An answerTaker is a delimiter that may consume its goal's answers, so provisos must be checked
// there. Other delimiters pass an answer on with its bindings, provisos included.
type answerTaker interface{ TakesAnswers() bool }

// TakesAnswers implements answerTaker.
func (*IfFirstGoal) TakesAnswers() bool { return true }

// TakesAnswers implements answerTaker.
func (*ApartGoal) TakesAnswers() bool { return true }

// checkingAnswer returns what follows an answer of the current level that has provisos.
func (m *Machine) checkingAnswer() Goal {
	if m.Level != RootLevel {
		if d, ok := m.delimiterAt(m.Level).(answerTaker); !ok || !d.TakesAnswers() {
			return m.conclude()
		}
	}
	return m.Checking(m.Level, concluding{})
}

// concluding gives the current level an answer that has been checked.
type concluding struct{}

func (concluding) Step(m *Machine) Goal { return m.conclude() }
func (g concluding) String() string     { return Format(g) }
func (concluding) Describe() term.Call  { return Call("True") }

// Checking returns then, after a check of the provisos posted since a level began.
func (m *Machine) Checking(level int, then Goal) Goal {
	if m.replay != nil && !m.opaque {
		return then // the path goes on from here, so the run that recorded it did too
	}
	for _, p := range m.Bindings.ProvisosSince(m.startOf(level)) {
		then = &check{goal: p.Goal.(Goal), then: then}
	}
	return then
}

// startOf returns the bindings that a level began with. It returns nil for the root, or if an Apart
// has since started from empty bindings.
func (m *Machine) startOf(level int) *binding.Point {
	for at := m.Level; at != RootLevel && !isApart(m.delimiterAt(at)); at = int(m.Choices[at].Level) {
		if at == level {
			return &m.Choices[at].Bindings
		}
	}
	return nil
}

// A check runs a proviso to its first answer, undoes that, and goes on as then. Like a
// Reset it is opaque, so its choices are neither recorded nor given away.
type check struct {
	NoChoice
	goal, then Goal
}

func (g *check) Step(m *Machine) Goal       { return m.EnterOpaque(g, g.goal) }
func (*check) Branch(*Machine, uint64) Goal { return FailGoal{} }

func (g *check) Succeed(m *Machine) Goal {
	at := m.Level
	m.restore(&m.Choices[at])
	m.Truncate(at)
	return g.then
}

func (*check) Takes(Shifter) bool { return true }

func (*check) Catch(_ *Machine, _ int, s Shifter) Goal {
	return Misuse(fmt.Sprintf("the goal of a Provided shifts a %T, and must handle its own effects", s.Boxed()))
}

func (g *check) Around(inner Goal) Goal { return &check{goal: inner, then: g.then} }
func (g *check) String() string         { return Format(g) }
func (g *check) Describe() term.Call    { return Call("Provided", g.goal) }
