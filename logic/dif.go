package logic

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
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
		return nilGoal("WhenBound")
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
	return lo.Map(binding.Waiting(host{}, in.snapshot().version), func(w *term.Wait, _ int) Goal {
		g, _ := w.Goal.(Goal)
		return &wait{w.A, w.B, g}
	})
}

// A wait is a WhenBound if it has a goal, and otherwise a Dif.
type wait struct {
	a, b node
	goal Goal
}

func (g *wait) run(m *machine) Goal {
	if g.goal != nil && m.bindings.Deref(g.a) == nil {
		return Error(errZeroTerm)
	}
	switch due, ok := m.bindings.Post(&term.Wait{A: g.a, B: g.b, Goal: g.goal}); {
	case !ok:
		return m.failed()
	case due != nil:
		return g.goal
	}
	return m.proceed()
}

func (g *wait) String() string { return format(g) }

func (g *wait) describe() description {
	if g.goal != nil {
		return call("WhenBound", term.Text(g.a), g.goal)
	}
	return call("Dif", term.Text(g.a), term.Text(g.b))
}

// IfFree runs then if t is a variable that can take any value with no further
// effect: it is unbound, and to bind it would wake no [Dif] or [WhenBound]. If not, it
// runs otherwise. It is for a scheduler that would give t its values unseen, so as
// the last goal of an [Explorer] it checks the provisos of [Provided] before then.
func IfFree[T any](t Term[T], then, otherwise Goal) Goal {
	if then == nil || otherwise == nil {
		return nilGoal("IfFree")
	}
	return &ifFree{t.node, then, otherwise}
}

type ifFree struct {
	term            node
	then, otherwise Goal
}

func (g *ifFree) run(m *machine) Goal {
	n := m.bindings.Deref(g.term)
	if n == nil {
		return Error(errZeroTerm)
	}
	if v, ok := n.(*term.Variable); !ok || v.Home == term.Watched {
		return g.otherwise
	}
	if m.bindings.HasProvisos() && m.explorer != nil && m.level == rootLevel && m.inTailPosition() {
		return m.checking(rootLevel, g.then)
	}
	return g.then
}

func (g *ifFree) String() string { return format(g) }
func (g *ifFree) describe() description {
	return call("IfFree", term.Text(g.term), g.then, g.otherwise)
}

// waking follows a unification that reported true: it is next, after whatever
// that has woken.
func (m *machine) waking(next Goal) Goal {
	if m.bindings.Woken() {
		return m.wake(next)
	}
	return next
}

func (m *machine) wake(next Goal) Goal {
	due, ok := m.bindings.Wake()
	if !ok {
		return m.failed()
	}
	for i := len(due) - 1; i >= 0 && next != nil; i-- {
		next = conj2(due[i].(Goal), next)
	}
	return next
}

func renameApart(env term.Environment, n node) (node, error) { return term.RenameApart(host{}, env, n) }

func normalize(env term.Environment, n node) (node, error) { return term.Normalize(host{}, env, n) }

func (host) Unifier(a, b node) (term.Unifier, bool, error) { return binding.Unifier(host{}, a, b) }
