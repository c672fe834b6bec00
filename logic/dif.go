package logic

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Dif holds if a and b end up different. Until that is known it waits, and the
// unification that makes them the same fails, so it may come before or after the
// goals that bind them.
//
// What waits is part of the bindings: it is undone on backtracking, travels in
// continuations, and is listed by [Waiting]. A copy of a term, such as an answer of
// findall, a table or [Apart], carries the Difs among its own variables, and those
// are part of its [Key].
//
// As in Prolog, each Dif is judged alone, as if a type had endless values: three
// bools that must all differ are left waiting. A check takes time in proportion to
// the terms, and a variable with n things waiting on it takes n steps to look up.
func Dif[T any](a, b Term[T]) Goal { return &wait{a: a.node, b: b.node} }

// WhenBound runs g as soon as t is anything but an unbound variable: at once, or
// else straight after the unification that binds t. It is Prolog's freeze.
//
// g runs in the place of that unification, so its effects go to the handlers that
// are there. A goal cannot be renamed, so to copy a variable that one still waits
// on, as findall, a table or [Apart] would, is [ErrWaiting].
func WhenBound[T any](t Term[T], g Goal) Goal {
	if g == nil {
		return vm.NilGoal("WhenBound")
	}
	return &wait{a: t.node, goal: g}
}

// Waiting returns each [Dif] that is undecided in an answer, and each [WhenBound]
// that has not run. An answer holds only if these do. It takes time in proportion
// to all the bindings of the answer.
func Waiting(in Bindings) []Goal {
	if in == nil {
		return nil
	}
	return lo.Map(binding.Waiting(vm.Host{}, in.snapshot().version), func(w *term.Wait, _ int) Goal {
		g, _ := w.Goal.(Goal)
		return &wait{w.A, w.B, g}
	})
}

// A wait is a WhenBound if it has a goal, and otherwise a Dif.
type wait struct {
	a, b node
	goal Goal
}

func (g *wait) Step(m *vm.Machine) Goal {
	if g.goal != nil && m.Bindings.Deref(g.a) == nil {
		return Error(vm.ErrZeroTerm)
	}
	switch due, ok := m.Bindings.Post(&term.Wait{A: g.a, B: g.b, Goal: g.goal}); {
	case !ok:
		return m.Failed()
	case due != nil:
		return g.goal
	}
	return m.Proceed()
}

func (g *wait) String() string { return vm.Format(g) }

func (g *wait) Describe() term.Call {
	if g.goal != nil {
		return vm.Call("WhenBound", term.Text(g.a), g.goal)
	}
	return vm.Call("Dif", term.Text(g.a), term.Text(g.b))
}
