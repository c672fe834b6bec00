package audit

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/number"
)

// rounding tells the error of floating-point sums from a real one. It learns the size
// of a model's terms from its first bounds and costs, since a sum that cancels does
// not show it. docs/testing.md states the rule.
type rounding[C number.Number] struct {
	seen  int
	sizes []float64 // distinct and ascending
}

const (
	sizesSeen = 4096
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

func (r *rounding[C]) settled() bool { return r.seen >= sizesSeen }

func (r *rounding[C]) see(cost C) {
	if !number.IsFloat[C]() || r.settled() {
		return
	}
	r.seen++
	size := math.Abs(float64(cost))
	if size == 0 || size == math.MaxFloat32 || size >= math.MaxFloat64 {
		return
	}
	if i, known := slices.BinarySearch(r.sizes, size); !known {
		r.sizes = slices.Insert(r.sizes, i, size)
	}
}

// exact reports whether no rounding can have made a and b differ, whatever the terms.
func exact[C number.Number](a, b C) bool {
	return !number.IsFloat[C]() || math.IsInf(float64(a), 0) || math.IsInf(float64(b), 0)
}

// explains reports whether a and b, which differ, may be one sum, made at that depth.
func (r *rounding[C]) explains(a, b C, depth int) bool {
	if exact(a, b) {
		return false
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
func (r *rounding[C]) cancelled(x, epsilon float64) float64 {
	if x == 0 {
		return 0
	}
	fraction, exponent := math.Frexp(math.Abs(x))
	lastDigit := math.Ldexp(1, exponent-53+bits.TrailingZeros64(uint64(fraction*(1<<53))))
	implied := lastDigit / epsilon
	if i, _ := slices.BinarySearch(r.sizes, implied*spare); i > 0 && r.sizes[i-1]*spare >= implied {
		return r.sizes[i-1]
	}
	return 0
}
