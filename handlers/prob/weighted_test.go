package prob_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

func byWeighting(g Goal, opts ...prob.Option) (float64, float64, error) {
	e, err := prob.Estimate(context.Background(), sampledWorlds, g, append([]prob.Option{prob.Weighted()}, opts...)...)
	return e.Probability, min(samplingError(int(e.EffectiveSamples)), 5*e.StandardError+5/e.EffectiveSamples), err
}

func rare(p float64) Goal { return prob.NewFact("rare", p).Holds() }

func repeated(n int, g Goal) Goal { return Conj(lo.Times(n, func(int) Goal { return g })...) }

func TestWeightingAgreesWithExactInference(t *testing.T) {
	counts := map[string]int{}
	proptest.Check(t, 30, func(t *rapid.T) {
		tiny := rapid.SampledFrom([]float64{1e-30, 1e-10, 1e-3}).Draw(t, "tiny")
		p := rapid.SliceOfN(rapid.SampledFrom([]float64{tiny, 3 * tiny, 0.4, 1 - 1e-12}), 3, 3).Draw(t, "facts")
		rows := [][]float64{{tiny, 0.3, 0.7 - tiny}, {2 * tiny, tiny, 0.5}}
		m := model{
			x:       Var[int](),
			facts:   prob.NewFacts("fact", func(i int) float64 { return p[i] }),
			choices: prob.NewChoices("choice", func(i int) ([]int, []float64) { return lo.Range(size), rows[i] }),
		}
		part := func() Goal {
			g := m.handle(m.drawProgram(t, rapid.IntRange(0, 3).Draw(t, "depth")).goal)
			if rapid.Bool().Draw(t, "shared") {
				g = sharing(m.drawCondition(t).goal)
			}
			return g
		}
		given := []prob.Option{prob.Given(Disj(Conj(m.facts.At(0).Holds(), part()), Conj(part(), rare(tiny)))), prob.Given(part())}
		g := Conj(Disj(part(), m.choices.At(1).Draw(m.x)), IfBound(m.x, True(), Eq(m.x, Val(none))))
		want, wantErr := prob.Distribution(t.Context(), m.x, g, given...)
		got, err := prob.EstimateDistribution(t.Context(), 400, m.x, g, append(given, prob.Weighted())...)
		if wantErr != nil {
			require.ErrorIs(t, err, prob.ErrImpossible)
			return
		}
		if errors.Is(err, prob.ErrImpossible) { // about one model in a thousand needs more worlds
			counts["rough"]++
			return
		}
		require.NoError(t, err)
		exact := lo.Associate(want, func(o prob.Outcome[int]) (int, float64) { return o.Value, o.Probability })
		for _, o := range got {
			require.Contains(t, exact, o.Value)
			require.InDelta(t, exact[o.Value], o.Probability, 5*o.StandardError+5/o.EffectiveSamples)
			delete(exact, o.Value)
			counts[lo.Ternary(o.EffectiveSamples > 100, "precise", "rough")]++
		}
		require.Less(t, lo.Max(lo.Values(exact)), 0.1, "a likely value is missing")
	})
	t.Log(counts)
	assert.Greater(t, counts["precise"], 4*counts["rough"])
}

type rareCase struct {
	g, given Goal
	want     float64
}

func rareCases() map[string]rareCase {
	a, b, cause, fair := rare(1e-30), rare(3e-30), rare(0.3), coin(0.5)
	almostSure := prob.NewFact("almost sure", 1-0x1p-50).Holds()
	side, n := Var[string](), Var[int]()
	var tails func(sofar int) Goal
	tails = func(sofar int) Goal {
		return Fresh(func(s Term[string]) Goal {
			return Conj(fair.Draw(s), With(s, func(s string) Goal {
				if s == "h" {
					return Eq(n, Val(sofar))
				}
				return tails(sofar + 1)
			}))
		})
	}
	// The first round of this cycle can only try b, and the second tries a.
	var around, step func(Term[int]) Goal
	around = prob.Shared("around", func(Term[int]) Goal {
		return Fresh(func(x Term[int]) Goal {
			return Conj(step(x), With(x, func(x int) Goal { return lo.Ternary(x == 0, b, a) }))
		})
	})
	step = prob.Shared("step", func(x Term[int]) Goal {
		return Disj(Conj(step(Var[int]()), Eq(x, Val(1))), Conj(around(Val(0)), Fail()), Eq(x, Val(0)))
	})
	noise := Conj(lo.Times(20, func(int) Goal { return prob.NewFact("noise", 0.01).Draw(Var[bool]()) })...)
	return map[string]rareCase{
		"an effect":              {cause, cut.If(cause, a, b), 0.3 / (0.3 + 0.7*3)},
		"either":                 {a, Disj(a, b), 0.25},
		"an earlier answer":      {a, Conj(sharing(Disj(a, b)), rare(1e-9)), 0.25},
		"a caller's branch":      {a, Disj(sharing(a), sharing(b)), 0.25},
		"a negation":             {cause, Disj(Conj(cause, cut.Not(almostSure)), rare(0x1p-50)), 0.6 / 1.3},
		"a negated call":         {cause, Conj(cut.Not(sharing(almostSure)), cut.Not(sharing(Conj(cause, rare(0.5))))), 0.15 / 0.85},
		"many negated calls":     {cause, Conj(lo.Times(20, func(int) Goal { return cut.Not(sharing(rare(0.999))) })...), 0.3},
		"a cycle":                {a, around(Val(0)), 0.25},
		"a rare cause":           {a, cut.If(a, True(), b), 0.25},
		"a cause among many":     {a, Conj(noise, cut.If(a, rare(0.5), b)), 1.0 / 7},
		"a hidden switch":        {Eq(side, Val("h")), Conj(fair.Draw(side), With(side, func(s string) Goal { return coin(lo.Ternary(s == "h", 1e-30, 4e-30)).Is("h") })), 0.2},
		"clauses of a switch":    {Eq(side, Val("h")), Disj(Conj(fair.Is("h"), Eq(side, Val("h")), a), Conj(fair.Is("t"), Eq(side, Val("t")), b)), 0.25},
		"overlapping switches":   {coin(0.3).Is("h"), Disj(coin(1e-20).Is("h"), coin(1e-20).Is("h")), 0.3},
		"one toss in two proofs": {cause, Disj(Conj(fair.Is("h"), cause), Conj(fair.Is("h"), rare(0.5))), 0.3 / 0.65},
		"a loop with no end":     {cause, Conj(Eq(n, Val(12)), tails(0)), 0.3},
	}
}

func TestWeightingFindsRareEvidence(t *testing.T) {
	skip.IfShort(t)
	for name, c := range rareCases() {
		t.Run(name, func(t *testing.T) {
			got, err := prob.Estimate(t.Context(), lo.Ternary(strings.Contains(name, "many"), 1500, 400), c.g, prob.Given(c.given), prob.Weighted())
			require.NoError(t, err)
			assert.InDelta(t, c.want, got.Probability, 4*got.StandardError)
			assert.Less(t, got.StandardError, 0.06)
		})
	}
}

func TestWeightedErrorsAreCalibrated(t *testing.T) {
	skip.IfShort(t)
	const seeds = 50
	cases := rareCases()
	for _, name := range []string{"an effect", "either", "a negated call"} {
		c, sum, squares := cases[name], 0.0, 0.0
		for seed := range uint64(seeds) {
			got := lo.Must(prob.Estimate(t.Context(), 200, c.g, prob.Given(c.given), prob.Weighted(), prob.Seed(seed)))
			z := (got.Probability - c.want) / got.StandardError
			sum, squares = sum+z, squares+z*z
		}
		assert.InDelta(t, 0, sum/seeds, 0.5, name)
		assert.InDelta(t, 0.8, math.Sqrt(squares/seeds), 0.4, name) // the bars err on the wide side
	}
}

// Both causes of the evidence need two values of 1e-30 at once.
func TestWeightingMeetsCausesOfTwoRareValues(t *testing.T) {
	const tiny = 1e-30
	usual, common, x := rare(1-1e-12), rare(0.4), Var[int]()
	first, second := prob.NewChoice("first", []int{0, 1, 2}, []float64{tiny, 0.3, 0.7}), rare(tiny)
	either := Disj(Conj(usual, Disj(common, first.Draw(x)), first.Is(0)), Conj(sharing(common), second))
	given := []prob.Option{prob.Given(either), prob.Given(sharing(cut.Not(cut.Not(rare(tiny))))), prob.Weighted()}
	for seed := range uint64(10) {
		got := lo.Must(prob.Estimate(t.Context(), 400, second, append(given, prob.Seed(seed))...))
		assert.InDelta(t, 0.4/1.4, got.Probability, 3*got.StandardError, "seed %d", seed)
	}
}

func TestWeightsDoNotUnderflow(t *testing.T) {
	skip.IfShort(t)
	const observations = 2000
	biased, low, high := rare(0.5), coin(0.01), coin(0.01*math.Pow(3, 1.0/observations))
	given := prob.Given(cut.If(biased, repeated(observations, high.Is("h")), repeated(observations, low.Is("h"))))
	got, err := prob.Estimate(t.Context(), 30, biased, given, prob.Weighted())
	require.NoError(t, err)
	assert.InDelta(t, 0.75, got.Probability, 3*got.StandardError)
	assert.Greater(t, got.EffectiveSamples, 15.0)
}

func TestLongEvidenceIsGuidedPastAnUnsureBranch(t *testing.T) {
	given := prob.Given(Disj(repeated(5000, coin(0.01).Is("h")), Eq(Val(0), Val(1))))
	got, err := prob.Estimate(t.Context(), 30, True(), given, prob.Weighted())
	require.NoError(t, err)
	assert.Equal(t, 1.0, got.Probability)
	assert.Greater(t, got.StandardError, 0.5/(got.EffectiveSamples+2), "worlds that agree prove little")
}

func TestEstimateDistribution(t *testing.T) {
	die, x := prob.NewChoice("die", []int{1, 2, 3}, []float64{0.2, 0.2, 0.6}), Var[int]()
	g, given := Disj(die.Draw(x), Eq(x, Val(0))), prob.Given(cut.Not(die.Is(1)))
	counts := lo.CountValues(lo.Must(prob.Sample(t.Context(), 300, x, g, given)))
	outcomes := lo.Must(prob.EstimateDistribution(t.Context(), 300, x, g, given))
	require.Len(t, outcomes, 3)
	for _, o := range outcomes {
		assert.InDelta(t, float64(counts[o.Value])/float64(counts[0]), o.Probability, delta)
		assert.InDelta(t, counts[0], o.EffectiveSamples, delta)
		assert.Equal(t, counts[0], o.Samples)
	}
	weighted := func(seed uint64) []prob.EstimatedOutcome[int] {
		return lo.Must(prob.EstimateDistribution(t.Context(), 100, x, g, given, prob.Weighted(), prob.Seed(seed)))
	}
	assert.Equal(t, weighted(1), weighted(1))
	assert.NotEqual(t, weighted(1), weighted(2))
	assert.ErrorIs(t, lo.T2(prob.Sample(t.Context(), 1, x, g, prob.Weighted())).B, ErrMisuse)
	assert.ErrorIs(t, lo.T2(prob.EstimateDistribution(t.Context(), 9, x, g, given, prob.Given(die.Is(1)), prob.Weighted())).B, prob.ErrImpossible)
}
