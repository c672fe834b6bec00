package engine_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/internal/oracle/heap"
	. "github.com/ramify/ramify/logic"
)

func TestEnginesAskedInTurnCostInProportionToTheirAnswers(t *testing.T) {
	// Each answer leaves several bindings, so that a few make a deep engine.
	var from func(n int) Goal
	from = func(n int) Goal {
		g := Conj(engine.Return(Val(n)), Delay(func() Goal { return from(n + 1) }))
		for range 8 {
			g = Conj(Eq(Var[int](), Val(n)), g)
		}
		return g
	}
	for _, engines := range []int{12, 30} {
		pull := func(n int) float64 {
			return heap.Allocated(func() { pullFromGoals(engines)(t, func(Term[int]) Goal { return from(0) }, n) })
		}
		few, many := pull(10), pull(100)
		assert.Less(t, many, 15*few, "%d engines", engines)
	}
}
