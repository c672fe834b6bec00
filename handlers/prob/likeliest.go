package prob

import (
	"context"
	"fmt"
	"math"

	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// An Explanation is one way for a goal to hold.
type Explanation struct {
	// Draws has the value of each variable or, for switches, of each draw in turn.
	Draws []Drawn
	// LogProbability is the natural logarithm of the probability of all those
	// values together. Evidence does not scale it.
	LogProbability float64
}

// Probability returns the exponential of LogProbability, which may round to 0.
func (e Explanation) Probability() float64 { return math.Exp(e.LogProbability) }

// Drawn is a value of a variable. The variables of one model have many types, so
// Value is the T of that switch or choice, the bool of a fact, or nil for a
// choice that has no value.
type Drawn struct {
	Variable Variable
	Value    any
}

// String returns variable=value.
func (d Drawn) String() string { return fmt.Sprintf("%v=%v", d.Variable, d.Value) }

// Likeliest returns the likeliest way for g, and any evidence, to hold; if there is none,
// the error is [ErrImpossible]. For facts and choices that is a world: a value for each
// variable that the goal can draw. For switches it is the draws of one branch, which in a
// hidden Markov model is Viterbi's path, and then any other values that it takes to be sure
// of reaching that branch, as past a negation. For both it is the world and the branch that
// are likeliest together, the world first.
func Likeliest(ctx context.Context, g logic.Goal, opts ...Option) (Explanation, error) {
	s := settle(opts)
	q := s.query(g)
	q.Purpose = method.Explain
	result, err := s.plan().result(ctx, q)
	if err != nil {
		return Explanation{}, err
	}
	if len(result.Answers) == 0 {
		return Explanation{}, fmt.Errorf("%w: the goal holds in no world", ErrImpossible)
	}
	var e Explanation
	together := weight.One
	for _, d := range result.Draws {
		e.Draws = append(e.Draws, Drawn{Variable{d.Variable}, d.Target.Value(d.Index)})
		together = together.Times(weight.Of(d.Weights[d.Index]))
	}
	e.LogProbability = together.Log()
	return e, nil
}
