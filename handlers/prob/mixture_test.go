package prob_test

import (
	"context"
	"fmt"
	"math"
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

// A call is a shared event. In a world it has a probability, and a likeliest branch.
type call struct {
	goal Goal
	in   func(w world) (sum, best float64)
}

// drawMixedCalls makes calls that each use earlier ones, and conditions that may be cyclic.
func (m model) drawMixedCalls(t *rapid.T) (calls []call, conditions []event) {
	r := drawRules(t)
	atom, weights := r.relation(m), drawWeights(t, 2)
	die := prob.NewSwitch("die", []int{0, 1}, weights)
	models := lo.SliceToMap(m.worlds, func(w world) (world, [atoms]bool) { return w, r.leastModel(w) })
	conditions = lo.Times(3, func(i int) event {
		holds := func(g Goal, in func(world) bool) event {
			return event{g, func(w world) float64 { return lo.Ternary(in(w), 1.0, 0) }}
		}
		switch n := rapid.IntRange(0, atoms-1).Draw(t, "n"); rapid.IntRange(0, 4).Draw(t, "condition") {
		case 0:
			return holds(atom(Val(n)), func(w world) bool { return models[w][n] })
		case 1:
			return holds(m.choices.At(n%2).Is(i), func(w world) bool { return w.choices[n%2] == i })
		case 2:
			return holds(sharing(Disj(m.facts.At(i).Holds(), m.facts.At(n%3).Holds())), func(w world) bool { return w.facts[i] || w.facts[n%3] })
		}
		return holds(m.facts.At(i).Holds(), func(w world) bool { return w.facts[i] })
	})
	calls = []call{{True(), func(world) (float64, float64) { return 1, 1 }}, {die.Is(0), func(world) (float64, float64) { return weights[0], weights[0] }}}
	for range rapid.IntRange(1, 5).Draw(t, "calls") {
		a, b := calls[len(calls)-1-rapid.IntRange(0, len(calls)-1).Draw(t, "a")], calls[rapid.IntRange(0, len(calls)-1).Draw(t, "b")]
		c := conditions[rapid.IntRange(0, len(conditions)-1).Draw(t, "c")]
		mix := func(g Goal, shares func(holds float64) (ofA, ofB float64)) call {
			return call{g, func(w world) (float64, float64) {
				p, q := shares(c.in(w))
				sumA, bestA := a.in(w)
				sumB, bestB := b.in(w)
				return p*sumA + q*sumB, max(p*bestA, q*bestB)
			}}
		}
		either := func(holds float64) (float64, float64) { return holds, 1 - holds }
		next := map[string]call{
			"and": {Conj(a.goal, b.goal), func(w world) (float64, float64) {
				sumA, bestA := a.in(w)
				sumB, bestB := b.in(w)
				return sumA * sumB, bestA * bestB
			}},
			"draw": mix(Fresh(func(v Term[int]) Goal {
				return Conj(die.Draw(v), With(v, func(v int) Goal { return lo.Ternary(v == 0, a.goal, b.goal) }))
			}), func(float64) (float64, float64) { return weights[0], weights[1] }),
			"if":          mix(cut.If(c.goal, a.goal, b.goal), either),
			"cut":         mix(Disj(Conj(c.goal, cut.Cut(), a.goal), b.goal), either),
			"clauses":     mix(Disj(Conj(c.goal, a.goal), Conj(b.goal, cut.Not(c.goal))), either),
			"guarded":     mix(Disj(sharing(Conj(a.goal, c.goal)), sharing(Conj(cut.Not(c.goal), b.goal))), either),
			"test after":  mix(Conj(a.goal, c.goal), func(holds float64) (float64, float64) { return holds, 0 }),
			"test a draw": mix(Disj(Conj(die.Is(0), c.goal, a.goal), Conj(die.Is(1), b.goal)), func(holds float64) (float64, float64) { return holds * weights[0], weights[1] }),
		}[rapid.SampledFrom([]string{"if", "and", "draw", "cut", "clauses", "guarded", "test after", "test a draw"}).Draw(t, "node")]
		calls = append(calls, call{sharing(next.goal), next.in})
	}
	return calls, conditions
}

func TestSharedFactsAndSwitchesAgreeWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		m := drawModel(t)
		calls, conditions := m.drawMixedCalls(t)
		query, seen, c := calls[len(calls)-1], calls[rapid.IntRange(0, len(calls)-1).Draw(t, "seen")], conditions[0]
		var alone, held float64
		var byChoice [size + 1]float64
		for _, w := range m.worlds {
			p, _ := query.in(w)
			evidence, _ := seen.in(w)
			evidence *= w.mass * c.in(w)
			alone, held, byChoice[w.choices[0]] = alone+w.mass*p, held+evidence, byChoice[w.choices[0]]+evidence*p
		}
		got, err := prob.Probability(t.Context(), query.goal)
		require.NoError(t, err)
		require.InDelta(t, alone, got, delta)
		if alone > 0 {
			m.checkWorldAndBranch(t, query)
		}

		x := Var[int]()
		outcomes, err := prob.Distribution(t.Context(), x, Conj(query.goal, m.choices.At(0).Draw(x)), prob.Given(c.goal), prob.Given(seen.goal))
		if held == 0 {
			require.ErrorIs(t, err, prob.ErrImpossible)
			return
		}
		require.NoError(t, err)
		for _, o := range outcomes {
			byChoice[o.Value] -= o.Probability * held
		}
		require.InDeltaSlice(t, make([]float64, size), byChoice[:size], delta)
	})
}

// checkWorldAndBranch compares Likeliest with the best branch of the best world,
// summed over the facts that it does not list.
func (m model) checkWorldAndBranch(t *rapid.T, c call) {
	got, err := prob.Likeliest(t.Context(), c.goal)
	require.NoError(t, err)
	facts := lo.Filter(got.Draws, func(d prob.Drawn, _ int) bool { return d.Variable.Name() != "die" })
	mass := map[string]float64{}
	for _, w := range m.worlds {
		_, best := c.in(w)
		mass[fmt.Sprint(lo.Map(facts, func(d prob.Drawn, _ int) prob.Drawn { return w.valueOf(d.Variable) }))] += w.mass * best
	}
	require.InDelta(t, lo.Max(lo.Values(mass)), got.Probability(), delta)
	require.InDelta(t, mass[fmt.Sprint(facts)], got.Probability(), delta)
}

func (w world) valueOf(v prob.Variable) prob.Drawn {
	i := v.Key().(int)
	if v.Name() == "fact" {
		return prob.Drawn{Variable: v, Value: w.facts[i]}
	}
	return prob.Drawn{Variable: v, Value: lo.Ternary[any](w.choices[i] == none, nil, w.choices[i])}
}

// Calls that in some worlds draw no switch overlap there by no fault.
func TestCallsThatAreCertainInSomeWorlds(t *testing.T) {
	a, b, toss := prob.NewFact("a", 0.5).Holds(), prob.NewFact("b", 0.2).Holds(), coin(0.3).Is("h")
	long := sharing(repeat(20, func(int) Goal { return sharing(coin(0.5).Draw(Var[string]())) })) // too long to enumerate
	unless := func(fact Goal) Goal { return sharing(Disj(fact, Conj(cut.Not(fact), toss, Fail()))) }
	for name, c := range map[string]struct {
		g, given Goal
		want     float64
	}{
		"overlap":          {Conj(long, Disj(unless(a), unless(b))), True(), 0.6},
		"cut":              {Conj(long, sharing(Disj(Conj(unless(a), cut.Cut(), b), toss))), True(), 0.5*0.2 + 0.5*0.3},
		"evidence":         {Conj(long, toss), Disj(unless(a), unless(b)), 0.3},
		"a fact or a draw": {Conj(long, a), sharing(Disj(a, toss)), 0.5 / 0.65},
		"a draw or a fact": {Conj(long, a), sharing(Disj(toss, a)), 0.5 / 0.65},
	} {
		got, err := prob.Probability(t.Context(), c.g, prob.Given(c.given))
		assert.NoError(t, err, name)
		assert.InDelta(t, c.want, got, delta, name)
	}
}

func TestLikeliestWorldAndBranch(t *testing.T) {
	wet, cold := prob.NewFact("wet", 0.4), prob.NewFact("cold", 0.3)
	slip := prob.NewSwitch("slip", []bool{true, false}, []float64{0.9, 0.1})
	got, err := prob.Likeliest(t.Context(), sharing(cut.If(wet.Holds(), slip.Is(true), Conj(slip.Is(false), cold.Holds()))))
	require.NoError(t, err)
	assert.Equal(t, "[wet=true cold=false slip=true]", fmt.Sprint(got.Draws))
	assert.InDelta(t, 0.4*0.7*0.9, got.Probability(), delta)
}

func TestACallThatOverlapsInSomeWorlds(t *testing.T) {
	a, toss := prob.NewFact("a", 0.5), coin(0.3).Is("h")
	call := sharing(Disj(toss, Conj(a.Holds(), coin(0.2).Is("h"))))
	assertProbability(t, 0.15, Conj(a.Is(false), call))
	assertProbability(t, 0.3+0.7*0.5*0.2, call)
}

func TestACycleWithNoSwitchMayFollowASwitch(t *testing.T) {
	a := prob.NewFact("a", 0.5).Holds()
	var loop func(Term[int]) Goal
	loop = prob.Shared("loop", func(x Term[int]) Goal { return Disj(loop(x), a) })
	assertProbability(t, 0.15, Conj(coin(0.3).Is("h"), loop(Val(0))))
	assertProbability(t, 0.15, Conj(coin(0.3).Is("h"), cut.Not(loop(Val(0)))))
}

// faultyHMM is hmm, but a step at which faulty holds is skipped.
func faultyHMM(seen []int, faulty func(step int) Goal) Goal {
	move := prob.NewSwitches("move", func(state int) ([]int, []float64) { return []int{0, 1}, moves[state] })
	emit := prob.NewSwitches("emit", func(state int) ([]int, []float64) { return []int{0, 1}, emits[state] })
	var from func(step, state Term[int]) Goal
	from = prob.Shared2("from", func(step, state Term[int]) Goal {
		return With2(step, state, func(i, s int) Goal {
			if i == len(seen) {
				return True()
			}
			return cut.If(faulty(i), from(Val(i+1), state), Fresh(func(next Term[int]) Goal {
				return Conj(move.At(s).Draw(next), With(next, func(n int) Goal { return emit.At(n).Is(seen[i]) }), from(Val(i+1), next))
			}))
		})
	})
	return from(Val(0), Val(0))
}

// faultyForward is forward, where each step is skipped with its own probability.
func faultyForward(seen []int, faulty func(step int) float64) (logLikelihood float64) {
	belief := []float64{1, 0}
	for i, symbol := range seen {
		belief = lo.Times(2, func(s int) float64 {
			return faulty(i)*belief[s] + (1-faulty(i))*(belief[0]*moves[0][s]+belief[1]*moves[1][s])*emits[s][symbol]
		})
		total := lo.Sum(belief)
		belief[0], belief[1], logLikelihood = belief[0]/total, belief[1]/total, logLikelihood+math.Log(total)
	}
	return logLikelihood
}

type mixedModel struct {
	goal Goal
	log  float64
}

func mixedModels(steps int) map[string]mixedModel {
	seen := observations(steps)
	global, own := prob.NewFacts("global", func(int) float64 { return 0.1 }), prob.NewFacts("own", func(int) float64 { return 0.2 })
	// Global fact n skips step n, and the same from the end.
	ofStep := func(i int) int { return min(i, steps-1-i) }
	overGlobals := func(n int, faulty func(step int, global bool) float64) float64 {
		base := faultyForward(seen, func(i int) float64 { return faulty(i, false) })
		return base + math.Log(lo.SumBy(lo.Range(1<<n), func(set int) float64 {
			mass := lo.ProductBy(lo.Range(n), func(i int) float64 { return lo.Ternary(set>>i&1 == 1, 0.1, 0.9) })
			return mass * math.Exp(faultyForward(seen, func(i int) float64 { return faulty(i, set>>ofStep(i)&1 == 1) })-base)
		}))
	}
	atEnds := func(n int, g func(i int) Goal) func(int) Goal {
		return func(i int) Goal { return lo.Ternary(ofStep(i) < n, g(ofStep(i)), Fail()) }
	}
	grid, skipped := corners(4), func(_ int, global bool) float64 { return lo.Ternary(global, 1.0, 0) }
	endsSkipped := faultyForward(seen, func(i int) float64 { return skipped(i, ofStep(i) == 0) })
	return map[string]mixedModel{
		"global facts": {faultyHMM(seen, atEnds(3, func(i int) Goal { return global.At(i).Holds() })), overGlobals(3, skipped)},
		"a condition":  {Conj(grid, hmm(seen)), math.Log(fourByFour) + forward(seen)},
		"a global condition": {
			faultyHMM(seen, atEnds(1, func(int) Goal { return grid })),
			endsSkipped + math.Log(fourByFour+(1-fourByFour)*math.Exp(forward(seen)-endsSkipped)),
		},
		"a fact at each step": {faultyHMM(seen, func(i int) Goal { return own.At(i).Holds() }), faultyForward(seen, func(int) float64 { return 0.2 })},
		"one step's fact again": {
			Conj(faultyHMM(seen, func(i int) Goal { return own.At(i).Holds() }), own.At(steps-9).Holds()),
			math.Log(0.2) + faultyForward(seen, func(i int) float64 { return lo.Ternary(i == steps-9, 1, 0.2) }),
		},
		"a condition on both": {
			faultyHMM(seen, func(i int) Goal { return sharing(Conj(global.At(0).Holds(), own.At(i).Holds())) }),
			func() float64 {
				some := faultyForward(seen, func(int) float64 { return 0.2 })
				return some + math.Log(0.1+0.9*math.Exp(forward(seen)-some))
			}(),
		},
	}
}

func TestLongMixedModels(t *testing.T) {
	skip.IfShort(t)
	for name, m := range mixedModels(150) {
		got, err := prob.LogProbability(t.Context(), m.goal)
		require.NoError(t, err, name)
		assert.InEpsilon(t, m.log, got, 1e-9, name)
	}
}

// BenchmarkMixed has the same model with no facts as its baseline.
func BenchmarkMixed(b *testing.B) {
	for _, steps := range []int{1000, 10_000} {
		models := mixedModels(steps)
		models["no facts"] = mixedModel{goal: hmm(observations(steps))}
		for name, m := range models {
			b.Run(fmt.Sprint(name, "/", steps), func(b *testing.B) {
				for b.Loop() {
					lo.Must(prob.LogProbability(b.Context(), m.goal))
				}
			})
		}
	}
}

// tangled has 2^steps cases: each fact is tested at two steps, far apart.
func tangled(steps int) Goal {
	facts := prob.NewFacts("f", func(int) float64 { return 0.5 })
	return faultyHMM(observations(2*steps), func(i int) Goal { return facts.At(i % steps).Holds() })
}

func TestTooManyCases(t *testing.T) {
	assert.ErrorIs(t, prob.MixWithin(t.Context(), 1<<12, tangled(25)), prob.ErrTooLarge)
	assert.NoError(t, prob.MixWithin(t.Context(), 1<<12, tangled(2)))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := prob.Probability(ctx, Conj(tangled(25), coin(0.5).Is("h"), Delay(func() Goal { cancel(); return True() })))
	assert.ErrorIs(t, err, context.Canceled)
}

// BenchmarkTooManyCases is how long a refusal takes.
func BenchmarkTooManyCases(b *testing.B) {
	for b.Loop() {
		require.ErrorIs(b, lo.T2(prob.Probability(b.Context(), tangled(500))).B, prob.ErrTooLarge)
	}
}

// A loaded die always shows 0, and is rolled twice. The counts are those of a die
// that is loaded a quarter of the time, and else shows 0 two times in five.
func TestLearningFromAMixedModel(t *testing.T) {
	loaded, die := prob.NewFact("loaded", 0.5), prob.NewSwitch("die", []int{0, 1}, []float64{0.5, 0.5})
	roll := func(v int) Goal { return sharing(cut.If(loaded.Holds(), When(v == 0), die.Is(v))) }
	learned, err := prob.Learn(t.Context(), []prob.Observation{
		prob.Observe(Conj(roll(0), roll(0))).Times(37), prob.Observe(Conj(roll(0), roll(1))).Times(36), prob.Observe(Conj(roll(1), roll(1))).Times(27),
	}, prob.Tolerance(1e-15), prob.MaxRounds(5000))
	require.NoError(t, err)
	assert.InDelta(t, 0.25, loaded.Learned(learned), 1e-4)
	assert.InDelta(t, 0.4, die.Learned(learned)[0].Probability, 1e-4)
	got, err := prob.Probability(t.Context(), Conj(roll(0), roll(0)), prob.Using(learned))
	require.NoError(t, err)
	assert.InDelta(t, 0.37, got, 1e-4)
}
