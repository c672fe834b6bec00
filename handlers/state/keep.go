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
// best-first search runs g as one piece.
func (c *Cell[T]) Keep(initial T, g logic.Goal) logic.Goal {
	if c == nil || g == nil {
		return misuse("Keep needs a cell and a goal")
	}
	g = cut.As(request{}, g)
	return c.keep(initial, c.intercept(g, func(a access[T]) logic.Goal {
		return logic.Shift(request{access: a, then: func(reply logic.Goal) logic.Goal { return reply }})
	}))
}

// A request is an access on its way to its Keep, or else a cut. Every Keep takes
// every request, since one Reset must see both kinds.
type request struct {
	access any
	then   func(reply logic.Goal) logic.Goal // resumes the Keeps that it has passed
}

func (c *Cell[T]) keep(value T, g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[request]) logic.Goal {
		switch {
		case r.Kind() == logic.Shifted:
			return c.serve(value, r)
		case r.HasAlt():
			return logic.Disj(r.Cont(), c.keep(value, r.Alt()))
		}
		return r.Cont()
	})
}

func (c *Cell[T]) serve(value T, r logic.Result[request]) logic.Goal {
	asked := r.Effect()
	resume := func(value T, reply logic.Goal) logic.Goal {
		return c.keep(value, logic.Disj(r.Resume(asked.then(reply)), r.Alt()))
	}
	a, sameType := asked.access.(access[T])
	switch {
	case asked.access == nil:
		return logic.Conj(cut.Cut(), c.keep(value, r.Cont()))
	case !sameType || a.cell != c:
		return logic.Shift(request{asked.access, func(reply logic.Goal) logic.Goal { return resume(value, reply) }})
	case a.update == nil:
		return resume(value, logic.Eq(a.into, logic.Val(value)))
	}
	return resume(a.update(value), logic.True())
}
