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
			values = append(values, as[T](f.Value))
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
