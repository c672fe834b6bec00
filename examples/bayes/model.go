package main

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/cases"
	"github.com/ramify/ramify/logic"
)

// An observation says that a variable is in a state. Both are indexes.
type observation struct{ variable, state int }

type tableRow struct{ variable, row int }

// tables states each row of each table as a choice of a state.
func tables(network bif.Network) prob.Family[tableRow, prob.Choice[int]] {
	return prob.NewChoices("row", func(key tableRow) ([]int, []float64) {
		weights := network[key.variable].Rows[key.row]
		return lo.Range(len(weights)), weights
	})
}

// relation states a network as value(variable, state).
func relation(network bif.Network) func(variable, state logic.Term[int]) logic.Goal {
	return relationOver(network, tables(network))
}

// relationOver gives a variable the value of the row that its parents pick.
func relationOver(network bif.Network, rows prob.Family[tableRow, prob.Choice[int]]) func(variable, state logic.Term[int]) logic.Goal {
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

// fit returns the network with tables learned from the data. A case is the goal
// that its values hold, so what it leaves out is hidden.
func fit(ctx context.Context, network bif.Network, data []cases.Case, opts ...prob.Option) (bif.Network, prob.Learned, error) {
	rows := tables(network)
	value := relationOver(network, rows)
	learned, err := prob.Learn(ctx, lo.Map(data, func(c cases.Case, _ int) prob.Observation {
		holds := lo.Map(c.Values, func(v cases.Value, _ int) logic.Goal { return value(logic.Val(v.Variable), logic.Val(v.State)) })
		return prob.Observe(logic.Conj(holds...)).Times(float64(c.Count))
	}), opts...)
	fitted := lo.Map(network, func(v bif.Variable, _ int) bif.Variable {
		v.Rows = slices.Clone(v.Rows)
		return v
	})
	for _, key := range rows.LearnedKeys(learned) {
		outcomes, _ := rows.At(key).Learned(learned)
		fitted[key.variable].Rows[key.row] = lo.Map(outcomes, func(o prob.Outcome[int], _ int) float64 { return o.Probability })
	}
	return fitted, learned, err
}
