package prob

import (
	"fmt"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// Shared returns body as a relation whose calls are each worked out once, for
// all their callers. That is what takes a model past a few dozen draws: a query
// that calls one is answered with a [Diagram] if it draws facts and choices, and
// by dynamic programming if it draws switches.
//
// Calls that are the same up to renaming share their work, and give each answer
// once, or once for each proof if they draw a switch. body must depend on its argument
// alone, and a cut in it is local. A call needs no [logic.Delay] around it. The name is for messages.
//
// With facts and choices a call may lead back to itself, and then holds only
// where there is a proof that does not rest on itself. Doing so through
// negation or another handler, or in a call that draws a switch, is [ErrCycle].
func Shared[A any](name string, body func(logic.Term[A]) logic.Goal) func(logic.Term[A]) logic.Goal {
	if body == nil {
		err := fmt.Errorf("%w: the shared relation %s has a nil function", logic.ErrMisuse, name)
		return func(logic.Term[A]) logic.Goal { return logic.Error(err) }
	}
	return (&effect.Relation[A]{Name: name, Body: body}).Call
}

// Shared2 is [Shared] for two arguments.
func Shared2[A, B any](name string, body func(logic.Term[A], logic.Term[B]) logic.Goal) func(logic.Term[A], logic.Term[B]) logic.Goal {
	var paired func(logic.Term[logic.Pair[A, B]]) logic.Goal
	if body != nil {
		both := logic.PairCase(body)
		paired = func(ab logic.Term[logic.Pair[A, B]]) logic.Goal { return logic.Match(ab, both) }
	}
	call := Shared(name, paired)
	return func(a logic.Term[A], b logic.Term[B]) logic.Goal { return call(logic.PairOf(a, b)) }
}

// Shared3 is [Shared] for three arguments. For more, group them in a struct.
func Shared3[A, B, C any](name string, body func(logic.Term[A], logic.Term[B], logic.Term[C]) logic.Goal) func(logic.Term[A], logic.Term[B], logic.Term[C]) logic.Goal {
	var paired func(logic.Term[A], logic.Term[logic.Pair[B, C]]) logic.Goal
	if body != nil {
		paired = func(a logic.Term[A], bc logic.Term[logic.Pair[B, C]]) logic.Goal {
			return logic.Match(bc, logic.PairCase(func(b logic.Term[B], c logic.Term[C]) logic.Goal { return body(a, b, c) }))
		}
	}
	call := Shared2(name, paired)
	return func(a logic.Term[A], b logic.Term[B], c logic.Term[C]) logic.Goal { return call(a, logic.PairOf(b, c)) }
}
