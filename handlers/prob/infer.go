package prob

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A query is the term whose values are weighed.
type query[T any] struct {
	x         logic.Term[T]
	oneValue  bool       // x is a constant, so a second answer adds nothing
	floor     weight     // enumeration leaves a branch that is less likely
	allowance *allowance // of enumeration
}

// unit asks only whether a goal holds.
var unit = query[bool]{x: logic.Val(true), oneValue: true}

// negligible is the least normal float64. A branch that much less likely than the
// evidence cannot show in a result, and a model that draws until it succeeds
// would never end without leaving it.
var negligible = weightOf(0x1p-1022)

// conditional hands done the distribution of q, given the evidence.
func conditional[T any](q query[T], g logic.Goal, s settings, done func([]weighed[T]) logic.Goal) logic.Goal {
	return givenEvidence(s, func(s settings, evidence weight) logic.Goal {
		q := q
		q.floor = evidence.times(negligible)
		return weigh(q, s.withEvidence(g), s, func(joint []weighed[T], _ weight) logic.Goal {
			return done(lo.Map(joint, func(w weighed[T], _ int) weighed[T] { return weighed[T]{w.value, w.weight.over(evidence)} }))
		})
	})
}

// givenEvidence hands then the probability of the evidence, and settings with
// which the query can reuse that work.
func givenEvidence(s settings, then func(settings, weight) logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		s := s
		if s.spare, s.overlaps = new(Diagram), new(bool); len(s.evidence) == 0 {
			return then(s, sure)
		}
		return likelihood(s.withEvidence(logic.True()), s, negligible, func(evidence weight) logic.Goal {
			if evidence.isZero() {
				return logic.Error(fmt.Errorf("%w: the evidence holds in no world", ErrImpossible))
			}
			return then(s, evidence)
		})
	})
}

// likelihood hands done the probability of g, however small it is: it lowers the
// floor until what lies beneath is lost in rounding.
func likelihood(g logic.Goal, s settings, floor weight, done func(weight) logic.Goal) logic.Goal {
	q := unit
	q.floor = floor
	return weigh(q, g, s, func(found []weighed[bool], left weight) logic.Goal {
		p := lo.FirstOrEmpty(found).weight
		if p.times(weightOf(0x1p-60)).less(left) {
			return likelihood(g, s, weight{floor.frac, 4 * floor.exp}, done)
		}
		return done(p)
	})
}

// weigh hands done the weight of each value of q, and of the branches that it
// left. It enumerates, unless g turns out to call a shared relation.
func weigh[T any](q query[T], g logic.Goal, s settings, done func(found []weighed[T], left weight) logic.Goal) logic.Goal {
	shared := logic.Delay(func() logic.Goal {
		c, site := new(chart), &asked[T]{q.x, g}
		return withSharing(s, site, q.oneValue, c,
			func(d *Diagram, unfit logic.Goal) logic.Goal {
				return race[T]{d, site, q.oneValue, s.limits, unfit, func(found []weighed[T]) logic.Goal { return done(found, weight{}) }}.start()
			},
			func(m *memo[score]) logic.Goal {
				summed := logic.Delay(func() logic.Goal {
					if c.excess != nil {
						return logic.Error(c.excess)
					}
					return done(weighAnswers[T](m, func(s score) weight { return s.sum }), weight{})
				})
				if *s.overlaps = *s.overlaps || c.excess != nil; c.doubt || *s.overlaps {
					return enumerateUnshared(q, g, s.spare, done, summed)
				}
				return summed
			})
	})
	if s.diagram != nil {
		return shared
	}
	return enumerate(q, g, done, shared)
}

func weighAnswers[T, W any](m *memo[W], weigh func(W) weight) []weighed[T] {
	return lo.Map(m.answers, func(a answer[W], _ int) weighed[T] {
		value, _ := a.term.(T) // fails only for a nil interface, which is the zero T
		return weighed[T]{value, weigh(a.at)}
	})
}

// withSharing runs compiled or, once that finds that the query draws a switch,
// evaluates it on a chart or, once that meets a fact or a cycle, on a mixture.
func withSharing(s settings, q source, oneValue bool, c *chart, compiled func(d *Diagram, unfit logic.Goal) logic.Goal, charted func(*memo[score]) logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		d := lo.CoalesceOrEmpty(s.diagram, s.spare, new(Diagram))
		return compiled(d, logic.Delay(func() logic.Goal {
			if s.diagram != nil {
				return logic.Error(errCompiledSwitch)
			}
			e := c.evaluation()
			e.oneValue, e.done, e.unfit = oneValue, charted, c.mixture(d, q, oneValue, charted)
			return e.evaluate(q)
		}))
	})
}

// asked is a query in the form of a call. Its answers are plain values.
type asked[T any] struct {
	x    logic.Term[T]
	goal logic.Goal
}

func (q *asked[T]) apart() logic.Goal { return q.goal }
func (q *asked[T]) String() string    { return "the query" }

func (q *asked[T]) read(in logic.Bindings) (any, logic.Key, error) {
	value, err := q.x.Value(in)
	if err != nil {
		return nil, logic.Key{}, err
	}
	key, err := logic.Val(value).Key(nil)
	return value, key, err
}
