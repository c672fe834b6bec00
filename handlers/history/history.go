// Package history is the agreement between two kinds of handler, by which they
// nest without knowing each other. Only someone who writes one needs it.
//
// One kind answers from what other branches have done, as bb.Bound, bb.Reached
// and search.StepTo do. That is sound only while each branch is met once, and is
// then searched in full. The other kind breaks this: it runs its goal again, as
// search.Deepening does, or drops branches at a limit, as search.DepthLimit does.
//
// The first kind marks its effect as a [Pruning], a [Comparison] or
// [Unrepeatable]. The second takes those interfaces in a [logic.Intercept]:
//
//   - A limit passes on each Comparison within what the branch has [Left].
//   - A handler that runs its goal again passes on each Comparison within a
//     [NewRound] for that run. Once a Pruning has failed, it cannot count on one
//     run being like another. It never runs an Unrepeatable effect twice.
package history

import (
	"fmt"
	"slices"

	"github.com/ramify/ramify/logic"
)

// A Pruning is an effect that only saves work. Its handler succeeds once or
// fails, by what other branches have found, so it may fail where it once passed.
type Pruning interface{ Prunes() }

// A Comparison is an effect whose handler drops a branch because another has
// been there, and will do all that this one could. That holds only if the other
// branch's [Standing] covers this one's. If the handler drops the branch by
// failing it, the effect is also a [Pruning].
type Comparison interface {
	// Within shifts the same effect, with s added to its standing.
	Within(s Standing) logic.Goal
}

// Unrepeatable is an effect that would not mean the same a second time, such as
// reading a clock.
type Unrepeatable interface{ Unrepeatable() }

// Varying is the Unrepeatable effect of a goal that is about to do what may differ
// from run to run. It needs no handler, so shift it with [logic.ShiftOr].
type Varying struct{}

// Unrepeatable marks the effect.
func (Varying) Unrepeatable() {}

// A Standing is the terms on which a branch is searched: the round that it is
// part of, and what it has left of each budget. The zero Standing has no terms.
type Standing struct{ terms []term }

// A term is a round or, if that is zero, a budget.
type term struct {
	round Round
	left  int
}

// A Round is one run of a goal that is run several times. It is comparable.
type Round struct{ id *byte }

// NewRound returns the standing of the branches of one run, which covers no
// branch of another.
func NewRound() Standing { return Standing{[]term{{round: Round{new(byte)}}}} }

// Left returns the standing of a branch that has so much of a budget left.
func Left(budget int) Standing { return Standing{[]term{{left: budget}}} }

// And returns the terms of s, and then those of a handler further out.
func (s Standing) And(outer Standing) Standing {
	if s.IsZero() {
		return outer
	}
	return Standing{slices.Concat(s.terms, outer.terms)}
}

// IsZero reports whether s has no terms.
func (s Standing) IsZero() bool { return len(s.terms) == 0 }

// Covers reports whether s is of the same rounds as other, and has at least as
// much left of each budget.
func (s Standing) Covers(other Standing) bool {
	return slices.EqualFunc(s.terms, other.terms, func(a, b term) bool { return a.round == b.round && a.left >= b.left })
}

// Round returns the innermost round of s, or the zero Round. Standings of
// different rounds never cover each other, so it can be part of a map's key.
func (s Standing) Round() Round {
	for _, t := range s.terms {
		if t.round.id != nil {
			return t.round
		}
	}
	return Round{}
}

// WithStanding hands f what the limits around it have left. It is for a handler
// that compares branches inside a limit, which its own effects never reach.
func WithStanding(f func(Standing) logic.Goal) logic.Goal {
	if f == nil {
		return logic.Error(fmt.Errorf("%w: a nil function passed to history.WithStanding", logic.ErrMisuse))
	}
	return logic.Fresh(func(found logic.Term[Standing]) logic.Goal {
		return logic.Conj(logic.ShiftOr(&inquiry{found: found}, logic.True()),
			logic.IfBound(found, logic.With(found, f), logic.Delay(func() logic.Goal { return f(Standing{}) })))
	})
}

// An inquiry gathers terms from each handler that it passes.
type inquiry struct {
	sofar Standing
	found logic.Term[Standing]
}

func (q *inquiry) Within(s Standing) logic.Goal {
	all := q.sofar.And(s)
	return logic.ShiftOr(&inquiry{all, q.found}, logic.Eq(q.found, logic.Val(all)))
}
