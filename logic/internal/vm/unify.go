package vm

import "github.com/ramify/ramify/logic/internal/term"

// Waking returns the goal to run after a successful unification: any goals that it
// woke, and then next.
func (m *Machine) Waking(next Goal) Goal {
	if m.Bindings.Woken() {
		return m.Wake(next)
	}
	return next
}

// Wake puts the goals that new bindings have woken before next.
func (m *Machine) Wake(next Goal) Goal {
	due, ok := m.Bindings.Wake()
	if !ok {
		return m.Failed()
	}
	for i := len(due) - 1; i >= 0 && next != nil; i-- {
		next = Conj2(due[i].(Goal), next)
	}
	return next
}

// EqGoal is the goal of Eq.
type EqGoal struct{ A, B term.Node }

// Step implements Goal.
func (g *EqGoal) Step(m *Machine) Goal { return m.Unified(g.A, g.B) }

// Unified runs Eq(a, b), with no goal to stand for it.
func (m *Machine) Unified(a, b term.Node) Goal {
	if !m.Bindings.Unify(a, b) {
		return m.Failed()
	}
	if m.Bindings.Woken() {
		return m.Wake(TrueGoal{})
	}
	return m.Proceed()
}

// Failed returns the goal to run after a failed unification: Fail, or nil if it was an error.
func (m *Machine) Failed() Goal {
	if m.Bindings.Refused() {
		return m.refuse()
	}
	return FailGoal{}
}

//go:noinline // so that Failed is inlined
func (m *Machine) refuse() Goal {
	m.Err = Explain(m.Bindings.TakeRefusal())
	return nil
}

func (g *EqGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *EqGoal) Describe() term.Call { return Call("Eq", term.Text(g.A), term.Text(g.B)) }
