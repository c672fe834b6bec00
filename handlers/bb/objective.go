package bb

import (
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/audit"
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

// WithObjective hands f the objective of the nearest search, so that a library of models,
// such as package fd, can refuse one that does not suit. It is not known in the checks and
// in some replays, so unless there is a Candidate it must change no choice and no bound.
func WithObjective[S any, C Number](f func(o Objective[S, C], known bool) logic.Goal) logic.Goal {
	if f == nil {
		return misuse("a nil function passed to bb.WithObjective")
	}
	return logic.Fresh(func(reply logic.Term[func() told]) logic.Goal {
		known := logic.With(reply, func(get func() told) logic.Goal {
			t := get()
			cost, _ := t.cost.(func(S) C)
			candidate, _ := t.candidate.(*S)
			return f(Objective[S, C]{t.maximize, cost, candidate}, true)
		})
		unknown := logic.Delay(func() logic.Goal { return f(Objective[S, C]{}, false) })
		return logic.Conj(logic.Shift(objectiveWanted[C]{reply, 0, 100}), logic.IfBound(reply, known, unknown))
	})
}

// objectiveWanted is the effect of WithObjective. Its handler may bind reply.
type objectiveWanted[C any] struct {
	reply     logic.Term[func() told] // a func, so that unification does not look inside
	low, high C                       // for a handler that knows its direction only by comparing costs
}

// told is an Objective of any type of solution.
type told struct {
	maximize        bool
	cost, candidate any
}

func (objectiveWanted[C]) costType() reflect.Type { return reflect.TypeFor[C]() }

func (objectiveWanted[C]) Hint() string {
	return "bb.WithObjective, and so fd.Minimize, needs a bb.Search or bb.Best around it"
}

func (objectiveWanted[C]) Audit(costs reflect.Type) (audit.Call, error) {
	return bestWanted[C]{}.Audit(costs)
}

func (e objectiveWanted[C]) tell(maximize bool, cost, candidate any) logic.Goal {
	return logic.Eq(e.reply, logic.Val(func() told { return told{maximize, cost, candidate} }))
}

func (e objectiveWanted[C]) tellByOrder(compare func(a, b C) int, cost any) logic.Goal {
	if order := compare(e.low, e.high); order != 0 {
		return e.tell(order > 0, cost, nil)
	}
	return logic.True()
}
