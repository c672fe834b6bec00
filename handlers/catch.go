package handlers

import (
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

type thrown[B any] struct{ ball logic.Term[B] }

// Throw hands a copy of ball to the nearest [Catch] of the same type B, and
// never returns. The type is that of the term, so an error is thrown as
// logic.Val[error](err). With no such Catch, the run ends with
// [logic.ErrUnhandledShift].
func Throw[B any](ball logic.Term[B]) logic.Goal {
	return logic.WithCopy(ball, func(detached logic.Term[B]) logic.Goal {
		return logic.ShiftChecked(thrown[B]{detached})
	})
}

// Catch gives the answers of g until g throws a B. It then drops the bindings
// and the alternatives made since it began, with any handlers in between, and
// goes on as recovery(ball). To decline a ball, throw it again.
//
// A cut in g is local; other effects pass through. Neither [logic.Error] nor a
// panic is a throw.
func Catch[B any](g logic.Goal, recovery func(ball logic.Term[B]) logic.Goal) logic.Goal {
	if g == nil || recovery == nil {
		return logic.Error(fmt.Errorf("%w: handlers.Catch needs a goal and a recovery", logic.ErrMisuse))
	}
	return catch(cut.Scope(g), recovery)
}

func catch[B any](g logic.Goal, recovery func(logic.Term[B]) logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[thrown[B]]) logic.Goal {
		switch {
		case r.Kind() == logic.Shifted:
			return recovery(r.Effect().ball)
		case r.HasAlt():
			return logic.Disj(r.Cont(), catch(r.Alt(), recovery))
		}
		return r.Cont()
	})
}
