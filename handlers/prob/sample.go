package prob

import (
	"context"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/sample"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// Sample runs g in n random worlds, and returns the values of x that it has in
// each. A world in which the evidence fails gives none, and nor does one in
// which g does; if the evidence fails in all, the error is [ErrImpossible].
//
// The result depends on [Seed] alone. Sampling takes every kind of model, at any
// size, but rare evidence needs many worlds: see [Weighted].
func Sample[T any](ctx context.Context, n int, x logic.Term[T], g logic.Goal, opts ...Option) ([]T, error) {
	s := settle(opts)
	if s.weighted {
		return []T{}, fmt.Errorf("%w: the values of Sample have no weights; use EstimateDistribution with Weighted", logic.ErrMisuse)
	}
	values := []T{}
	err := s.sample(ctx, n, valuesOf(x, s.query(g)), func(_ weight.Weight, found []sample.Found) {
		for _, f := range found {
			values = append(values, as[T](f.Value.Term))
		}
	})
	if err != nil {
		return []T{}, err
	}
	return values, nil
}

// sample calls held for each world in which the evidence holds.
func (s settings) sample(ctx context.Context, n int, q method.Query, held func(weight.Weight, []sample.Found)) error {
	if n <= 0 || s.diagram != nil {
		return fmt.Errorf("%w: sampling needs a positive number of worlds, and no Diagram", logic.ErrMisuse)
	}
	accepted := false
	err := sample.Worlds(ctx, n, q, s.seed, s.weighted, func(w weight.Weight, found []sample.Found) {
		accepted = true
		held(w, found)
	})
	if err == nil && !accepted {
		advice := lo.Ternary(s.weighted, "", "; if it is only rare, estimate with Weighted")
		err = fmt.Errorf("%w: the evidence holds in none of %d sampled worlds%s", ErrImpossible, n, advice)
	}
	return err
}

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
