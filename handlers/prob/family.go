package prob

import (
	"fmt"
	"reflect"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// A Family has one independent V, a [Fact], [Choice] or [Switch], for each key.
// Keys are compared with ==, and members are made on demand, so there may be
// infinitely many.
//
// The function that gives a member's weights may be called any number of times,
// on any goroutine, and its result must depend on the key alone. A fact or choice
// whose weights change within a world ends the run with [logic.ErrMisuse].
type Family[K comparable, V any] struct {
	declared *effect.Declaration
	member   func(Variable, K) V
}

// NewFacts declares a family of facts, each true with probability p(key).
func NewFacts[K comparable](name string, p func(K) float64) Family[K, Fact] {
	return newFamily(name, p != nil, func(v Variable, key K) Fact { return declareFact(v, p(key)) })
}

// NewChoices declares a family of choices, each as [NewChoice] would from row(key).
func NewChoices[K comparable, T any](name string, row func(K) (values []T, weights []float64)) Family[K, Choice[T]] {
	return newFamily(name, row != nil, func(v Variable, key K) Choice[T] {
		values, weights := row(key)
		return Choice[T]{declare(v, values, weights, false)}
	})
}

// NewSwitches declares a family of switches, each as [NewSwitch] would from row(key).
func NewSwitches[K comparable, T any](name string, row func(K) (values []T, weights []float64)) Family[K, Switch[T]] {
	return newFamily(name, row != nil, func(v Variable, key K) Switch[T] {
		values, weights := row(key)
		return Switch[T]{declare(v, values, weights, true)}
	})
}

func newFamily[K comparable, V any](name string, hasWeights bool, member func(Variable, K) V) Family[K, V] {
	if !hasWeights {
		member = nil
	}
	return Family[K, V]{&effect.Declaration{Name: name, Family: true}, member}
}

// At returns the member for key. For a key that is a term, use [logic.With]. A
// key that does not equal itself, such as NaN, gives [logic.ErrMisuse].
func (f Family[K, V]) At(key K) V {
	switch {
	case f.declared == nil:
		return invalid[V](errUndeclared)
	case f.member == nil:
		return invalid[V](fmt.Errorf("%w: the family %s has a nil function", logic.ErrMisuse, f.declared.Name))
	case !equalsItself(key):
		return invalid[V](fmt.Errorf("%w: the family %s has a key of type %T that does not equal itself",
			logic.ErrMisuse, f.declared.Name, key))
	}
	return f.member(Variable{effect.Variable{Declared: f.declared, Member: key}}, key)
}

// equalsItself is false for a NaN, and for a slice or the like in an interface.
func equalsItself(key any) bool {
	v := reflect.ValueOf(key)
	return key == nil || v.Comparable() && v.Equal(v)
}

// invalid returns a member whose draws end the run with err.
func invalid[V any](err error) (member V) {
	if r, ok := any(&member).(interface{ invalidate(error) }); ok {
		r.invalidate(err)
	}
	return member
}

func (r *random[T]) invalidate(err error) { r.err = err }
