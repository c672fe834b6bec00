package bb

import (
	"fmt"

	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// WithBest hands f the cost of the best solution so far, if one has been found.
// It is [Walk.Best] for a goal, and in a [Tree] it goes in Adapt or Guard. Use it
// only to leave out what cannot beat that cost, or to order what is left.
//
// With Keep or Ties it is the cost that a solution must beat to be kept, and there is none
// until the search has Keep solutions. Under [Search.All] there is never one.
//
// The answer is recorded in the path, so the model still resumes and distributes.
// The checks never have a best solution.
func WithBest[C Number](f func(cost C, found bool) logic.Goal) logic.Goal {
	if f == nil {
		return misuse("a nil function passed to bb.WithBest")
	}
	recorded := func(cost C, found uint64) logic.Goal {
		return explore.Decide(func() uint64 { return found }, func(found uint64) logic.Goal {
			if found == 0 {
				return f(0, false)
			}
			// A replay may have found none so far: this is for the path alone.
			return explore.Decide(func() uint64 { return number.Bits(cost) }, func(bits uint64) logic.Goal {
				return f(number.FromBits[C](bits), true)
			})
		})
	}
	return logic.Fresh(func(best logic.Term[C]) logic.Goal {
		return logic.Conj(logic.Shift(effect.BestWanted[C]{Cost: best}), logic.IfBound(best,
			logic.With(best, func(cost C) logic.Goal { return recorded(cost, 1) }), recorded(0, 0)))
	})
}

// Decide is then(choose()), for a choice that may differ between runs, such as
// one that is random or that learns from the search. It is [Walk.Decide] for a
// goal, and in a [Tree] it goes in Adapt. Whatever choose returns, the same
// solutions must lie beneath.
//
// The number is recorded in the path, so the model still resumes and distributes.
func Decide(choose func() int, then func(int) logic.Goal) logic.Goal {
	if choose == nil || then == nil {
		return misuse("a nil function passed to bb.Decide")
	}
	return logic.Conj(announceDecision,
		explore.Decide(func() uint64 { return uint64(choose()) }, func(n uint64) logic.Goal { return then(int(n)) }))
}

var announceDecision = logic.ShiftOr(history.Varying{}, logic.True())

func misused(what string) error     { return fmt.Errorf("%w: %s", logic.ErrMisuse, what) }
func misuse(what string) logic.Goal { return logic.Error(misused(what)) }
