package engine

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

var (
	// ErrBusy reports an engine that is asked while it runs: by its own goal,
	// through other engines, or by another goroutine.
	ErrBusy = errors.New("engine: asked while it is running")
	// ErrReturnType reports a [Return] of another type than the engine's pattern.
	ErrReturnType = errors.New("engine: wrong type returned")
)

// Return makes x the next answer of the engine that runs it, and succeeds when
// that is asked again. Outside any engine, it ends the run with
// [logic.ErrUnhandledShift].
func Return[T any](x logic.Term[T]) logic.Goal {
	return logic.ShiftChecked(returned{x, reflect.TypeFor[T]()})
}

// returned has no type parameter, so that a Return of the wrong type cannot slip
// past its engine to an outer one.
type returned struct {
	term any
	of   reflect.Type
}

func (returned) Hint() string { return "engine.Return belongs in the goal of an engine" }

// A position is all that an engine is between two answers. It is immutable.
type position[T any] struct {
	pattern logic.Term[T]
	rest    logic.Goal
}

// enclosed is g as an engine runs it: a cut is local, and an answer counts only if its
// open constraints have a solution.
func enclosed(g logic.Goal) logic.Goal { return cut.Scope(logic.Conj(g, logic.CheckProvided())) }

// advance is the paper's run_engine. It must start with no bindings. It calls
// answered with a term to read in the given bindings, or else runs exhausted.
func (p position[T]) advance(answered func(logic.Term[T], logic.Bindings, position[T]) logic.Goal, exhausted logic.Goal) logic.Goal {
	return logic.Reset(p.rest, func(r logic.Result[returned]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return answered(p.pattern, r, position[T]{p.pattern, r.Alt()})
		case logic.Shifted:
			x, ok := r.Effect().term.(logic.Term[T])
			if !ok {
				return logic.Error(fmt.Errorf("%w: a %v where answers are %v", ErrReturnType, r.Effect().of, reflect.TypeFor[T]()))
			}
			return answered(x, r, position[T]{p.pattern, logic.Disj(r.Cont(), r.Alt())})
		}
		return exhausted
	})
}

func misuse(what string) error { return fmt.Errorf("%w: engine: %s", logic.ErrMisuse, what) }
