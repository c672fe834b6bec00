package prob_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

// kinds says what a model draws, or what a method can take.
type kinds int

const (
	ofFacts kinds = 1 << iota
	ofSwitches
	ofBoth
	ofAny = ofFacts | ofSwitches | ofBoth
)

// A method gives a probability, and how far off it may be.
type method struct {
	name  string
	takes kinds
	ask   func(g Goal, opts ...prob.Option) (p, within float64, err error)
}

var methods = []method{
	{"Probability", ofAny, exactly},
	{"LogProbability", ofAny, byLogarithm},
	{"Distribution", ofAny, byDistribution},
	{"ProbabilityInto", ofAny, byGoal},
	{"Compiled", ofAny, compiled(exactly)},
	{"Compiled goal", ofAny, compiled(byGoal)},
	{"Elimination", ofAny, eliminated(exactly)},
	{"Shared elimination", ofAny, eliminated(shared(byDistribution))},
	{"Shared", ofAny, shared(exactly)},
	{"Shared distribution", ofAny, shared(byDistribution)},
	{"Estimate", ofAny, byEstimate},
	{"Shared estimate", ofAny, shared(byEstimate)},
	{"Weighted", ofAny, byWeighting},
	{"Sample", ofAny, bySample},
}

var strategies = []func(Goal) Goal{
	func(g Goal) Goal { return g },
	search.BreadthFirst,
	search.Interleave,
	search.Deepening,
	search.CheapestFirst,
	func(g Goal) Goal { return search.Discrepancy(math.MaxInt, g) },
	func(g Goal) Goal { return search.DepthLimit(1000, g) },
}

type asker = func(Goal, ...prob.Option) (float64, float64, error)

func exactly(g Goal, opts ...prob.Option) (float64, float64, error) {
	p, err := prob.Probability(context.Background(), g, opts...)
	return p, delta, err
}

func byLogarithm(g Goal, opts ...prob.Option) (float64, float64, error) {
	log, err := prob.LogProbability(context.Background(), g, opts...)
	return math.Exp(log), delta, err
}

func byDistribution(g Goal, opts ...prob.Option) (float64, float64, error) {
	outcomes, err := prob.Distribution(context.Background(), Val(0), g, opts...)
	return lo.FirstOrEmpty(outcomes).Probability, delta, err
}

func byGoal(g Goal, opts ...prob.Option) (float64, float64, error) {
	p := Var[float64]()
	found, err := findall.All(context.Background(), p, search.BreadthFirst(prob.ProbabilityInto(g, p, opts...)))
	return lo.Sum(found), delta, err
}

const sampledWorlds = 200

// samplingError is seven times the greatest standard error.
func samplingError(samples int) float64 { return 3.5 / math.Sqrt(float64(samples)) }

func byEstimate(g Goal, opts ...prob.Option) (float64, float64, error) {
	e, err := prob.Estimate(context.Background(), sampledWorlds, g, opts...)
	return e.Probability, min(samplingError(e.Samples), 5*e.StandardError+15/float64(e.Samples)), err
}

func bySample(g Goal, opts ...prob.Option) (float64, float64, error) {
	held, _ := prob.Sample(context.Background(), sampledWorlds, Val(0), True(), opts...)
	found, err := prob.Sample(context.Background(), sampledWorlds, Val(0), g, opts...)
	return float64(len(found)) / float64(len(held)), 2 * samplingError(len(held)), err
}

func compiled(ask asker) asker {
	return func(g Goal, opts ...prob.Option) (float64, float64, error) {
		return ask(g, append(slices.Clip(opts), prob.Compiled(new(prob.Diagram)))...)
	}
}

func eliminated(ask asker) asker {
	return func(g Goal, opts ...prob.Option) (float64, float64, error) {
		return ask(g, append(slices.Clip(opts), prob.Compiled(prob.Eliminating()))...)
	}
}

func sharing(g Goal) Goal { return prob.Shared("g", func(Term[int]) Goal { return g })(Val(0)) }

func shared(ask asker) asker {
	return func(g Goal, opts ...prob.Option) (float64, float64, error) {
		return ask(sharing(g), append(slices.Clip(opts), prob.Given(sharing(True())))...)
	}
}

// An event is a goal that binds nothing, and its probability in a world of facts.
type event struct {
	goal Goal
	in   func(w world) float64
}

func (m model) drawCondition(t *rapid.T) event {
	m.x = Var[int]()
	p := m.drawProgram(t, rapid.IntRange(0, 2).Draw(t, "depth"))
	return event{m.handle(p.goal), func(w world) float64 {
		answers, _ := p.run(w, none)
		return float64(min(len(answers), 1))
	}}
}

// drawEvent makes an event whose branches exclude each other, but for needless
// last ones. One die serves all its draws, and a value that was only looked at is
// then drawn, so that what follows is independent of it.
func (m model) drawEvent(t *rapid.T, k kinds, die prob.Switch[int], weights []float64, depth int) event {
	if depth == 0 {
		holds := rapid.IntRange(0, 2).Draw(t, "holds") != 1
		return event{When(holds), func(world) float64 { return lo.Ternary(holds, 1.0, 0) }}
	}
	a, b := m.drawEvent(t, k, die, weights, depth-1), m.drawEvent(t, k, die, weights, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	a.goal, b.goal = Conj(search.Step(), a.goal), Conj(b.goal, search.Step())
	mix := func(g Goal, p func(world) float64) event {
		return event{g, func(w world) float64 { return p(w)*a.in(w) + (1-p(w))*b.in(w) }}
	}
	zero := func(world) float64 { return weights[0] }
	overSwitches, overFacts := []string{"draw", "clauses", "cut", "not"}, []string{"if", "or"}
	switch rapid.SampledFrom(map[kinds][]string{ofFacts: overFacts, ofSwitches: overSwitches, ofBoth: append(overSwitches, "if")}[k]).Draw(t, "node") {
	case "draw":
		return mix(Fresh(func(v Term[int]) Goal {
			return Conj(die.Draw(v), With(v, func(v int) Goal { return lo.Ternary(v == 0, a.goal, b.goal) }))
		}), zero)
	case "clauses":
		return mix(Disj(Conj(die.Is(0), a.goal), Conj(search.Step(), die.Is(1), b.goal)), zero)
	case "cut":
		return mix(cut.Scope(Disj(Conj(die.Is(0), cut.Cut(), a.goal), Conj(die.Is(1), b.goal))), zero)
	case "not":
		return mix(cut.If(cut.Not(die.Is(1)), Conj(die.Is(0), a.goal), Conj(die.Is(1), b.goal)), zero)
	case "if":
		c := m.drawCondition(t)
		return mix(cut.If(cut.Not(cut.Not(c.goal)), a.goal, b.goal), c.in)
	default:
		return event{Disj(a.goal, b.goal), func(w world) float64 { return max(a.in(w), b.in(w)) }}
	}
}

func TestEveryMethodAgreesWithSumOverWorlds(t *testing.T) {
	counts := map[string]int{}
	proptest.Check(t, lo.Ternary(*long, 500, 25), func(t *rapid.T) {
		m, k, weights := drawModel(t), rapid.SampledFrom([]kinds{ofSwitches, ofFacts, ofBoth}).Draw(t, "kinds"), drawWeights(t, 2)
		die := prob.NewSwitch("die", []int{0, 1}, weights)
		draw := func(most int) event {
			e := m.drawEvent(t, k, die, weights, rapid.IntRange(0, most).Draw(t, "depth"))
			e.goal = strategies[rapid.IntRange(0, len(strategies)-1).Draw(t, "strategy")](e.goal)
			return e
		}
		query, evidence := draw(3), []event{draw(1)}
		if k != ofSwitches {
			c := m.drawCondition(t)
			if !lo.SomeBy(m.worlds, func(w world) bool { return w.mass*c.in(w) > 0 }) {
				c = event{cut.Not(c.goal), func(world) float64 { return 1 }}
			}
			evidence = append(evidence, c)
		}
		if rapid.Bool().Draw(t, "two proofs") {
			evidence = append(evidence, event{Member(Var[int](), Val([]int{1, 2})), func(world) float64 { return 1 }})
		}
		query.goal = Conj(lo.Ternary(rapid.Bool().Draw(t, "cut first"), cut.Cut(), True()), query.goal)
		var held, joint float64
		for _, w := range m.worlds {
			mass := lo.ProductBy(evidence, func(e event) float64 { return e.in(w) }) * w.mass
			held, joint = held+mass, joint+mass*query.in(w)
		}
		opts := lo.Map(evidence, func(e event, _ int) prob.Option { return prob.Given(e.goal) })
		counts["models"]++
		for _, method := range methods {
			if method.takes&k == 0 {
				continue
			}
			got, within, err := method.ask(query.goal, opts...)
			if held == 0 || held < 0.1 && errors.Is(err, prob.ErrImpossible) && within > delta {
				require.ErrorIs(t, err, prob.ErrImpossible, method.name)
				counts["impossible"]++
				continue
			}
			require.NoError(t, err, method.name)
			require.InDelta(t, joint/held, got, within, method.name)
			counts["numbers"]++
		}
	})
	t.Log(counts)
}

func TestProofsCountOnce(t *testing.T) {
	skip.IfShort(t)
	a, b, x := prob.NewFact("a", 0.5).Holds(), prob.NewFact("b", 0.5).Holds(), Var[int]()
	toss, fair, other, twice := coin(0.3).Is("h"), coin(0.5), coin(0.2).Is("h"), Disj(True(), True())
	heads, tails := fair.Is("h"), fair.Is("t")
	for name, c := range map[string]struct {
		kinds    kinds
		g, given Goal
		want     float64
	}{
		"two proofs of facts":   {ofBoth, toss, Disj(a, b), 0.3},
		"two bindings":          {ofSwitches, toss, Between(1, 2, x), 0.3},
		"overlapping evidence":  {ofSwitches, toss, Disj(heads, other), 0.3},
		"needless evidence":     {ofSwitches, tails, Disj(heads, True()), 0.5},
		"a fact or a draw":      {ofBoth, tails, Disj(a, heads), 0.5},
		"repeated evidence":     {ofSwitches, toss, Conj(twice, heads), 0.3},
		"two proofs, then Once": {ofSwitches, cut.Once(Disj(heads, tails)), twice, 1},
		"two proofs, then Not":  {ofSwitches, Conj(cut.Not(heads), heads), twice, 0},
		"a cut in the query":    {ofFacts, Conj(cut.Cut(), b), Disj(a, b), 2.0 / 3},
		"a draw under Deepening": {ofSwitches, search.Deepening(Fresh(func(v Term[string]) Goal {
			return Conj(fair.Draw(v), Disj(Eq(v, Val("h")), Conj(Eq(v, Val("t")), search.Step())))
		})), True(), 1},
		"two endings":             {ofSwitches, Conj(toss, twice), True(), 0.3},
		"a needless ending":       {ofSwitches, Conj(toss, Disj(heads, True())), True(), 0.3},
		"endings in turns":        {ofSwitches, search.BreadthFirst(Conj(toss, Disj(True(), Conj(search.Step(), other), search.Step()))), True(), 0.3},
		"draws before answers":    {ofSwitches, search.BreadthFirst(Disj(Conj(heads, search.Step()), Conj(tails, search.Step()))), True(), 1},
		"a draw or its negation":  {ofSwitches, cut.Scope(Disj(heads, cut.Not(heads))), True(), 1},
		"a step with no strategy": {ofFacts, Conj(search.Step(), a), True(), 0.5},
	} {
		for _, method := range methods {
			if method.takes&c.kinds != 0 {
				got, within, err := method.ask(c.g, prob.Given(c.given))
				assert.NoError(t, err, "%s by %s", name, method.name)
				assert.InDelta(t, c.want, got, within, "%s by %s", name, method.name)
			}
		}
	}
	assertProbability(t, 2.0/3, Fresh(func(p Term[float64]) Goal {
		return Conj(prob.ProbabilityInto(Conj(cut.Cut(), Eq(x, Val(2)), b), p, prob.Given(Conj(Between(1, 2, x), Disj(a, b)))),
			With(p, func(p float64) Goal { return coin(p).Is("h") }))
	}))
	for want, g := range map[float64]Goal{0.5: Conj(search.Step(), a), 0.3: Conj(toss, twice), 0.2: Disj(other, other)} {
		assert.InDelta(t, want, lo.Must(prob.Likeliest(t.Context(), g)).Probability(), delta)
	}
}

func TestASmallRemainderIsKept(t *testing.T) {
	for _, weights := range [][]float64{{1 - 5e-10}, {0.5, 0.5 - 5e-10}} {
		c := prob.NewChoice("c", lo.Range(len(weights)), weights)
		assert.InEpsilon(t, 5e-10, lo.Must(prob.Probability(t.Context(), cut.Not(c.Draw(Var[int]())))), 1e-6)
	}
}

func TestUnhashableKeysAndValues(t *testing.T) {
	facts := prob.NewFacts("f", func(any) float64 { return 0.5 })
	values := prob.NewSwitch("s", []any{[]int{1}, math.NaN()}, []float64{0.5, 0.5})
	for _, method := range methods {
		for _, key := range []any{[]int{1}, [1]any{map[int]int{}}, [1]float64{math.NaN()}} {
			assert.ErrorIs(t, lo.T3(method.ask(facts.At(key).Holds())).C, ErrMisuse, method.name)
		}
		if method.takes&ofSwitches != 0 {
			got, within, err := method.ask(values.Is([]int{1}))
			require.NoError(t, err)
			assert.InDelta(t, 0.5, got, within, method.name)
		}
	}
}
