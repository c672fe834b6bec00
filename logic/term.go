package logic

import (
	"fmt"
	"reflect"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Term is a T, a variable that stands for a T, or a T with variables in it.
// Terms are immutable. The zero Term is not a term: using it ends the run
// with [ErrMisuse].
type Term[T any] struct {
	_    [0]*T // keeps a Term[A] from converting to a Term[B]
	node node
}

type node = term.Node

// Var returns a new query variable. It holds no value itself, so any number of
// runs may use it at once. Inside a goal, use [Fresh].
func Var[T any]() Term[T] { return Term[T]{node: term.NewVariable()} }

// Val returns the term for any Go value. The value is shared, not copied, and
// must not change afterwards.
//
// Two values unify if they are deeply equal: pointers are followed, a nil
// slice or map equals an empty one, and NaN equals NaN. Channels and functions
// equal only themselves.
//
// A Term inside v is carried along as it is: nothing fills it in, renames it or
// binds it. A unification that could succeed only by looking into such terms is
// [ErrMisuse]. To put variables in a struct, declare it, as with [Declare2].
// A v that is itself a Term or a Goal is compared as it is written.
func Val[T any](v T) Term[T] { return Term[T]{node: term.Of(v)} }

// Bindings gives values to variables. A [Result] is one, and [Solve] yields
// one for each answer. They stay readable, from any goroutine, for as long as
// they are kept. A nil Bindings binds nothing.
type Bindings interface {
	snapshot() snapshot
}

// Value returns t as a plain Go value. The error is [ErrUnbound] if t still
// holds a variable, and [ErrCyclic] if it contains itself.
func (t Term[T]) Value(in Bindings) (T, error) {
	if term.IsPlain(t.node) {
		return term.As[T](t.node), nil
	}
	return valueOf[T](read(in, t.node, term.Resolve))
}

// IsBound reports whether t is anything but an unbound variable. It is [IfBound] for a handler.
func (t Term[T]) IsBound(in Bindings) bool {
	n, _ := read(in, t.node, func(env term.Environment, n node) (node, error) { return term.Deref(env, n), nil })
	_, isVariable := n.(*term.Variable)
	return n != nil && !isVariable
}

func valueOf[T any](plain node, err error) (T, error) {
	if err != nil {
		var zero T
		return zero, fmt.Errorf("%w, in a term of type %v", explain(err), reflect.TypeFor[T]())
	}
	return term.As[T](plain), nil
}

// Copy returns t with its bindings filled in and a new variable for each
// unbound one. Use it to keep or print an answer that still holds variables.
// The copy carries each [Dif] among them. The error is [ErrCyclic] if t contains
// itself, and [ErrWaiting] if a [WhenBound] waits on it.
func (t Term[T]) Copy(in Bindings) (Term[T], error) {
	n, err := read(in, t.node, renameApart)
	return Term[T]{node: n}, err
}
