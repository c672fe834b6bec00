package vm

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// The errors that package logic documents.
var (
	ErrUnhandledShift = errors.New("logic: unhandled shift")
	ErrUnbound        = errors.New("logic: unbound variable")
	ErrCyclic         = errors.New("logic: cyclic term")
	ErrWaiting        = errors.New("logic: cannot copy a variable that a goal waits on")
	ErrStepLimit      = errors.New("logic: step limit reached")
	ErrPendingLimit   = errors.New("logic: too much pending work")
	ErrMisuse         = errors.New("logic: misuse")
)

// ErrZeroTerm reports a Term that was never made.
var ErrZeroTerm = fmt.Errorf("%w: a zero Term; make one with Var, Val or Fresh", ErrMisuse)

var errNilReturned = fmt.Errorf("%w: a function returned a nil Goal", ErrMisuse)

// Misuse returns a goal that ends the run with ErrMisuse.
func Misuse(what string) Goal { return Error(fmt.Errorf("%w: %s", ErrMisuse, what)) }

// NilFunc is the Misuse of passing a nil function to the function named in.
func NilFunc(in string) Goal { return Misuse("a nil function passed to " + in) }

// NilGoal is the Misuse of passing a nil Goal to the function named in.
func NilGoal(in string) Goal { return Misuse("a nil Goal passed to " + in) }

// ErrUndeclared returns the error for a value that holds a Term but whose type is not declared.
func ErrUndeclared(holder reflect.Type) error {
	return fmt.Errorf("%w: a plain %v hides a Term; declare its type with Declare1 to Declare6 and build it with Of, or use List for a slice",
		ErrMisuse, holder)
}

// Explain turns an error of package term or binding into the one that users know.
func Explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, term.ErrUnbound):
		return ErrUnbound
	case errors.Is(err, term.ErrCyclic):
		return ErrCyclic
	case errors.Is(err, term.ErrWaiting):
		return ErrWaiting
	case errors.Is(err, term.ErrZero):
		return ErrZeroTerm
	}
	if hidden := (*binding.HiddenError)(nil); errors.As(err, &hidden) {
		return ErrUndeclared(hidden.Holder)
	}
	return err
}

// ValueOf returns a resolved term as a T, or explains the error from resolving it.
func ValueOf[T any](plain term.Node, err error) (T, error) {
	if err != nil {
		var zero T
		return zero, unreadable(err, reflect.TypeFor[T]())
	}
	return term.As[T](plain), nil
}

func unreadable(err error, t reflect.Type) error {
	return fmt.Errorf("%w, in a term of type %v", Explain(err), t)
}
