package bb

import (
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/logic"
)

// An Objective is what the [Search] or [Best] around a model wants of it.
type Objective[S any, C Number] struct {
	Maximize bool
	// Cost is the search's, or nil if its solutions are of another type than S.
	Cost func(S) C
	// Candidate, if set, is a [Recheckable] solution that the search wants checked. The
	// model is to give only the answers that agree with it.
	Candidate *S
}

// WithObjective hands f the objective of the nearest search, so that a library of models, such as
// package fd, can refuse one that does not suit.
//
// known is false in checks such as [Search.CheckMinimize], and in some replays. So f's goal must
// make the same choices and give the same bounds whether or not the objective is known. The
// exception is a Candidate, to which the goal must restrict its answers.
func WithObjective[S any, C Number](f func(o Objective[S, C], known bool) logic.Goal) logic.Goal {
	if f == nil {
		return misuse("a nil function passed to bb.WithObjective")
	}
	return logic.Fresh(func(reply logic.Term[func() effect.Objective]) logic.Goal {
		known := logic.With(reply, func(get func() effect.Objective) logic.Goal {
			t := get()
			cost, _ := t.Cost.(func(S) C)
			candidate, _ := t.Candidate.(*S)
			return f(Objective[S, C]{t.Maximize, cost, candidate}, true)
		})
		unknown := logic.Delay(func() logic.Goal { return f(Objective[S, C]{}, false) })
		return logic.Conj(logic.Shift(effect.ObjectiveWanted[C]{Reply: reply, High: 100}), logic.IfBound(reply, known, unknown))
	})
}
