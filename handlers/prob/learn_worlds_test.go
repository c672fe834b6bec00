package prob_test

import (
	"math"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

func probabilities[T any](outcomes []prob.Outcome[T]) []float64 {
	return lo.Map(outcomes, func(o prob.Outcome[T], _ int) float64 { return o.Probability })
}

// weightsUnder returns those of the three facts and the two choices, by value.
func (m model) weightsUnder(l prob.Learned) [][]float64 {
	return lo.Times(5, func(v int) []float64 {
		if v < 3 {
			p := m.facts.At(v).Learned(l)
			return []float64{1 - p, p}
		}
		outcomes, none := m.choices.At(v - 3).Learned(l)
		return append(probabilities(outcomes), none)
	})
}

func (w world) values() [5]int {
	bit := func(i int) int { return lo.Ternary(w.facts[i], 1, 0) }
	return [5]int{bit(0), bit(1), bit(2), w.choices[0], w.choices[1]}
}

// improve is a round of expectation-maximisation over all the worlds. The ith event
// is seen i+1 times.
func (m model) improve(weights [][]float64, seen []event) (logLikelihood float64, next [][]float64) {
	next = lo.Map(weights, func(of []float64, _ int) []float64 { return make([]float64, len(of)) })
	for i, e := range seen {
		masses := lo.Map(m.worlds, func(w world, _ int) float64 {
			mass := e.in(w)
			for v, value := range w.values() {
				mass *= weights[v][value]
			}
			return mass
		})
		held, share := lo.Sum(masses), float64(i+1)/float64(len(seen)*(len(seen)+1)/2)
		logLikelihood += float64(i+1) * math.Log(held)
		for j, w := range m.worlds {
			for v, value := range w.values() {
				next[v][value] += share * masses[j] / held
			}
		}
	}
	return logLikelihood, next
}

// requireOnTheWay checks that got has moved from before as want has, or further. Learn
// does not count a variable in the worlds where it is not looked at, which only
// holds it back.
func requireOnTheWay(t require.TestingT, before, want, got []float64) {
	most := 0
	for i := range want {
		if want[i]-before[i] > want[most]-before[most] {
			most = i
		}
	}
	further := 0.0
	if step := want[most] - before[most]; step > 1e-7 {
		further = (got[most] - before[most]) / step
		require.GreaterOrEqual(t, further, 1-1e-6)
	}
	for i := range want {
		require.InDelta(t, before[i]+further*(want[i]-before[i]), got[i], 1e-4)
	}
}

func requireClimbs(t require.TestingT, l prob.Learned) {
	for i, r := range l.Rounds[1:] {
		require.GreaterOrEqual(t, r.LogPosterior, l.Rounds[i].LogPosterior-1e-9, "round %d", r.Number)
	}
}

// checkLearning calls adopt with the weights that the events must then go by.
func (m model) checkLearning(t *rapid.T, seen []event, adopt func(prob.Learned), opts ...prob.Option) {
	start := m.weightsUnder(prob.Learned{})
	observe := func() []prob.Observation {
		return lo.Map(seen, func(e event, i int) prob.Observation { return prob.Observe(e.goal).Times(float64(i + 1)) })
	}
	learn := func(more ...prob.Option) (prob.Learned, error) {
		return prob.Learn(t.Context(), observe(), slices.Concat(opts, more)...)
	}
	isImpossible := func(e event, _ int) bool { return math.IsInf(lo.T2(m.improve(start, []event{e})).A, -1) }
	if impossible := lo.Filter(lo.Range(len(seen)), func(i, _ int) bool { return isImpossible(seen[i], i) }); len(impossible) > 0 {
		_, err := learn()
		require.ErrorIs(t, err, prob.ErrImpossible)
		named := new(prob.ObservationError)
		require.ErrorAs(t, err, &named)
		require.Contains(t, impossible, named.Index)
		seen = lo.Reject(seen, isImpossible)
	}

	log, want := m.improve(start, seen)
	once, err := learn(prob.MaxRounds(1))
	require.NoError(t, err)
	require.InDelta(t, log, once.Rounds[0].LogLikelihood, 1e-9)
	for v, got := range m.weightsUnder(once) {
		requireOnTheWay(t, start[v], want[v], got)
	}

	l, err := learn(prob.MaxRounds(8), prob.PseudoCount(float64(rapid.IntRange(0, 1).Draw(t, "pseudo-count"))))
	require.NoError(t, err)
	requireClimbs(t, l)
	adopt(l)
	log, _ = m.improve(m.weightsUnder(l), seen)
	require.InDelta(t, log, lo.LastOrEmpty(l.Rounds).LogLikelihood, 1e-9)
	for i, e := range seen {
		p, err := prob.LogProbability(t.Context(), e.goal, prob.Using(l))
		require.NoError(t, err)
		log -= float64(i+1) * p
	}
	require.InDelta(t, 0, log, 1e-9)
}

func TestLearningFactsAgreesWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 150, func(t *rapid.T) {
		m := drawModel(t)
		var calls []program
		for range rapid.IntRange(1, 3).Draw(t, "relations") {
			m.x = Val(rapid.IntRange(0, size-1).Draw(t, "x"))
			x, p := lo.Must(m.x.Value(nil)), m.drawCalls(t, rapid.IntRange(0, 2).Draw(t, "depth"), calls)
			calls = append(calls, program{sharing(m.handle(p.goal)), func(w world, at int) ([]int, bool) {
				answers, _ := p.run(w, x)
				return answersIf(len(answers) > 0, at)
			}})
		}
		seen := lo.Map(calls, func(p program, _ int) event {
			return event{p.goal, func(w world) float64 { return float64(len(lo.T2(p.run(w, none)).A)) }}
		})
		m.checkLearning(t, append(seen, m.drawCondition(t)), func(prob.Learned) {})
	})
}

func TestLearningCyclesAgreesWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 40, func(t *rapid.T) {
		m, r := drawModel(t), drawRules(t)
		atom, models := r.relation(m), lo.SliceToMap(m.worlds, func(w world) (world, [atoms]bool) { return w, r.leastModel(w) })
		m.checkLearning(t, lo.Times(3, func(int) event {
			i, holds := rapid.IntRange(0, atoms-1).Draw(t, "atom"), rapid.Bool().Draw(t, "holds")
			return event{lo.Ternary(holds, atom(Val(i)), cut.Not(atom(Val(i)))), func(w world) float64 { return lo.Ternary(models[w][i] == holds, 1.0, 0) }}
		}), func(prob.Learned) {})
	})
}

func TestLearningSwitchesAgreesWithSumOverWorlds(t *testing.T) {
	proptest.Check(t, 80, func(t *rapid.T) {
		m, k, weights := drawModel(t), rapid.SampledFrom([]kinds{ofSwitches, ofBoth}).Draw(t, "kinds"), drawWeights(t, 2)
		die := prob.NewSwitch("die", []int{0, 1}, weights)
		m.checkLearning(t, lo.Times(2, func(int) event {
			e := m.drawEvent(t, k, die, weights, rapid.IntRange(1, 3).Draw(t, "depth"))
			e.goal = strategies[rapid.IntRange(0, len(strategies)-1).Draw(t, "strategy")](e.goal)
			e.goal = lo.Ternary(rapid.Bool().Draw(t, "shared"), sharing(e.goal), e.goal)
			return e
		}), func(l prob.Learned) { copy(weights, probabilities(die.Learned(l))) })
	})
}

// baumWelch is one round, for sequences that each start in state 0.
func baumWelch(move, emit [][]float64, sequences [][]int) (logLikelihood float64, _, _ [][]float64) {
	var moved, emitted [2][2]float64
	for _, seen := range sequences {
		ahead, scales := [][2]float64{{1, 0}}, []float64{}
		for i, symbol := range seen {
			var next [2]float64
			for s := range next {
				next[s] = (ahead[i][0]*move[0][s] + ahead[i][1]*move[1][s]) * emit[s][symbol]
			}
			scale := next[0] + next[1]
			ahead, scales = append(ahead, [2]float64{next[0] / scale, next[1] / scale}), append(scales, scale)
			logLikelihood += math.Log(scale)
		}
		behind := [2]float64{1, 1}
		for i, symbol := range slices.Backward(seen) {
			var earlier [2]float64
			for step := range 4 {
				from, to := step/2, step%2
				rest := move[from][to] * emit[to][symbol] * behind[to] / scales[i]
				earlier[from] += rest
				moved[from][to] += ahead[i][from] * rest
				emitted[to][symbol] += ahead[i][from] * rest
			}
			behind = earlier
		}
	}
	scaled := func(row [2]float64, _ int) []float64 {
		return []float64{row[0] / (row[0] + row[1]), row[1] / (row[0] + row[1])}
	}
	return logLikelihood, lo.Map(moved[:], scaled), lo.Map(emitted[:], scaled)
}

func TestLearningAHiddenMarkovModelIsBaumWelch(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	move := prob.NewSwitches("move", func(state int) ([]int, []float64) { return []int{0, 1}, moves[state] })
	emit := prob.NewSwitches("emit", func(state int) ([]int, []float64) { return []int{0, 1}, emits[state] })
	sequences := [][]int{observations(lo.Ternary(*long, 10_000, 2000)), {1, 1, 0}, {0}}
	var from func(Term[[2]int], Term[int]) Goal
	from = prob.Shared2("from", func(place Term[[2]int], state Term[int]) Goal {
		return With2(place, state, func(at [2]int, s int) Goal {
			rest := sequences[at[0]][at[1]:]
			if len(rest) == 0 {
				return True()
			}
			return Fresh(func(next Term[int]) Goal {
				return Conj(move.At(s).Draw(next), With(next, func(n int) Goal { return emit.At(n).Is(rest[0]) }), from(Val([2]int{at[0], at[1] + 1}), next))
			})
		})
	})
	seen := lo.Times(len(sequences), func(i int) prob.Observation { return prob.Observe(from(Val([2]int{i, 0}), Val(0))) })
	l, err := prob.Learn(t.Context(), seen, prob.MaxRounds(12))
	require.NoError(t, err)
	require.Len(t, l.Rounds, 13)
	requireClimbs(t, l)

	wantMove, wantEmit := moves, emits
	for _, r := range l.Rounds {
		log, nextMove, nextEmit := baumWelch(wantMove, wantEmit, sequences)
		if require.InEpsilon(t, log, r.LogLikelihood, 1e-11); r.Number < 12 {
			wantMove, wantEmit = nextMove, nextEmit
		}
	}
	for state := range 2 {
		require.InDeltaSlice(t, wantMove[state], probabilities(move.At(state).Learned(l)), 1e-10)
		require.InDeltaSlice(t, wantEmit[state], probabilities(emit.At(state).Learned(l)), 1e-10)
	}
}
