package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// IfFree runs then if t is a variable that can take any value with no further effect: it is
// unbound, and to bind it would wake no [logic.Dif] or [logic.WhenBound]. If not, it runs
// otherwise.
//
// It guards a [Handover] to a scheduler that finds t's values outside the machine. Such answers
// would escape the checks of [logic.Provided], so as the last goal of an [Explorer], IfFree makes
// those checks before it runs then.
func IfFree[T any](t logic.Term[T], then, otherwise logic.Goal) logic.Goal {
	if then == nil || otherwise == nil {
		return vm.NilGoal("IfFree")
	}
	n, _ := vm.NodeOf(t)
	return &ifFree{n, then, otherwise}
}

type ifFree struct {
	term            term.Node
	then, otherwise logic.Goal
}

func (g *ifFree) Step(m *vm.Machine) logic.Goal {
	n := m.Bindings.Deref(g.term)
	if n == nil {
		return logic.Error(vm.ErrZeroTerm)
	}
	if v, ok := n.(*term.Variable); !ok || v.Home == term.Watched {
		return g.otherwise
	}
	if m.Bindings.HasProvisos() && m.LastOfScheduler() {
		return m.Checking(vm.RootLevel, g.then)
	}
	return g.then
}

func (g *ifFree) String() string { return vm.Format(g) }
func (g *ifFree) Describe() term.Call {
	return vm.Call("IfFree", term.Text(g.term), g.then, g.otherwise)
}

// Handover lets the scheduler run a goal by faster means of its own. If it runs directly under an
// [Explorer], with no handler between and nothing to run after it, it passes effect to the
// [Policy]'s Reply and runs the goal that Reply returns. Anywhere else, or if Reply returns nil, it
// runs otherwise.
func Handover[E any](effect E, otherwise logic.Goal) logic.Goal {
	if otherwise == nil {
		return vm.NilGoal("Handover")
	}
	return &handover{effect, otherwise}
}

type handover struct {
	effect    any
	otherwise logic.Goal
}

func (g *handover) Step(m *vm.Machine) logic.Goal {
	if m.LastOfScheduler() {
		if reply := m.Scheduler.Reply(g.effect); reply != nil {
			return reply
		}
	}
	return g.otherwise
}

func (g *handover) String() string      { return vm.Format(g) }
func (g *handover) Describe() term.Call { return vm.Call("Handover", term.Elided, g.otherwise) }

// Charge counts work that the scheduler has done after a [Handover] against the Explorer's limits:
// the steps taken, and the amount of work now pending. It returns how many more steps are allowed
// before the next call, or the error of a limit or the context.
func (x *Explorer[E]) Charge(steps int64, pending int) (allowed int64, err error) {
	return x.m.Charge(steps, pending)
}
