package search

import (
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// ErrBadCost reports a cost or an estimate that is negative or NaN.
var ErrBadCost = errors.New("search: negative or NaN cost")

// Step marks a move of cost 1. Put it at the start of each alternative. It has
// one answer and binds nothing, and under no strategy it does no more.
func Step() logic.Goal { return unitStep }

var unitStep = StepCost(1, 0)

// StepCost is a [Step] that tells [CheapestFirst] what the move costs, and an
// estimate of the cost from there to an answer. Zero is always a safe estimate.
func StepCost(cost, estimate float64) logic.Goal { return mark(nil, cost, estimate) }

// StepTo is a [StepCost] that names the state which the move leads to.
// [CheapestFirst] drops a branch that reaches a state no cheaper than another
// has, and with no more steps left of any [DepthLimit], so the state must decide
// all that can follow. It is compared as a map key is. Other strategies ignore it.
func StepTo[S comparable](state S, cost, estimate float64) logic.Goal {
	return mark(state, cost, estimate)
}

func mark(state any, cost, estimate float64) logic.Goal {
	if cost >= 0 && estimate >= 0 {
		p := &pause{toll: toll{cost, estimate}, state: state}
		return logic.Conj(askToMove, offer(p), offer(&p.toll))
	}
	return logic.Error(fmt.Errorf("%w: cost %v, estimate %v", ErrBadCost, cost, estimate))
}

func offer[E any](effect E) logic.Goal { return logic.ShiftOr(effect, logic.True()) }

// A step is three effects: a move, a pause and a toll. Each handler of a move or a toll
// answers it in place and passes it on, so that totals are kept in the branch's own
// bindings. Those with fields are shifted as pointers, which need no boxing.

// A move asks every depth limit for one more step.
type move struct{}

var askToMove = offer(move{})

// A toll is the cost of a step. It is paid after the pause, so that a branch which is
// dropped there has written nothing.
type toll struct{ cost, estimate float64 }

// A signal is an effect for the nearest strategy.
type signal interface{ signal() }

// A pause is the point of a step at which a branch may be put aside.
type pause struct {
	toll     // that the branch has yet to pay
	state    any
	isAnswer bool             // whether it is the one that CheapestFirst adds before an answer
	standing history.Standing // filled in by CheapestFirst
	load     int              // the branches that an inner strategy holds
	inner    logic.Bindings   // of the one that paused
}

// bindings returns those of the branch that paused, given the Result that p came in.
func (p *pause) bindings(r logic.Result[signal]) logic.Bindings {
	if p.inner != nil {
		return p.inner
	}
	return r
}

// A probe binds direct if no delimiter stands between it and a strategy.
type probe struct{ direct logic.Term[bool] }

// A stop drops part of the search: its own branch at a limit, or all others at a cut.
type stop struct{ isCut bool }

func (*pause) signal() {}
func (probe) signal()  {}
func (stop) signal()   {}
func (notice) signal() {}

func misuse(what string) logic.Goal {
	return logic.Error(fmt.Errorf("%w: search.%s", logic.ErrMisuse, what))
}
