package prob

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/learn"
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
// An observation must have finitely many branches.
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
	t := newTraining(observations, s)
	if err := t.observe(ctx); err != nil {
		return Learned{table: s.using}, lo.CoalesceOrEmpty(ctx.Err(), err)
	}
	return t.fit(ctx)
}

func (s settings) checkLearning(observations []Observation) error {
	isAmount := func(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
	switch {
	case len(s.evidence) > 0:
		return fmt.Errorf("%w: prob.Given on Learn; make the evidence part of each observation", logic.ErrMisuse)
	case !isAmount(s.PseudoCount):
		return fmt.Errorf("%w: the pseudo-count is %v", ErrWeights, s.PseudoCount)
	case !isAmount(s.Tolerance):
		return fmt.Errorf("%w: the tolerance is %v", logic.ErrMisuse, s.Tolerance)
	case s.MaxRounds < 0:
		return fmt.Errorf("%w: at most %d rounds", logic.ErrMisuse, s.MaxRounds)
	case slices.ContainsFunc(s.fixed, func(d Declared) bool { return d == nil || d.identity().id.Declared == nil }):
		return errUndeclared
	}
	total := s.PseudoCount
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

// learning is the settings that only Learn reads.
type learning struct {
	learn.Settings
	fixed   []Declared
	onRound func(Round)
}

// PseudoCount makes [Learn] count each value of each variable that the
// observations reach as seen n more times, so that none ends with a weight of 0.
// A weight that is declared as 0 then starts just above it. Having no value counts
// as a value only for a choice whose weights leave room for it. The default is 0.
func PseudoCount(n float64) Option { return Option{func(s *settings) { s.PseudoCount = n }} }

// MaxRounds stops [Learn] after it has improved the weights n times, which is no
// error. With 0 it only weighs the observations. The default is 1000.
func MaxRounds(n int) Option { return Option{func(s *settings) { s.MaxRounds = n }} }

// Tolerance stops [Learn] after a round that moves no weight by more than t, and
// multiplies none by more than 1+√t, as a tiny one on its way up would be. The
// default is 1e-8. Where progress is slow, many times t may be left to go.
func Tolerance(t float64) Option { return Option{func(s *settings) { s.Tolerance = t }} }

// Fixed makes [Learn] leave the weights of some variables, or of whole families,
// as they are. Several are taken together.
func Fixed(variables ...Declared) Option {
	variables = append([]Declared(nil), variables...)
	return Option{func(s *settings) { s.fixed = append(s.fixed, variables...) }}
}

// OnRound makes [Learn] call report with each round as it ends, on the goroutine
// that called Learn.
func OnRound(report func(Round)) Option { return Option{func(s *settings) { s.onRound = report }} }

// Declared is a [Fact], a [Choice], a [Switch] or a [Family].
type Declared interface{ identity() Variable }

func (r random[T]) identity() Variable    { return r.variable }
func (f Family[K, V]) identity() Variable { return everyMember(f.declared) }

func everyMember(family *effect.Declaration) Variable {
	type everyKey struct{}
	return Variable{effect.Variable{Declared: family, Member: everyKey{}}}
}
