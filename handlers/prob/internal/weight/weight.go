// Package weight has probabilities that cannot underflow.
package weight

import (
	"math"

	"github.com/samber/lo"
)

// A Weight is the probability Frac × 2^Exp, as precise as a float64. Frac is zero, or
// from 1/2 up to 1.
type Weight struct {
	Frac float64
	Exp  int
}

// One is certainty.
var One = Of(1)

// Tolerance is how far rounding may take a sum of probabilities from 1.
const Tolerance = 1e-9

// Of returns p as a Weight.
func Of(p float64) Weight { return Scaled(p, 0) }

// Scaled returns p × 2^exp.
func Scaled(p float64, exp int) Weight {
	if p == 0 {
		return Weight{}
	}
	frac, more := math.Frexp(p)
	return Weight{frac, exp + more}
}

// IsZero reports whether a is impossible.
func (a Weight) IsZero() bool { return a.Frac == 0 }

// Times returns the product.
func (a Weight) Times(b Weight) Weight { return Scaled(a.Frac*b.Frac, a.Exp+b.Exp) }

// Over returns the quotient.
func (a Weight) Over(b Weight) Weight { return Scaled(a.Frac/b.Frac, a.Exp-b.Exp) }

// Plus returns the sum.
func (a Weight) Plus(b Weight) Weight {
	if a.Less(b) {
		a, b = b, a
	}
	return Scaled(a.Frac+math.Ldexp(b.Frac, b.Exp-a.Exp), a.Exp)
}

// Less reports whether a is less likely than b.
func (a Weight) Less(b Weight) bool {
	if a.IsZero() || b.IsZero() || a.Exp == b.Exp {
		return a.Frac < b.Frac
	}
	return a.Exp < b.Exp
}

// Float returns a as a float64, which may round to 0.
func (a Weight) Float() float64 { return math.Ldexp(a.Frac, a.Exp) }

// Log returns the natural logarithm.
func (a Weight) Log() float64 { return math.Log(2*a.Frac) + float64(a.Exp-1)*math.Ln2 }

// Normalize scales odds to sum to 1.
func Normalize(odds []float64) {
	sum := lo.Sum(odds)
	for i := range odds {
		odds[i] /= sum
	}
}

// Exp2 returns 2^log.
func Exp2(log float64) Weight {
	if math.IsInf(log, -1) {
		return Weight{}
	}
	whole := math.Floor(log)
	return Scaled(math.Exp2(log-whole), int(whole))
}
