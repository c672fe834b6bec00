package prob_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	. "github.com/ramify/ramify/logic"
)

const delta = 1e-12

func coin(heads float64) prob.Switch[string] {
	return prob.NewSwitch("coin", []string{"h", "t"}, []float64{heads, 1 - heads})
}

func assertProbability(t *testing.T, want float64, g Goal) {
	t.Helper()
	got, err := prob.Probability(t.Context(), g)
	require.NoError(t, err)
	assert.InDelta(t, want, got, delta)
}

func assertDistribution[T any](t *testing.T, values []T, weights []float64, x Term[T], g Goal) {
	t.Helper()
	got, err := prob.Distribution(t.Context(), x, g)
	require.NoError(t, err)
	require.Len(t, got, len(values))
	for i, o := range got {
		assert.Equal(t, values[i], o.Value)
		assert.InDelta(t, weights[i], o.Probability, delta)
	}
}

func errorOf(t *testing.T, g Goal, opts ...prob.Option) error {
	t.Helper()
	p, err := prob.Probability(t.Context(), g, opts...)
	assert.Zero(t, p)
	return err
}

func TestPaperCoins(t *testing.T) {
	for _, c := range []struct{ second, twoHeads, oneHead float64 }{{0.4, 0.2, 0.7}, {0.5, 0.25, 0.75}} {
		coin1, coin2 := coin(0.5), coin(c.second)
		assertProbability(t, c.twoHeads, Conj(coin1.Is("h"), coin2.Is("h")))
		assertProbability(t, c.oneHead, Fresh(func(v Term[string]) Goal {
			return Conj(coin1.Draw(v), Disj(Conj(Eq(v, Val("t")), coin2.Is("h")), Eq(v, Val("h"))))
		}))
	}
}

func TestPaperProbLog(t *testing.T) {
	f1, f2 := prob.NewFact("f1", 0.5).Holds(), prob.NewFact("f2", 0.5).Holds()
	assertProbability(t, 0.5, Conj(f1, f1))
	assertProbability(t, 0.75, Disj(f1, f2))
}

func TestOneCoinAskedTwice(t *testing.T) {
	fact, toss := prob.NewFact("heads", 0.5).Holds(), coin(0.5).Is("h")
	assertProbability(t, 0.5, Conj(fact, fact))
	assertProbability(t, 0.25, Conj(toss, toss))
}

func TestContradictionInAnyBracketing(t *testing.T) {
	a, c := prob.NewFact("a", 0.2).Holds(), prob.NewFact("c", 0.6).Holds()
	parts := []Goal{cut.Not(c), c, a}
	for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		x, y, z := parts[order[0]], parts[order[1]], parts[order[2]]
		assertProbability(t, 0, Conj(Conj(x, y), z))
		assertProbability(t, 0, Conj(x, Conj(y, z)))
	}
}

func TestOverlappingNegations(t *testing.T) {
	x, y := prob.NewFact("x", 0.5), prob.NewFact("y", 0.5)
	assertProbability(t, 0.75, Disj(cut.Not(x.Holds()), cut.Not(y.Holds())))
	assertProbability(t, 0.75, Disj(x.Is(false), y.Is(false)))
}

func TestOneChoiceAgainstIndependentFacts(t *testing.T) {
	reach := func(in1, in2 Goal) Goal {
		return Disj(Conj(in1, prob.NewFact("stay", 0.8).Holds()), Conj(in2, prob.NewFact("move", 0.3).Holds()))
	}
	start := prob.NewChoice("start", []string{"s1", "s2"}, []float64{0.2, 0.8})
	assertProbability(t, 0.4, reach(start.Is("s1"), start.Is("s2")))
	assertProbability(t, 0.3616, reach(prob.NewFact("s1", 0.2).Holds(), prob.NewFact("s2", 0.8).Holds()))
}

func TestBadWeights(t *testing.T) {
	values := []int{1, 2}
	for _, weights := range [][]float64{{-0.3, 1}, {1.5, -0.5}, {math.NaN(), 0.5}, {math.Inf(1), 0}, {0.6, 0.6}, {1}, nil} {
		row := func(int) ([]int, []float64) { return values, weights }
		for _, g := range []Goal{
			prob.NewSwitch("bad", values, weights).Is(1), prob.NewSwitches("bad", row).At(0).Is(1),
			prob.NewChoice("bad", values, weights).Is(1), prob.NewChoices("bad", row).At(0).Is(1),
		} {
			err := errorOf(t, cut.Not(g))
			require.ErrorIs(t, err, prob.ErrWeights)
			assert.ErrorContains(t, err, "bad")
		}
	}
	for _, p := range []float64{-0.3, 1.5, math.NaN()} {
		assert.ErrorIs(t, prob.NewFact("f", p).Err(), prob.ErrWeights)
		err := errorOf(t, prob.NewFacts("edge", func(int) float64 { return p }).At(7).Holds())
		assert.EqualError(t, err, fmt.Sprintf("prob: bad weights: edge(7) has the weight %v, which is not from 0 to 1", p))
	}
	assert.ErrorIs(t, prob.NewSwitch("short", values, []float64{0.5, 0.4}).Err(), prob.ErrWeights)
}

func TestRoundingIsForgiven(t *testing.T) {
	for _, third := range []float64{0.3333333333, 0.3333333334} {
		values, weights := []int{1, 2, 3}, []float64{third, third, third}
		assertProbability(t, 1, prob.NewSwitch("s", values, weights).Draw(Var[int]()))
		assertProbability(t, 0, cut.Not(prob.NewChoice("c", values, weights).Draw(Var[int]())))
	}
}

func TestDeclarationsCopyTheirSlices(t *testing.T) {
	values, weights := []int{1, 2}, []float64{0.25, 0.5}
	c := prob.NewChoice("c", values, weights)
	values[0], weights[0] = 9, 0
	assertProbability(t, 0.25, c.Is(1))
}

func TestImpossibleValuesAreNotRun(t *testing.T) {
	boom := Error(errors.New("boom"))
	assertProbability(t, 0, Conj(coin(0).Is("h"), boom))
	assertProbability(t, 0, Conj(prob.NewFact("f", 0).Holds(), boom))
}

func TestSwitchBranchesCountOnce(t *testing.T) {
	c := coin(0.6)
	assertProbability(t, 1, Disj(c.Is("h"), c.Is("t")))
	assertProbability(t, 1, Disj(True(), True()))
	either := Disj(c.Is("h"), c.Is("t"))
	assertProbability(t, 1, cut.Scope(Conj(either, cut.Scope(either), either)))
	assertProbability(t, 0.6, handlers.Catch(Conj(either, c.Is("h")), func(Term[int]) Goal { return Fail() }))
	assertProbability(t, 1, cut.Once(either))
	assertProbability(t, 0.006, Conj(prob.NewFact("rare", 0.01).Holds(), Disj(c.Is("h"), c.Is("h"))))
}

func TestCutAfterSwitch(t *testing.T) {
	c := coin(0.25)
	g := Disj(Conj(c.Is("h"), cut.Cut(), c.Is("h"), cut.Cut()), c.Is("t"))
	assertProbability(t, 0.25*0.25+0.75, g)
	assertProbability(t, 0.25*0.25+0.75, cut.Scope(g))
}

func TestCutIsLocal(t *testing.T) {
	n := Var[int]()
	got, err := findall.All(t.Context(), n, Conj(Between(1, 2, n), prob.ProbabilityInto(cut.Cut(), Val(1.0))))
	require.NoError(t, err)
	assert.Equal(t, []int{1, 2}, got)
}

func TestDistribution(t *testing.T) {
	a, b := prob.NewFact("a", 0.5).Holds(), prob.NewFact("b", 0.8).Holds()
	x := Var[[]int]()
	is := func(v ...int) Goal { return Eq(x, Val(v)) }
	assertDistribution(t, [][]int{{2}, {1}}, []float64{0.9, 1}, x,
		Disj(Conj(a, is(2)), is(1), Conj(b, Eq(x, List(Val(2)))), is(1)))
	assertDistribution(t, nil, nil, x, Fail())

	twice := prob.NewSwitch("twice", [][]int{{3}, {1}, {3}, {2}}, []float64{0.25, 0.5, 0.25, 0})
	assertDistribution(t, [][]int{{3}, {1}}, []float64{0.5, 0.5}, x, twice.Draw(x))

	_, err := prob.Distribution(t.Context(), x, a)
	assert.ErrorIs(t, err, ErrUnbound)
}

func TestGoalsBindOnlyTheirResult(t *testing.T) {
	x, p := Var[string](), Var[float64]()
	got, err := findall.All(t.Context(), PairOf(x, p), Conj(
		prob.ProbabilityInto(coin(0.25).Draw(x), Val(1.0)),
		Member(x, Val([]string{"h", "t"})),
		prob.ProbabilityInto(coin(0.25).Draw(x), p)))
	require.NoError(t, err)
	assert.Equal(t, []Pair[string, float64]{{First: "h", Second: 0.25}, {First: "t", Second: 0.75}}, got)
}

func TestNestedQueryHasItsOwnWorlds(t *testing.T) {
	f, p := prob.NewFact("f", 0.25).Holds(), Var[float64]()
	assertDistribution(t, []float64{0.25}, []float64{0.25}, p, Conj(f, prob.ProbabilityInto(f, p), f))
}

type ask struct{ reply Term[bool] }

func TestResumedTwice(t *testing.T) {
	// The question comes when part of the sum is already gathered.
	x := Var[int]()
	model := func(draw Goal) Goal {
		return Conj(draw, Disj(Eq(x, Val(1)), Eq(x, Val(3)), Conj(Eq(x, Val(2)), Shift(ask{Val(true)}))))
	}
	values, weights := []int{1, 2, 3}, []float64{0.5, 0.125, 0.375}
	all := []prob.Outcome[int]{{Value: 1, Probability: 0.5}, {Value: 2, Probability: 0.125}, {Value: 3, Probability: 0.375}}
	for _, draw := range []Goal{prob.NewSwitch("s", values, weights).Draw(x), prob.NewChoice("c", values, weights).Draw(x)} {
		outcomes := Var[[]prob.Outcome[int]]()
		got, err := findall.All(t.Context(), outcomes, Reset(prob.DistributionInto(x, model(draw), outcomes), func(r Result[ask]) Goal {
			return Disj(r.Cont(), r.Resume(Fail()), r.Cont())
		}))
		require.NoError(t, err)
		assert.Equal(t, [][]prob.Outcome[int]{all, {all[0], all[2]}, all}, got)
	}
}

func TestSharedBetweenGoroutines(t *testing.T) {
	facts := prob.NewFacts("f", func(int) float64 { return 0.5 })
	g := Range(0, 8, func(i int) Goal { return facts.At(i % 4).Holds() })
	var wg sync.WaitGroup
	for range 4 {
		wg.Add(1)
		go func() {
			defer wg.Done()
			p, err := prob.Probability(t.Context(), g)
			assert.NoError(t, err)
			assert.InDelta(t, 15.0/16, p, delta)
		}()
	}
	wg.Wait()
}

// repeat is the conjunction of g(i) for i below n.
func repeat(n int, g func(int) Goal) Goal {
	if n == 0 {
		return True()
	}
	return Conj(g(n-1), Delay(func() Goal { return repeat(n-1, g) }))
}

func TestCancellationAndLimits(t *testing.T) {
	facts := prob.NewFacts("f", func(int) float64 { return 0.5 })
	for _, draw := range []func(int) Goal{
		func(i int) Goal { return Fresh(facts.At(i).Draw) },
		func(int) Goal { return Fresh(coin(0.5).Draw) },
	} {
		huge := repeat(60, draw)
		ctx, cancel := context.WithCancel(t.Context())
		_, err := prob.Probability(ctx, Conj(huge, Delay(func() Goal { cancel(); return Fail() })))
		assert.ErrorIs(t, err, context.Canceled)
		_, err = prob.Distribution(ctx, Val(1), True())
		assert.ErrorIs(t, err, context.Canceled)

		assert.ErrorIs(t, errorOf(t, huge, prob.Option{}, prob.Limits(MaxSteps(1000))), ErrStepLimit)
		for _, err := range Solve(t.Context(), prob.ProbabilityInto(huge, Var[float64]()), MaxSteps(1000)) {
			assert.ErrorIs(t, err, ErrStepLimit)
		}
	}
}

func TestEndlessModels(t *testing.T) {
	c := coin(0.1)
	var untilHeads Goal
	untilHeads = Disj(c.Is("h"), Conj(c.Is("t"), Delay(func() Goal { return untilHeads })))
	assertProbability(t, 1, untilHeads)

	facts := prob.NewFacts("f", func(int) float64 { return 0.1 })
	assertProbability(t, 1, Range(0, math.MaxInt, func(i int) Goal { return facts.At(i).Holds() }))
	assertProbability(t, 1, Length(Var[[]int](), Var[int]()))
}

func TestEndlessCertaintyIsAnError(t *testing.T) {
	if !*long {
		t.Skip("makes a million draws; pass -long")
	}
	heads := coin(1).Is("h")
	assert.ErrorIs(t, errorOf(t, repeat(math.MaxInt, func(int) Goal { return heads })), ErrPendingLimit)
}

// A cut commits only to a branch whose provisos hold, whatever is drawn in between.
func TestACutChecksProvisosFromBeforeADraw(t *testing.T) {
	c := coin(0.3)
	for _, part := range []Goal{True(), Fresh(c.Draw)} {
		g := Disj(Conj(Provided(Fail()), part, cut.Cut()), c.Is("h"))
		assertProbability(t, 0.3, g)
	}
}

func TestDepthUsesNoGoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	const n, p = 10_000, 0.9999
	facts, c := prob.NewFacts("f", func(int) float64 { return p }), coin(p)
	assertProbability(t, math.Pow(p, n), repeat(n, func(i int) Goal { return facts.At(i).Holds() }))
	assertProbability(t, math.Pow(p, n), repeat(n, func(int) Goal { return Conj(c.Is("h"), cut.Cut()) }))

	x := Var[int]()
	many, err := prob.Distribution(t.Context(), x, Between(1, n, x))
	require.NoError(t, err)
	require.Len(t, many, n)
	assert.Equal(t, prob.Outcome[int]{Value: n, Probability: 1}, many[n-1])
}

func TestVariables(t *testing.T) {
	half := func([2]int) float64 { return 0.5 }
	edge, other := prob.NewFacts("edge", half), prob.NewFacts("edge", half)
	key := [2]int{1, 2}
	v := edge.At(key).Variable()
	assert.Equal(t, "edge", v.Name())
	assert.Equal(t, key, v.Key())
	assert.Equal(t, "edge([1 2]) coin ", fmt.Sprint(edge.At(key), coin(0.5), prob.Variable{}))
	assert.True(t, v == edge.At(key).Variable())
	assert.False(t, v == other.At(key).Variable())
	assertProbability(t, 0.25, Conj(edge.At(key).Holds(), other.At(key).Holds(), edge.At(key).Holds()))
}

func TestMisuse(t *testing.T) {
	calls := 0.0
	drifting := prob.NewFacts("f", func(int) float64 { calls++; return 1 / calls })
	anyKey := prob.NewFacts("f", func(any) float64 { return 0.5 })
	assertProbability(t, 0.5, anyKey.At(nil).Holds())
	for name, g := range map[string]Goal{
		"nil goal":       nil,
		"zero fact":      prob.Fact{}.Holds(),
		"zero switch":    prob.Switch[int]{}.Is(1),
		"zero family":    prob.Family[int, prob.Fact]{}.At(1).Holds(),
		"zero term":      coin(0.5).Draw(Term[string]{}),
		"nil facts":      prob.NewFacts[int]("f", nil).At(1).Holds(),
		"nil choices":    prob.NewChoices[int, int]("c", nil).At(1).Is(1),
		"nil switches":   prob.NewSwitches[int, int]("s", nil).At(1).Is(1),
		"NaN key":        anyKey.At(math.NaN()).Holds(),
		"slice key":      anyKey.At([]int{1}).Holds(),
		"hidden state":   Conj(drifting.At(1).Holds(), drifting.At(1).Holds()),
		"limits on goal": prob.ProbabilityInto(True(), Var[float64](), prob.Limits(MaxSteps(1))),
	} {
		assert.ErrorIs(t, errorOf(t, g), ErrMisuse, name)
	}
	_, err := findall.Count(t.Context(), coin(0.5).Is("h"))
	assert.ErrorIs(t, err, ErrUnhandledShift)
}

func BenchmarkEnumerate(b *testing.B) {
	const n = 14
	facts := prob.NewFacts("f", func(int) float64 { return 0.5 })
	toss := Fresh(coin(0.5).Draw)
	either := Fresh(func(x Term[int]) Goal { return Between(0, 1, x) })
	b.Run("baseline", func(b *testing.B) {
		for b.Loop() {
			_, err := findall.Count(b.Context(), repeat(n, func(int) Goal { return either }))
			require.NoError(b, err)
		}
	})
	run := func(draw func(int) Goal) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				_, err := prob.Probability(b.Context(), repeat(n, draw))
				require.NoError(b, err)
			}
		}
	}
	b.Run("switches", run(func(int) Goal { return toss }))
	b.Run("facts", run(func(i int) Goal { return Fresh(facts.At(i).Draw) }))
}
