package effect

import (
	"cmp"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/history"
)

// This file shows the effects to the checks.

// An Audited is an effect that the checks understand.
type Audited interface {
	// Audit describes it, or returns the error that a search with such costs would.
	Audit(costs reflect.Type) (Call, error)
}

// A CallKind is what a Call asks for.
type CallKind int

// The kinds.
const (
	BoundCall CallKind = iota
	ReachedCall
	BestCall
)

// A Call is what the model has said.
type Call struct {
	Kind CallKind
	// Cost is a bound or a cost so far. A Dominance has a Value in its place.
	Cost, Value any
	// A search compares the arrivals that have the same Table and Key.
	Table, Key any
	Standing   history.Standing
	// Covers reports whether a is at least as good as b, their standings aside.
	Covers func(a, b *Call, maximize bool) bool
}

func suits[C any](cost C, costs reflect.Type, errNaN error) error {
	switch given := reflect.TypeFor[C](); {
	case given != costs:
		return costTypeError(given, costs)
	case IsNaN(cost):
		return errNaN
	}
	return nil
}

// Audit implements Audited.
func (p Promise[C]) Audit(costs reflect.Type) (Call, error) {
	return Call{Kind: BoundCall, Cost: p.Cost}, suits(p.Cost, costs, ErrNaNBound)
}

// Audit implements Audited.
func (BestWanted[C]) Audit(costs reflect.Type) (Call, error) {
	var none C
	return Call{Kind: BestCall}, suits(none, costs, nil)
}

// Audit implements Audited.
func (r Reached[K, C]) Audit(costs reflect.Type) (Call, error) {
	call := Call{Kind: ReachedCall, Cost: r.Cost, Table: reflect.TypeFor[K](), Key: r.State, Covers: costCovers[C]}
	if err := suits(r.Cost, costs, ErrNaNCost); err != nil {
		return call, err
	}
	if check := memory.Checker[K](); check != nil {
		return call, check(r.State)
	}
	return call, nil
}

func costCovers[C cmp.Ordered](a, b *Call, maximize bool) bool {
	return noWorse(a.Cost.(C), b.Cost.(C), maximize)
}

func (r reachedWithin[K, C]) Audit(costs reflect.Type) (Call, error) {
	call, err := r.Reached.Audit(costs)
	call.Standing = r.standing
	return call, err
}

func (c compared[V]) Audit(reflect.Type) (Call, error) {
	_, err := c.d.Hash(&c.value)
	return Call{
		Kind: ReachedCall, Value: c.value, Table: c.d, Key: c.d.key(c.value), Standing: c.standing,
		Covers: func(a, b *Call, maximize bool) bool {
			x, _ := a.Value.(V) // a nil interface is the zero V
			y, _ := b.Value.(V)
			covers, _ := c.d.Compare(&x, &y, maximize)
			return covers
		},
	}, err
}

// Audit implements Audited.
func (ObjectiveWanted[C]) Audit(costs reflect.Type) (Call, error) {
	return BestWanted[C]{}.Audit(costs)
}
