package effect

import (
	"cmp"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
)

// This file shows the effects to the checks.

func suits[C any](cost C, costs reflect.Type, errNaN error) error {
	switch given := reflect.TypeFor[C](); {
	case given != costs:
		return costTypeError(given, costs)
	case IsNaN(cost):
		return errNaN
	}
	return nil
}

// Audit implements audit.Effect.
func (p Promise[C]) Audit(costs reflect.Type) (audit.Call, error) {
	return audit.Call{Kind: audit.Bound, Cost: p.Cost}, suits(p.Cost, costs, ErrNaNBound)
}

// Audit implements audit.Effect.
func (BestWanted[C]) Audit(costs reflect.Type) (audit.Call, error) {
	var none C
	return audit.Call{Kind: audit.Best}, suits(none, costs, nil)
}

// Audit implements audit.Effect.
func (r Reached[K, C]) Audit(costs reflect.Type) (audit.Call, error) {
	call := audit.Call{Kind: audit.Reached, Cost: r.Cost, Table: reflect.TypeFor[K](), Key: r.State, Covers: costCovers[C]}
	if err := suits(r.Cost, costs, ErrNaNCost); err != nil {
		return call, err
	}
	if check := memory.Checker[K](); check != nil {
		return call, check(r.State)
	}
	return call, nil
}

func costCovers[C cmp.Ordered](a, b *audit.Call, maximize bool) bool {
	return noWorse(a.Cost.(C), b.Cost.(C), maximize)
}

func (r reachedWithin[K, C]) Audit(costs reflect.Type) (audit.Call, error) {
	call, err := r.Reached.Audit(costs)
	call.Standing = r.standing
	return call, err
}

func (c compared[V]) Audit(reflect.Type) (audit.Call, error) {
	_, err := c.d.Hash(&c.value)
	return audit.Call{
		Kind: audit.Reached, Value: c.value, Table: c.d, Key: c.d.key(c.value), Standing: c.standing,
		Covers: func(a, b *audit.Call, maximize bool) bool {
			x, _ := a.Value.(V) // a nil interface is the zero V
			y, _ := b.Value.(V)
			covers, _ := c.d.Compare(&x, &y, maximize)
			return covers
		},
	}, err
}

// Audit implements audit.Effect.
func (ObjectiveWanted[C]) Audit(costs reflect.Type) (audit.Call, error) {
	return BestWanted[C]{}.Audit(costs)
}
