package state

import (
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/logic"
)

// Undo runs g with the cell set to initial. A write is a binding, and goes when
// bindings do: on backtracking, after a negation or a findall, and at a throw.
// Undo captures nothing and hides no alternative, so g may be searched in any
// order, or in parallel. After n writes on a branch, an access takes O(log n)
// time, and all n values are held until g ends.
//
// As with any binding, a continuation fails if it runs after a write that it
// does not know and has made one itself: a handler inside g should write with
// r.Resume(c.Put(x)). An engine made inside g has its own copy of the value, and
// inside [logic.Apart] an access is [ErrHidden].
func (c *Cell[T]) Undo(initial T, g logic.Goal) logic.Goal {
	if c == nil || g == nil {
		return misuse("Undo needs a cell and a goal")
	}
	return logic.Delay(func() logic.Goal {
		writes := register.New[T]()
		return logic.Conj(writes.Start(initial), c.intercept(g, func(a access[T]) logic.Goal {
			return writes.Read(func(value T, write register.Writer[T]) logic.Goal {
				if a.update == nil {
					return logic.Eq(a.into, logic.Val(value))
				}
				return write(a.update(value))
			}, hidden)
		}))
	})
}

var hidden = logic.Error(ErrHidden)
