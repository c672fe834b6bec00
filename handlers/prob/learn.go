package prob

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// An Observation is a goal that was seen to hold. Make one with [Observe].
type Observation struct {
	goal  logic.Goal
	times float64
}

// Observe says that g held once, in a world of its own. What g leaves open is
// hidden, so an observation may be partial.
func Observe(g logic.Goal) Observation { return Observation{g, 1} }

// Times returns o counted n times over, at the cost of one. n may be a fraction. If it
// is 0 the observation is left out, and if it is negative or not finite, [Learn] gives
// [ErrWeights].
func (o Observation) Times(n float64) Observation { return Observation{o.goal, o.times * n} }

// A Round is a report from [Learn]; see [OnRound].
type Round struct {
	// Number is how many times the weights have been improved: 0 at the start.
	Number int
	// LogLikelihood is the natural logarithm of the probability of all the
	// observations, under those weights. With no pseudo-counts it never falls,
	// except by rounding.
	LogLikelihood float64
	// LogPosterior adds the pseudo-count times the logarithm of each weight that is
	// being learned. It never falls, with pseudo-counts or without.
	LogPosterior float64
}

// Learn fits the weights of facts, choices and switches to independent
// observations, by expectation-maximisation. It starts from the declared weights,
// and climbs to a maximum of the likelihood, which may be only a local one if
// something is hidden. A weight of 0 stays 0 unless there is a [PseudoCount]. The
// model itself is not changed.
//
// Hidden values that start alike, as in uniform tables, would stay alike. So if some
// still are at the end, Learn moves them apart at random, by [Seed], and climbs from
// there for up to [MaxRounds] unreported rounds. If that passes the likelihood so far
// it counts as one round, and learning goes on; otherwise it changes nothing.
//
// Each goal is run at the start, and a round only does arithmetic. [Limits] bounds
// each of those runs, and [Compiled] lends its Diagram's MaxNodes and nothing else.
// With [Using] it goes on from an earlier result. [Given] is [logic.ErrMisuse].
//
// Over switches an observation must have finitely many branches, which exclude each
// other. An overlap that a query forgives may be [ErrNotExclusive] here.
//
// An observation that has probability 0 under the starting weights is
// [ErrImpossible], in an [ObservationError] that says which. One that is merely less
// likely than a float64 can say is not. If ctx is cancelled, Learn returns the error
// together with the weights of the last round that was reported.
func Learn(ctx context.Context, observations []Observation, opts ...Option) (Learned, error) {
	s := settle(opts)
	if err := s.checkLearning(observations); err != nil {
		return Learned{}, err
	}
	l, err := newLesson(ctx, observations, s)
	if err != nil {
		return Learned{table: s.using}, err
	}
	return l.learn(ctx)
}

func (s settings) checkLearning(observations []Observation) error {
	isAmount := func(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
	switch {
	case len(s.evidence) > 0:
		return fmt.Errorf("%w: prob.Given on Learn; make the evidence part of each observation", logic.ErrMisuse)
	case !isAmount(s.pseudoCount):
		return fmt.Errorf("%w: the pseudo-count is %v", ErrWeights, s.pseudoCount)
	case !isAmount(s.tolerance):
		return fmt.Errorf("%w: the tolerance is %v", logic.ErrMisuse, s.tolerance)
	case s.maxRounds < 0:
		return fmt.Errorf("%w: at most %d rounds", logic.ErrMisuse, s.maxRounds)
	case slices.ContainsFunc(s.fixed, func(d Declared) bool { return d == nil || d.identity().declared == nil }):
		return errUndeclared
	}
	total := s.pseudoCount
	for i, o := range observations {
		if o.goal == nil {
			return &ObservationError{Index: i, Err: fmt.Errorf("%w: it has no goal", logic.ErrMisuse)}
		}
		if !isAmount(o.times) {
			return &ObservationError{i, fmt.Errorf("%w: it is counted %v times", ErrWeights, o.times), o.goal}
		}
		total += o.times
	}
	if total > mostCounted {
		return fmt.Errorf("%w: the observations and the pseudo-count come to %v, more than %v", ErrWeights, total, mostCounted)
	}
	return nil
}

// mostCounted leaves room for sums of counts not to overflow.
const mostCounted = 1e250

func (l *lesson) learn(ctx context.Context) (Learned, error) {
	var result Learned
	reported, numbers := slices.Clone(l.start), rand.New(rand.NewPCG(l.seed, 0))
	report := func(weights []float64, round Round, converged bool) bool {
		round.Number = len(result.Rounds)
		result.Rounds, result.Converged = append(result.Rounds, round), converged
		if copy(reported, weights); l.onRound != nil {
			l.onRound(round)
		}
		return !converged && round.Number < l.maxRounds
	}
	err := l.climb(ctx, slices.Clone(l.start), report)
	for err == nil && len(result.Rounds) <= l.maxRounds {
		var better []float64
		if better, err = l.breakTies(ctx, reported, lo.LastOrEmpty(result.Rounds).LogPosterior, numbers); better == nil {
			break
		}
		err = l.climb(ctx, better, report)
	}
	result.table = l.tableOf(reported)
	return result, err
}

// climb runs expectation-maximisation from weights, which it overwrites, for as long
// as more says. That is given the weights of each round, the first included.
func (l *lesson) climb(ctx context.Context, weights []float64, more func(_ []float64, _ Round, converged bool) bool) error {
	next := make([]float64, len(weights))
	for number, moved := 0, math.Inf(1); ; number, weights, next = number+1, next, weights {
		clear(next)
		log, err := l.expect(weights, next)
		if err = lo.CoalesceOrEmpty(err, ctx.Err()); err != nil || !more(weights, Round{number, log, log + l.logPrior(weights)}, moved <= l.tolerance) {
			return err
		}
		moved = l.maximise(weights, next)
	}
}

// breakTies looks for a way off a saddle point. It returns weights whose log-posterior
// is clearly above that of the converged ones, or nil.
func (l *lesson) breakTies(ctx context.Context, converged []float64, log float64, numbers *rand.Rand) (better []float64, err error) {
	tied := l.tied(converged)
	if len(tied) == 0 {
		return nil, nil
	}
	perturbed, weights := slices.Clone(converged), make([]float64, len(converged))
	for _, p := range tied {
		row := p.in(perturbed)
		for i := range row {
			row[i] *= 0.5 + numbers.Float64()
		}
		normalize(row)
	}
	if _, err = l.expect(perturbed, weights); err != nil {
		return nil, err
	}
	l.maximise(perturbed, weights)
	for _, p := range tied {
		// A variable that the observations do not move keeps the weights that it had.
		if slices.EqualFunc(p.in(weights), p.in(perturbed), func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			copy(p.in(weights), p.in(converged))
		}
	}
	// A smaller gain may be only what the tolerance had left to go.
	log += max(l.tolerance, 1e-6) * lo.SumBy(l.observations, func(o Observation) float64 { return o.times })
	err = l.climb(ctx, weights, func(reached []float64, round Round, settled bool) bool {
		if round.LogPosterior > log {
			better = reached
		}
		return better == nil && !settled && round.Number+1 < l.maxRounds
	})
	return better, err
}

// tied returns the free variables that have two values, or a twin variable, whose
// weights started alike and still are. Weights near 0 or 1 do not count.
func (l *lesson) tied(weights []float64) []parameter {
	const grain = 1 << 20 // weights are compared to one part in this
	free := lo.Reject(l.parameters, func(p parameter, _ int) bool { return p.fixed })
	rows := lo.Map(free, func(p parameter, _ int) [][2]int {
		return lo.FilterMap(p.in(weights), func(w float64, i int) ([2]int, bool) {
			now := int(math.Round(w * grain))
			return [2]int{int(math.Round(p.in(l.start)[i] * grain)), now}, 0 < now && now < grain
		})
	})
	keys := lo.Map(rows, func(row [][2]int, _ int) string { return fmt.Sprint(row) })
	copies := lo.CountValues(keys)
	return lo.Filter(free, func(_ parameter, i int) bool {
		return len(rows[i]) > 1 && (copies[keys[i]] > 1 || len(lo.Uniq(rows[i])) < len(rows[i]))
	})
}

// faint is as far as a weight falls while some observation may use it. One that
// is on its way to 0 would otherwise underflow, and slow every round.
const faint = 0x1p-100

// maximise turns counts into the next weights, and returns how far those have moved.
func (l *lesson) maximise(weights, counts []float64) (moved float64) {
	for _, p := range l.parameters {
		before, after := p.in(weights), p.in(counts)
		total := lo.Sum(after) + l.pseudoCount*float64(len(after))
		if p.fixed || total == 0 {
			copy(after, before)
			continue
		}
		for i, count := range after {
			if count += l.pseudoCount; count > 0 {
				after[i] = max(count/total, min(before[i], faint))
			}
			if moved = max(moved, math.Abs(after[i]-before[i])); after[i] > before[i] {
				growth := after[i]/before[i] - 1
				moved = max(moved, growth*growth)
			}
		}
	}
	return moved
}

func (l *lesson) logPrior(weights []float64) (log float64) {
	for _, p := range l.parameters {
		if l.pseudoCount > 0 && !p.fixed {
			log += l.pseudoCount * lo.SumBy(p.in(weights), math.Log)
		}
	}
	return log
}
