package prob

import (
	"github.com/samber/lo"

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

// A Variable identifies a switch, a choice or a fact. Two are == when they come
// from one declaration, and from equal keys if that is a [Family]. The name is
// only a label: two declarations that share it are still independent.
type Variable struct{ id effect.Variable }

func named(name string) Variable {
	return Variable{effect.Variable{Declared: &effect.Declaration{Name: name}}}
}

// Name returns the name that v, or its family, was declared with.
func (v Variable) Name() string { return lo.FromPtr(v.id.Declared).Name }

// Key returns v's key in its family, or nil if it has no family.
func (v Variable) Key() any { return v.id.Member }

// String returns the name, or name(key) for a member of a family.
func (v Variable) String() string { return v.id.String() }
