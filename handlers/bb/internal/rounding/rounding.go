// Package rounding tells the error of floating-point sums from a real one.
//
// Integers are compared exactly. So are infinities, and two floats that are whole numbers,
// if they and the median below are under 2^44 (2^15 for a float32). Other floats may differ
// by the greater of two allowances, where ε is 2^-52 (2^-23) and d is the depth:
//
//   - For long sums, (1024 + d) ε times the larger of the two; 128 + d for a float32.
//   - For sums that cancel, (16 + d) ε times the size of the model's terms.
//
// That size comes from the model's first 4,096 bounds and costs. It is the median of their
// distinct magnitudes, which one huge bound does not sway. It may also be a larger
// magnitude, if either number looks like what is left of it after cancelling: the number's
// last binary digit is within a factor of 256 of that magnitude's precision.
//
// If every number that a model gives has cancelled to nearly zero, nothing shows the size
// of its terms, and the difference is reported.
package rounding

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/number"
)

// A Scale learns the size of a model's terms from its first bounds and costs, since a
// sum that cancels does not show it. The zero Scale is ready to use.
type Scale[C number.Number] struct {
	seen   int
	sizes  []float64
	sorted int // how many there were when they were last made distinct and ascending
}

const (
	firstSizes, sizesSeen = 64, 4096
	// The units in the last place that are forgiven, besides one for each level: of the
	// numbers that are compared, and of the terms that may have cancelled in them.
	ownUnits64, ownUnits32, termUnits = 1024, 128, 16
	// spare is a factor by which a number's last digit may be off from where it is expected.
	spare = 256
)

// precision returns the distance from 1 to the next C, and the units of that to forgive.
func precision[C number.Number]() (epsilon, units float64) {
	if fine := 1 + 0x1p-40; float64(C(fine)) == fine {
		return 0x1p-52, ownUnits64
	}
	return 0x1p-23, ownUnits32
}

// Slack returns a distance above zero that covers the rounding of a sum of that size.
func Slack[C number.Number](size float64) float64 {
	epsilon, units := precision[C]()
	return max(math.Abs(size), epsilon) * epsilon * units
}

// Settled reports whether r has seen all that it is going to learn from.
func (r *Scale[C]) Settled() bool { return r.seen >= sizesSeen }

// See shows r a bound or a cost.
func (r *Scale[C]) See(cost C) {
	if number.IsFloat[C]() && r.seen < sizesSeen {
		r.add(math.Abs(float64(cost)))
	}
}

func (r *Scale[C]) add(size float64) {
	if r.seen++; size > 0 && size != math.MaxFloat32 && size < math.MaxFloat64 {
		if r.sizes == nil {
			r.sizes = make([]float64, 0, firstSizes)
		}
		r.sizes = append(r.sizes, size)
	}
}

// Exact reports whether no rounding can have made a and b differ, whatever the terms.
func Exact[C number.Number](a, b C) bool {
	return !number.IsFloat[C]() || math.IsInf(float64(a), 0) || math.IsInf(float64(b), 0)
}

// Explains reports whether a and b, which differ, may be one sum, made at that depth.
func (r *Scale[C]) Explains(a, b C, depth int) bool {
	if Exact(a, b) {
		return false
	}
	if r.sorted < len(r.sizes) {
		slices.Sort(r.sizes)
		r.sizes = slices.Compact(r.sizes)
		r.sorted = len(r.sizes)
	}
	x, y := float64(a), float64(b)
	epsilon, units := precision[C]()
	own, terms := max(math.Abs(x), math.Abs(y)), 0.0
	if len(r.sizes) > 0 {
		terms = r.sizes[(len(r.sizes)-1)/2] // the median, which no lone huge bound sways
	}
	// Where there is room for a fraction, a number without one has not been rounded.
	roomy := max(own, terms)*epsilon*spare < 1
	rounded := slices.DeleteFunc([]float64{x, y}, func(v float64) bool { return roomy && v == math.Trunc(v) })
	for _, v := range rounded {
		terms = max(terms, r.cancelled(v, epsilon))
	}
	allowed := max(epsilon*own*(units+float64(depth)), epsilon*terms*(termUnits+float64(depth)))
	return len(rounded) > 0 && math.Abs(x-y) <= allowed
}

// cancelled returns the size of the terms that x may be left of, or 0. What is left of
// large terms has no binary digits beyond theirs.
func (r *Scale[C]) cancelled(x, epsilon float64) float64 {
	if x == 0 {
		return 0
	}
	implied := lastDigit(x) / epsilon
	if i, _ := slices.BinarySearch(r.sizes, implied*spare); i > 0 && r.sizes[i-1]*spare >= implied {
		return r.sizes[i-1]
	}
	return 0
}

// lastDigit returns the value of the lowest binary digit that is set in x, which is not zero.
func lastDigit(x float64) float64 {
	fraction, exponent := math.Frexp(math.Abs(x))
	return math.Ldexp(1, exponent-53+bits.TrailingZeros64(uint64(fraction*(1<<53))))
}

const (
	// anyDepth stands for the depth of a search, which does not count its levels.
	anyDepth = 1024
	// solverTolerance is how exact a bound from an iterative method is expected to be.
	solverTolerance = 1e-9
	// A number with no digit below roundDigit is taken to be written so, not rounded so.
	roundDigit = 0x1p-20
)

// Forgives is Explains for a running search. That sees less of the model than a test
// does, and a false alarm would end it, so it allows more.
func (r *Scale[C]) Forgives(a, b C) bool {
	if Exact(a, b) {
		return false
	}
	x, y := float64(a), float64(b)
	apart := math.Abs(x - y)
	// What is left of a sum that cancels is off by a few of its own last digits.
	cancels := func(v float64) bool { return v != 0 && lastDigit(v) < roundDigit && apart <= anyDepth*lastDigit(v) }
	whole := x == math.Trunc(x) && y == math.Trunc(y)
	return r.Explains(a, b, anyDepth) || cancels(x) || cancels(y) || !whole && apart <= solverTolerance*max(math.Abs(x), math.Abs(y))
}
