package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func TestEstimatesMatchTheJoint(t *testing.T) {
	proptest.Check(t, 30, func(t *rapid.T) {
		network := randomNetwork(t)
		given := lo.Times(rapid.IntRange(0, 3).Draw(t, "observations"), func(int) observation {
			v := rapid.IntRange(0, len(network)-1).Draw(t, "variable")
			return observation{v, rapid.IntRange(0, len(network[v].States)-1).Draw(t, "state")}
		})
		got, err := (&sampling{worlds: 300}).estimate(t.Context(), network, given)
		mass := sumJoint(network, given)
		total := lo.Sum(mass[0])
		if total == 0 {
			require.ErrorIs(t, err, prob.ErrImpossible)
			return
		}
		require.NoError(t, err)
		sum := 0.0
		for _, o := range got {
			require.InDelta(t, mass[o.Value.variable][o.Value.state]/total, o.Probability, 5*o.StandardError+5/o.EffectiveSamples)
			sum += o.Probability
		}
		require.InDelta(t, len(network), sum, 1e-9)
	})
}

func TestRareObservationsWithObservedDescendants(t *testing.T) {
	states := []string{"y", "n"}
	chain := bif.Network{
		{States: states, Rows: [][]float64{{0.5, 0.5}}},
		{States: states, Parents: []int{0}, Rows: [][]float64{{1e-30, 1}, {3e-30, 1}}},
		{States: states, Parents: []int{1}, Rows: [][]float64{{1e-20, 1}, {0.5, 0.5}}},
	}
	var notes strings.Builder
	got, err := (&sampling{worlds: 1000}).posteriors(t.Context(), chain, []observation{{2, 0}, {1, 0}}, &notes)
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{0.25, 0.75, 1, 0, 1, 0}, lo.Flatten(got), 0.05)
	assert.Regexp(t, `^1000 samples, effective sample size 9\d\d, largest standard error 0.01\d\n$`, notes.String())
}

func TestSamplesFlag(t *testing.T) {
	bayes := func(args string) (code int, stdout, stderr string) {
		var out, notes strings.Builder
		code = run(strings.Fields(args), &out, &notes)
		return code, out.String(), notes.String()
	}
	code, stdout, stderr := bayes("-json -samples 1000 -given Foam=no")
	require.Equal(t, cli.ExitOK, code, stderr)
	var got map[string]map[string]float64
	require.NoError(t, json.Unmarshal([]byte(stdout), &got))
	assert.InDeltaMapValues(t, map[string]float64{"fresh": 0.2, "old": 8.0 / 15, "dead": 4.0 / 15}, got["Yeast"], 0.06)
	assert.Contains(t, stderr, "effective sample size")
	assert.Equal(t, lo.T3(bayes("-samples 99 -seed 1")), lo.T3(bayes("-samples 99 -seed 1")))
	assert.NotEqual(t, lo.T3(bayes("-samples 99 -seed 1")), lo.T3(bayes("-samples 99 -seed 2")))
	for args, want := range map[string]lo.Tuple2[int, string]{
		"-samples 10":                            {A: cli.ExitOK, B: "too few to trust"},
		"-samples 0":                             {A: cli.ExitUsage, B: "-samples must be at least 1"},
		"-seed 1":                                {A: cli.ExitUsage, B: "-seed needs -samples"},
		"-samples 10 -given Yeast=dead,Foam=yes": {A: cli.ExitFailed, B: "held in none of 10 samples"},
		"-samples 1000000000 -timeout 1ms":       {A: cli.ExitFailed, B: "no result within the timeout"},
	} {
		code, _, stderr := bayes(args)
		assert.Equal(t, want.A, code, args)
		assert.Contains(t, stderr, want.B, args)
	}
}
