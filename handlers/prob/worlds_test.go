package prob_test

import (
	"context"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

// A program has one variable x, whose values are below this, as are those of
// choices and switches. The same number stands for no value.
const size, none = 3, 3

// A world gives a value to each of three facts and two choices.
type world struct {
	facts   [3]bool
	choices [2]int
	mass    float64
}

// A model has the variables of a program, and all their worlds.
type model struct {
	x       Term[int]
	facts   prob.Family[int, prob.Fact]
	choices prob.Family[int, prob.Choice[int]]
	worlds  []world
}

func drawWeights(t *rapid.T, n int) []float64 {
	parts := rapid.SliceOfN(rapid.IntRange(0, 5), n, n).Filter(func(p []int) bool { return lo.Sum(p) > 0 }).Draw(t, "weights")
	return lo.Map(parts, func(p, _ int) float64 { return float64(p) / float64(lo.Sum(parts)) })
}

func drawModel(t *rapid.T) model {
	p := [][]float64{drawWeights(t, 2), drawWeights(t, 2), drawWeights(t, 2)}
	rows := [][]float64{drawWeights(t, size+1), drawWeights(t, size+1)}
	m := model{
		x:       Var[int](),
		facts:   prob.NewFacts("fact", func(i int) float64 { return p[i][1] }),
		choices: prob.NewChoices("choice", func(i int) ([]int, []float64) { return lo.Range(size), rows[i][:size] }),
	}
	for n := range 8 * 16 {
		a, b, c, d, e := n&1, n>>1&1, n>>2&1, n>>3&3, n>>5
		m.worlds = append(m.worlds, world{
			[3]bool{a == 1, b == 1, c == 1}, [2]int{d, e}, p[0][a] * p[1][b] * p[2][c] * rows[0][d] * rows[1][e],
		})
	}
	return m
}

// A program is a goal, and the same in plain Go: given a world and x, the x of
// each answer, and whether a cut ran.
type program struct {
	goal Goal
	run  func(w world, x int) (answers []int, wasCut bool)
}

func answersIf(holds bool, x int) ([]int, bool) { return lo.Ternary(holds, []int{x}, nil), false }
func unify(x, v int) ([]int, bool)              { return answersIf(v != none && (x == none || x == v), v) }

// either is a foreign effect, which stands for x = 0 or x = 1.
type either struct{}

func (m model) handle(g Goal) Goal {
	return Intercept(g, func(either) Goal { return Between(0, 1, m.x) })
}

func (m model) drawLeaf(t *rapid.T) program {
	i, v := rapid.IntRange(0, 2).Draw(t, "i"), rapid.IntRange(0, size-1).Draw(t, "v")
	switch rapid.SampledFrom([]string{"fact", "fact", "is", "draw", "eq", "cut", "foreign"}).Draw(t, "leaf") {
	case "fact":
		return program{m.facts.At(i).Holds(), func(w world, x int) ([]int, bool) { return answersIf(w.facts[i], x) }}
	case "is":
		return program{m.choices.At(i % 2).Is(v), func(w world, x int) ([]int, bool) { return answersIf(w.choices[i%2] == v, x) }}
	case "draw":
		return program{m.choices.At(i % 2).Draw(m.x), func(w world, x int) ([]int, bool) { return unify(x, w.choices[i%2]) }}
	case "eq":
		return program{Eq(m.x, Val(v)), func(_ world, x int) ([]int, bool) { return unify(x, v) }}
	case "cut":
		return program{cut.Cut(), func(_ world, x int) ([]int, bool) { return []int{x}, true }}
	default:
		return program{Shift(either{}), func(_ world, x int) ([]int, bool) {
			return lo.Filter([]int{0, 1}, func(v, _ int) bool { return x == none || x == v }), false
		}}
	}
}

func conj(a, b program) program {
	return program{Conj(a.goal, b.goal), func(w world, x int) (all []int, wasCut bool) {
		firsts, wasCut := a.run(w, x)
		for _, x := range firsts {
			answers, cutHere := b.run(w, x)
			if all = append(all, answers...); cutHere {
				return all, true
			}
		}
		return all, wasCut
	}}
}

func disj(a, b program) program {
	return program{Disj(a.goal, b.goal), func(w world, x int) ([]int, bool) {
		left, wasCut := a.run(w, x)
		if wasCut {
			return left, true
		}
		right, wasCut := b.run(w, x)
		return slices.Concat(left, right), wasCut
	}}
}

func (m model) drawProgram(t *rapid.T, depth int) program {
	if depth == 0 {
		return m.drawLeaf(t)
	}
	a := m.drawProgram(t, depth-1)
	local := func(g Goal, f func(answers []int, x int) ([]int, bool)) program {
		return program{g, func(w world, x int) ([]int, bool) {
			answers, _ := a.run(w, x)
			return f(answers, x)
		}}
	}
	switch rapid.SampledFrom([]string{"or", "and", "or", "and", "not", "once", "scope", "findall"}).Draw(t, "node") {
	case "and":
		return conj(a, m.drawProgram(t, rapid.IntRange(0, depth-1).Draw(t, "depth")))
	case "or":
		return disj(a, m.drawProgram(t, depth-1))
	case "not":
		return local(cut.Not(a.goal), func(answers []int, x int) ([]int, bool) { return answersIf(len(answers) == 0, x) })
	case "once":
		return local(cut.Once(a.goal), func(answers []int, _ int) ([]int, bool) { return lo.Subset(answers, 0, 1), false })
	case "scope":
		return local(cut.Scope(a.goal), func(answers []int, _ int) ([]int, bool) { return answers, false })
	default:
		count := Fresh(func(list Term[[]int]) Goal {
			return Conj(findall.Into(m.x, a.goal, list), Fresh(func(n Term[int]) Goal {
				return Conj(Length(list, n), Apply(func(n int) int { return n % size }, n, m.x))
			}))
		})
		return local(count, func(answers []int, x int) ([]int, bool) { return unify(x, len(answers)%size) })
	}
}

// check compares both queries with wanted values, where want[none] is for the
// answers that leave x unbound.
func (m model) check(t *rapid.T, g Goal, wantAny float64, want [size + 1]float64) {
	p, outcomes := Var[float64](), Var[[]prob.Outcome[int]]()
	g = Conj(g, IfBound(m.x, True(), Eq(m.x, Val(none))))
	got, err := findall.All(context.Background(), PairOf(p, outcomes),
		m.handle(Conj(prob.ProbabilityInto(g, p), prob.DistributionInto(m.x, g, outcomes))))
	require.NoError(t, err)
	require.Len(t, got, 1)
	require.InDelta(t, wantAny, got[0].First, delta)

	var byValue [size + 1]float64
	for _, o := range got[0].Second {
		require.Positive(t, o.Probability)
		require.Zero(t, byValue[o.Value], "a value is listed twice")
		byValue[o.Value] = o.Probability
	}
	require.InDeltaSlice(t, want[:], byValue[:], delta)

	again, err := prob.Distribution(context.Background(), m.x, m.handle(g))
	require.NoError(t, err)
	require.Equal(t, got[0].Second, again)
}

func TestFactsAgreeWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 1000, func(t *rapid.T) {
		m := drawModel(t)
		p := m.drawProgram(t, rapid.IntRange(1, 5).Draw(t, "depth"))
		var wantAny float64
		var want [size + 1]float64
		for _, w := range m.worlds {
			answers, _ := p.run(w, none)
			if len(answers) > 0 {
				wantAny += w.mass
			}
			for _, x := range lo.Uniq(answers) {
				want[x] += w.mass
			}
		}
		m.check(t, p.goal, wantAny, want)

		g, compiled := m.handle(Conj(p.goal, IfBound(m.x, True(), Eq(m.x, Val(none))))), prob.Compiled(new(prob.Diagram))
		gotAny, err := prob.Probability(t.Context(), g, compiled)
		require.NoError(t, err)
		require.InDelta(t, wantAny, gotAny, delta)
		outcomes, err := prob.Distribution(t.Context(), m.x, g, compiled)
		require.NoError(t, err)
		for _, o := range outcomes {
			want[o.Value] -= o.Probability
		}
		require.InDeltaSlice(t, make([]float64, len(want)), want[:], delta)
	})
}
