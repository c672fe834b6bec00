// Package proof keeps the ways in which an answer can hold, with their sum and the
// likeliest, and decides whether they exclude each other.
package proof

import (
	"slices"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
)

// A Step is the newest step of a proof, which is immutable. Nil is the proof that needs nothing.
type Step struct {
	Before *Step
	// A step is a Draw with the Index of its value, or any proof of a Set, or neither.
	Draw  *effect.Draw
	Index int
	Set   *Set
	// fork, if set, is a choice of which the step is the alternative numbered Index.
	fork      effect.Variable
	sum, best weight.Weight // of the whole proof
}

func (p *Step) then(s *Step, sum, best weight.Weight) *Step {
	if s.Before, s.sum, s.best = p, sum, best; p != nil {
		s.sum, s.best = p.sum.Times(sum), p.best.Times(best)
	}
	return s
}

// Drawing returns p and then a draw. Its weight counts towards the likeliest proof as a
// multiple of unit.
func (p *Step) Drawing(d *effect.Draw, index int, unit float64) *Step {
	w := weight.Of(d.Weights[index])
	return p.then(&Step{Draw: d, Index: index, fork: d.Variable}, w, w.Over(weight.Of(unit)))
}

// Using returns p and then any proof of a set that is complete.
func (p *Step) Using(s *Set) *Step {
	if s.Certain() {
		return p
	}
	return p.then(&Step{Set: s}, s.Sum, s.Best)
}

// Forking is Using for one of the numbered sets that split the worlds. split names that
// split, and s may be nil.
func (p *Step) Forking(split string, number int, s *Set) *Step {
	step := &Step{Set: s, Index: number, fork: effect.Variable{Member: split}}
	if s == nil {
		return p.then(step, weight.One, weight.One)
	}
	return p.then(step, s.Sum, s.Best)
}

// A Set is the proofs of one answer. Over a hidden Markov model, its Sum is the forward
// algorithm and its Best is Viterbi's.
type Set struct {
	Proofs    []*Step
	Sum, Best weight.Weight
	likeliest *Step
	family
}

// Certainty returns the set whose one proof needs nothing.
func Certainty() *Set { return &Set{Proofs: []*Step{nil}, Sum: weight.One, Best: weight.One} }

// Certain reports whether s has a proof that needs nothing.
func (s *Set) Certain() bool { return len(s.Proofs) == 1 && s.Proofs[0] == nil }

// Add adds a proof, and takes on trust that it excludes the others.
func (s *Set) Add(p *Step) {
	sum, best := weight.One, weight.One
	if p != nil {
		sum, best = p.sum, p.best
	}
	if s.Proofs, s.Sum = append(s.Proofs, p), s.Sum.Plus(sum); s.Best.Less(best) {
		s.Best, s.likeliest = best, p
	}
}

// Likeliest returns the draws of the likeliest proof, in order.
func (s *Set) Likeliest() (draws []effect.Drawn) {
	for todo := []*Step{s.likeliest}; len(todo) > 0; {
		p := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; p == nil {
			continue
		}
		if todo = append(todo, p.Before); p.Draw != nil {
			draws = append(draws, effect.Drawn{Draw: p.Draw, Index: p.Index})
		} else if p.Set != nil {
			todo = append(todo, p.Set.likeliest)
		}
	}
	slices.Reverse(draws)
	return draws
}
