package handlertest_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/handlertest"
	"github.com/ramify/ramify/logic"
)

// console stands in for the *testing.T that a test would pass.
type console struct{ testing.TB }

func (console) Helper()                           {}
func (console) Name() string                      { return "Example" }
func (console) Failed() bool                      { return false }
func (console) Logf(string, ...any)               {}
func (console) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

// The handler fails any branch that asks for a price above 2.
func ExampleCheck() {
	type price int
	var t console
	handlertest.Check(t, handlertest.Handler{
		Wrap: func(g logic.Goal) logic.Goal {
			return logic.Intercept(g, func(p price) logic.Goal { return logic.When(p <= 2) })
		},
		Effects: rapid.Map(rapid.IntRange(1, 4), func(n int) logic.Goal { return logic.Shift(price(n)) }),
		Cases:   20,
	})
	fmt.Println("no rule is broken")
	// Output: no rule is broken
}

func ExampleSameAnswers() {
	var t console
	one, two := logic.Eq(handlertest.X, logic.Val(1)), logic.Eq(handlertest.X, logic.Val(2))
	fmt.Println(handlertest.SameAnswers(t, handlertest.X, logic.Disj(one, logic.Fail(), two), logic.Disj(one, two)))
	// Output: true
}
