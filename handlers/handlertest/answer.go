package handlertest

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

// result is the text of what a handler has gathered.
var result = logic.Var[string]()

// Into adapts a handler that has a result, such as findall.Into, to [Handler.Wrap].
// The handler gets [X] as x, which is 0 in an answer that would leave it unbound.
// Results are compared as they print.
func Into[R any](handler func(x logic.Term[int], g logic.Goal, result logic.Term[R]) logic.Goal) func(logic.Goal) logic.Goal {
	if handler == nil {
		return nil
	}
	return func(g logic.Goal) logic.Goal {
		g = logic.Conj(g, logic.IfBound(X, logic.True(), logic.Eq(X, logic.Val(0))))
		return logic.Fresh(func(r logic.Term[R]) logic.Goal {
			return logic.Conj(handler(X, g, r), logic.WithCopy(r, func(r logic.Term[R]) logic.Goal {
				return logic.Eq(result, logic.Val(r.String()))
			}))
		})
	}
}

// An answer is what X, Y and result hold, as a value that any handler can carry.
type answer struct {
	X, Y   optional[int]
	Result optional[string]
	Joined bool // X and Y are one unbound variable
}

type optional[T any] struct {
	Value T
	Bound bool
}

type trace = harness.Trace[answer]

// seen is where a run puts its answer.
var seen = logic.Var[answer]()

func (a answer) String() string {
	return cmp.Or(strings.Join(lo.Compact([]string{a.X.text("X"), a.Y.text("Y"), lo.Ternary(a.Joined, "X=Y", ""), a.Result.text("result")}), " "), "true")
}

func (o optional[T]) text(name string) string {
	if !o.Bound {
		return ""
	}
	return fmt.Sprint(name, "=", o.Value)
}

func read[T any](t logic.Term[T], then func(optional[T]) logic.Goal) logic.Goal {
	bound := logic.With(t, func(v T) logic.Goal { return then(optional[T]{v, true}) })
	return logic.IfBound(t, bound, logic.Delay(func() logic.Goal { return then(optional[T]{}) }))
}

// packed is g, with each of its answers put in a.
func packed(g logic.Goal, a logic.Term[answer]) logic.Goal {
	return logic.Conj(g, read(X, func(x optional[int]) logic.Goal {
		return read(Y, func(y optional[int]) logic.Goal {
			return read(result, func(r optional[string]) logic.Goal {
				is := func(joined bool) logic.Goal { return logic.Eq(a, logic.Val(answer{x, y, r, joined})) }
				if x.Bound || y.Bound {
					return is(false)
				}
				return logic.IfFirst(logic.IfFirst(logic.Dif(X, Y), logic.Fail(), logic.True()), is(true), is(false))
			})
		})
	}))
}

func (o optional[T]) bind(t logic.Term[T]) logic.Goal {
	if !o.Bound {
		return logic.True()
	}
	return logic.Eq(t, logic.Val(o.Value))
}

func unpack(a logic.Term[answer]) logic.Goal {
	return logic.With(a, func(a answer) logic.Goal {
		return logic.Conj(a.X.bind(X), a.Y.bind(Y), a.Result.bind(result), lo.Ternary(a.Joined, logic.Eq(X, Y), logic.True()))
	})
}

func observe(g logic.Goal) trace { return harness.Observe(seen, packed(g, seen), maxSteps) }

// listed has the answers of tr, and no handler in it.
func listed(tr trace) logic.Goal { return logic.Each(tr.Answers, unpack) }
