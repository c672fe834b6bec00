package prob

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// Learned is the weights that [Learn] has found. Read them with [Fact.Learned],
// [Choice.Learned] and [Switch.Learned], or query the model [Using] them. A variable
// that no observation reaches keeps the weights that it had, as all do in the zero
// Learned. It is safe for concurrent use.
type Learned struct {
	// Rounds starts with the starting weights, and ends with these.
	Rounds []Round
	// Converged says that the last round was within the [Tolerance].
	Converged bool

	table *table
}

// A table has weights that stand in for the declared ones. It is immutable, and
// nil is empty.
type table struct {
	weights map[Variable][]float64
	order   []Variable
}

func (t *table) weightsOf(v Variable, declared []float64) []float64 {
	if t != nil && len(t.weights[v]) == len(declared) {
		return t.weights[v]
	}
	return declared
}

func (t *table) Reweigh(d *effect.Draw) ([]float64, error) {
	if learned, ok := t.weights[Variable{d.Variable}]; ok && len(learned) != len(d.Weights) {
		return nil, fmt.Errorf("%w: the values of %v have changed since it was learned", logic.ErrMisuse, d.Variable)
	}
	return t.weightsOf(Variable{d.Variable}, d.Weights), nil
}

// Using answers a query with learned weights in place of the declared ones, and
// makes [Learn] start from them. It does not reach a query inside the model, such
// as [ProbabilityInto], which has options of its own. A [Diagram] keeps apart the
// work that it does under each Learned.
func Using(l Learned) Option { return Option{func(s *settings) { s.using = l.table }} }

// Learned returns the probability that f is true, under l.
func (f Fact) Learned(l Learned) float64 { return lo.FirstOrEmpty(f.outcomes(l)).Probability }

// Learned returns each of c's values, as they were declared, with its probability
// under l, and the probability that c has no value. It has no outcomes if c has an
// Err.
func (c Choice[T]) Learned(l Learned) (outcomes []Outcome[T], none float64) {
	if weights := l.table.weightsOf(c.variable, c.weights); len(weights) > len(c.values) {
		none = weights[len(c.values)]
	}
	return c.outcomes(l), none
}

// Learned returns each of s's values, as they were declared, with its probability
// under l. It has no outcomes if s has an Err.
func (s Switch[T]) Learned(l Learned) []Outcome[T] { return s.outcomes(l) }

// LearnedKeys returns the keys of the members that l has weights for, in the order
// in which they were reached. [Family.At] gives the member to ask.
func (f Family[K, V]) LearnedKeys(l Learned) []K {
	return lo.FilterMap(lo.FromPtr(l.table).order, func(v Variable, _ int) (K, bool) {
		return as[K](v.Key()), v.id.Declared == f.declared
	})
}

func (r random[T]) outcomes(l Learned) []Outcome[T] {
	if r.Err() != nil {
		return nil
	}
	weights := l.table.weightsOf(r.variable, r.weights)
	return lo.Map(r.values, func(value T, i int) Outcome[T] { return Outcome[T]{value, weights[i]} })
}

// with returns a copy that has these weights too.
func (t *table) with(variables []Variable, weights func(i int) []float64) *table {
	old := lo.FromPtr(t)
	next := &table{lo.Assign(old.weights), slices.Clone(old.order)}
	for i, v := range variables {
		if _, had := next.weights[v]; !had {
			next.order = append(next.order, v)
		}
		next.weights[v] = weights(i)
	}
	return next
}
