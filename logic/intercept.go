package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Intercept is g with each Shift of an E replaced by reply(e), run in that very
// place. It captures nothing and hides no alternative, which makes it the fast
// form for a handler that always resumes at once. An E that reply's own goal
// shifts goes on to the next handler out.
func Intercept[E any](g Goal, reply func(E) Goal) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("Intercept")
	case reply == nil:
		return vm.NilFunc("Intercept")
	}
	return &intercept[E]{g, reply}
}

type intercept[E any] struct {
	goal Goal
	f    func(E) Goal
}

func (g *intercept[E]) Step(m *vm.Machine) Goal {
	m.EnterScope(g)
	return g.goal
}

func (g *intercept[E]) Takes(s vm.Shifter) bool { return vm.Takes[E](s) }

func (g *intercept[E]) Reply(s vm.Shifter) Goal {
	effect, _ := vm.EffectOf[E](s)
	return g.f(effect)
}

func (g *intercept[E]) String() string      { return vm.Format(g) }
func (g *intercept[E]) Describe() term.Call { return vm.Call("Intercept", g.goal, term.Elided) }

// Confine is an [Intercept] of every effect, for a handler that can let none out
// of g unseen. Unlike Intercept[any] it wants none for itself: a [ShiftOr] whose
// effect nothing further out would take runs its other goal, as it would with no
// Confine, and reply is not called.
//
// If something would take it, reply gets that other goal as otherwise, and may
// run it to do without the effect. For a plain [Shift], otherwise is nil.
func Confine(g Goal, reply func(effect any, otherwise Goal) Goal) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("Confine")
	case reply == nil:
		return vm.NilFunc("Confine")
	}
	return &vm.ConfineGoal{Goal: g, F: reply}
}
