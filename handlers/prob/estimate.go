package prob

import (
	"context"
	"math"

	"github.com/samber/lo"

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
	all, err := estimate(ctx, n, unit, g, settle(opts))
	if err != nil {
		return Estimated{}, err
	}
	return all.estimated(lo.FirstOrEmpty(all.values).moments), nil
}

// EstimateDistribution approximates [Distribution] in the way of [Estimate], with
// the same n worlds for all the values of x. They come in the order in which they
// were first found, and one that no world had is left out.
func EstimateDistribution[T any](ctx context.Context, n int, x logic.Term[T], g logic.Goal, opts ...Option) ([]EstimatedOutcome[T], error) {
	all, err := estimate(ctx, n, query[T]{x: x}, g, settle(opts))
	if err != nil {
		return nil, err
	}
	return lo.Map(all.values, func(v valueMoments[T], _ int) EstimatedOutcome[T] {
		return EstimatedOutcome[T]{v.value, all.estimated(v.moments)}
	}), nil
}

func estimate[T any](ctx context.Context, n int, q query[T], g logic.Goal, s settings) (*estimator[T], error) {
	var all [readings]estimator[T]
	for as := range all {
		all[as] = estimator[T]{index: map[logic.Key]int{}}
	}
	chosen, err := sample(ctx, n, q, g, s, func(as reading, w weight, evidence float64, found []sampled[T]) {
		all[as].add(w, evidence, found)
	})
	return &all[chosen], err
}

// An estimator sums the weighted counts of the evidence and of each value.
type estimator[T any] struct {
	samples  int
	evidence moments
	values   []valueMoments[T]
	index    map[logic.Key]int
}

// moments are the sums of a count, of its square, and of it times the evidence's.
type moments struct{ sum, squares, products weight }

type valueMoments[T any] struct {
	value T
	moments
}

func (m *moments) add(count, evidence weight) {
	*m = moments{m.sum.plus(count), m.squares.plus(count.times(count)), m.products.plus(count.times(evidence))}
}

func (e *estimator[T]) add(w weight, evidence float64, found []sampled[T]) {
	held := w.times(weightOf(evidence))
	e.samples++
	e.evidence.add(held, held)
	for _, s := range found {
		i, known := e.index[s.key]
		if !known {
			i = len(e.values)
			e.index[s.key], e.values = i, append(e.values, valueMoments[T]{value: s.value})
		}
		e.values[i].add(w.times(weightOf(s.count)), held)
	}
}

// estimated gives a ratio of two means, and the larger of its errors by the delta
// method and by Wilson's.
func (e *estimator[T]) estimated(m moments) Estimated {
	total := e.evidence.sum
	square := func(w weight) float64 { return math.Ldexp(w.frac, w.exp-2*total.exp) }
	p, effective := m.sum.over(total).float(), effectiveCount(total, e.evidence.squares)
	spread := math.Sqrt(max(0, square(m.squares)-2*p*square(m.products)+p*p*square(e.evidence.squares))) / total.frac
	p = min(p, 1)
	return Estimated{p, max(spread, wilsonError(p, effective)), e.samples, effective}
}

// wilsonError is the distance from p to the far end of Wilson's score interval for n
// trials at z standard errors, over z. It tends to √(p(1-p)/n).
func wilsonError(p, n float64) float64 {
	const z = 3
	return (z*math.Abs(0.5-p) + math.Sqrt(n*p*(1-p)+z*z/4.0)) / (n + z*z)
}
