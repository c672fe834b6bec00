package prob_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

func boolSwitch(name string, p float64) prob.Switch[bool] {
	return prob.NewSwitch(name, []bool{true, false}, []float64{p, 1 - p})
}

var switchA, switchB = boolSwitch("a", 0.3), boolSwitch("b", 0.4)

// neutralWrappers change no answer of a goal, and so must change no probability.
var neutralWrappers = append(slices.Clip(strategies), cut.Scope, sharing)

func assertByEveryMethod(t *testing.T, want float64, g Goal, opts ...prob.Option) {
	t.Helper()
	for _, method := range methods {
		got, within, err := method.ask(g, opts...)
		if assert.NoError(t, err, method.name) {
			assert.InDelta(t, want, got, within, method.name)
		}
	}
}

// sharedChain is n shared calls, each of which is step of the next, and then end.
func sharedChain(n int, step func(next Goal) Goal, end Goal) Goal {
	var from func(Term[int]) Goal
	from = prob.Shared("chain", func(at Term[int]) Goal {
		return With(at, func(i int) Goal {
			if i == n {
				return end
			}
			return step(from(Val(i + 1)))
		})
	})
	return from(Val(0))
}

func TestTheNthDrawReadsTheNthValue(t *testing.T) {
	skip.IfShort(t)
	a, notA, b, anyA := switchA.Is(true), switchA.Is(false), switchB.Is(true), Fresh(switchA.Draw)
	sharedA, sharedNotA := sharing(a), sharing(cut.Not(a))
	for name, c := range map[string]struct {
		g    Goal
		want float64
	}{
		"two draws":                 {Conj(a, notA), 0.21},
		"the same branch twice":     {Disj(a, a), 0.3},
		"overlapping branches":      {Disj(a, b), 0.58},
		"first or second":           {Disj(a, Conj(anyA, a)), 0.51},
		"draws in either order":     {Disj(Conj(a, b), Conj(b, a)), 0.12},
		"once of both values":       {cut.Once(Disj(a, notA)), 1},
		"once keeps its draws":      {Conj(cut.Once(a), a), 0.09},
		"once keeps only its own":   {Conj(cut.Once(Disj(a, b)), a), 0.09},
		"after a negation":          {Conj(cut.Not(a), a), 0},
		"after two negations":       {Conj(cut.Not(cut.Not(a)), a), 0.3},
		"one negation twice":        {Conj(cut.Not(a), cut.Not(a)), 0.7},
		"then draws anew":           {cut.If(a, a, Fail()), 0.09},
		"else reads again":          {cut.If(a, Fail(), notA), 0.7},
		"a clause after a cut":      {Disj(Conj(a, cut.Cut(), b), notA), 0.82},
		"after a findall":           {Conj(findall.CountInto(Disj(a, a), Val(2)), a), 0.3},
		"one call twice":            {Conj(sharedA, sharedA), 0.09},
		"a call or its body":        {Disj(sharedA, a), 0.3},
		"a call after its negation": {Conj(cut.Not(sharedA), sharedA), 0},
		"a call that only looks":    {Conj(sharedNotA, sharedNotA, notA), 0.7},
		"a cut in a call is local":  {Disj(sharing(Conj(a, cut.Cut(), Fail())), b), 0.4},
		"a call keeps its order":    {Conj(cut.Once(sharing(Disj(b, a))), a), 0.4*0.3 + 0.6*0.09},
	} {
		t.Run(name, func(t *testing.T) { assertByEveryMethod(t, c.want, c.g) })
	}
}

func TestTheGoalAndEachGivenHaveDrawsOfTheirOwn(t *testing.T) {
	a, notA, x := switchA.Is(true), switchA.Is(false), Var[bool]()
	assertByEveryMethod(t, 0.3, a, prob.Given(notA))
	assertByEveryMethod(t, 0.3, a, prob.Given(cut.Not(a)))
	assertByEveryMethod(t, 0.3, a, prob.Given(Disj(notA, Conj(a, a))))
	for _, option := range []prob.Option{{}, prob.Compiled(new(prob.Diagram))} {
		p, err := prob.Probability(t.Context(), a, prob.Given(cut.Not(a)), prob.Given(cut.Not(notA)), option)
		require.NoError(t, err)
		assert.InDelta(t, 0.3, p, delta)
		p, err = prob.Probability(t.Context(), Eq(x, Val(true)), prob.Given(switchA.Draw(x)), prob.Given(switchA.Draw(x)), option)
		require.NoError(t, err)
		assert.InDelta(t, 0.09/0.58, p, delta)
	}
}

func TestAValueCountsOnceInAWorld(t *testing.T) {
	x := Var[bool]()
	twice := Disj(switchA.Draw(x), switchA.Draw(x))
	assertDistribution(t, []bool{true, false}, []float64{0.3, 0.7}, x, twice)
	assertDistribution(t, []bool{true, false}, []float64{0.58, 0.88}, x, Disj(switchA.Draw(x), switchB.Draw(x)))
	values, err := prob.Sample(t.Context(), 100, x, twice)
	require.NoError(t, err)
	assert.Len(t, values, 100)
}

func TestLikeliestDraws(t *testing.T) {
	a, b := switchA.Is(true), switchB.Is(true)
	for name, c := range map[string]struct {
		g     Goal
		draws []string
		want  float64
	}{
		"both or neither":      {Disj(Conj(a, b), Conj(switchA.Is(false), switchB.Is(false))), []string{"a=false", "b=false"}, 0.42},
		"both or two nots":     {Disj(Conj(a, b), Conj(cut.Not(a), cut.Not(b))), []string{"a=false", "b=false"}, 0.42},
		"a negation":           {cut.Not(a), []string{"a=false"}, 0.7},
		"no needless value":    {cut.Not(Conj(b, a)), []string{"a=false"}, 0.7},
		"either":               {Disj(a, b), []string{"b=true"}, 0.4},
		"once of either":       {cut.Once(Disj(a, b)), []string{"a=true"}, 0.3},
		"a draw of any value":  {Fresh(switchA.Draw), []string{"a=false"}, 0.7},
		"one switch twice":     {Conj(a, switchA.Is(false)), []string{"a=true", "a=false"}, 0.21},
		"a look, then a draw":  {Conj(cut.Not(a), switchA.Is(false)), []string{"a=false"}, 0.7},
		"a fact that may help": {Disj(Conj(prob.NewFact("f", 0.1).Holds(), a), b), []string{"f=false", "b=true"}, 0.36},
	} {
		for i, wrap := range neutralWrappers {
			got, err := prob.Likeliest(t.Context(), wrap(c.g))
			if assert.NoError(t, err, "%s in wrapper %d", name, i) {
				assert.InDelta(t, c.want, got.Probability(), delta, "%s in wrapper %d", name, i)
				assert.ElementsMatch(t, c.draws, lo.Map(got.Draws, func(d prob.Drawn, _ int) string { return d.String() }), "%s in wrapper %d", name, i)
			}
		}
	}
}

func TestDroppingARepeatedStateChangesNoProbability(t *testing.T) {
	g := Conj(Disj(switchA.Is(true), switchA.Is(false)), search.StepTo("state", 1, 0), switchB.Is(true))
	assertByEveryMethod(t, 0.4, search.CheapestFirst(g))
}

func TestOverlapsFarApartCountOnce(t *testing.T) {
	die := prob.NewSwitch("die", lo.Range(100), slices.Repeat([]float64{0.01}, 100))
	assertProbability(t, 0.17, sharing(Each(append(lo.Range(17), 0), die.Is)))

	link := boolSwitch("link", 0.9999).Is(true)
	step := func(next Goal) Goal { return Conj(link, next) }
	assertProbability(t, math.Pow(0.9999, 200)*0.58, Disj(sharedChain(200, step, switchA.Is(true)), sharedChain(200, step, switchB.Is(true))))
}

// Clauses over two fair coins, against every sequence of their values.
func TestOverlappingSharedClausesAreExact(t *testing.T) {
	const most = 3
	proptest.Check(t, 150, func(t *rapid.T) {
		coins := []prob.Switch[bool]{boolSwitch("first", 0.5), boolSwitch("second", 0.5)}
		clauses := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 3), 1, most), 2, 5).Draw(t, "clauses")
		holding := lo.CountBy(lo.Range(1<<(2*most)), func(values int) bool {
			return lo.SomeBy(clauses, func(clause []int) bool {
				var drawn [2]int
				return lo.EveryBy(clause, func(l int) bool { drawn[l/2]++; return values>>(l/2*most+drawn[l/2]-1)&1 == l%2 })
			})
		})
		got, err := prob.Probability(t.Context(), Each(clauses, func(clause []int) Goal {
			return sharing(Conj(lo.Map(clause, func(l, _ int) Goal { return coins[l/2].Is(l%2 == 1) })...))
		}))
		require.NoError(t, err)
		require.InDelta(t, float64(holding)/(1<<(2*most)), got, delta)
	})
}

func TestADrawThatCannotSeeItsCountIsMisuse(t *testing.T) {
	a := switchA.Is(true)
	assert.ErrorIs(t, errorOf(t, Apart(Val(0), Var[int](), a)), ErrMisuse)

	// An engine sees the draws before it, and leaves none, as a findall does.
	asked := engine.With(Val(0), a, func(h engine.Handle[int]) Goal { return h.Get(Var[int]()) })
	assertProbability(t, 0.3*0.3, Conj(a, asked, a))
}

func TestASharedCycleThroughASwitchCanOnlyBeSampled(t *testing.T) {
	var untilA func(Term[int]) Goal
	untilA = prob.Shared("untilA", func(x Term[int]) Goal { return Disj(switchA.Is(true), Conj(switchA.Is(false), untilA(x))) })
	g := untilA(Val(0))
	assert.ErrorIs(t, errorOf(t, g), prob.ErrCycle)
	assert.ErrorIs(t, errorOf(t, g, prob.Compiled(new(prob.Diagram))), prob.ErrCycle)
	assert.ErrorIs(t, lo.T2(prob.Likeliest(t.Context(), g)).B, prob.ErrCycle)
	e, err := prob.Estimate(t.Context(), 200, g)
	require.NoError(t, err)
	assert.InDelta(t, 1, e.Probability, 0.02)
}

func TestBranchesThatDifferLateAreNotExponential(t *testing.T) {
	const n = 40
	die := prob.NewSwitch("die", lo.Range(n), slices.Repeat([]float64{1.0 / n}, n))
	own := prob.NewSwitches("own", func(int) ([]bool, []float64) { return []bool{true, false}, []float64{0.3, 0.7} })
	g := Disj(lo.Times(n, func(i int) Goal { return Conj(own.At(i).Is(true), die.Is(i)) })...)
	p, err := prob.Probability(t.Context(), g, prob.Limits(MaxSteps(5_000_000)))
	require.NoError(t, err)
	assert.InDelta(t, 0.3, p, delta)
}

func TestALargeOverlappingSharedModelIsRefused(t *testing.T) {
	overlapping := func(n int) Goal {
		either := Disj(Conj(switchA.Is(true), Fresh(switchB.Draw)), Conj(switchB.Is(true), Fresh(switchA.Draw)))
		return sharedChain(n, func(next Goal) Goal { return Conj(either, next) }, True())
	}
	assertProbability(t, math.Pow(0.58, 4), overlapping(4))
	assert.ErrorIs(t, errorOf(t, overlapping(60), givingUpSoon()), prob.ErrNotExclusive)
	assert.ErrorIs(t, lo.T2(prob.Learn(t.Context(), []prob.Observation{prob.Observe(overlapping(60))}, givingUpSoon())).B, prob.ErrNotExclusive)
}

// Every step looks at the same value, so a product over the steps would be wrong.
func TestALargeModelThatUndoesADrawIsRightOrRefused(t *testing.T) {
	g := sharedChain(60, func(next Goal) Goal { return Conj(Fresh(switchB.Draw), cut.Not(switchA.Is(true)), next) }, True())
	if p, err := prob.Probability(t.Context(), g, givingUpSoon()); !errors.Is(err, prob.ErrNotExclusive) {
		require.NoError(t, err)
		assert.InDelta(t, 0.7, p, delta)
	}
}

// The two clauses exclude each other, but first differ in which switch they draw.
func TestExclusiveVouchesForAModel(t *testing.T) {
	alike := Disj(Conj(switchA.Is(true), switchB.Is(true)), Conj(switchB.Is(false), switchA.Is(false)))
	g := sharedChain(60, func(next Goal) Goal { return Conj(alike, next) }, True())
	assert.ErrorIs(t, errorOf(t, g, givingUpSoon()), prob.ErrNotExclusive)

	log, err := prob.LogProbability(t.Context(), g, prob.Exclusive())
	require.NoError(t, err)
	assert.InEpsilon(t, 60*math.Log(0.54), log, 1e-9)
	why, err := prob.Likeliest(t.Context(), g, prob.Exclusive())
	require.NoError(t, err)
	assert.InEpsilon(t, 60*math.Log(0.42), why.LogProbability, 1e-9)
	l, err := prob.Learn(t.Context(), []prob.Observation{prob.Observe(g)}, prob.Exclusive(), prob.MaxRounds(1))
	require.NoError(t, err)
	assert.InDelta(t, 0.12/0.54, switchA.Learned(l)[0].Probability, 1e-9)
}

func TestHiddenMarkovModelsInEveryStyle(t *testing.T) {
	seen := observations(300)
	move := prob.NewSwitches("move", func(state int) ([]int, []float64) { return []int{0, 1}, moves[state] })
	emit := prob.NewSwitches("emit", func(state int) ([]int, []float64) { return []int{0, 1}, emits[state] })
	step := func(i int, from, to Term[int], wrap func(Goal) Goal) Goal {
		return Conj(With(from, func(s int) Goal { return wrap(move.At(s).Draw(to)) }), With(to, func(s int) Goal { return emit.At(s).Is(seen[i]) }))
	}
	plain := func(g Goal) Goal { return g }
	// after(i, state) is the steps from i on.
	recursingLast := func(wrap func(Goal) Goal) Goal {
		var after func(i, state Term[int]) Goal
		after = prob.Shared2("after", func(at, state Term[int]) Goal {
			return With(at, func(i int) Goal {
				if i == len(seen) {
					return True()
				}
				return Fresh(func(next Term[int]) Goal { return Conj(step(i, state, next, wrap), after(Val(i+1), next)) })
			})
		})
		return after(Val(0), Val(0))
	}
	// upTo(i, state) is the first i steps. someState gives it a variable, or each value in turn.
	recursingFirst := func(someState func(func(Term[int]) Goal) Goal) Goal {
		var upTo func(i, state Term[int]) Goal
		upTo = prob.Shared2("upTo", func(at, state Term[int]) Goal {
			return With(at, func(i int) Goal {
				if i == 0 {
					return Eq(state, Val(0))
				}
				return someState(func(before Term[int]) Goal { return Conj(upTo(Val(i-1), before), step(i-1, before, state, plain)) })
			})
		})
		return someState(func(last Term[int]) Goal { return upTo(Val(len(seen)), last) })
	}
	path, best := viterbi(seen)
	_, wantMove, _ := baumWelch(moves, emits, [][]int{seen})
	for name, g := range map[string]Goal{
		"recursing last":     recursingLast(plain),
		"once around a draw": recursingLast(cut.Once),
		"recursing first":    recursingFirst(Fresh[int]),
		"ground calls":       recursingFirst(func(f func(Term[int]) Goal) Goal { return Disj(f(Val(0)), f(Val(1))) }),
	} {
		t.Run(name, func(t *testing.T) {
			log, err := prob.LogProbability(t.Context(), g)
			require.NoError(t, err)
			assert.InEpsilon(t, forward(seen), log, 1e-9)

			why, err := prob.Likeliest(t.Context(), g)
			require.NoError(t, err)
			assert.InEpsilon(t, best, why.LogProbability, 1e-9)
			assert.Equal(t, path, lo.FilterMap(why.Draws, func(d prob.Drawn, _ int) (int, bool) { return d.Value.(int), d.Variable.Name() == "move" }))

			l, err := prob.Learn(t.Context(), []prob.Observation{prob.Observe(g)}, prob.MaxRounds(1))
			require.NoError(t, err)
			for state := range 2 {
				assert.InDeltaSlice(t, wantMove[state], probabilities(move.At(state).Learned(l)), 1e-9)
			}
		})
	}
}

// A grammar has the right-hand sides of each capital letter, and their weights. Other
// letters are words, and S is the start.
type grammar struct {
	sides   map[byte][]string
	weights map[byte][]float64
}

const sentence = "abaabbabaaabbbabaababbaab"

// inside is the inside algorithm, with a sum or a maximum to combine the parses.
func (g grammar) inside(combine func(a, b float64) float64) float64 {
	type span struct {
		symbols  string
		from, to int
	}
	known := map[span]float64{}
	var of func(span) float64
	of = func(s span) float64 {
		p, ok := known[s]
		switch first := s.symbols[0]; {
		case ok:
		case len(s.symbols) > 1:
			for mid := s.from + 1; mid < s.to; mid++ {
				p = combine(p, of(span{s.symbols[:1], s.from, mid})*of(span{s.symbols[1:], mid, s.to}))
			}
		case g.sides[first] == nil:
			p = lo.Ternary(sentence[s.from:s.to] == s.symbols, 1.0, 0)
		default:
			for i, side := range g.sides[first] {
				p = combine(p, g.weights[first][i]*of(span{side, s.from, s.to}))
			}
		}
		known[s] = p
		return p
	}
	return of(span{"S", 0, len(sentence)})
}

func (g grammar) logLikelihood() float64 {
	return math.Log(g.inside(func(a, b float64) float64 { return a + b }))
}

// improved is a symbol's weights after a round of learning. A rule's expected count is
// the derivative of the log-likelihood by the logarithm of its weight.
func (g grammar) improved(symbol byte) []float64 {
	const h = 1e-5
	weights := g.weights[symbol]
	counts := lo.Map(weights, func(w float64, i int) float64 {
		at := func(shift float64) float64 {
			weights[i] = w * math.Exp(shift)
			defer func() { weights[i] = w }()
			return g.logLikelihood()
		}
		return (at(h) - at(-h)) / (2 * h)
	})
	return lo.Map(counts, func(count float64, _ int) float64 { return count / lo.Sum(counts) })
}

type ruleSwitches = prob.Family[byte, prob.Switch[string]]

func (g grammar) check(t *testing.T, parser func(ruleSwitches) Goal) {
	rule := prob.NewSwitches("rule", func(symbol byte) ([]string, []float64) { return g.sides[symbol], slices.Clone(g.weights[symbol]) })
	parse := parser(rule)
	log, err := prob.LogProbability(t.Context(), parse)
	require.NoError(t, err)
	assert.InEpsilon(t, g.logLikelihood(), log, 1e-9)

	why, err := prob.Likeliest(t.Context(), parse)
	require.NoError(t, err)
	assert.InEpsilon(t, math.Log(g.inside(math.Max)), why.LogProbability, 1e-9)
	derived := "S"
	for _, d := range why.Draws {
		leftmost := slices.IndexFunc([]byte(derived), func(symbol byte) bool { return g.sides[symbol] != nil })
		require.GreaterOrEqual(t, leftmost, 0)
		require.Equal(t, derived[leftmost], d.Variable.Key())
		derived = fmt.Sprint(derived[:leftmost], d.Value, derived[leftmost+1:])
	}
	assert.Equal(t, sentence, derived)

	l, err := prob.Learn(t.Context(), []prob.Observation{prob.Observe(parse)}, prob.MaxRounds(1))
	require.NoError(t, err)
	for symbol := range g.sides {
		assert.InDeltaSlice(t, g.improved(symbol), probabilities(rule.At(symbol).Learned(l)), 1e-6)
	}
}

func TestAGrammarWithDifferenceLists(t *testing.T) {
	g := grammar{
		map[byte][]string{'S': {"aST", "bS", "aT", "a", "b"}, 'T': {"bSS", "aT", "a", "b"}},
		map[byte][]float64{'S': {0.21, 0.26, 0.11, 0.29, 0.13}, 'T': {0.23, 0.17, 0.19, 0.41}},
	}
	g.check(t, func(rule ruleSwitches) Goal {
		var phrase func(symbol Term[byte], words, rest Term[[]byte]) Goal
		var sequence func(symbols string, words, rest Term[[]byte]) Goal
		sequence = func(symbols string, words, rest Term[[]byte]) Goal {
			if symbols == "" {
				return Eq(words, rest)
			}
			return Fresh(func(mid Term[[]byte]) Goal {
				first := Val(symbols[0])
				return Conj(lo.Ternary(g.sides[symbols[0]] == nil, Eq(words, Cons(first, mid)), phrase(first, words, mid)), sequence(symbols[1:], mid, rest))
			})
		}
		phrase = prob.Shared3("phrase", func(symbol Term[byte], words, rest Term[[]byte]) Goal {
			return Fresh(func(side Term[string]) Goal {
				return Conj(With(symbol, func(s byte) Goal { return rule.At(s).Draw(side) }), With(side, func(side string) Goal { return sequence(side, words, rest) }))
			})
		})
		return phrase(Val[byte]('S'), Val([]byte(sentence)), Nil[byte]())
	})
}

func TestALeftRecursiveGrammarOverSpans(t *testing.T) {
	skip.IfShort(t)
	g := grammar{
		map[byte][]string{'S': {"SS", "ST", "a", "b"}, 'T': {"TS", "SbT", "a", "b"}},
		map[byte][]float64{'S': {0.27, 0.14, 0.37, 0.22}, 'T': {0.23, 0.17, 0.19, 0.41}},
	}
	g.check(t, func(rule ruleSwitches) Goal {
		var inside func(symbol Term[byte], from, to Term[int]) Goal
		var sequence func(symbols string, from, to int) Goal
		sequence = func(symbols string, from, to int) Goal {
			switch {
			case len(symbols) > 1:
				return Range(from+1, to, func(mid int) Goal { return Conj(sequence(symbols[:1], from, mid), sequence(symbols[1:], mid, to)) })
			case g.sides[symbols[0]] == nil:
				return When(sentence[from:to] == symbols)
			}
			return inside(Val(symbols[0]), Val(from), Val(to))
		}
		inside = prob.Shared3("inside", func(symbol Term[byte], from, to Term[int]) Goal {
			return With3(symbol, from, to, func(s byte, from, to int) Goal {
				return Fresh(func(side Term[string]) Goal {
					return Conj(rule.At(s).Draw(side), With(side, func(side string) Goal { return sequence(side, from, to) }))
				})
			})
		})
		return sequence("S", 0, len(sentence))
	})
}

// givingUpSoon lowers the work that a query does before it is refused, except under -long.
func givingUpSoon() prob.Option {
	return lo.Ternary(*long, prob.Option{}, prob.Compiled(&prob.Diagram{MaxNodes: 1 << 17}))
}
