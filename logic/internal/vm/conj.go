package vm

import "github.com/ramify/ramify/logic/internal/term"

// Conj is documented in package logic.
func Conj(goals ...Goal) Goal {
	if len(goals) == 2 {
		return Conj2(goals[0], goals[1])
	}
	return conjN(goals)
}

// A ConjGoal is a pair, so that what is left of a longer Conj is a goal already.
type ConjGoal struct{ First, Rest Goal }

// Conj2 is Conj for two goals.
func Conj2(first, rest Goal) Goal {
	switch {
	case first == nil || rest == nil:
		return NilGoal("Conj")
	case IsTrue(first):
		return rest
	case IsFail(first) || IsTrue(rest):
		return first
	}
	return &ConjGoal{first, rest}
}

func conjN(goals []Goal) Goal {
	var last Goal = TrueGoal{}
	var pairs []ConjGoal // one allocation for all
	for i := len(goals) - 1; i >= 0; i-- {
		switch g := goals[i]; {
		case g == nil:
			return NilGoal("Conj")
		case IsTrue(g):
		case IsFail(g) || IsTrue(last):
			last = g
		default:
			if pairs == nil {
				pairs = make([]ConjGoal, i+1)
			}
			pairs[i] = ConjGoal{g, last}
			last = &pairs[i]
		}
	}
	return last
}

// Step implements Goal.
func (g *ConjGoal) Step(m *Machine) Goal {
	if first, ok := g.First.(*EqGoal); ok { // the commonest start of a clause, and it leaves no choice
		if !m.Bindings.Unify(first.A, first.B) {
			return m.Failed()
		}
		return m.Waking(g.Rest)
	}
	if m.Scheduler != nil && m.Level == RootLevel && m.Scope == nil && m.mayRunAhead(2) {
		return m.Scheduler.StepConj(g)
	}
	return g.Begin(m)
}

// Begin returns the first goal, and leaves the rest pending.
func (g *ConjGoal) Begin(m *Machine) Goal {
	m.Pending = append(m.Pending, g.Rest)
	return g.First
}

func (g *ConjGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *ConjGoal) Describe() term.Call {
	d := Call("Conj", g.First)
	for next, ok := g.Rest.(*ConjGoal); ok; next, ok = g.Rest.(*ConjGoal) {
		g = next
		d.Args = append(d.Args, g.First)
	}
	d.Args = append(d.Args, g.Rest)
	return d
}
