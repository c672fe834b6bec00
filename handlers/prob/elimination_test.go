package prob_test

import (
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

// drawCalls draws programs that call shared ones, under negation too.
func (m model) drawCalls(t *rapid.T, depth int, earlier []program) program {
	if depth == 0 {
		if len(earlier) > 0 && rapid.IntRange(0, 2).Draw(t, "calls") < 2 {
			return rapid.SampledFrom(earlier).Draw(t, "called")
		}
		// A cut after a call would depend on the order of its answers.
		p := m.drawProgram(t, rapid.IntRange(0, 2).Draw(t, "depth"))
		return program{lo.Ternary(len(earlier) > 0, cut.Scope(p.goal), p.goal), func(w world, x int) ([]int, bool) {
			answers, wasCut := p.run(w, x)
			return answers, wasCut && len(earlier) == 0
		}}
	}
	a := m.drawCalls(t, depth-1, earlier)
	switch rapid.SampledFrom([]string{"or", "and", "not"}).Draw(t, "node") {
	case "or":
		return disj(a, m.drawCalls(t, depth-1, earlier))
	case "and":
		return conj(a, m.drawCalls(t, depth-1, earlier))
	}
	return program{cut.Not(a.goal), func(w world, x int) ([]int, bool) {
		answers, _ := a.run(w, x)
		return answersIf(len(answers) == 0, x)
	}}
}

// asCall calls a relation, which runs p and then gives its argument every value left.
func (m model) asCall(p program, relation func(Term[int]) Goal) program {
	return program{relation(m.x), func(w world, x int) ([]int, bool) {
		answers, _ := p.run(w, x)
		return lo.Uniq(lo.FlatMap(answers, func(a, _ int) []int { return lo.Ternary(a == none, lo.Range(size), []int{a}) })), false
	}}
}

func TestEliminationOverCallsAgreesWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		m := drawModel(t)
		var bodies []func(caller model) program
		callsFrom := func(caller model) []program {
			return lo.Map(bodies, func(body func(model) program, _ int) program { return body(caller) })
		}
		for range rapid.IntRange(1, 4).Draw(t, "relations") {
			inner := m
			inner.x = Var[int]()
			p := inner.drawCalls(t, rapid.IntRange(0, 2).Draw(t, "depth"), callsFrom(inner))
			p.goal = inner.handle(p.goal)
			relation := prob.Shared("p", func(arg Term[int]) Goal {
				return Conj(Eq(inner.x, arg), p.goal, Member(inner.x, Val(lo.Range(size))))
			})
			bodies = append(bodies, func(caller model) program { return caller.asCall(p, relation) })
		}
		query, evidence := rapid.SampledFrom(callsFrom(m)).Draw(t, "query"), m
		evidence.x = Var[int]()
		given := rapid.SampledFrom(callsFrom(evidence)).Draw(t, "given")
		seen := rapid.IntRange(0, size).Draw(t, "seen")
		held, joint := 0.0, make([]float64, size)
		for _, w := range m.worlds {
			if proofs, _ := given.run(w, seen); len(proofs) > 0 {
				answers, _ := query.run(w, none)
				for _, a := range answers {
					joint[a] += w.mass
				}
				held += w.mass
			}
		}
		observed := Conj(lo.Ternary(seen == none, True(), Eq(evidence.x, Val(seen))), given.goal)
		got, err := prob.Distribution(t.Context(), m.x, query.goal, prob.Given(observed), prob.Compiled(prob.Eliminating()))
		if held == 0 {
			require.ErrorIs(t, err, prob.ErrImpossible)
			return
		}
		require.NoError(t, err)
		require.Len(t, got, size-lo.Count(joint, 0))
		for _, o := range got {
			require.InDelta(t, joint[o.Value]/held, o.Probability, delta)
		}
	})
}

// A lattice has bits that each depend on those above and to the left.
type lattice struct {
	width int
	one   func(parents int) float64
}

func noisy(parents int) float64 { return 0.2 + 0.3*float64(parents) }

func (l lattice) relation() (bit func(Term[int], Term[bool]) Goal) {
	rows := prob.NewFacts("row", func(k [3]int) float64 { return l.one(k[1] + k[2]) })
	parent := func(exists bool, i int, then func(int) Goal) Goal {
		if !exists {
			return then(0)
		}
		return Fresh(func(b Term[bool]) Goal {
			return Conj(bit(Val(i), b), With(b, func(b bool) Goal { return then(lo.Ternary(b, 1, 0)) }))
		})
	}
	bit = prob.Shared2("bit", func(index Term[int], b Term[bool]) Goal {
		return With(index, func(i int) Goal {
			return parent(i >= l.width, i-l.width, func(up int) Goal {
				return parent(i%l.width > 0, i-1, func(left int) Goal { return rows.At([3]int{i, up, left}).Draw(b) })
			})
		})
	})
	return bit
}

// ones returns the probability that each bit is set, from the joint of the last row.
func (l lattice) ones(bits int) (ones []float64) {
	mass := make([]float64, 1<<l.width)
	mass[0] = 1
	for i := range bits {
		next, column, one := make([]float64, len(mass)), i%l.width, 0.0
		for row, m := range mass {
			p := l.one(row>>column&1 + row<<1>>column&1)
			next[row|1<<column] += m * p
			next[row&^(1<<column)] += m * (1 - p)
			one += m * p
		}
		mass, ones = next, append(ones, one)
	}
	return ones
}

func TestAllMarginalsCostWhatTheTreewidthDoes(t *testing.T) {
	const bits = 8 * 60
	l, i, d := lattice{8, noisy}, Var[int](), &prob.Diagram{MaxNodes: 200_000}
	got, err := prob.Distribution(t.Context(), i, Conj(Between(0, bits-1, i), l.relation()(i, Val(true))), prob.Compiled(d))
	require.NoError(t, err)
	assert.InDeltaSlice(t, l.ones(bits), lo.Map(got, func(o prob.Outcome[int], _ int) float64 { return o.Probability }), delta)
}

func TestAModelTooWideIsRefusedWithItsSize(t *testing.T) {
	skip.IfShort(t)
	var d prob.Diagram
	err := errorOf(t, lattice{32, noisy}.relation()(Val(32*32-1), Val(true)), prob.Compiled(&d))
	require.ErrorIs(t, err, prob.ErrTooLarge)
	size := new(prob.SizeError)
	require.ErrorAs(t, err, &size)
	assert.Greater(t, size.Entries, float64(1<<30))
	assert.Less(t, d.Nodes(), 100_000, "the memory is not spent")
}

// Each pair of causes has an effect, so the whole is as wide as can be.
func TestMarginalsThatFitOnlyApart(t *testing.T) {
	skip.IfShort(t)
	const causes = 30
	cause, pair := prob.NewFacts("cause", func(int) float64 { return 0.5 }), Var[int]()
	effect := prob.Shared("effect", func(pair Term[int]) Goal {
		return With(pair, func(p int) Goal { return Disj(cause.At(p/causes).Holds(), cause.At(p%causes).Holds()) })
	})
	d := prob.Eliminating()
	d.MaxNodes = 5000
	got, err := prob.Distribution(t.Context(), pair, Conj(Between(0, causes*causes-1, pair), effect(pair)), prob.Compiled(d))
	require.NoError(t, err)
	require.Len(t, got, causes*causes)
	for _, o := range got {
		require.InDelta(t, lo.Ternary(o.Value%(causes+1) == 0, 0.5, 0.75), o.Probability, delta)
	}
}

func TestEliminationTellsTinyFromImpossible(t *testing.T) {
	h, facts := prob.NewFact("h", 0.5), prob.NewFacts("seen", func(k [2]int) float64 { return []float64{1e-200, 0.5}[k[1]] })
	sign := prob.Shared("sign", func(i Term[int]) Goal {
		return With(i, func(i int) Goal {
			return Disj(Conj(h.Is(false), facts.At([2]int{i, i % 2}).Holds()), Conj(h.Holds(), facts.At([2]int{i, 1 - i%2}).Holds()))
		})
	})
	signs, method := repeat(9, func(i int) Goal { return sign(Val(i)) }), prob.Compiled(prob.Eliminating())
	log, err := prob.LogProbability(t.Context(), signs, method)
	require.NoError(t, err)
	assert.InEpsilon(t, 4*math.Log(1e-200)+6*math.Log(0.5), log, 1e-12)
	x := Var[bool]()
	got, err := prob.Distribution(t.Context(), x, h.Draw(x), prob.Given(signs), method)
	require.NoError(t, err)
	require.Len(t, got, 2)
	assert.InEpsilon(t, 2e-200, got[1].Probability, 1e-9)
}

// Only the diagram can see that the two calls never both hold.
func TestCodeThatNoWorldReachesChangesNothing(t *testing.T) {
	a := prob.NewFact("a", 0.3)
	is := prob.Shared("is", a.Draw)
	var forever func() Goal
	forever = func() Goal { return Delay(forever) }
	for _, unreachable := range []Goal{Error(ErrMisuse), Delay(func() Goal { panic("unreachable") }), Delay(forever)} {
		d := prob.Eliminating()
		d.MaxNodes = 1000
		p, err := prob.Probability(t.Context(), Conj(is(Val(true)), Disj(Conj(is(Val(false)), unreachable), True())), prob.Compiled(d), prob.Limits(MaxSteps(10_000)))
		require.NoError(t, err)
		assert.InDelta(t, 0.3, p, delta)
	}
}
