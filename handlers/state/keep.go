package state

import (
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// Keep runs g with the cell set to initial. A write survives backtracking: each
// read gives the value last written, in the order of the search, even by a
// branch that failed, a negation or a findall. To read the value that a whole
// search leaves, let g be Disj(Conj(search, Fail()), c.Get(x)).
//
// A cut in g reaches the enclosing scope, and drops g's alternatives too. Other
// outer handlers see those as they see a [logic.Reset]'s, so a parallel or
// best-first search runs g as one piece. An access captures nothing, so a loop of
// them runs in constant memory.
func (c *Cell[T]) Keep(initial T, g logic.Goal) logic.Goal {
	if c == nil || g == nil {
		return misuse("Keep needs a cell and a goal")
	}
	var k logic.Keeper[*T, access[T], cut.Effect]
	k.Takes, k.Reply = func(a access[T]) bool { return a.cell == c }, serve[T]
	k.Handle = func(value *T, r logic.Result[cut.Effect]) logic.Goal {
		switch {
		case r.Kind() == logic.Shifted:
			return logic.Conj(cut.Cut(), k.From(value, r.Cont()))
		case r.HasAlt():
			return logic.Disj(r.Cont(), k.From(value, r.Alt()))
		}
		return r.Cont()
	}
	return k.From(&initial, g)
}

func serve[T any](value *T, a access[T]) (*T, logic.Goal) {
	if a.update == nil {
		return value, logic.Eq(a.into, logic.Val(*value))
	}
	next := a.update(*value)
	return &next, logic.True()
}
