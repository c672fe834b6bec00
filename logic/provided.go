package logic

import (
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Provided succeeds at once, and makes the branch depend on g, its proviso. Before an
// answer counts, g must have an answer under its bindings; if not, the branch fails
// there. That check leaves no binding and no choice, and is no part of an explore.Path.
// Package fd shows by it that the constraints which are still open have a solution.
//
// An answer counts when it leaves a run, an explore.Explorer, an [Apart], an [IfFirst] or a
// [Reset] of [None], and so a negation or a findall; and at [CheckProvided] and
// [ShiftChecked], and so at a cut. Each checks only what was posted inside it: an
// earlier proviso is checked later, if the branch gets that far. For that to be right,
// further bindings must never give g an answer where it had none.
//
// To run the returned goal again makes g due again, and it is then still run once. An
// effect that leaves g is [ErrMisuse].
func Provided(g Goal) Goal {
	if g == nil {
		return vm.NilGoal("Provided")
	}
	return &provided{binding.Proviso{Goal: g}}
}

type provided struct{ proviso binding.Proviso }

func (g *provided) Step(m *vm.Machine) Goal {
	m.Bindings.Provide(&g.proviso)
	return m.Proceed()
}

func (g *provided) String() string      { return vm.Format(g) }
func (g *provided) Describe() term.Call { return vm.Call("Provided", g.proviso.Goal) }

// CheckProvided checks the provisos of [Provided] that were posted since the innermost
// handler began. A handler that takes effects, and also uses the answers of its goal
// without running their Cont, runs Conj(g, CheckProvided()).
func CheckProvided() Goal { return checkProvided{} }

type checkProvided struct{}

func (checkProvided) Step(m *vm.Machine) Goal {
	if m.Bindings.HasProvisos() {
		return m.Checking(m.Level, vm.TrueGoal{})
	}
	return m.Proceed()
}

func (g checkProvided) String() string    { return vm.Format(g) }
func (checkProvided) Describe() term.Call { return vm.Call("CheckProvided") }

// ShiftChecked is [Shift] for an effect that commits to its branch, as a cut or a throw
// does. It first checks the provisos of [Provided] that were posted since the handler
// that takes it began. Before an [Intercept], which commits to nothing, it checks none.
func ShiftChecked[E any](effect E) Goal { return &checkedShift[E]{vm.ShiftGoal[E]{Effect: effect}} }

type checkedShift[E any] struct{ vm.ShiftGoal[E] }

func (g *checkedShift[E]) Step(m *vm.Machine) Goal {
	if m.Bindings.HasProvisos() {
		return m.CheckingShift(&g.ShiftGoal)
	}
	return m.Perform(&g.ShiftGoal)
}

func (g *reset[E]) TakesAnswers() bool {
	_, none := any(g).(*reset[None])
	return none
}
