package prob

import (
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

var (
	// ErrWeights reports weights that are not probabilities, that have the
	// wrong sum, or that are not as many as their values.
	ErrWeights = errors.New("prob: bad weights")
	// ErrNotExclusive reports a model with switches and [Shared] relations whose proofs cannot be
	// shown to exclude each other, and which is too large to do without that. See [Exclusive].
	ErrNotExclusive = effect.ErrNotExclusive
	// ErrImpossible reports evidence, an observation or a goal to explain, of
	// probability 0.
	ErrImpossible = effect.ErrImpossible
	// ErrCycle reports a shared relation that leads back to itself in a way that
	// has no meaning.
	ErrCycle = effect.ErrCycle
	// ErrTooLarge reports a model that needs more memory than a [Diagram]'s MaxNodes
	// allows. Where it is known how much, the error is a [SizeError].
	ErrTooLarge = effect.ErrTooLarge
)

// A SizeError is an [ErrTooLarge] that says what exact inference would need.
type SizeError struct {
	// Entries is the size of the tables that elimination would make, at 16 bytes
	// each. It is a lower bound, as counting stops at the first answer that does not
	// fit. Limit is the entries that MaxNodes allows.
	Entries, Limit float64
}

// Error returns the sizes, and what to do.
func (e *SizeError) Error() string {
	return fmt.Sprintf("%v: it needs tables of at least %.3g entries, and the limit is %.3g; raise Diagram.MaxNodes, or sample with Estimate",
		ErrTooLarge, e.Entries, e.Limit)
}

// Unwrap returns [ErrTooLarge].
func (*SizeError) Unwrap() error { return ErrTooLarge }

// An ObservationError is an error of [Learn] that one observation has caused.
type ObservationError struct {
	// Index is the observation's place in the list. If several are at fault, it is that
	// of any one.
	Index int
	// Err is the cause, such as an [ErrImpossible].
	Err error

	goal logic.Goal
}

// Error returns the index, the start of the goal, and the cause.
func (e *ObservationError) Error() string {
	if e.goal == nil {
		return fmt.Sprintf("observation %d: %v", e.Index, e.Err)
	}
	return fmt.Sprintf("observation %d, %.200s: %v", e.Index, fmt.Sprint(e.goal), e.Err)
}

// Unwrap returns Err.
func (e *ObservationError) Unwrap() error { return e.Err }

var (
	errUndeclared = fmt.Errorf("%w: a zero Switch, Choice, Fact or Family", logic.ErrMisuse)
	errGoalLimits = fmt.Errorf("%w: prob.Limits on a goal, which has the limits of its run", logic.ErrMisuse)
)
