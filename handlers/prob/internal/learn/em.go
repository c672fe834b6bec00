package learn

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/weight"
)

// Settings are those of package prob's options.
type Settings struct {
	PseudoCount, Tolerance float64
	MaxRounds              int
}

// A Round is package prob's.
type Round struct {
	Number                      int
	LogLikelihood, LogPosterior float64
}

type fitting struct {
	*TrainingSet
	Settings
}

// Fit reports each round, and returns the weights of the last that it has reported.
func (t *TrainingSet) Fit(ctx context.Context, s Settings, seed uint64, report func(_ Round, converged bool)) ([]float64, error) {
	f, last := fitting{t, s}, Round{Number: -1}
	reported, numbers := slices.Clone(t.start), rand.New(rand.NewPCG(seed, 0))
	more := func(weights []float64, round Round, converged bool) bool {
		last = Round{last.Number + 1, round.LogLikelihood, round.LogPosterior}
		copy(reported, weights)
		report(last, converged)
		return !converged && last.Number < s.MaxRounds
	}
	err := f.climb(ctx, slices.Clone(t.start), more)
	for err == nil && last.Number < s.MaxRounds {
		var better []float64
		if better, err = f.breakTies(ctx, reported, last.LogPosterior, numbers); better == nil {
			break
		}
		err = f.climb(ctx, better, more)
	}
	return reported, err
}

// climb runs expectation-maximisation from weights, which it overwrites, for as long
// as more says. That is given the weights of each round, the first included.
func (f fitting) climb(ctx context.Context, weights []float64, more func(_ []float64, _ Round, converged bool) bool) error {
	next := make([]float64, len(weights))
	for number, moved := 0, math.Inf(1); ; number, weights, next = number+1, next, weights {
		clear(next)
		log, err := f.expect(weights, next)
		if err = lo.CoalesceOrEmpty(err, ctx.Err()); err != nil || !more(weights, Round{number, log, log + f.logPrior(weights)}, moved <= f.Tolerance) {
			return err
		}
		moved = f.maximise(weights, next)
	}
}

// breakTies looks for a way off a saddle point. It returns weights whose log-posterior
// is clearly above that of the converged ones, or nil.
func (f fitting) breakTies(ctx context.Context, converged []float64, log float64, numbers *rand.Rand) (better []float64, err error) {
	tied := f.tied(converged)
	if len(tied) == 0 {
		return nil, nil
	}
	perturbed, weights := slices.Clone(converged), make([]float64, len(converged))
	for _, p := range tied {
		row := p.In(perturbed)
		for i := range row {
			row[i] *= 0.5 + numbers.Float64()
		}
		weight.Normalize(row)
	}
	if _, err = f.expect(perturbed, weights); err != nil {
		return nil, err
	}
	f.maximise(perturbed, weights)
	for _, p := range tied {
		// A variable that the observations do not move keeps the weights that it had.
		if slices.EqualFunc(p.In(weights), p.In(perturbed), func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			copy(p.In(weights), p.In(converged))
		}
	}
	// A smaller gain may be only what the tolerance had left to go.
	log += max(f.Tolerance, 1e-6) * f.counted
	err = f.climb(ctx, weights, func(reached []float64, round Round, settled bool) bool {
		if round.LogPosterior > log {
			better = reached
		}
		return better == nil && !settled && round.Number+1 < f.MaxRounds
	})
	return better, err
}

// tied returns the free variables that have two values, or a twin variable, whose
// weights started alike and still are. Weights near 0 or 1 do not count.
func (f fitting) tied(weights []float64) []Parameter {
	const grain = 1 << 20 // weights are compared to one part in this
	free := lo.Reject(f.Parameters, func(p Parameter, _ int) bool { return p.fixed })
	rows := lo.Map(free, func(p Parameter, _ int) [][2]int {
		return lo.FilterMap(p.In(weights), func(w float64, i int) ([2]int, bool) {
			now := int(math.Round(w * grain))
			return [2]int{int(math.Round(p.In(f.start)[i] * grain)), now}, 0 < now && now < grain
		})
	})
	keys := lo.Map(rows, func(row [][2]int, _ int) string { return fmt.Sprint(row) })
	copies := lo.CountValues(keys)
	return lo.Filter(free, func(_ Parameter, i int) bool {
		return len(rows[i]) > 1 && (copies[keys[i]] > 1 || len(lo.Uniq(rows[i])) < len(rows[i]))
	})
}

// faint is as far as a weight falls while some observation may use it. One that
// is on its way to 0 would otherwise underflow, and slow every round.
const faint = 0x1p-100

// maximise turns counts into the next weights, and returns how far those have moved.
func (f fitting) maximise(weights, counts []float64) (moved float64) {
	for _, p := range f.Parameters {
		before, after := p.In(weights), p.In(counts)
		total := lo.Sum(after) + f.PseudoCount*float64(len(after))
		if p.fixed || total == 0 {
			copy(after, before)
			continue
		}
		for i, count := range after {
			if count += f.PseudoCount; count > 0 {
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

func (f fitting) logPrior(weights []float64) (log float64) {
	for _, p := range f.Parameters {
		if f.PseudoCount > 0 && !p.fixed {
			log += f.PseudoCount * lo.SumBy(p.In(weights), math.Log)
		}
	}
	return log
}
