package prob_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

// A hidden Markov model starts in state 0, and at each step moves and then emits.
var (
	moves = [][]float64{{0.83, 0.17}, {0.29, 0.71}}
	emits = [][]float64{{0.61, 0.39}, {0.13, 0.87}}
)

func observations(n int) []int {
	random := rand.New(rand.NewPCG(1, 1))
	return lo.Times(n, func(int) int { return random.IntN(2) })
}

func hmm(seen []int) Goal {
	move := prob.NewSwitches("move", func(state int) ([]int, []float64) { return []int{0, 1}, moves[state] })
	emit := prob.NewSwitches("emit", func(state int) ([]int, []float64) { return []int{0, 1}, emits[state] })
	var from func(step, state Term[int]) Goal
	from = prob.Shared2("from", func(step, state Term[int]) Goal {
		return With2(step, state, func(i, s int) Goal {
			if i == len(seen) {
				return True()
			}
			return Fresh(func(next Term[int]) Goal {
				return Conj(move.At(s).Draw(next), With(next, func(n int) Goal { return emit.At(n).Is(seen[i]) }), from(Val(i+1), next))
			})
		})
	})
	return from(Val(0), Val(0))
}

func forward(seen []int) (logLikelihood float64) {
	belief := []float64{1, 0}
	for _, symbol := range seen {
		belief = lo.Times(2, func(s int) float64 { return (belief[0]*moves[0][s] + belief[1]*moves[1][s]) * emits[s][symbol] })
		total := lo.Sum(belief)
		belief[0], belief[1], logLikelihood = belief[0]/total, belief[1]/total, logLikelihood+math.Log(total)
	}
	return logLikelihood
}

func viterbi(seen []int) (path []int, logProbability float64) {
	best, cameFrom := []float64{0, math.Inf(-1)}, make([][2]int, len(seen))
	for i, symbol := range seen {
		best = lo.Times(2, func(s int) float64 {
			via := func(from int) float64 { return best[from] + math.Log(moves[from][s]*emits[s][symbol]) }
			cameFrom[i][s] = lo.Ternary(via(1) > via(0), 1, 0)
			return via(cameFrom[i][s])
		})
	}
	state := lo.Ternary(best[1] > best[0], 1, 0)
	path, logProbability = make([]int, len(seen)), best[state]
	for i := range slices.Backward(seen) {
		path[i], state = state, cameFrom[i][state]
	}
	return path, logProbability
}

func checkHMM(t testing.TB, seen []int) {
	log, err := prob.LogProbability(t.Context(), hmm(seen))
	require.NoError(t, err)
	require.InEpsilon(t, forward(seen), log, 1e-9)
	likeliest, err := prob.Likeliest(t.Context(), hmm(seen))
	require.NoError(t, err)
	path, logProbability := viterbi(seen)
	require.InEpsilon(t, logProbability, likeliest.LogProbability, 1e-9)
	require.True(t, slices.Equal(path, lo.FilterMap(likeliest.Draws, func(d prob.Drawn, _ int) (int, bool) {
		return d.Value.(int), d.Variable.Name() == "move"
	})))
}

func TestHiddenMarkovModel(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	checkHMM(t, observations(lo.Ternary(*long, 20_000, 2000)))
}

// BenchmarkHMM reports how the time grows from 10,000 steps to 100,000.
func BenchmarkHMM(b *testing.B) {
	var took [2]float64
	for b.Loop() {
		for i, steps := range []int{10_000, 100_000} {
			runtime.GC()
			start := time.Now()
			checkHMM(b, observations(steps))
			took[i] += time.Since(start).Seconds()
		}
	}
	b.ReportMetric(took[1]/took[0], "x-time")
}

func TestSharingSwitchesAgreesWithEnumeration(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		dice := lo.Times(size, func(int) prob.Switch[int] { return prob.NewSwitch("die", lo.Range(size), drawWeights(t, size)) })
		negated := rapid.IntRange(0, 3).Draw(t, "negated")
		// Roll the die that the last roll names. At one step, a lookahead must not end on 0.
		rolls := func(share bool) (roll func(Term[Pair[int, int]], Term[int]) Goal) {
			roll = func(at Term[Pair[int, int]], end Term[int]) Goal {
				return With(at, func(p Pair[int, int]) Goal {
					if p.First == 0 {
						return Eq(end, Val(p.Second))
					}
					return Fresh(func(next Term[int]) Goal {
						ahead := func(end Term[int]) Goal { return roll(PairOf(Val(p.First-1), next), end) }
						return Conj(dice[p.Second].Draw(next), lo.Ternary(p.First == negated, cut.Not(ahead(Val(0))), True()), ahead(end))
					})
				})
			}
			if share {
				roll = prob.Shared2("roll", roll)
			}
			return roll
		}
		x, start := Var[int](), Val(Pair[int, int]{First: 3})
		want, got := lo.Must(prob.Distribution(t.Context(), x, rolls(false)(start, x))), lo.Must(prob.Distribution(t.Context(), x, rolls(true)(start, x)))
		byValue := func(o prob.Outcome[int]) (int, float64) { return o.Value, o.Probability }
		require.InDeltaMapValues(t, lo.SliceToMap(want, byValue), lo.SliceToMap(got, byValue), delta)
	})
}

func TestSharedOfThreeArgumentsCountsTheHeadsOfASpan(t *testing.T) {
	toss := prob.NewSwitch("toss", []int{0, 1}, []float64{0.5, 0.5})
	var heads func(from, to, n Term[int]) Goal
	heads = prob.Shared3("heads", func(from, to, n Term[int]) Goal {
		return With3(from, to, n, func(from, to, n int) Goal {
			if from == to {
				return When(n == 0)
			}
			return Fresh(func(side Term[int]) Goal {
				return Conj(toss.Draw(side), With(side, func(side int) Goal {
					return heads(Val(from+1), Val(to), Val(n-side))
				}))
			})
		})
	})
	p, err := prob.Probability(t.Context(), heads(Val(5), Val(45), Val(2)))
	require.NoError(t, err)
	assert.InEpsilon(t, 40*39/2.0/(1<<40), p, 1e-9)
}
