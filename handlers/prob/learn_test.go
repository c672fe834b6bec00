package prob_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	. "github.com/ramify/ramify/logic"
)

func observe(goals ...Goal) []prob.Observation {
	return lo.Map(goals, func(g Goal, _ int) prob.Observation { return prob.Observe(g) })
}

func learn(t *testing.T, seen []prob.Observation, opts ...prob.Option) prob.Learned {
	t.Helper()
	l, err := prob.Learn(t.Context(), seen, opts...)
	require.NoError(t, err)
	requireClimbs(t, l)
	return l
}

func learningError(t *testing.T, seen []prob.Observation, opts ...prob.Option) error {
	_, err := prob.Learn(t.Context(), seen, opts...)
	return err
}

// inACycle is g, in a form that elimination does not take.
func inACycle(g Goal) Goal {
	var self func(Term[int]) Goal
	self = prob.Shared("self", func(x Term[int]) Goal { return Disj(self(x), g) })
	return self(Val(0))
}

func TestLearningWhatIsFullySeenCounts(t *testing.T) {
	values, weights := []string{"a", "b", "c"}, []float64{0.1, 0.3, 0.6}
	choice, die := prob.NewChoice("choice", values, weights), prob.NewSwitch("die", values, weights)
	var seen []Goal
	for _, v := range []string{"a", "a", "b", "b", "c"} {
		seen = append(seen, choice.Is(v), die.Is(v))
	}
	for pseudoCount, want := range map[float64][]float64{0: {0.4, 0.4, 0.2}, 1: {3.0 / 8, 3.0 / 8, 2.0 / 8}} {
		l := learn(t, observe(seen...), prob.PseudoCount(pseudoCount))
		outcomes, none := choice.Learned(l)
		assert.InDeltaSlice(t, want, probabilities(outcomes), delta)
		assert.InDeltaSlice(t, want, probabilities(die.Learned(l)), delta)
		assert.Equal(t, "c", outcomes[2].Value)
		assert.Zero(t, none)
		assert.True(t, l.Converged)
		assert.InDelta(t, 8*math.Log(want[0])+2*math.Log(want[2]), l.Rounds[1].LogLikelihood, delta)
	}
}

func TestLearningAChoiceThatMayHaveNoValue(t *testing.T) {
	c, x := prob.NewChoice("c", []int{1, 2}, []float64{0.3, 0.3}), Var[int]()
	outcomes, none := c.Learned(learn(t, []prob.Observation{
		prob.Observe(c.Is(1)).Times(0.5), prob.Observe(c.Is(2)).Times(0.5).Times(3), prob.Observe(c.Draw(x)).Times(4),
		prob.Observe(cut.Not(c.Draw(x))).Times(2), prob.Observe(Fail()).Times(0),
	}))
	assert.InDeltaSlice(t, []float64{0.75 / 4, 0.75 * 3 / 4, 0.25}, append(probabilities(outcomes), none), 1e-7)
}

func TestLearningLeavesWhatIsFixedOrNotReached(t *testing.T) {
	facts, others := prob.NewFacts("f", func(int) float64 { return 0.3 }), prob.NewFacts("g", func(int) float64 { return 0 })
	seen := observe(Conj(facts.At(2).Holds(), facts.At(0).Holds(), facts.At(1).Holds(), others.At(0).Is(false)))
	l := learn(t, seen, prob.Fixed(facts.At(1)), prob.Fixed(others), prob.PseudoCount(1))
	assert.InDeltaSlice(t, []float64{2.0 / 3, 0.3, 2.0 / 3, 0.3}, lo.Times(4, func(i int) float64 { return facts.At(i).Learned(l) }), delta)
	assert.Zero(t, others.At(0).Learned(l))
	assert.Equal(t, []int{2, 0, 1}, facts.LearnedKeys(l))
	assert.Empty(t, facts.LearnedKeys(learn(t, nil)))

	later := learn(t, observe(facts.At(3).Holds(), facts.At(0).Is(false)), prob.Using(l))
	assert.InDelta(t, math.Log(0.3/3), later.Rounds[0].LogLikelihood, delta)
	assert.InDeltaSlice(t, []float64{0, 0.3, 2.0 / 3, 1}, lo.Times(4, func(i int) float64 { return facts.At(i).Learned(later) }), delta)
	assert.InDelta(t, 2.0/3, facts.At(0).Learned(l), delta)
}

// A sensor that is right 6 times in 10 says yes 55 times in 100.
func TestLearningConvergesByDefault(t *testing.T) {
	for _, start := range []float64{0.01, 1e-12} {
		cause, right := prob.NewFact("cause", start), prob.NewFact("right", 0.6)
		says := func(v bool) prob.Observation {
			return prob.Observe(Disj(Conj(cause.Is(v), right.Holds()), Conj(cause.Is(!v), right.Is(false))))
		}
		l := learn(t, []prob.Observation{says(true).Times(55), says(false).Times(45)}, prob.Fixed(right))
		assert.True(t, l.Converged)
		assert.InDelta(t, 0.75, cause.Learned(l), 1e-6)
	}
}

func TestLearningTellsTinyFromImpossible(t *testing.T) {
	rare, never := prob.NewFacts("rare", func(int) float64 { return 1e-200 }), prob.NewFact("never", 0)
	all := func(from int) Goal { return sharing(repeat(3, func(i int) Goal { return rare.At(from + i).Holds() })) }
	toss := coin(1e-200)
	tiny, heads := Disj(all(0), all(3)), toss.Is("h")
	for g, log := range map[Goal]float64{tiny: math.Ln2, inACycle(tiny): math.Ln2, Conj(heads, heads, heads): 0} {
		l := learn(t, observe(g))
		assert.InEpsilon(t, log+3*math.Log(1e-200), l.Rounds[0].LogLikelihood, 1e-12)
		assert.InDelta(t, 0, lo.LastOrEmpty(l.Rounds).LogLikelihood, 1e-6)
	}
	for _, g := range []Goal{never.Holds(), inACycle(never.Holds()), coin(0).Is("h")} {
		err := learningError(t, observe(tiny, g, True()))
		assert.ErrorIs(t, err, prob.ErrImpossible)
		named := new(prob.ObservationError)
		require.ErrorAs(t, err, &named)
		assert.Equal(t, 1, named.Index)
		assert.InDelta(t, math.Log(2.0/3), lo.LastOrEmpty(learn(t, observe(g), prob.PseudoCount(1)).Rounds).LogLikelihood, delta)
	}
	assert.ErrorContains(t, learningError(t, observe(Conj(never.Holds(), heads))), "observation 0, Conj(Shift(never=true), Shift(coin=")
}

func TestCancelledLearningHasTheWeightsSoFar(t *testing.T) {
	a, b := prob.NewFact("a", 0.1), prob.NewFact("b", 0.2)
	seen := observe(Disj(a.Holds(), b.Holds()), a.Is(false), b.Is(false))
	ctx, cancel := context.WithCancel(t.Context())
	var reported []prob.Round
	l, err := prob.Learn(ctx, seen, prob.OnRound(func(r prob.Round) {
		if reported = append(reported, r); r.Number == 2 {
			cancel()
		}
	}))
	require.ErrorIs(t, err, context.Canceled)
	capped := learn(t, seen, prob.MaxRounds(2))
	assert.Equal(t, capped, l)
	assert.Equal(t, reported, l.Rounds)
	assert.False(t, l.Converged)

	l, err = prob.Learn(ctx, seen, prob.Using(capped))
	require.ErrorIs(t, err, context.Canceled)
	assert.InDelta(t, a.Learned(capped), a.Learned(l), 0)
}

func TestEveryMethodUsesLearnedWeights(t *testing.T) {
	fact, toss := prob.NewFact("fact", 0), coin(0)
	l := learn(t, observe(fact.Holds(), toss.Is("h")), prob.PseudoCount(0.125))
	for _, method := range methods {
		for k, g := range map[kinds]Goal{ofFacts: fact.Holds(), ofSwitches: toss.Is("h")} {
			if method.takes&k != 0 {
				got, within, err := method.ask(cut.Not(cut.Not(sharing(g))), prob.Using(l))
				require.NoError(t, err, method.name)
				assert.InDelta(t, 0.9, got, within, method.name)
			}
		}
	}
	assert.InDelta(t, 0.9, lo.Must(prob.Likeliest(t.Context(), fact.Holds(), prob.Using(l))).Probability(), delta)

	g, other := sharing(fact.Holds()), learn(t, observe(fact.Holds()), prob.PseudoCount(1))
	for _, d := range []*prob.Diagram{{}, prob.Eliminating()} {
		for i, under := range []prob.Learned{{}, l, other, {}, l} {
			assert.InDelta(t, []float64{0, 0.9, 2.0 / 3}[i%3], lo.Must(prob.Probability(t.Context(), g, prob.Compiled(d), prob.Using(under))), delta)
		}
	}
}

// A plain model over switches may cut, and its proofs may overlap harmlessly.
func TestLearningSwitchesIsRightOrRefused(t *testing.T) {
	toss, other := coin(0.3), coin(0.2).Is("h")
	heads, tails := toss.Is("h"), toss.Is("t")
	for name, g := range map[string]Goal{
		"a cut":           Disj(Conj(heads, cut.Cut(), other), tails),
		"two endings":     Conj(heads, Disj(True(), True())),
		"the same twice":  Disj(other, other),
		"once":            cut.Once(Disj(heads, tails)),
		"negation":        cut.Scope(Disj(heads, cut.Not(heads))),
		"overlap":         Disj(heads, other),
		"shared overlap":  sharing(Disj(heads, other)),
		"distant overlap": Disj(Conj(heads, other), Range(1, 20, func(n int) Goal { return Conj(repeat(n, func(int) Goal { return tails }), heads, other) }), Conj(heads, heads)),
	} {
		want, wantErr := prob.LogProbability(t.Context(), g)
		l, err := prob.Learn(t.Context(), observe(g), prob.MaxRounds(0))
		if wantErr != nil {
			assert.ErrorIs(t, err, prob.ErrNotExclusive, name)
		} else if assert.NoError(t, err, name) {
			assert.InDelta(t, want, l.Rounds[0].LogLikelihood, delta, name)
		}
	}
}

func TestLearningAModelTooWideForElimination(t *testing.T) {
	small := prob.Compiled(&prob.Diagram{MaxNodes: 2000})
	size := new(prob.SizeError)
	require.ErrorAs(t, learningError(t, observe(lattice{12, noisy}.relation()(Val(12*12-1), Val(true))), small), &size)

	// Two of the causes hold, which joins every pair of them.
	const causes = 16
	cause := prob.NewFacts("cause", func(int) float64 { return 0.5 })
	two := sharing(Range(0, causes, func(i int) Goal {
		return Range(0, i, func(j int) Goal { return Conj(cause.At(i).Holds(), cause.At(j).Holds()) })
	}))
	l := learn(t, observe(cut.Not(two)), small, prob.MaxRounds(1))
	assert.InDelta(t, math.Log(causes+1)-causes*math.Ln2, l.Rounds[0].LogLikelihood, delta)
	assert.InDelta(t, 1.0/(causes+1), cause.At(7).Learned(l), delta)
}

func TestLearningNamesWhatIsWrong(t *testing.T) {
	f := prob.NewFact("f", 0.5)
	seen, broken := prob.Observe(f.Holds()), errors.New("broken")
	for _, times := range []float64{-1, math.NaN(), math.Inf(1), math.MaxFloat64} {
		assert.ErrorIs(t, learningError(t, []prob.Observation{seen.Times(times)}), prob.ErrWeights)
		assert.ErrorIs(t, learningError(t, nil, prob.PseudoCount(times)), prob.ErrWeights)
	}
	for _, o := range []prob.Option{prob.Given(True()), prob.MaxRounds(-1), prob.Tolerance(math.NaN()), prob.Fixed(nil), prob.Fixed(prob.Fact{})} {
		assert.ErrorIs(t, learningError(t, nil, o), ErrMisuse)
	}
	assert.ErrorIs(t, learningError(t, make([]prob.Observation, 1)), ErrMisuse)
	assert.ErrorIs(t, learningError(t, observe(f.Holds(), Conj(f.Holds(), Error(broken)))), broken)
	assert.ErrorIs(t, learningError(t, observe(prob.NewFact("bad", 2).Holds())), prob.ErrWeights)

	var forever func() Goal
	forever = func() Goal { return Delay(forever) }
	assert.ErrorIs(t, learningError(t, observe(forever()), prob.Limits(MaxSteps(1000))), ErrStepLimit)

	is := prob.Shared("is", f.Draw)
	unreachable := Conj(is(Val(true)), Disj(Conj(is(Val(false)), Error(broken)), True()))
	assert.InDelta(t, 1, f.Learned(learn(t, observe(unreachable))), delta)

	p := 0.1
	drifting := prob.NewFacts("drifting", func(int) float64 { p += 0.1; return p })
	assert.ErrorIs(t, learningError(t, observe(drifting.At(0).Holds(), drifting.At(0).Holds())), ErrMisuse)
}
