package prob_test

import (
	"context"
	"math"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

func fairFacts(name string) prob.Family[[2]int, prob.Fact] {
	return prob.NewFacts(name, func([2]int) float64 { return 0.5 })
}

// agreeing observes three signs of a hidden class: thrice all true, and once all false.
// Each observation also draws idle, whose value changes nothing.
func agreeing(class prob.Choice[int], idle prob.Fact) []prob.Observation {
	signs, c := fairFacts("sign"), Var[int]()
	all := func(v bool) prob.Observation {
		return prob.Observe(Conj(idle.Draw(Var[bool]()), class.Draw(c), With(c, func(c int) Goal {
			return Conj(lo.Times(3, func(i int) Goal { return signs.At([2]int{c, i}).Is(v) })...)
		})))
	}
	return []prob.Observation{all(true).Times(3), all(false)}
}

func TestLearningAHiddenClassFromUniformTables(t *testing.T) {
	skip.IfShort(t)
	best := 3*math.Log(0.75) + math.Log(0.25)
	for _, c := range []struct {
		prior []float64
		fixed bool
		want  float64
	}{
		{[]float64{0.5, 0.5}, false, best},
		{[]float64{0.3, 0.7}, false, best},
		{[]float64{0.2, 0.3, 0.5}, false, best},
		{[]float64{0.5, 0.5}, true, 4 * math.Log(0.5)},
	} {
		class, idle := prob.NewChoice("class", lo.Range(len(c.prior)), c.prior), prob.NewFact("idle", 0.5)
		for seed := range uint64(10) {
			opts := []prob.Option{prob.Seed(seed), lo.Ternary(c.fixed, prob.Fixed(class), prob.Option{})}
			seen := agreeing(class, idle)
			l := learn(t, seen, opts...)
			assert.GreaterOrEqual(t, lo.LastOrEmpty(l.Rounds).LogLikelihood, c.want-1e-5, "%v, seed %d", c, seed)
			assert.True(t, l.Converged)
			assert.InDelta(t, 0.5, idle.Learned(l), delta)
			assert.Equal(t, l, learn(t, seen, opts...))
			if outcomes, _ := class.Learned(l); c.fixed {
				assert.Equal(t, c.prior, probabilities(outcomes))
			}
		}
	}
}

func TestLearningAHiddenMarkovModelFromUniformTables(t *testing.T) {
	const length = 12
	fair := func(int) ([]int, []float64) { return []int{0, 1}, []float64{0.5, 0.5} }
	move, emit := prob.NewSwitches("move", fair), prob.NewSwitches("emit", fair)
	var from func(step, state Term[int]) Goal
	from = prob.Shared2("from", func(step, state Term[int]) Goal {
		return With2(step, state, func(i, s int) Goal {
			if i == length {
				return True()
			}
			return Fresh(func(next Term[int]) Goal {
				return Conj(move.At(s).Draw(next), With(next, func(n int) Goal { return emit.At(n).Is(i % 2) }), from(Val(i+1), next))
			})
		})
	})
	for seed := range uint64(10) {
		// The symbols alternate, which two states can make certain. State 2 is only the start.
		l := learn(t, observe(from(Val(0), Val(2))), prob.Seed(seed))
		assert.InDelta(t, 0, lo.LastOrEmpty(l.Rounds).LogLikelihood, 1e-5, "seed %d", seed)
	}
}

func TestBreakingTiesKeepsToTheLimits(t *testing.T) {
	seen := agreeing(prob.NewChoice("class", []int{0, 1}, []float64{0.5, 0.5}), prob.NewFact("idle", 0.5))
	for rounds := range 6 {
		assert.LessOrEqual(t, len(learn(t, seen, prob.MaxRounds(rounds)).Rounds), rounds+1)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	l, err := prob.Learn(ctx, seen, prob.OnRound(func(r prob.Round) {
		if r.Number == 2 { // at the saddle
			cancel()
		}
	}))
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, learn(t, seen, prob.MaxRounds(2)), l)
}

func TestTiesThatTheDataShowAreKept(t *testing.T) {
	a, b := prob.NewFact("a", 0.5), prob.NewFact("b", 0.5)
	l := learn(t, observe(Conj(a.Holds(), b.Is(false)), Conj(a.Is(false), b.Holds())))
	assert.Equal(t, []float64{0.5, 0.5}, []float64{a.Learned(l), b.Learned(l)})
	assert.Len(t, l.Rounds, 2)
}
