package logic

import (
	"strconv"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Kind says how the goal of a [Reset] first came out.
type Kind int

// The three outcomes.
const (
	Failure Kind = iota // it has no answer
	Success             // it has an answer
	Shifted             // it reached a Shift
)

// String returns the constant's name.
func (k Kind) String() string {
	if k < Failure || k > Shifted {
		return "Kind(" + strconv.Itoa(int(k)) + ")"
	}
	return [...]string{"Failure", "Success", "Shifted"}[k]
}

// A Result is the first outcome of a [Reset], and the [Bindings] that held at
// that moment. It may be kept, and read from any goroutine.
//
// Its continuations are goals like any other. Each knows every binding that
// held when it was captured. Running it adds those to the present bindings, and
// a branch whose bindings conflict fails. It can run never, once or many times,
// in any order, in a later [Run], or on several goroutines at once. It starts in
// constant time from the bindings that its Reset began with, so prefer
// r.Resume(Eq(x, y)) to Conj(Eq(x, y), r.Cont()).
type Result[E any] struct {
	outcome *vm.Outcome
	effect  E
}

// Kind returns the outcome.
func (r Result[E]) Kind() Kind {
	if r.outcome == nil {
		return Failure
	}
	return Kind(r.outcome.Kind)
}

// Effect returns what was shifted, or the zero E if the kind is not Shifted.
func (r Result[E]) Effect() E { return r.effect }

// Cont returns the conjunctive continuation, the rest of the current branch.
// It is Resume(True()).
func (r Result[E]) Cont() Goal {
	if r.Kind() == Failure {
		return vm.FailGoal{}
	}
	return r.outcome.Enclose(&r.outcome.Cont)
}

// Resume returns the conjunctive continuation, with g run where the Shift
// stood. Resume(Fail()) rejects the branch, and keeps the alternatives of any
// Reset that the Shift passed through.
func (r Result[E]) Resume(g Goal) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("Resume")
	case r.Kind() == Failure:
		return vm.FailGoal{}
	case vm.IsTrue(g):
		return r.Cont()
	case vm.IsFail(g):
		return r.outcome.Enclose(g)
	}
	cont := r.outcome.Cont
	cont.Goal = g
	return r.outcome.Enclose(&cont)
}

// Alt returns the disjunctive continuation, the branches not yet tried.
func (r Result[E]) Alt() Goal {
	if !r.HasAlt() {
		return vm.FailGoal{}
	}
	return r.outcome.Alt
}

// HasAlt reports whether any branch is left to try. If not, Alt is [Fail].
func (r Result[E]) HasAlt() bool { return r.outcome != nil && r.outcome.Alt != nil }

// Nested reports whether the Shift passed through another Reset, or an [Apart],
// [Commit] or [IfFirst], which then travels inside Cont with its alternatives. If
// not, dropping Cont is the same as running Resume(Fail()).
func (r Result[E]) Nested() bool { return r.outcome != nil && len(r.outcome.Inner) > 0 }

// Answer returns the goal that only adds the bindings that the branch had made.
func (r Result[E]) Answer() Goal {
	switch r.Kind() {
	case Failure:
		return vm.FailGoal{}
	case Success:
		return &r.outcome.Cont
	default:
		return r.outcome.Answer()
	}
}

func (r Result[E]) snapshot() snapshot {
	if r.outcome == nil {
		return snapshot{version: binding.Unbound}
	}
	return snapshot{r.outcome.Cont.Version, r.outcome.Lease}
}
