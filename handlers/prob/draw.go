package prob

import (
	"fmt"
	"slices"

	"github.com/ramify/ramify/logic"
)

// A draw asks its handler to pick an index into weights, and to run outcome of
// that index where the draw stood. The weights sum to 1.
type draw struct {
	variable Variable
	weights  []float64
	redrawn  bool       // it is of a switch
	by       reweighing // what gave it its weights, if they are not the declared ones
	target
}

// A target is the term that is drawn into, with the values that it may be given.
type target interface {
	outcome(i int) logic.Goal
	value(i int) any
	term() fmt.Stringer
}

type into[T any] struct {
	x      logic.Term[T]
	values []T
}

func (t *into[T]) term() fmt.Stringer { return t.x }

func (t *into[T]) outcome(i int) logic.Goal {
	if i == len(t.values) {
		return logic.Fail()
	}
	return logic.Eq(t.x, logic.Val(t.values[i]))
}

func (t *into[T]) value(i int) any {
	if i == len(t.values) {
		return nil
	}
	return t.values[i]
}

func (d *draw) String() string { return fmt.Sprintf("%v=%v", d.variable, d.term()) }

// agreesWith checks that a fact or a choice has the weights that it had before.
func (d *draw) agreesWith(before []float64) error {
	if slices.Equal(before, d.weights) {
		return nil
	}
	return fmt.Errorf("%w: the weights of %v changed from %v to %v", logic.ErrMisuse, d.variable, before, d.weights)
}

// random is what switches, choices and facts have in common.
type random[T any] struct {
	variable Variable
	values   []T
	weights  []float64 // one past the values is the weight of having none
	redrawn  bool      // whether it is a switch
	err      error
}

// Draw unifies x with the variable's value: a new one each time for a switch,
// and the one that it has in this world for a choice or a fact.
func (r random[T]) Draw(x logic.Term[T]) logic.Goal {
	if err := r.Err(); err != nil {
		return logic.Error(err)
	}
	d := &draw{variable: r.variable, weights: r.weights, redrawn: r.redrawn, target: &into[T]{x, r.values}}
	return d.shift()
}

func (d *draw) shift() logic.Goal {
	if d.redrawn {
		return logic.Shift(switchDraw{d})
	}
	return logic.Shift(choiceDraw{d})
}

// Is succeeds if the value drawn is v. It is Draw(logic.Val(v)).
func (r random[T]) Is(v T) logic.Goal { return r.Draw(logic.Val(v)) }

// Err returns what is wrong with the declaration, such as [ErrWeights], or nil.
// A draw ends the run with the same error.
func (r random[T]) Err() error {
	if r.err == nil && r.variable.declared == nil {
		return errUndeclared
	}
	return r.err
}

// Variable returns the variable's identity.
func (r random[T]) Variable() Variable { return r.variable }

// String returns the variable's name, with its key if it has one.
func (r random[T]) String() string { return r.variable.String() }

func (*draw) Hint() string { return "a draw needs a query of package prob around it" }
