package prob_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

var long = flag.Bool("long", false, "try larger models, and many more random ones")

// drawnFirst draws every variable, and then lets Go say whether their values will do.
func drawnFirst[T any](draws []func(Term[T]) Goal, accept func([]T) bool) Goal {
	var from func(values []T) Goal
	from = func(values []T) Goal {
		if len(values) == len(draws) {
			return lo.Ternary(accept(values), True(), Fail())
		}
		return Fresh(func(x Term[T]) Goal {
			return Conj(draws[len(values)](x), With(x, func(v T) Goal { return from(append(values[:len(values):len(values)], v)) }))
		})
	}
	return from(nil)
}

func TestAFewWorldsThatAgreeAreNotCertainty(t *testing.T) {
	answered := 0
	for seed := range uint64(6) {
		got, err := prob.Estimate(t.Context(), 10_000, rare(0.5), prob.Given(rare(0.0001)), prob.Seed(seed))
		if !errors.Is(err, prob.ErrImpossible) {
			require.NoError(t, err)
			assert.InDelta(t, 0.5, got.Probability, 3*got.StandardError)
			answered++
		}
	}
	assert.Positive(t, answered)
}

func TestWeightingMeetsACauseOfManyParts(t *testing.T) {
	skip.IfShort(t)
	leak, parts := prob.NewFact("leak", 4e-9), lo.Times(8, func(int) prob.Fact { return prob.NewFact("part", 0.1) })
	allFail := Conj(lo.Map(parts, func(f prob.Fact, _ int) Goal { return f.Holds() })...)
	draws := lo.Map(parts, func(f prob.Fact, _ int) func(Term[bool]) Goal { return f.Draw })
	for name, alarm := range map[string]Goal{
		"parts first": Disj(allFail, leak.Holds()),
		"leak first":  Disj(leak.Holds(), allFail),
		"shared":      sharing(Disj(sharing(allFail), sharing(leak.Holds()))),
		"negated":     cut.Not(Conj(leak.Is(false), Disj(lo.Map(parts, func(f prob.Fact, _ int) Goal { return f.Is(false) })...))),
		"in Go":       drawnFirst(append(draws, leak.Draw), func(v []bool) bool { return v[8] || lo.Count(v, true) == 8 }),
	} {
		for seed := range uint64(2) {
			got, err := prob.Estimate(t.Context(), 1000, leak.Holds(), prob.Given(alarm), prob.Weighted(), prob.Seed(seed))
			require.NoError(t, err, name)
			assert.InDelta(t, 4.0/14, got.Probability, 3*got.StandardError, name)
			assert.Less(t, got.StandardError, 0.2, name)
		}
	}
}

// A causalModel has evidence that holds if any of its causes does. A cause is a value for
// each of some variables.
type causalModel struct {
	weights [][]float64
	causes  [][]setting
	asked   setting
}

type setting struct{ variable, value int }

// randomCauses gives the evidence a probability of about 10^-digits. Its causes may share
// variables, and are of like probability, so that missing one shows in the estimate.
func randomCauses(random *rand.Rand, digits float64) (m causalModel) {
	variable := func(p float64) setting {
		row := []float64{p, 1 - p}
		if split := random.Float64(); random.IntN(3) == 0 {
			row = []float64{p, (1 - p) * split, (1 - p) * (1 - split)}
		}
		m.weights = append(m.weights, row)
		return setting{len(m.weights) - 1, 0}
	}
	for range 1 + random.IntN(3) {
		var cause []setting
		left := digits + random.Float64() - 0.5
		if len(m.weights) > 0 && random.IntN(2) == 0 {
			shared := setting{random.IntN(len(m.weights)), random.IntN(2)}
			cause, left = append(cause, shared), max(0.3, left+math.Log10(m.weights[shared.variable][shared.value]))
		}
		parts := lo.Times(1+random.IntN(6), func(int) float64 { return 0.2 + random.Float64() })
		for _, part := range parts {
			cause = append(cause, variable(math.Pow(10, -left*part/lo.Sum(parts))))
		}
		m.causes = append(m.causes, cause)
	}
	for range random.IntN(4) {
		variable(math.Pow(10, -3*random.Float64()-0.1))
	}
	m.asked = setting{random.IntN(len(m.weights)), 0}
	return m
}

// probability is that of the evidence and the given settings, by inclusion and exclusion.
func (m causalModel) probability(given ...setting) (sum float64) {
	for subset := 1; subset < 1<<len(m.causes); subset++ {
		causes := lo.Filter(m.causes, func(_ []setting, i int) bool { return subset>>i&1 == 1 })
		all := lo.Uniq(append(lo.Flatten(causes), given...))
		if len(lo.UniqBy(all, func(s setting) int { return s.variable })) == len(all) {
			sum -= math.Pow(-1, float64(len(causes))) * lo.ProductBy(all, func(s setting) float64 { return m.weights[s.variable][s.value] })
		}
	}
	return sum
}

// goals writes the evidence in one of four ways.
func (m causalModel) goals(way int) (asked, evidence Goal) {
	choices := lo.Map(m.weights, func(row []float64, _ int) prob.Choice[int] { return prob.NewChoice("c", lo.Range(len(row)), row) })
	is := func(s setting, _ int) Goal { return choices[s.variable].Is(s.value) }
	causes := lo.Map(m.causes, func(cause []setting, _ int) Goal { return Conj(lo.Map(cause, is)...) })
	draws := lo.Map(choices, func(c prob.Choice[int], _ int) func(Term[int]) Goal { return c.Draw })
	return is(m.asked, 0), []Goal{
		Disj(causes...),
		Disj(lo.Map(causes, func(g Goal, _ int) Goal { return sharing(g) })...),
		cut.Not(Conj(lo.Map(causes, func(g Goal, _ int) Goal { return cut.Not(g) })...)),
		drawnFirst(draws, func(values []int) bool {
			return lo.SomeBy(m.causes, func(cause []setting) bool {
				return lo.EveryBy(cause, func(s setting) bool { return values[s.variable] == s.value })
			})
		}),
	}[way]
}

// Plain sampling gets evidence that a few of its worlds meet, and weighting far rarer.
func TestErrorBarsCoverTheTruth(t *testing.T) {
	skip.IfShort(t)
	const worlds = 1000
	models := lo.Ternary(*long, 1000, 24)
	for _, weighted := range []bool{false, true} {
		t.Run(lo.Ternary(weighted, "weighted", "plain"), func(t *testing.T) {
			var refused, missed int
			var bars float64
			for i := range models {
				random := rand.New(rand.NewPCG(uint64(i), 26))
				m := randomCauses(random, 2+random.Float64()*lo.Ternary(weighted, 10, 1.5))
				asked, evidence := m.goals(i % 4)
				got, err := prob.Estimate(t.Context(), worlds, asked, prob.Given(evidence), prob.Seed(uint64(i)), lo.Ternary(weighted, prob.Weighted(), prob.Option{}))
				if errors.Is(err, prob.ErrImpossible) {
					refused++
					continue
				}
				require.NoError(t, err)
				bars += got.StandardError
				if want := m.probability(m.asked) / m.probability(); math.Abs(got.Probability-want) > 3*got.StandardError {
					missed++
					t.Logf("model %d: %+v, for %.3g", i, got, want)
				}
			}
			answered := float64(models - refused)
			t.Logf("%d models: %d refused, %d missed, mean standard error %.3f", models, refused, missed, bars/answered)
			assert.LessOrEqual(t, float64(missed), 0.02*answered)
			assert.Less(t, refused, lo.Ternary(weighted, models/20, models/2))
			assert.Less(t, bars/answered, lo.Ternary(weighted, 0.08, 0.25), "a bar that holds everything says nothing")
		})
	}
}
