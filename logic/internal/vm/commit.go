package vm

import "github.com/ramify/ramify/logic/internal/term"

// Commit is documented in package logic.
func Commit[E any](g Goal) Goal {
	switch g.(type) {
	case nil:
		return NilGoal("Commit")
	case TrueGoal, FailGoal, *commitGoal[E]:
		return g
	}
	return &commitGoal[E]{goal: g}
}

// A Committer is a Commit of any effect type. Its barrier is no alternative.
type Committer interface {
	delimiter
	Committed() Goal
}

type commitGoal[E any] struct {
	NoChoice
	goal Goal
}

func (g *commitGoal[E]) Step(m *Machine) Goal {
	// As the last goal of another Commit of the same effect, it can share that one's level.
	if top := len(m.Choices) - 1; top >= 0 && top == m.Level && m.inTailPosition() {
		if _, same := m.Choices[top].source.(*commitGoal[E]); same {
			return g.goal
		}
	}
	m.enter(g)
	return g.goal
}

func (g *commitGoal[E]) Branch(*Machine, uint64) Goal { return FailGoal{} }

// Succeed leaves the barrier in place if there are alternatives above it: they
// run inside it when the search comes back to them.
func (g *commitGoal[E]) Succeed(m *Machine) Goal {
	at := m.Level
	m.leave()
	if at == len(m.Choices)-1 {
		m.cutTo(at)
	}
	return TrueGoal{}
}

func (g *commitGoal[E]) Takes(s Shifter) bool { return Takes[E](s) }

func (g *commitGoal[E]) Catch(m *Machine, at int, _ Shifter) Goal { return m.CommitTo(at) }

// CommitTo drops the alternatives of the level at the given position. Nested levels that the
// current goal is still inside are kept, with their alternatives.
func (m *Machine) CommitTo(at int) Goal {
	end := len(m.Choices)
	for level := m.Level; level != at; level = int(m.Choices[level].Level) {
		end = level
	}
	if end < len(m.Choices) {
		for i := at + 1; i < end; i++ {
			m.Choices[i].Kind, m.Choices[i].Level = Dead, int32(at)
		}
		if end > at+1 {
			m.ForbidSkips(end)
		}
	} else if end > at+1 {
		m.cutTo(at + 1)
	}
	return TrueGoal{}
}

func (g *commitGoal[E]) Committed() Goal        { return g.goal }
func (g *commitGoal[E]) Around(inner Goal) Goal { return Commit[E](inner) }
func (g *commitGoal[E]) String() string         { return Format(g) }
func (g *commitGoal[E]) Describe() term.Call    { return Call("Commit", g.goal) }

// IfFirst is documented in package logic.
func IfFirst(g, then, otherwise Goal) Goal {
	switch {
	case g == nil || then == nil || otherwise == nil:
		return NilGoal("IfFirst")
	case IsTrue(g):
		return then
	case IsFail(g):
		return otherwise
	}
	return &IfFirstGoal{Goal: g, Then: then, Otherwise: otherwise}
}

// IfFirstGoal is the goal of IfFirst.
type IfFirstGoal struct {
	noEffects
	Goal, Then, Otherwise Goal
}

// Step implements Goal.
func (g *IfFirstGoal) Step(m *Machine) Goal {
	if m.recordsChoices() {
		return m.enterRecorded(g, g.Goal)
	}
	m.enter(g)
	return g.Goal
}

// Size implements Disjunction.
func (g *IfFirstGoal) Size() uint64 { return 2 }

// Branch implements Disjunction.
func (g *IfFirstGoal) Branch(*Machine, uint64) Goal { return g.Otherwise }

// Succeed implements delimiter.
func (g *IfFirstGoal) Succeed(m *Machine) Goal {
	at := m.Level
	m.leave()
	m.cutTo(at)
	return g.Then
}

// Around implements delimiter.
func (g *IfFirstGoal) Around(inner Goal) Goal { return IfFirst(inner, g.Then, g.Otherwise) }

func (g *IfFirstGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *IfFirstGoal) Describe() term.Call { return Call("IfFirst", g.Goal, g.Then, g.Otherwise) }
