package logic

import (
	"errors"

	"github.com/ramify/ramify/logic/internal/term"
)

// Eq unifies a and b. As in Prolog there is no occurs check, so it can make a
// term contain itself; such a term unifies in finite time, and reading it
// gives [ErrCyclic].
func Eq[T any](a, b Term[T]) Goal { return &eq{a.node, b.node} }

type eq struct{ a, b node }

func (g *eq) run(m *machine) Goal { return m.unified(g.a, g.b) }

// unified runs Eq(a, b), with no goal to stand for it.
func (m *machine) unified(a, b node) Goal {
	if !m.bindings.Unify(a, b) {
		return m.failed()
	}
	if m.bindings.Woken() {
		return m.wake(trueGoal{})
	}
	return m.proceed()
}

// failed follows a unification that reported false.
func (m *machine) failed() Goal {
	if m.bindings.Refused() {
		return m.refuse()
	}
	return failGoal{}
}

//go:noinline // so that failed is inlined
func (m *machine) refuse() Goal {
	m.err = explain(m.bindings.TakeRefusal())
	return nil
}

func (g *eq) String() string        { return format(g) }
func (g *eq) describe() description { return call("Eq", term.Text(g.a), term.Text(g.b)) }

// EqFinite is [Eq] with the occurs check: it fails if the unified term would
// contain itself.
func EqFinite[T any](a, b Term[T]) Goal { return &eqFinite{a.node, b.node} }

type eqFinite eq

func (g *eqFinite) run(m *machine) Goal {
	if !m.bindings.Unify(g.a, g.b) {
		return m.failed()
	}
	next := m.waking(trueGoal{})
	if err := term.CheckFinite(m.bindings.Environment(), g.a); errors.Is(err, term.ErrZero) {
		return Error(errZeroTerm)
	} else if err != nil {
		return failGoal{}
	}
	return next
}

func (g *eqFinite) String() string        { return format(g) }
func (g *eqFinite) describe() description { return call("EqFinite", term.Text(g.a), term.Text(g.b)) }
