package logic

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// A run ends with an error that wraps one of these, with its context's error,
// or with the argument of [Error].
//
// ErrUnbound and ErrMisuse end with a file and line where that costs nothing to
// know: of the call that built a bad goal, or of the function that was to get a
// value or has returned nil. [Backtrace] finds the rest.
var (
	// ErrUnhandledShift reports an effect that no Reset or Intercept takes.
	ErrUnhandledShift = errors.New("logic: unhandled shift")
	// ErrUnbound reports a variable where a Go value was needed.
	ErrUnbound = errors.New("logic: unbound variable")
	// ErrCyclic reports a term that contains itself where a finite one was needed.
	ErrCyclic = errors.New("logic: cyclic term")
	// ErrWaiting reports a copy of a variable that a [WhenBound] still waits on.
	ErrWaiting = errors.New("logic: cannot copy a variable that a goal waits on")
	// ErrStepLimit reports that the budget of [MaxSteps] is spent.
	ErrStepLimit = errors.New("logic: step limit reached")
	// ErrPendingLimit reports more pending work than [MaxPending] allows.
	ErrPendingLimit = errors.New("logic: too much pending work")
	// ErrMisuse reports a nil Goal, a nil function, a zero Term or the like.
	ErrMisuse = errors.New("logic: misuse")
)

var errZeroTerm = fmt.Errorf("%w: a zero Term; make one with Var, Val or Fresh", ErrMisuse)

var errNilReturned = fmt.Errorf("%w: a function returned a nil Goal", ErrMisuse)

func misuse(what string) Goal { return Error(fmt.Errorf("%w: %s", ErrMisuse, what)) }

func nilFunc(in string) Goal { return misuse("a nil function passed to " + in) }

func nilGoal(in string) Goal { return misuse("a nil Goal passed to " + in) }

func errUndeclared(holder reflect.Type) error {
	return fmt.Errorf("%w: a plain %v hides a Term; declare its type with Declare1 to Declare6 and build it with Of, or use List for a slice",
		ErrMisuse, holder)
}

// explain turns an error of package term or binding into the one that users know.
func explain(err error) error {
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
		return errZeroTerm
	}
	if hidden := (*binding.HiddenError)(nil); errors.As(err, &hidden) {
		return errUndeclared(hidden.Holder)
	}
	return err
}
