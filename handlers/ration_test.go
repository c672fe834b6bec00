package handlers_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/handlertest"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

var spends = rapid.Map(rapid.IntRange(1, 4), func(n int) logic.Goal { return logic.Shift(spend(n)) })

func TestRationKeepsTheRules(t *testing.T) {
	handlertest.Check(t, handlertest.Handler{
		Wrap:    func(g logic.Goal) logic.Goal { return ration(5, g) },
		Effects: spends,
	})
}

func TestAnEndlessRationRefusesNothing(t *testing.T) {
	programs := handlertest.Mix{Effects: spends}.Programs()
	proptest.Check(t, 100, func(t *rapid.T) {
		g := programs.Draw(t, "g").Goal()
		free := logic.Intercept(g, func(spend) logic.Goal { return logic.True() })
		handlertest.SameAnswers(t, handlertest.X, ration(math.MaxInt, g), free)
	})
}
