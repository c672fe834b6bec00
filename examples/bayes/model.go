package main

import (
	"context"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/logic"
)

// An observation says that a variable is in a state. Both are indexes.
type observation struct{ variable, state int }

type tableRow struct{ variable, row int }

// relation states a network as value(variable, state). Each row of each table
// is a choice, and a variable takes the value of the row that its parents pick.
func relation(network bif.Network) func(variable, state logic.Term[int]) logic.Goal {
	rows := prob.NewChoices("row", func(key tableRow) ([]int, []float64) {
		weights := network[key.variable].Rows[key.row]
		return lo.Range(len(weights)), weights
	})
	var value func(variable, state logic.Term[int]) logic.Goal
	value = prob.Shared2("value", func(variable, state logic.Term[int]) logic.Goal {
		return logic.With(variable, func(v int) logic.Goal {
			var draw func(parents []int, row int) logic.Goal
			draw = func(parents []int, row int) logic.Goal {
				if len(parents) == 0 {
					return rows.At(tableRow{v, row}).Draw(state)
				}
				return logic.Fresh(func(parentState logic.Term[int]) logic.Goal {
					return logic.Conj(
						value(logic.Val(parents[0]), parentState),
						logic.With(parentState, func(s int) logic.Goal {
							return draw(parents[1:], row*len(network[parents[0]].States)+s)
						}),
					)
				})
			}
			return draw(network[v].Parents, 0)
		})
	})
	return value
}

// posteriors returns the probability of each state of each variable, given the
// observations. One query has them all as its answers, and so takes one pass.
func posteriors(ctx context.Context, network bif.Network, given []observation, diagram *prob.Diagram) ([][]float64, error) {
	value := relation(network)
	evidence := logic.Conj(lo.Map(given, func(o observation, _ int) logic.Goal {
		return value(logic.Val(o.variable), logic.Val(o.state))
	})...)
	variable, state := logic.Var[int](), logic.Var[int]()
	each := logic.Conj(logic.Between(0, len(network)-1, variable), value(variable, state))
	outcomes, err := prob.Distribution(ctx, logic.PairOf(variable, state), each, prob.Given(evidence), prob.Compiled(diagram))
	result := lo.Map(network, func(v bif.Variable, _ int) []float64 { return make([]float64, len(v.States)) })
	for _, outcome := range outcomes {
		result[outcome.Value.First][outcome.Value.Second] = outcome.Probability
	}
	return result, err
}
