package sample

import (
	"math"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// An Estimator sums the weights of the worlds that have the evidence, and each value.
type Estimator struct {
	Values   assoc.List[logic.Key, Moments]
	evidence Moments
	samples  int
}

// Moments are the sums of the weights of the worlds with a value, and of their squares.
type Moments struct {
	Value        any
	sum, squares weight.Weight
}

func (m *Moments) add(w weight.Weight) { m.sum, m.squares = m.sum.Plus(w), m.squares.Plus(w.Times(w)) }

// effective is Kish's count: how many equal weights would vary as little as these.
func (m *Moments) effective() float64 {
	if m.sum.IsZero() {
		return 0
	}
	return m.sum.Times(m.sum).Over(m.squares).Float()
}

// Add takes a world in which the evidence holds.
func (e *Estimator) Add(w weight.Weight, found []Found) {
	e.samples++
	e.evidence.add(w)
	for _, f := range found {
		m, isNew := e.Values.At(f.Key)
		if m.add(w); isNew {
			m.Value = f.Value.Term
		}
	}
}

// An Estimate is package prob's Estimated.
type Estimate struct {
	Probability, StandardError float64
	Samples                    int
	EffectiveSamples           float64
}

// Estimate gives a ratio of two means, and the larger of its errors by the delta method
// and by Wilson's.
func (e *Estimator) Estimate(m Moments) Estimate {
	total := e.evidence.sum
	share := func(squares weight.Weight) float64 { return squares.Over(total.Times(total)).Float() }
	p, effective := min(m.sum.Over(total).Float(), 1), e.evidence.effective()
	spread := math.Sqrt(max(0, (1-2*p)*share(m.squares)+p*p*share(e.evidence.squares)))
	return Estimate{p, max(spread, wilsonError(p, effective)), e.samples, effective}
}

// wilsonError is the distance from p to the far end of Wilson's score interval for n
// trials at z standard errors, over z. It tends to √(p(1-p)/n).
func wilsonError(p, n float64) float64 {
	const z = 3
	return (z*math.Abs(0.5-p) + math.Sqrt(n*p*(1-p)+z*z/4.0)) / (n + z*z)
}
