package vm

import "github.com/ramify/ramify/logic/internal/term"

// An interceptor is an Intercept of any effect type.
type interceptor interface {
	Takes(s Shifter) bool
	Reply(s Shifter) Goal
}

// ConfineGoal is the goal of Confine.
type ConfineGoal struct {
	Goal Goal
	F    func(effect any, otherwise Goal) Goal
}

func isConfine(i interceptor) bool {
	_, ok := i.(*ConfineGoal)
	return ok
}

// Step implements Goal.
func (g *ConfineGoal) Step(m *Machine) Goal {
	m.EnterScope(g)
	return g.Goal
}

// Takes implements interceptor.
func (g *ConfineGoal) Takes(s Shifter) bool { return Takes[any](s) }

// Reply implements interceptor.
func (g *ConfineGoal) Reply(s Shifter) Goal { return g.F(s.Boxed(), nil) }

func (g *ConfineGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *ConfineGoal) Describe() term.Call { return Call("Confine", g.Goal, term.Elided) }

// Reply runs an interceptor's reply in a scope that hides the reply's effects from that
// interceptor. The common replies cannot shift, and need no scope.
func (m *Machine) Reply(from interceptor, reply Goal) Goal {
	switch g := reply.(type) {
	case TrueGoal, FailGoal, nil:
		return reply
	case *EqGoal:
		if !m.Bindings.Unify(g.A, g.B) {
			return m.Failed()
		}
		if !m.Bindings.Woken() {
			return TrueGoal{}
		}
		reply = m.Wake(TrueGoal{})
	}
	m.Scope = m.Scope.enter(from, true, m.takeFrames())
	return reply
}
