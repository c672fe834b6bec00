// Package learn fits weights to observations by expectation-maximisation.
package learn

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
)

// A TrainingSet is observations in a form that can be weighed again and again. The weights
// of all its variables are in one list, and so are their counts.
type TrainingSet struct {
	Parameters []Parameter
	isFixed    func(effect.Variable) bool
	numbers    map[effect.Variable]int
	start      []float64
	counted    float64 // how many the observations count for
	err        error

	circuit circuit       // has the observations that come as proofs
	batch   *network.Data // has any others
	places  []int         // of the weights, as batch numbers them
}

// A Parameter is a variable that the observations reach.
type Parameter struct {
	*effect.Draw
	first int // of its weights
	fixed bool
}

// In returns p's part of a list of weights.
func (p Parameter) In(all []float64) []float64 { return all[p.first:][:len(p.Weights)] }

// NewTrainingSet returns one with no observations.
func NewTrainingSet(isFixed func(effect.Variable) bool) *TrainingSet {
	return &TrainingSet{isFixed: isFixed, numbers: map[effect.Variable]int{}, circuit: newCircuit()}
}

// place returns where a value's weight is.
func (t *TrainingSet) place(d effect.Drawn) int {
	number, known := t.numbers[d.Variable]
	if !known {
		number = len(t.Parameters)
		t.numbers[d.Variable] = number
		t.Parameters = append(t.Parameters, Parameter{d.Draw, len(t.start), t.isFixed(d.Variable)})
		t.start = append(t.start, d.Weights...)
	}
	p := t.Parameters[number]
	t.err = cmp.Or(t.err, d.AgreesWith(p.Weights))
	return p.first + d.Index
}

// AddProofs adds the observation with that number, counted so many times.
func (t *TrainingSet) AddProofs(proofs *proof.Set, observation int, times float64) error {
	if g := t.circuit.translate(proofs, t.place); g != always {
		t.circuit.roots = append(t.circuit.roots, root{g, observation, times})
	}
	t.counted += times
	return t.err
}

// AddBatch adds the observations that elimination weighs, whose weights are of those values.
func (t *TrainingSet) AddBatch(data *network.Data, values []effect.Drawn) error {
	t.batch, t.counted = data, t.counted+data.Times
	t.places = lo.Map(values, func(value effect.Drawn, _ int) int { return t.place(value) })
	return t.err
}

// expect returns the log-likelihood, and adds to counts how often each weight is expected
// to have been used.
func (t *TrainingSet) expect(weights, counts []float64) (float64, error) {
	log, err := t.circuit.expect(weights, counts)
	if err != nil || t.batch == nil {
		return min(log, 0), err
	}
	used := make([]float64, len(t.places))
	more, err := t.batch.Expect(lo.Map(t.places, func(place, _ int) float64 { return weights[place] }), used)
	for i, place := range t.places {
		counts[place] += used[i]
	}
	return min(log+more, 0), err
}
