package prob_test

import (
	"context"
	"math"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

func TestEstimatesLieWithinTheirStandardError(t *testing.T) {
	skip.IfShort(t)
	a, b, toss, side := prob.NewFact("a", 0.3).Holds(), prob.NewFact("b", 0.6).Holds(), coin(0.3), Var[string]()
	sharedToss := prob.Shared("toss", func(s Term[string]) Goal { return toss.Draw(s) })
	for name, test := range map[string]struct{ g, given Goal }{
		"overlap":        {Disj(a, b, a), True()},
		"evidence":       {cut.Not(a), Disj(a, b)},
		"cut":            {Conj(Disj(Conj(a, cut.Cut()), True()), cut.Not(a), b), True()},
		"cycles":         {corners(3), True()},
		"summed":         {Disj(Conj(toss.Is("h"), toss.Is("h")), Conj(toss.Is("t"), toss.Is("h"))), True()},
		"hidden":         {Eq(side, Val("h")), Conj(toss.Draw(side), toss.Draw(side))},
		"shared switch":  {Conj(sharedToss(Val("t")), cut.Not(sharedToss(Val("h"))), sharedToss(Val("t"))), True()},
		"markov":         {hmm(observations(2)), True()},
		"switch of fact": {Conj(a, toss.Is("t")), b},
	} {
		want := lo.Must(prob.Probability(t.Context(), test.g, prob.Given(test.given)))
		got, err := prob.Estimate(t.Context(), 2000, test.g, prob.Given(test.given), prob.Seed(3))
		require.NoError(t, err)
		assert.InDelta(t, want, got.Probability, 4*got.StandardError, name)
		assert.InEpsilon(t, math.Sqrt(want*(1-want)/float64(got.Samples)), got.StandardError, 0.2, name)
	}
}

func TestSamplesDependOnTheSeedAlone(t *testing.T) {
	die, x := prob.NewChoice("die", []int{1, 2, 3, 4}, []float64{0.2, 0, 0.2, 0.6}), Var[int]()
	sample := func(seed uint64) []int {
		return lo.Must(prob.Sample(t.Context(), 1000, x, die.Draw(x), prob.Given(cut.Not(die.Is(1))), prob.Seed(seed)))
	}
	assert.Equal(t, sample(1), sample(1))
	assert.NotEqual(t, sample(1), sample(2))
	assert.InDeltaMapValues(t, map[int]int{3: 200, 4: 600}, lo.CountValues(sample(1)), 50)
}

func TestSamplingErrors(t *testing.T) {
	assert.ErrorIs(t, lo.T2(prob.Estimate(t.Context(), 10, True(), prob.Given(Fail()))).B, prob.ErrImpossible)
	assert.ErrorIs(t, lo.T2(prob.Estimate(t.Context(), 0, True())).B, ErrMisuse)
	assert.ErrorIs(t, lo.T2(prob.Sample(t.Context(), 1, Var[int](), True())).B, ErrUnbound)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	assert.ErrorIs(t, lo.T2(prob.Estimate(ctx, math.MaxInt, Delay(func() Goal { cancel(); return True() }))).B, context.Canceled)
}
