package prob

import (
	"context"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/sample"
	"github.com/ramify/ramify/logic"
)

// An Estimated probability is the mean of random samples.
type Estimated struct {
	Probability float64
	// StandardError is estimated from the samples, and is never 0. It is wide enough
	// that three of it cover Wilson's interval for EffectiveSamples tosses of a coin,
	// so a few samples that agree do not pass for certainty.
	StandardError float64
	// Samples is the number of worlds in which the evidence held.
	Samples int
	// EffectiveSamples is how many worlds of equal weight those are worth: the square
	// of the sum of their weights, over the sum of the squares. Neither it nor the
	// error can show a cause of rare evidence that no world has met, so with [Weighted]
	// distrust both below a hundred or so, and compare several seeds.
	EffectiveSamples float64
}

// An EstimatedOutcome is a value of a term, and its estimated probability.
type EstimatedOutcome[T any] struct {
	Value T
	Estimated
}

// Weighted makes [Estimate] and [EstimateDistribution] draw worlds that favour the
// evidence, and weigh each to make up for that, so that the evidence may be rare.
// A value that would fail the evidence at once is not drawn, and the other draws
// learn from the worlds before them. Weights do not underflow.
//
// To see which values fail, each is run as far as the next draw or shared call. So
// state an observation where it is drawn, as with Is, and before what depends on it.
//
// Samples then no longer tells how likely the evidence is. [Sample], whose values
// have no weights, gives [logic.ErrMisuse].
func Weighted() Option { return Option{func(s *settings) { s.weighted = true }} }

// Estimate approximates [Probability] from n random worlds, as [Sample] draws them.
// For rare evidence, pass [Weighted].
func Estimate(ctx context.Context, n int, g logic.Goal, opts ...Option) (Estimated, error) {
	s, all := settle(opts), new(sample.Estimator)
	if err := s.sample(ctx, n, s.query(g), all.Add); err != nil {
		return Estimated{}, err
	}
	return Estimated(all.Estimate(lo.FirstOrEmpty(all.Values.Entries).Value)), nil
}

// EstimateDistribution approximates [Distribution] in the way of [Estimate], with
// the same n worlds for all the values of x. They come in the order in which they
// were first found, and one that no world had is left out.
func EstimateDistribution[T any](ctx context.Context, n int, x logic.Term[T], g logic.Goal, opts ...Option) ([]EstimatedOutcome[T], error) {
	s, all := settle(opts), new(sample.Estimator)
	if err := s.sample(ctx, n, valuesOf(x, s.query(g)), all.Add); err != nil {
		return nil, err
	}
	outcomes := []EstimatedOutcome[T]{}
	for _, v := range all.Values.Entries {
		outcomes = append(outcomes, EstimatedOutcome[T]{as[T](v.Value.Value), Estimated(all.Estimate(v.Value))})
	}
	return outcomes, nil
}
