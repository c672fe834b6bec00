package prob

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// A Switch has a first, a second and ever more values in each world, all independent. A
// branch's nth draw of it reads the nth, and backtracking undoes a draw. It is
// immutable, as are a [Choice] and a [Fact].
type Switch[T any] struct{ random[T] }

// NewSwitch declares a switch that takes values[i] with probability weights[i].
// The weights must sum to 1, to within 1e-9.
func NewSwitch[T any](name string, values []T, weights []float64) Switch[T] {
	return Switch[T]{declare(named(name), values, weights, true)}
}

// A Choice takes at most one value, and keeps it within a world. It is
// ProbLog's annotated disjunction.
type Choice[T any] struct{ random[T] }

// NewChoice declares a choice that takes values[i] with probability weights[i].
// The weights must sum to at most 1, to within 1e-9. With the probability that
// they leave, the choice has no value and every draw of it fails. That may be
// tiny, but is none if it is only their rounding, as with three of 0.3333333333.
func NewChoice[T any](name string, values []T, weights []float64) Choice[T] {
	return Choice[T]{declare(named(name), values, weights, false)}
}

// A Fact is true or false, and stays so within a world.
type Fact struct{ random[bool] }

// NewFact declares a fact that is true with probability p.
func NewFact(name string, p float64) Fact { return declareFact(named(name), p) }

// Draw unifies x with whether f is true in this world.
func (f Fact) Draw(x logic.Term[bool]) logic.Goal { return f.random.Draw(x) }

// Is succeeds in the worlds where f's truth is v.
func (f Fact) Is(v bool) logic.Goal { return f.random.Is(v) }

// Holds succeeds in the worlds where f is true.
func (f Fact) Holds() logic.Goal { return f.Is(true) }

func declareFact(v Variable, p float64) Fact {
	return Fact{random[bool]{
		variable: v, values: []bool{true, false}, weights: []float64{p, 1 - p}, err: checkWeight(v, p),
	}}
}

func declare[T any](v Variable, values []T, weights []float64, redrawn bool) random[T] {
	complete, err := completeWeights(v, len(values), weights, redrawn)
	return random[T]{v, slices.Clone(values), complete, redrawn, err}
}

// completeWeights checks weights, and returns a copy that sums to 1.
func completeWeights(v Variable, values int, weights []float64, mustSumToOne bool) ([]float64, error) {
	if len(weights) != values {
		return nil, fmt.Errorf("%w: %v has %d values and %d weights", ErrWeights, v, values, len(weights))
	}
	for _, w := range weights {
		if err := checkWeight(v, w); err != nil {
			return nil, err
		}
	}
	switch sum := lo.Sum(weights); {
	case sum > 1+weight.Tolerance:
		return nil, fmt.Errorf("%w: those of %v sum to %.12g, more than 1", ErrWeights, v, sum)
	case sum >= 1-weight.Tolerance && (mustSumToOne || sum >= 1 || 1-sum <= rounding(weights)):
		return lo.Map(weights, func(w float64, _ int) float64 { return w / sum }), nil
	case mustSumToOne:
		return nil, fmt.Errorf("%w: those of the switch %v sum to %.12g, less than 1", ErrWeights, v, sum)
	default:
		return append(slices.Clone(weights), 1-sum), nil
	}
}

// rounding is how far short of 1 the weights may fall only because they were
// written with nine decimals or more, and added as floats. Any more is meant.
func rounding(weights []float64) float64 {
	const fewestDecimals = 9
	return float64(len(weights)-1)*0x1p-52 + lo.SumBy(weights, func(w float64) float64 {
		_, decimals, _ := strings.Cut(strconv.FormatFloat(w, 'f', -1, 64), ".")
		if len(decimals) < fewestDecimals || len(weights) == 1 {
			return 0
		}
		return math.Pow10(-len(decimals)) / 2
	})
}

func checkWeight(v Variable, w float64) error {
	if w >= 0 && w <= 1 {
		return nil
	}
	return fmt.Errorf("%w: %v has the weight %v, which is not from 0 to 1", ErrWeights, v, w)
}
