package logic

import (
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A run ends with an error that wraps one of these, with its context's error,
// or with the argument of [Error].
//
// ErrUnbound and ErrMisuse end with a file and line where that costs nothing to
// know: of the call that built a bad goal, or of the function that was to get a
// value or has returned nil. [Backtrace] finds the rest.
var (
	// ErrUnhandledShift reports an effect that no Reset or Intercept takes.
	ErrUnhandledShift = vm.ErrUnhandledShift
	// ErrUnbound reports a variable where a Go value was needed.
	ErrUnbound = vm.ErrUnbound
	// ErrCyclic reports a term that contains itself where a finite one was needed.
	ErrCyclic = vm.ErrCyclic
	// ErrWaiting reports a copy of a variable that a [WhenBound] still waits on.
	ErrWaiting = vm.ErrWaiting
	// ErrStepLimit reports that the budget of [MaxSteps] is spent.
	ErrStepLimit = vm.ErrStepLimit
	// ErrPendingLimit reports more pending work than [MaxPending] allows.
	ErrPendingLimit = vm.ErrPendingLimit
	// ErrMisuse reports a nil Goal, a nil function, a zero Term or the like.
	ErrMisuse = vm.ErrMisuse
)

// ErrReplay reports an explore.Path that is malformed, or that the goal does not follow.
var ErrReplay = path.ErrReplay
