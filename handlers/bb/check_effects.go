package bb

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
	case isNaN(cost):
		return errNaN
	}
	return nil
}

func (p promise[C]) Audit(costs reflect.Type) (audit.Call, error) {
	return audit.Call{Kind: audit.Bound, Cost: p.cost}, suits(p.cost, costs, errNaNBound)
}

func (bestWanted[C]) Audit(costs reflect.Type) (audit.Call, error) {
	var none C
	return audit.Call{Kind: audit.Best}, suits(none, costs, nil)
}

func (r reached[K, C]) Audit(costs reflect.Type) (audit.Call, error) {
	call := audit.Call{Kind: audit.Reached, Cost: r.cost, Table: reflect.TypeFor[K](), Key: r.state, Covers: costCovers[C]}
	if err := suits(r.cost, costs, errNaNCost); err != nil {
		return call, err
	}
	if check := memory.Checker[K](); check != nil {
		return call, check(r.state)
	}
	return call, nil
}

func costCovers[C cmp.Ordered](a, b *audit.Call, maximize bool) bool {
	return noWorse(a.Cost.(C), b.Cost.(C), maximize)
}

func (r reachedWithin[K, C]) Audit(costs reflect.Type) (audit.Call, error) {
	call, err := r.reached.Audit(costs)
	call.Standing = r.standing
	return call, err
}

func (c compared[V]) Audit(reflect.Type) (audit.Call, error) {
	_, err := c.d.hash(&c.value)
	return audit.Call{
		Kind: audit.Reached, Value: c.value, Table: c.d, Key: c.d.key(c.value), Standing: c.standing,
		Covers: func(a, b *audit.Call, maximize bool) bool {
			x, _ := a.Value.(V) // a nil interface is the zero V
			y, _ := b.Value.(V)
			covers, _ := c.d.compare(&x, &y, maximize)
			return covers
		},
	}, err
}
