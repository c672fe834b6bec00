package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/ramify/ramify/logic"
)

// Min is [Best] for the least value.
func Min[K any, V cmp.Ordered](name string, body func(key logic.Term[K], value logic.Term[V]) logic.Goal) func(logic.Term[K], logic.Term[V]) logic.Goal {
	return keepBest(name, cmp.Compare[V], false, body)
}

// Max is [Best] for the greatest value.
func Max[K any, V cmp.Ordered](name string, body func(key logic.Term[K], value logic.Term[V]) logic.Goal) func(logic.Term[K], logic.Term[V]) logic.Goal {
	return keepBest(name, func(a, b V) int { return cmp.Compare(b, a) }, false, body)
}

// Best returns body, tabled so that of the answers with one key it keeps only
// the value that compare puts first. That turns plain recursion into dynamic
// programming. body is given an unbound value, and must bind it. A value that is
// a NaN has no place in any order, and is [ErrNaN].
//
// A call that leads back to its caller sees values before they are final. So in
// such a cycle, a better value must never lead to a worse one or to fewer
// answers, and values cannot improve for ever, as they do round a negative cycle.
func Best[K, V any](name string, compare func(a, b V) int, body func(key logic.Term[K], value logic.Term[V]) logic.Goal) func(logic.Term[K], logic.Term[V]) logic.Goal {
	return keepBest(name, compare, true, body)
}

// ErrNaN reports a value of [Min], [Max] or [Best] that is not a number.
var ErrNaN = errors.New("table: NaN")

func keepBest[K, V any](name string, compare func(a, b V) int, mayTie bool, body func(logic.Term[K], logic.Term[V]) logic.Goal) func(logic.Term[K], logic.Term[V]) logic.Goal {
	r := pairRelation(name, body)
	r.mayTie = mayTie
	kind := reflect.TypeFor[V]().Kind()
	if compare == nil {
		r.body = nil
	}
	r.record = func(t *table[logic.Pair[K, V]], p producer) logic.Goal {
		best := map[logic.Key]V{}
		return logic.Match(t.args, logic.PairCase(func(key logic.Term[K], value logic.Term[V]) logic.Goal {
			return logic.With(value, func(v V) logic.Goal {
				if (kind == reflect.Float32 || kind == reflect.Float64) && math.IsNaN(reflect.ValueOf(v).Float()) {
					return logic.Error(fmt.Errorf("%w: a value of %v is not a number", ErrNaN, t))
				}
				if p.conditions() != nil {
					return p.uncertain()
				}
				return detach(key, r.mayBeLong, p.evaluation.keys, func(k detached[K]) logic.Goal {
					if old, known := best[k.key]; !known || compare(v, old) < 0 {
						best[k.key] = v
						t.put(t.index.find(k.key), detached[logic.Pair[K, V]]{logic.PairOf(k.term, logic.Val(v)), k.key, k.ground}, nil)
						p.added()
					}
					return logic.Fail()
				})
			})
		}))
	}
	return func(key logic.Term[K], value logic.Term[V]) logic.Goal {
		return logic.Fresh(func(best logic.Term[V]) logic.Goal {
			return logic.Conj(r.call(logic.PairOf(key, best), question{}), logic.Eq(value, best))
		})
	}
}
