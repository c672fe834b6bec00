// Package effect has what a probabilistic model shifts: draws, and calls of shared
// relations. It also numbers the draws of switches, which is all that a switch means.
package effect

import (
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// An Effect is a [*Draw], a [Call], a [Cut], a [NextPart] or a [Test].
type Effect interface{ isEffect() }

type (
	// Cut is a cut of the model's. A cut.Scope would hide the branches that must be summed.
	Cut struct{}
	// NextPart follows the evidence of each Given. No cut reaches back past it, and
	// what follows has draws of its own.
	NextPart struct{}
	// A Test succeeds where Holds does, which is some set of worlds.
	Test[W any] struct{ Holds W }
)

func (*Draw) isEffect()    {}
func (Call) isEffect()     {}
func (Cut) isEffect()      {}
func (NextPart) isEffect() {}
func (Test[W]) isEffect()  {}

// The errors that package prob exports.
var (
	ErrNotExclusive = errors.New("prob: branches are not exclusive")
	ErrImpossible   = errors.New("prob: impossible")
	ErrCycle        = errors.New("prob: bad recursion")
	ErrTooLarge     = errors.New("prob: the model is too large")
)

// MaxDepth bounds the work that waits in Go values, which the runner's own limit on
// pending work cannot see.
const MaxDepth = 1 << 20

// ErrTooDeep reports a model past MaxDepth.
var ErrTooDeep = fmt.Errorf("%w: more than %d draws or calls wait on one branch", logic.ErrPendingLimit, MaxDepth)

// Model is g as a handler that holds its branches runs it: a cut is a [Cut], and an answer
// counts only if its open constraints have a solution.
func Model(g logic.Goal) logic.Goal { return logic.Conj(cut.As(Cut{}, g), logic.CheckProvided()) }

// Confined runs g, which works by mutation and ends in an answer or in [Abort]. It lets no
// effect out, so nothing resumes g twice. An effect that g can do without, such as a step,
// is dropped: it is for a search around the query, and changes no probability.
func Confined(g logic.Goal, done func() logic.Goal, aborted func(error) logic.Goal) logic.Goal {
	g = logic.Confine(g, func(effect any, otherwise logic.Goal) logic.Goal {
		if a, ok := effect.(abort); ok {
			return logic.Shift(a)
		}
		if otherwise != nil {
			return otherwise
		}
		return Abort(fmt.Errorf("%w: a %T cannot pass through compiled, shared or sampled inference", logic.ErrUnhandledShift, effect))
	})
	return OnAbort(g, func(logic.Bindings) logic.Goal { return done() }, aborted)
}

type abort struct{ why error }

// Abort abandons the nearest [OnAbort] or [Confined].
func Abort(why error) logic.Goal { return logic.Shift(abort{why}) }

// OnAbort runs done with the bindings of g's one answer, or else aborted.
func OnAbort(g logic.Goal, done func(logic.Bindings) logic.Goal, aborted func(error) logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[abort]) logic.Goal {
		if r.Kind() == logic.Shifted {
			return aborted(r.Effect().why)
		}
		return done(r)
	})
}
