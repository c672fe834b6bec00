package logic

import (
	"errors"
	"reflect"

	"github.com/ramify/ramify/logic/internal/caller"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// With hands t's value to Go code. It ends the run with [ErrUnbound] if t holds
// a variable.
func With[T any](t Term[T], f func(T) Goal) Goal {
	if f == nil {
		return vm.NilFunc("With")
	}
	return &with[T]{t, f}
}

type with[T any] struct {
	term Term[T]
	f    func(T) Goal
}

func (g *with[T]) Step(m *vm.Machine) Goal {
	v, err := valueIn(m, g.term)
	if err != nil {
		return unreadable(err, g.f)
	}
	return g.f(v)
}

func (g *with[T]) String() string      { return vm.Format(g) }
func (g *with[T]) Describe() term.Call { return vm.Call("With", g.term, term.Elided) }

func valueIn[T any](m *vm.Machine, t Term[T]) (T, error) {
	n := m.Bindings.Deref(t.node)
	if term.IsPlain(n) {
		return term.As[T](n), nil
	}
	return vm.ValueOf[T](m.Bindings.Resolve(n))
}

// unreadable ends a run in which a term had no value to give a user's function.
//
//go:noinline // to keep its callers small
func unreadable(err error, f any) Goal {
	return &vm.ErrorGoal{Err: caller.Located(err, caller.PositionOf(reflect.ValueOf(f)))}
}

// With2 is [With] for two terms.
func With2[A, B any](a Term[A], b Term[B], f func(A, B) Goal) Goal {
	if f == nil {
		return vm.NilFunc("With2")
	}
	return &with2[A, B]{a, b, f}
}

type with2[A, B any] struct {
	a Term[A]
	b Term[B]
	f func(A, B) Goal
}

func (g *with2[A, B]) Step(m *vm.Machine) Goal {
	a, err := valueIn(m, g.a)
	if err != nil {
		return unreadable(err, g.f)
	}
	b, err := valueIn(m, g.b)
	if err != nil {
		return unreadable(err, g.f)
	}
	return g.f(a, b)
}

func (g *with2[A, B]) String() string      { return vm.Format(g) }
func (g *with2[A, B]) Describe() term.Call { return vm.Call("With2", g.a, g.b, term.Elided) }

// With3 is [With] for three terms.
func With3[A, B, C any](a Term[A], b Term[B], c Term[C], f func(A, B, C) Goal) Goal {
	if f == nil {
		return vm.NilFunc("With3")
	}
	return &with3[A, B, C]{a, b, c, f}
}

type with3[A, B, C any] struct {
	a Term[A]
	b Term[B]
	c Term[C]
	f func(A, B, C) Goal
}

func (g *with3[A, B, C]) Step(m *vm.Machine) Goal {
	a, err := valueIn(m, g.a)
	if err != nil {
		return unreadable(err, g.f)
	}
	b, err := valueIn(m, g.b)
	if err != nil {
		return unreadable(err, g.f)
	}
	c, err := valueIn(m, g.c)
	if err != nil {
		return unreadable(err, g.f)
	}
	return g.f(a, b, c)
}

func (g *with3[A, B, C]) String() string      { return vm.Format(g) }
func (g *with3[A, B, C]) Describe() term.Call { return vm.Call("With3", g.a, g.b, g.c, term.Elided) }

// Guard succeeds if ok holds of t's value. Like [With], it needs a value.
func Guard[T any](t Term[T], ok func(T) bool) Goal {
	if ok == nil {
		return vm.NilFunc("Guard")
	}
	return &guard[T]{t, ok}
}

type guard[T any] struct {
	term Term[T]
	ok   func(T) bool
}

func (g *guard[T]) Step(m *vm.Machine) Goal {
	v, err := valueIn(m, g.term)
	if err != nil {
		return unreadable(err, g.ok)
	}
	return When(g.ok(v))
}

func (g *guard[T]) String() string      { return vm.Format(g) }
func (g *guard[T]) Describe() term.Call { return vm.Call("Guard", g.term, term.Elided) }

// Apply unifies result with f of a's value. Like [With], it needs a value.
func Apply[A, R any](f func(A) R, a Term[A], result Term[R]) Goal {
	if f == nil {
		return vm.NilFunc("Apply")
	}
	return &apply[A, R]{f, a, result}
}

type apply[A, R any] struct {
	f      func(A) R
	a      Term[A]
	result Term[R]
}

func (g *apply[A, R]) Step(m *vm.Machine) Goal {
	a, err := valueIn(m, g.a)
	if err != nil {
		return unreadable(err, g.f)
	}
	return m.Unified(g.result.node, term.Of(g.f(a)))
}

func (g *apply[A, R]) String() string      { return vm.Format(g) }
func (g *apply[A, R]) Describe() term.Call { return vm.Call("Apply", term.Elided, g.a, g.result) }

// Apply2 is [Apply] for a function of two arguments.
func Apply2[A, B, R any](f func(A, B) R, a Term[A], b Term[B], result Term[R]) Goal {
	if f == nil {
		return vm.NilFunc("Apply2")
	}
	return &apply2[A, B, R]{f, a, b, result}
}

type apply2[A, B, R any] struct {
	f      func(A, B) R
	a      Term[A]
	b      Term[B]
	result Term[R]
}

func (g *apply2[A, B, R]) Step(m *vm.Machine) Goal {
	a, err := valueIn(m, g.a)
	if err != nil {
		return unreadable(err, g.f)
	}
	b, err := valueIn(m, g.b)
	if err != nil {
		return unreadable(err, g.f)
	}
	return m.Unified(g.result.node, term.Of(g.f(a, b)))
}

func (g *apply2[A, B, R]) String() string { return vm.Format(g) }
func (g *apply2[A, B, R]) Describe() term.Call {
	return vm.Call("Apply2", term.Elided, g.a, g.b, g.result)
}

// IfBound runs otherwise if t is an unbound variable, and then if it is
// anything else, though that may have variables inside.
func IfBound[T any](t Term[T], then, otherwise Goal) Goal {
	if then == nil || otherwise == nil {
		return vm.NilGoal("IfBound")
	}
	return &ifBound{t.node, then, otherwise}
}

// IfGround runs then if t has a value, with no variable anywhere in it, and
// otherwise if not.
func IfGround[T any](t Term[T], then, otherwise Goal) Goal {
	if then == nil || otherwise == nil {
		return vm.NilGoal("IfGround")
	}
	return &ifGround{t.node, then, otherwise}
}

type ifGround ifBound

func (g *ifGround) Step(m *vm.Machine) Goal {
	switch err := vm.Explain(m.Bindings.CheckGround(g.term)); {
	case err == nil:
		return g.then
	case errors.Is(err, ErrUnbound):
		return g.otherwise
	default:
		return Error(err)
	}
}

func (g *ifGround) String() string { return vm.Format(g) }
func (g *ifGround) Describe() term.Call {
	return vm.Call("IfGround", term.Text(g.term), g.then, g.otherwise)
}

type ifBound struct {
	term            node
	then, otherwise Goal
}

func (g *ifBound) Step(m *vm.Machine) Goal {
	switch m.Bindings.Deref(g.term).(type) {
	case nil:
		return Error(vm.ErrZeroTerm)
	case *term.Variable:
		return g.otherwise
	}
	return g.then
}

func (g *ifBound) String() string { return vm.Format(g) }

func (g *ifBound) Describe() term.Call {
	return vm.Call("IfBound", term.Text(g.term), g.then, g.otherwise)
}

// WithCopy hands f a renamed-apart copy of t, as [Term.Copy] makes one. The
// copy depends on no bindings, so it may be kept.
func WithCopy[T any](t Term[T], f func(Term[T]) Goal) Goal {
	if f == nil {
		return vm.NilFunc("WithCopy")
	}
	return &withCopy[T]{t, f}
}

type withCopy[T any] struct {
	term Term[T]
	f    func(Term[T]) Goal
}

func (g *withCopy[T]) Step(m *vm.Machine) Goal {
	n, err := vm.RenameApart(m.Bindings.Environment(), g.term.node)
	if err != nil {
		return Error(vm.Explain(err))
	}
	return g.f(Term[T]{node: n})
}

func (g *withCopy[T]) String() string      { return vm.Format(g) }
func (g *withCopy[T]) Describe() term.Call { return vm.Call("WithCopy", g.term, term.Elided) }
