package prob

import (
	"context"
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// An Outcome is a value of a term, and its probability.
type Outcome[T any] struct {
	Value       T
	Probability float64
}

// Probability returns the probability that g has an answer. It looks no further
// than the first answer in each world.
func Probability(ctx context.Context, g logic.Goal, opts ...Option) (float64, error) {
	p, s := logic.Var[float64](), settle(opts)
	return solve(ctx, p, probability(g, p, s), s)
}

// LogProbability returns the natural logarithm of [Probability], also where that
// is too small for a float64. It is -Inf if g holds in no world.
func LogProbability(ctx context.Context, g logic.Goal, opts ...Option) (float64, error) {
	log, s := logic.Var[float64](), settle(opts)
	return solve(ctx, log, givenEvidence(s, func(p plan, evidence weight.Weight) logic.Goal {
		return p.likelihood(s.query(g), evidence.Times(negligible), func(joint weight.Weight) logic.Goal {
			return logic.Eq(log, logic.Val(min(joint.Over(evidence).Log(), 0)))
		})
	}), s)
}

// Distribution returns, for each value of x, the probability that some answer of
// g gives x that value. So the probabilities sum to less than 1 if g can fail,
// and may sum to more if it has several answers in one world.
//
// Values that unify are one value. They come in the order in which they are
// first found, with each variable's values tried as declared, and those of
// probability 0 are left out. An answer that leaves a variable in x gives
// [logic.ErrUnbound].
func Distribution[T any](ctx context.Context, x logic.Term[T], g logic.Goal, opts ...Option) ([]Outcome[T], error) {
	outcomes, s := logic.Var[[]Outcome[T]](), settle(opts)
	return solve(ctx, outcomes, distribution(x, g, outcomes, s), s)
}

// ProbabilityInto unifies p with what [Probability] returns, and binds nothing
// else. Inside another model it has worlds of its own: it does not see which
// facts hold around it.
func ProbabilityInto(g logic.Goal, p logic.Term[float64], opts ...Option) logic.Goal {
	s := settle(opts)
	return asGoal(probability(g, p, s), s)
}

// DistributionInto unifies outcomes with what [Distribution] returns, in the
// way of [ProbabilityInto].
func DistributionInto[T any](x logic.Term[T], g logic.Goal, outcomes logic.Term[[]Outcome[T]], opts ...Option) logic.Goal {
	s := settle(opts)
	return asGoal(distribution(x, g, outcomes, s), s)
}

func probability(g logic.Goal, p logic.Term[float64], s settings) logic.Goal {
	return conditional(s.query(g), s, func(found []method.Answer) logic.Goal {
		return logic.Eq(p, logic.Val(outcomeOf[bool](lo.FirstOrEmpty(found), 0).Probability))
	})
}

func distribution[T any](x logic.Term[T], g logic.Goal, outcomes logic.Term[[]Outcome[T]], s settings) logic.Goal {
	return conditional(valuesOf(x, s.query(g)), s, func(found []method.Answer) logic.Goal {
		return logic.Eq(outcomes, logic.Val(lo.Map(found, outcomeOf[T])))
	})
}

// valuesOf is q, asking for the values of x.
func valuesOf[T any](x logic.Term[T], q method.Query) method.Query {
	q.Value = func(in logic.Bindings) (any, logic.Key, error) {
		value, err := x.Value(in)
		if err != nil {
			return nil, logic.Key{}, err
		}
		key, err := logic.Val(value).Key(nil)
		return value, key, err
	}
	return q
}

// as fails only for a nil interface, which is the zero T.
func as[T any](value any) T {
	typed, _ := value.(T)
	return typed
}

// outcomeOf takes off what rounding has added to a certainty.
func outcomeOf[T any](a method.Answer, _ int) Outcome[T] {
	return Outcome[T]{as[T](a.Value), min(a.Weight.Float(), 1)}
}

// negligible is the least normal float64. A branch that much less likely than the evidence
// cannot show in a result, and a model that draws until it succeeds would never end without
// leaving it.
var negligible = weight.Of(0x1p-1022)

// conditional hands done the answers of q, given the evidence.
func conditional(q method.Query, s settings, done func([]method.Answer) logic.Goal) logic.Goal {
	return givenEvidence(s, func(p plan, evidence weight.Weight) logic.Goal {
		q := q
		q.Floor = evidence.Times(negligible)
		return method.First(p.methods, q, func(joint method.Result) logic.Goal {
			return done(lo.Map(joint.Answers, func(a method.Answer, _ int) method.Answer {
				return method.Answer{Value: a.Value, Weight: a.Weight.Over(evidence)}
			}))
		})
	})
}

// givenEvidence hands then the probability of the evidence, and the plan that has that work.
func givenEvidence(s settings, then func(plan, weight.Weight) logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		p := s.plan()
		if len(s.evidence) == 0 {
			return then(p, weight.One)
		}
		return p.likelihood(s.query(logic.True()), negligible, func(evidence weight.Weight) logic.Goal {
			if evidence.IsZero() {
				return logic.Error(fmt.Errorf("%w: the evidence holds in no world", ErrImpossible))
			}
			return then(p, evidence)
		})
	})
}

// likelihood hands done the probability of q, however small it is: it lowers the floor until
// what lies beneath is lost in rounding.
func (p plan) likelihood(q method.Query, floor weight.Weight, done func(weight.Weight) logic.Goal) logic.Goal {
	q.Floor = floor
	return method.First(p.methods, q, func(r method.Result) logic.Goal {
		found := lo.FirstOrEmpty(r.Answers).Weight
		if found.Times(weight.Of(0x1p-60)).Less(r.Left) {
			return p.likelihood(q, weight.Scaled(floor.Frac, 4*floor.Exp), done)
		}
		return done(found)
	})
}

func asGoal(g logic.Goal, s settings) logic.Goal {
	if len(s.limits) > 0 {
		return logic.Error(errGoalLimits)
	}
	return g
}

// solve runs a goal that has exactly one answer.
func solve[T any](ctx context.Context, x logic.Term[T], g logic.Goal, s settings) (answer T, err error) {
	for answer, err = range logic.Run(ctx, x, g, s.limits...) {
		break
	}
	return answer, err
}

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
		return Explanation{LogProbability: math.Inf(-1)}, err
	}
	if len(result.Answers) == 0 {
		return Explanation{LogProbability: math.Inf(-1)}, fmt.Errorf("%w: the goal holds in no world", ErrImpossible)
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
