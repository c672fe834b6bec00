package prob

import (
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// into is the term that is drawn into, with the values that it may be given.
type into[T any] struct {
	x      logic.Term[T]
	values []T
}

func (t *into[T]) String() string { return t.x.String() }

func (t *into[T]) Give(i int) logic.Goal {
	if i == len(t.values) {
		return logic.Fail()
	}
	return logic.Eq(t.x, logic.Val(t.values[i]))
}

func (t *into[T]) Value(i int) any {
	if i == len(t.values) {
		return nil
	}
	return t.values[i]
}

// random is what switches, choices and facts have in common.
type random[T any] struct {
	variable Variable
	values   []T
	weights  []float64 // one past the values is the weight of having none
	redrawn  bool      // whether it is a switch
	err      error
}

// Draw unifies x with the variable's value: for a switch, the next that this
// branch has not drawn.
func (r random[T]) Draw(x logic.Term[T]) logic.Goal {
	if err := r.Err(); err != nil {
		return logic.Error(err)
	}
	return logic.Shift(&effect.Draw{Key: effect.Key{Variable: r.variable.id}, Weights: r.weights, Switch: r.redrawn, Target: &into[T]{x, r.values}})
}

// Is succeeds if the value drawn is v. It is Draw(logic.Val(v)).
func (r random[T]) Is(v T) logic.Goal { return r.Draw(logic.Val(v)) }

// Err returns what is wrong with the declaration, such as [ErrWeights], or nil.
// A draw ends the run with the same error.
func (r random[T]) Err() error {
	if r.err == nil && r.variable.id.Declared == nil {
		return errUndeclared
	}
	return r.err
}

// Variable returns the variable's identity.
func (r random[T]) Variable() Variable { return r.variable }

// String returns the variable's name, with its key if it has one.
func (r random[T]) String() string { return r.variable.String() }
