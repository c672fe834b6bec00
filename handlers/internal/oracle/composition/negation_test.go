package composition

import (
	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
)

func tabled(t *rapid.T) wrapper {
	if rapid.Bool().Draw(t, "negation") {
		return doubtfulTolls(t)
	}
	return tolls(t)
}

// doubtfulTolls is tolls for tables that negate each other. A toll of 0 is true,
// the high one is undefined, and a refund is false, though it is found on a condition.
func doubtfulTolls(t *rapid.T) wrapper {
	const refund, nothing = -100, 1
	relations := make([]func(logic.Term[int]) logic.Goal, 4)
	relation := rapid.IntRange(0, len(relations)-1)
	// Each toll is offered unless another is.
	offers := [][][2]int{{{refund, 0}}, {{highToll, highToll}}, {{0, nothing}}, {{highToll, highToll}}}
	for i := range relations {
		calls := append(rapid.SliceOfN(relation, 0, 2).Draw(t, "calls"), (i+1)%len(relations))
		negated := relation.Draw(t, "negated")
		// Asking with a variable keeps the negation in the cycle of the call that has one.
		unless := table.Relation("unless", func(other logic.Term[int]) logic.Goal {
			return logic.Fresh(func(x logic.Term[int]) logic.Goal { return logic.Conj(relations[negated](x), logic.Eq(x, other)) })
		})
		relations[i] = table.Relation("toll", func(toll logic.Term[int]) logic.Goal {
			called := logic.Each(calls, func(j int) logic.Goal { return relations[j](toll) })
			return logic.Disj(called, logic.Each(offers[i], func(offer [2]int) logic.Goal {
				return logic.Conj(logic.Eq(toll, logic.Val(offer[0])), table.Not(unless(logic.Val(offer[1]))))
			}))
		})
	}
	order := rapid.SliceOfN(relation, 2, 2).Draw(t, "order")
	return func(p problem, inside body) logic.Goal {
		return table.Scope(logic.Fresh2(func(toll logic.Term[int], truth logic.Term[table.Truth]) logic.Goal {
			pay := logic.With2(toll, truth, func(n int, truth table.Truth) logic.Goal {
				if truth != lo.Ternary(n == 0, table.True, table.Undefined) || n == refund {
					return forged(p)
				}
				return inside(p.charged(n))
			})
			ask := func(i int) logic.Goal { return table.TruthOf(relations[order[i]](toll), truth) }
			return logic.Disj(logic.Conj(ask(0), logic.Fail()), logic.Conj(ask(1), pay))
		}))
	}
}
