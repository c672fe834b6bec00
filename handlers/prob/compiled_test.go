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
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

// A literal is about fact i, choice i having a value, or atom i.
type literal struct {
	kind     string
	i, value int
	negated  bool
}

// rules gives each atom's bodies. Atoms in one layer need each other freely,
// and negate only those of lower layers.
type rules [][][]literal

const atoms, layer = 6, 3

func drawRules(t *rapid.T) rules {
	return lo.Times(atoms, func(head int) [][]literal {
		below := head / layer * layer
		one := rapid.Custom(func(t *rapid.T) literal {
			l := literal{kind: rapid.SampledFrom([]string{"atom", "fact", "atom", "choice"}).Draw(t, "kind")}
			l.i = rapid.IntRange(0, map[string]int{"atom": below + layer, "fact": 3, "choice": 2}[l.kind]-1).Draw(t, "i")
			l.value = rapid.IntRange(0, size-1).Draw(t, "value")
			l.negated = (l.kind != "atom" || l.i < below) && rapid.Bool().Draw(t, "negated")
			return l
		})
		return rapid.SliceOfN(rapid.SliceOfN(one, 1, 2), 2, 3).Draw(t, "bodies")
	})
}

// leastModel is plain forward chaining, a layer at a time.
func (r rules) leastModel(w world) (holds [atoms]bool) {
	for round := range atoms * layer {
		head := round/(layer*layer)*layer + round%layer
		holds[head] = lo.SomeBy(r[head], func(body []literal) bool {
			return lo.EveryBy(body, func(l literal) bool {
				return l.negated != (l.kind == "atom" && holds[l.i] || l.kind == "fact" && w.facts[l.i] || l.kind == "choice" && w.choices[l.i] == l.value)
			})
		})
	}
	return holds
}

func (r rules) relation(m model) (atom func(Term[int]) Goal) {
	goal := func(l literal, _ int) Goal {
		g := atom(Val(l.i))
		if l.kind != "atom" {
			g = lo.Ternary(l.kind == "fact", m.facts.At(l.i).Holds(), m.choices.At(l.i%2).Is(l.value))
		}
		return lo.Ternary(l.negated, cut.Not(g), g)
	}
	atom = prob.Shared("atom", func(head Term[int]) Goal {
		return With(head, func(i int) Goal {
			return Each(r[i], func(body []literal) Goal { return Conj(lo.Map(body, goal)...) })
		})
	})
	return atom
}

func TestCyclesAndNegationAgreeWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		m, r := drawModel(t), drawRules(t)
		atom, compiled := r.relation(m), prob.Compiled(rapid.SampledFrom([]*prob.Diagram{{}, prob.Eliminating()}).Draw(t, "method"))
		models := lo.Map(m.worlds, func(w world, _ int) [atoms]bool { return r.leastModel(w) })
		for range 3 {
			query, given := rapid.IntRange(0, atoms-1).Draw(t, "query"), rapid.IntRange(0, atoms-1).Draw(t, "given")
			var evidence, joint float64
			for i, w := range m.worlds {
				if models[i][given] {
					evidence, joint = evidence+w.mass, joint+lo.Ternary(models[i][query], w.mass, 0)
				}
			}
			got, err := prob.Probability(t.Context(), atom(Val(query)), prob.Given(atom(Val(given))), compiled)
			if evidence == 0 {
				require.ErrorIs(t, err, prob.ErrImpossible)
				continue
			}
			require.NoError(t, err)
			require.InDelta(t, joint/evidence, got, 1e-9)
			checkLikeliest(t, m, atom(Val(given)), compiled, func(i int) bool { return models[i][given] })
		}
	})
}

// checkLikeliest compares with the best world, summed over what is not drawn.
func checkLikeliest(t *rapid.T, m model, g Goal, option prob.Option, holdsIn func(world int) bool) {
	got, err := prob.Likeliest(t.Context(), g, option)
	require.NoError(t, err)
	mass := map[string]float64{}
	for i, w := range m.worlds {
		if holdsIn(i) {
			mass[fmt.Sprint(lo.Map(got.Draws, func(d prob.Drawn, _ int) prob.Drawn {
				if i := d.Variable.Key().(int); d.Variable.Name() == "fact" {
					d.Value = w.facts[i]
				} else {
					d.Value = lo.Ternary[any](w.choices[i] == none, nil, w.choices[i])
				}
				return d
			}))] += w.mass
		}
	}
	require.InDelta(t, lo.Max(lo.Values(mass)), got.Probability(), 1e-9)
	require.InDelta(t, mass[fmt.Sprint(got.Draws)], got.Probability(), 1e-9)
}

func TestRainAndSnowCauseEachOther(t *testing.T) {
	var rain, snow func(Term[int]) Goal
	fact := func(p float64) Goal { return prob.NewFact("f", p).Holds() }
	rains, snows, bySnow, byRain := fact(0.4), fact(0.1), fact(0.2), fact(0.1)
	rain = prob.Shared("rain", func(day Term[int]) Goal { return Disj(rains, Conj(snow(day), bySnow)) })
	snow = prob.Shared("snow", func(day Term[int]) Goal { return Disj(snows, Conj(rain(day), byRain)) })
	assertProbability(t, 0.412, rain(Val(1)))
	assertProbability(t, 0.136, snow(Val(1)))
	assertProbability(t, 0.088, Conj(rain(Val(1)), snow(Val(1))))
}

func reachability(next func(int) []int, up func(a, b int) Goal) (path func(from, to Term[int]) Goal) {
	path = prob.Shared2("path", func(from, to Term[int]) Goal {
		return Disj(Eq(from, to), With(from, func(a int) Goal {
			return Each(next(a), func(b int) Goal { return Conj(up(a, b), path(Val(b), to)) })
		}))
	})
	return path
}

func TestLikeliestWorld(t *testing.T) {
	p := map[[2]int]float64{{1, 2}: .6, {1, 3}: .1, {2, 5}: .4, {2, 6}: .3, {3, 4}: .3, {4, 5}: .8, {5, 6}: .2}
	edges := prob.NewFacts("edge", func(e [2]int) float64 { return p[e] })
	path := reachability(
		func(a int) []int { return lo.Filter(lo.Range(7), func(b, _ int) bool { return p[[2]int{a, b}] > 0 }) },
		func(a, b int) Goal { return edges.At([2]int{a, b}).Holds() })
	got, err := prob.Likeliest(t.Context(), path(Val(1), Val(5)), prob.Given(path(Val(1), Val(6))))
	require.NoError(t, err)
	assert.InDelta(t, 0.0290304, got.Probability(), 1e-12)
	assert.ElementsMatch(t, [][2]int{{1, 2}, {2, 5}, {2, 6}, {4, 5}},
		lo.FilterMap(got.Draws, func(d prob.Drawn, _ int) ([2]int, bool) { return d.Variable.Key().([2]int), d.Value.(bool) }))
	_, err = prob.Likeliest(t.Context(), path(Val(6), Val(1)))
	assert.ErrorIs(t, err, prob.ErrImpossible)
}

// corners holds if opposite corners of a grid, each edge up half the time, connect.
func corners(side int) Goal {
	edges := prob.NewFacts("edge", func([2]int) float64 { return 0.5 })
	beside := func(a int) []int {
		return lo.Filter([]int{a + 1, a + side, a - 1, a - side}, func(b, _ int) bool {
			return b >= 0 && b < side*side && (a/side == b/side || a%side == b%side)
		})
	}
	return reachability(beside, func(a, b int) Goal { return edges.At([2]int{min(a, b), max(a, b)}).Holds() })(Val(0), Val(side*side-1))
}

const fourByFour = 3329245.0 / (1 << 24)

func TestGrid(t *testing.T) { assertProbability(t, fourByFour, corners(4)) }

func BenchmarkGrid(b *testing.B) {
	for b.Loop() {
		lo.Must(prob.Probability(b.Context(), corners(4)))
	}
}

func TestADiagramPastItsSizeIsAnErrorAndStaysUsable(t *testing.T) {
	g, d := corners(4), &prob.Diagram{MaxNodes: 500}
	assert.Zero(t, d.Nodes())
	err := errorOf(t, g, prob.Compiled(d))
	assert.ErrorIs(t, err, prob.ErrTooLarge)
	assert.ErrorContains(t, err, "sample")
	d.MaxNodes = 0
	assert.InDelta(t, fourByFour, lo.Must(prob.Probability(t.Context(), g, prob.Compiled(d))), delta)
	made := d.Nodes()
	assert.InDelta(t, 1-fourByFour, lo.Must(prob.Probability(t.Context(), cut.Not(g), prob.Compiled(d), prob.Limits(MaxSteps(100)))), delta)
	assert.Less(t, d.Nodes(), 2*made)
}

func TestCancellingACompilation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := prob.Probability(ctx, Conj(corners(3), Delay(func() Goal { cancel(); return corners(7) })))
	assert.ErrorIs(t, err, context.Canceled)
}

func TestFindallAndCutOverSharedCalls(t *testing.T) {
	coins, x, n := prob.NewFacts("coin", func(int) float64 { return 0.5 }), Var[int](), Var[int]()
	heads := prob.Shared("heads", func(i Term[int]) Goal {
		return Conj(Between(1, 10, i), With(i, func(i int) Goal { return coins.At(i).Holds() }))
	})
	assertProbability(t, 252.0/1024, Conj(findall.CountInto(heads(x), n), Eq(n, Val(5))))
	assertProbability(t, 0.125, Conj(heads(x), cut.Cut(), Eq(x, Val(3))))
	p := Var[float64]()
	assert.Equal(t, []float64{0.5}, lo.Must(findall.All(t.Context(), p, Conj(Eq(x, Val(2)), prob.ProbabilityInto(heads(x), p)))))
}

func TestWhatSharingCannotDoIsNamed(t *testing.T) {
	fact, toss := prob.NewFact("f", 0.5).Holds(), coin(0.5).Is("h")
	looping := func(body func(self Goal) Goal) Goal {
		var loop func(Term[int]) Goal
		loop = prob.Shared("loop", func(x Term[int]) Goal { return With(x, func(i int) Goal { return body(loop(Val(1 - i))) }) })
		return loop(Val(0))
	}
	err := errorOf(t, looping(func(self Goal) Goal { return Conj(fact, cut.Not(self)) }))
	assert.ErrorIs(t, err, prob.ErrCycle)
	assert.ErrorContains(t, err, "loop(0) -> loop(1) -> loop(0)")
	assert.ErrorIs(t, errorOf(t, looping(func(self Goal) Goal { return Disj(fact, Conj(self, cut.Cut())) })), prob.ErrCycle)
	assert.ErrorIs(t, errorOf(t, looping(func(self Goal) Goal { return Conj(toss, self) })), prob.ErrCycle)
	assert.ErrorIs(t, errorOf(t, looping(func(self Goal) Goal { return Conj(fact, toss, self) })), prob.ErrCycle)
	assert.ErrorIs(t, errorOf(t, looping(func(Goal) Goal { return Shift(1) })), ErrUnhandledShift)
	assert.ErrorIs(t, errorOf(t, prob.Shared2[int, int]("r", nil)(Val(1), Val(1))), ErrMisuse)
}

func TestImpossibleEvidence(t *testing.T) {
	a := prob.NewFact("a", 0.2).Holds()
	for _, method := range []prob.Option{{}, prob.Compiled(new(prob.Diagram))} {
		assert.ErrorIs(t, errorOf(t, a, prob.Given(a), prob.Given(cut.Not(a)), method), prob.ErrImpossible)
		assert.True(t, math.IsInf(lo.Must(prob.LogProbability(t.Context(), cut.Not(a), prob.Given(a), method)), -1))
	}
}

func TestLongEvidenceDoesNotUnderflow(t *testing.T) {
	if testing.Short() {
		t.Skip("underflow needs thousands of observations")
	}
	likelihood := func(i int, hypothesis bool) float64 {
		return lo.Ternary(i < 2000, 0.5, lo.Ternary(hypothesis, 0.9, 0.1))
	}
	h, prior := Var[bool](), prob.NewFact("prior", 0.5)
	facts := prob.NewFacts("seen", func(k Pair[int, bool]) float64 { return likelihood(k.First, k.Second) })
	observed := func(see func(i int, hypothesis bool) Goal) Goal {
		return With(h, func(hypothesis bool) Goal { return repeat(2001, func(i int) Goal { return see(i, hypothesis) }) })
	}
	withFacts := Conj(prior.Draw(h), observed(func(i int, b bool) Goal { return facts.At(Pair[int, bool]{First: i, Second: b}).Holds() }))
	withSwitches := Conj(prob.NewSwitch("prior", []bool{true, false}, []float64{.5, .5}).Draw(h),
		observed(func(i int, b bool) Goal { return coin(likelihood(i, b)).Is("h") }))
	shared := prob.Shared("nothing", func(Term[int]) Goal { return True() })(Val(0))
	for _, evidence := range []Goal{withFacts, withSwitches, Conj(shared, withFacts), Conj(shared, withSwitches)} {
		assert.InDelta(t, 0.9, lo.Must(prob.Probability(t.Context(), Eq(h, Val(true)), prob.Given(evidence))), delta)
		assert.InDelta(t, -1386.9875, lo.Must(prob.LogProbability(t.Context(), evidence)), 1e-4)
	}
}
