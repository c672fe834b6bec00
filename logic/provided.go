package logic

import (
	"fmt"

	"github.com/ramify/ramify/logic/internal/binding"
)

// Provided succeeds at once, and makes the branch depend on g, its proviso. Before an
// answer counts, g must have an answer under its bindings; if not, the branch fails
// there. That check leaves no binding and no choice, and is no part of a [Path].
// Package fd shows by it that the constraints which are still open have a solution.
//
// An answer counts when it leaves a run, an [Explorer], an [Apart], an [IfFirst] or a
// [Reset] of [None], and so a negation or a findall; and at [CheckProvided] and
// [ShiftChecked], and so at a cut. Each checks only what was posted inside it: an
// earlier proviso is checked later, if the branch gets that far. For that to be right,
// further bindings must never give g an answer where it had none.
//
// To run the returned goal again makes g due again, and it is then still run once. An
// effect that leaves g is [ErrMisuse].
func Provided(g Goal) Goal {
	if g == nil {
		return nilGoal("Provided")
	}
	return &provided{binding.Proviso{Goal: g}}
}

type provided struct{ proviso binding.Proviso }

func (g *provided) run(m *machine) Goal {
	m.bindings.Provide(&g.proviso)
	return m.proceed()
}

func (g *provided) String() string        { return format(g) }
func (g *provided) describe() description { return call("Provided", g.proviso.Goal) }

// CheckProvided checks the provisos of [Provided] that were posted since the innermost
// handler began. A handler that takes effects, and also uses the answers of its goal
// without running their Cont, runs Conj(g, CheckProvided()).
func CheckProvided() Goal { return checkProvided{} }

type checkProvided struct{}

func (checkProvided) run(m *machine) Goal {
	if m.bindings.HasProvisos() {
		return m.checking(m.level, trueGoal{})
	}
	return m.proceed()
}

func (g checkProvided) String() string      { return format(g) }
func (checkProvided) describe() description { return call("CheckProvided") }

// ShiftChecked is [Shift] for an effect that commits to its branch, as a cut or a throw
// does. It first checks the provisos of [Provided] that were posted since the handler
// that takes it began. Before an [Intercept], which commits to nothing, it checks none.
func ShiftChecked[E any](effect E) Goal { return &checkedShift[E]{shift[E]{effect}} }

type checkedShift[E any] struct{ shift[E] }

func (g *checkedShift[E]) run(m *machine) Goal {
	if m.bindings.HasProvisos() {
		return m.checkingShift(&g.shift)
	}
	return m.perform(&g.shift)
}

func (m *machine) checkingShift(s shifter) Goal {
	if in, level := m.handlerOf(s, false); in == nil {
		return m.checking(level, s)
	}
	return s
}

// An answerTaker is a delimiter that may use its goal's answers up, where others pass
// them on with their bindings.
type answerTaker interface{ takesAnswers() bool }

func (*first) takesAnswers() bool { return true }
func (*apart) takesAnswers() bool { return true }

func (g *reset[E]) takesAnswers() bool {
	_, none := any(g).(*reset[None])
	return none
}

// checkingAnswer returns what follows an answer of the current level that has provisos.
func (m *machine) checkingAnswer() Goal {
	if m.level != rootLevel {
		if d, ok := m.delimiterAt(m.level).(answerTaker); !ok || !d.takesAnswers() {
			return m.conclude()
		}
	}
	return m.checking(m.level, concluding{})
}

// concluding gives the current level an answer that has been checked.
type concluding struct{}

func (concluding) run(m *machine) Goal   { return m.conclude() }
func (g concluding) String() string      { return format(g) }
func (concluding) describe() description { return call("True") }

// checking returns then, after a check of the provisos posted since a level began.
func (m *machine) checking(level int, then Goal) Goal {
	if m.replay != nil && !m.opaque {
		return then // the path goes on from here, so the run that recorded it did too
	}
	for _, p := range m.bindings.ProvisosSince(m.startOf(level)) {
		then = &check{goal: p.Goal.(Goal), then: then}
	}
	return then
}

// startOf returns the bindings that a level began with, or nil if the present ones
// began from none since.
func (m *machine) startOf(level int) *binding.Point {
	for at := m.level; at != rootLevel && !isApart(m.delimiterAt(at)); at = int(m.choices[at].level) {
		if at == level {
			return &m.choices[at].bindings
		}
	}
	return nil
}

// A check runs a proviso to its first answer, undoes that, and goes on as then. Like a
// Reset it is opaque, so its choices are neither recorded nor given away.
type check struct {
	noChoice
	goal, then Goal
}

func (g *check) run(m *machine) Goal        { return m.enterOpaque(g, g.goal) }
func (*check) branch(*machine, uint64) Goal { return failGoal{} }

func (g *check) succeed(m *machine) Goal {
	at := m.level
	m.restore(&m.choices[at])
	m.truncate(at)
	return g.then
}

func (*check) takes(shifter) bool { return true }

func (*check) catch(_ *machine, _ int, s shifter) Goal {
	return misuse(fmt.Sprintf("the goal of a Provided shifts a %T, and must handle its own effects", s.boxed()))
}

func (g *check) around(inner Goal) Goal { return &check{goal: inner, then: g.then} }
func (g *check) String() string         { return format(g) }
func (g *check) describe() description  { return call("Provided", g.goal) }
