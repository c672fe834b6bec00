package main

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func TestPosteriorsMatchTheJoint(t *testing.T) {
	ctx := t.Context()
	proptest.Check(t, 300, func(t *rapid.T) {
		network := randomNetwork(t)
		given := lo.Times(rapid.IntRange(0, 3).Draw(t, "observations"), func(int) observation {
			v := rapid.IntRange(0, len(network)-1).Draw(t, "variable")
			return observation{v, rapid.IntRange(0, len(network[v].States)-1).Draw(t, "state")}
		})
		got, err := posteriors(ctx, network, given, new(prob.Diagram))
		mass := sumJoint(network, given)
		total := lo.Sum(mass[0])
		if total == 0 {
			require.ErrorIs(t, err, prob.ErrImpossible)
			return
		}
		require.NoError(t, err)
		for v := range network {
			require.InDeltaSlice(t, divided(mass[v], total), got[v], 1e-9)
		}
	})
}

// randomNetwork has zeros in its tables, and parents on either side of a child.
func randomNetwork(t *rapid.T) bif.Network {
	network := make(bif.Network, rapid.IntRange(1, 6).Draw(t, "variables"))
	order := rapid.Permutation(lo.Range(len(network))).Draw(t, "order")
	for i, v := range order {
		states, rows := rapid.IntRange(1, 3).Draw(t, "states"), 1
		network[v].States = make([]string, states)
		for _, parent := range order[:i] {
			if len(network[v].Parents) < 3 && rapid.Bool().Draw(t, "edge") {
				network[v].Parents = append(network[v].Parents, parent)
				rows *= len(network[parent].States)
			}
		}
		weights := rapid.SliceOfN(rapid.SampledFrom([]float64{1, 0, 2, 7}), states, states).
			Filter(func(w []float64) bool { return lo.Sum(w) > 0 })
		for range rows {
			row := weights.Draw(t, "row")
			network[v].Rows = append(network[v].Rows, divided(row, lo.Sum(row)))
		}
	}
	return network
}

// sumJoint returns the probability of each state together with the evidence.
func sumJoint(network bif.Network, given []observation) [][]float64 {
	mass := lo.Map(network, func(v bif.Variable, _ int) []float64 { return make([]float64, len(v.States)) })
	world := make([]int, len(network))
	for code := range lo.ProductBy(network, func(v bif.Variable) int { return len(v.States) }) {
		for v := range network {
			world[v], code = code%len(mass[v]), code/len(mass[v])
		}
		if lo.SomeBy(given, func(o observation) bool { return world[o.variable] != o.state }) {
			continue
		}
		p := 1.0
		for v, variable := range network {
			row := 0
			for _, parent := range variable.Parents {
				row = row*len(mass[parent]) + world[parent]
			}
			p *= variable.Rows[row][world[v]]
		}
		for v, state := range world {
			mass[v][state] += p
		}
	}
	return mass
}

func divided(values []float64, by float64) []float64 {
	return lo.Map(values, func(x float64, _ int) float64 { return x / by })
}
