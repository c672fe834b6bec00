package main

import (
	"context"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func TestTheLikeliestExplanationIsTheBestOfTheJoint(t *testing.T) {
	ctx := t.Context()
	proptest.Check(t, 300, func(t *rapid.T) {
		network := randomNetwork(t)
		given := lo.Times(rapid.IntRange(1, 3).Draw(t, "observations"), func(int) observation {
			v := rapid.IntRange(0, len(network)-1).Draw(t, "variable")
			return observation{v, rapid.IntRange(0, len(network[v].States)-1).Draw(t, "state")}
		})
		least, states := math.Inf(1), make([]int, len(network))
		for code := range lo.ProductBy(network, func(v bif.Variable) int { return len(v.States) }) {
			for v, variable := range network {
				states[v], code = code%len(variable.States), code/len(variable.States)
			}
			least = min(least, loss(network, given, states))
		}
		got, err := explain(ctx, network, given)
		if math.IsInf(least, 1) {
			require.ErrorIs(t, err, prob.ErrImpossible)
			return
		}
		require.NoError(t, err)
		require.InDelta(t, least, loss(network, given, checkedStates(t, network, given, got)), 1e-9)
	})
}

func TestNoOneChangeImprovesTheExplanationOfALargeNetwork(t *testing.T) {
	table, err := os.ReadFile(dataset.Path(t, "bif/large", "marginals.tsv"))
	require.NoError(t, err)
	queries := lo.Uniq(lo.FilterMap(strings.Split(strings.TrimSpace(string(table)), "\n")[1:], func(line string, _ int) ([2]string, bool) {
		query := [2]string(strings.Split(line, "\t"))
		return query, query[1] != "-"
	}))
	require.Len(t, queries, 13)
	slow := []string{"barley", "diabetes"}
	for _, query := range queries {
		t.Run(query[0], func(t *testing.T) {
			if slices.Contains(slow, query[0]) && !*long {
				t.Skip("run with -long")
			}
			network, err := load(dataset.Path(t, "bif/large", query[0]+".bif.gz"))
			require.NoError(t, err)
			var seen evidence
			require.NoError(t, seen.Set(query[1]))
			given, err := seen.resolve(network)
			require.NoError(t, err)
			got, err := explain(t.Context(), network, given)
			require.NoError(t, err)
			states := checkedStates(t, network, given, got)
			least := loss(network, given, states)
			for v, variable := range network {
				changed := slices.Clone(states)
				for changed[v] = range variable.States {
					require.GreaterOrEqual(t, loss(network, given, changed), least-1e-9, variable.Name)
				}
			}
		})
	}
}

func explain(ctx context.Context, network bif.Network, given []observation) (prob.Explanation, error) {
	value := relation(network)
	return prob.Likeliest(ctx, logic.Conj(lo.Map(given, func(o observation, _ int) logic.Goal {
		return value(logic.Val(o.variable), logic.Val(o.state))
	})...))
}

// loss is the log of how much less likely the best world with these states is than the
// best of all. A world has a value for every row, and those not used take their likeliest.
func loss(network bif.Network, given []observation, states []int) (sum float64) {
	if lo.SomeBy(given, func(o observation) bool { return states[o.variable] != o.state }) {
		return math.Inf(1)
	}
	for v, variable := range network {
		row := variable.Rows[rowOf(network, v, states)]
		sum += math.Log(slices.Max(row) / row[states[v]])
	}
	return sum
}

// checkedStates returns the states that an explanation leads to. They must meet the
// evidence, and account for all that its draws lose.
func checkedStates(t require.TestingT, network bif.Network, given []observation, e prob.Explanation) []int {
	drawn, log, lost := map[tableRow]int{}, 0.0, 0.0
	for _, d := range e.Draws {
		key, state := d.Variable.Key().(tableRow), d.Value.(int)
		row := network[key.variable].Rows[key.row]
		drawn[key], log, lost = state, log+math.Log(row[state]), lost+math.Log(slices.Max(row)/row[state])
	}
	states := slices.Repeat([]int{-1}, len(network))
	var settle func(int)
	settle = func(v int) {
		if states[v] < 0 {
			for _, parent := range network[v].Parents {
				settle(parent)
			}
			row := rowOf(network, v, states)
			weights := network[v].Rows[row]
			states[v] = lo.ValueOr(drawn, tableRow{v, row}, slices.Index(weights, slices.Max(weights)))
		}
	}
	for v := range network {
		settle(v)
	}
	require.InDelta(t, log, e.LogProbability, 1e-6)
	require.InDelta(t, lost, loss(network, given, states), 1e-9)
	return states
}
