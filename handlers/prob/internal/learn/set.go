// Package learn fits weights to observations by expectation-maximisation.
package learn

import (
	"cmp"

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
	err        error

	circuit    circuit     // has the observations that come as proofs
	eliminated *eliminated // has any others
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
	t.circuit.observe(t.circuit.translate(proofs, t.place), observation, times)
	return t.err
}

// AddBatch adds the observations with those numbers, whose weights are of those values.
func (t *TrainingSet) AddBatch(data *network.Data, observations []int, values []effect.Drawn) error {
	t.eliminated = &eliminated{Data: data, observations: observations, weights: make([]float64, len(values)), counts: make([]float64, len(values))}
	for _, value := range values {
		t.eliminated.places = append(t.eliminated.places, t.place(value))
	}
	return t.err
}

// An Impossible is the number of an observation that has probability 0.
type Impossible int

func (Impossible) Error() string { return "an observation is impossible" }

// expect returns the log-likelihood, and adds to counts how often each weight is expected
// to have been used.
func (t *TrainingSet) expect(weights, counts []float64) (_ float64, err error) {
	log, impossible := t.circuit.expect(weights, counts)
	if impossible < 0 && t.eliminated != nil {
		var more float64
		more, impossible, err = t.eliminated.expect(weights, counts)
		log += more
	}
	if err == nil && impossible >= 0 {
		err = Impossible(impossible)
	}
	return min(log, 0), err
}

// eliminated is the observations that elimination weighs. It numbers them, and the weights,
// in its own way.
type eliminated struct {
	*network.Data
	observations, places []int
	weights, counts      []float64
}

func (e *eliminated) expect(weights, counts []float64) (log float64, impossible int, err error) {
	for i, place := range e.places {
		e.weights[i], e.counts[i] = weights[place], 0
	}
	if log, impossible, err = e.Expect(e.weights, e.counts); impossible >= 0 {
		impossible = e.observations[impossible]
	}
	for i, place := range e.places {
		counts[place] += e.counts[i]
	}
	return log, impossible, err
}
