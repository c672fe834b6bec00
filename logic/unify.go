package logic

import (
	"errors"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Eq unifies a and b. As in Prolog there is no occurs check, so it can make a
// term contain itself; such a term unifies in finite time, and reading it
// gives [ErrCyclic].
func Eq[T any](a, b Term[T]) Goal { return &vm.EqGoal{A: a.node, B: b.node} }

// EqFinite is [Eq] with the occurs check: it fails if the unified term would
// contain itself.
func EqFinite[T any](a, b Term[T]) Goal { return &eqFinite{A: a.node, B: b.node} }

type eqFinite vm.EqGoal

func (g *eqFinite) Step(m *vm.Machine) Goal {
	if !m.Bindings.Unify(g.A, g.B) {
		return m.Failed()
	}
	next := m.Waking(vm.TrueGoal{})
	if err := term.CheckFinite(m.Bindings.Environment(), g.A); errors.Is(err, term.ErrZero) {
		return Error(vm.ErrZeroTerm)
	} else if err != nil {
		return vm.FailGoal{}
	}
	return next
}

func (g *eqFinite) String() string      { return vm.Format(g) }
func (g *eqFinite) Describe() term.Call { return vm.Call("EqFinite", term.Text(g.A), term.Text(g.B)) }
