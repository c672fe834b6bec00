package handlers_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
)

type toll int

func budget(limit int, g logic.Goal) logic.Goal {
	cell := state.NewCell[int]()
	read := func(f func(left int) logic.Goal) logic.Goal {
		return logic.Fresh(func(x logic.Term[int]) logic.Goal { return logic.Conj(cell.Get(x), logic.With(x, f)) })
	}
	g = logic.Intercept(g, func(n toll) logic.Goal {
		return read(func(left int) logic.Goal {
			return logic.Conj(logic.When(int(n) <= left), cell.Put(logic.Val(left-int(n))))
		})
	})
	g = logic.Intercept(g, func(c history.Comparison) logic.Goal { // rule 8
		return read(func(left int) logic.Goal { return c.Within(history.Left(left)) })
	})
	return cell.Undo(limit, g)
}

// The quicker road to the bridge leaves too little to cross it, and must not dominate the slower.
func TestABudgetKeepsDominanceRight(t *testing.T) {
	minutes := logic.Var[int]()
	road := func(time int, price toll) logic.Goal {
		return logic.Conj(logic.Shift(price), bb.Reached("bridge", time), logic.Shift(toll(3)), logic.Eq(minutes, logic.Val(time)))
	}
	search := bb.Search[int, int]{Solution: minutes, Cost: func(time int) int { return time }}
	out, err := search.Minimize(t.Context(), budget(5, logic.Disj(road(10, 4), road(20, 1))))
	require.NoError(t, err)
	assert.Equal(t, 20, out.Cost)
}
