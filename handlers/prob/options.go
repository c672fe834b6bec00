package prob

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/logic"
)

// An Option changes how a query is answered, or how [Learn] works. The zero Option
// changes nothing, and nor does one of Learn's on a query.
type Option struct{ apply func(*settings) }

type settings struct {
	limits    []logic.Option
	evidence  []logic.Goal
	diagram   *Diagram
	seed      uint64
	weighted  bool
	exclusive bool
	using     *table
	learning
}

// Given conditions a query on evidence. The result is the probability that some
// proof of the evidence is followed by one of g, divided by that of the evidence,
// so g sees what the evidence binds. With switches that is how the two speak of
// the same draws: let the evidence be the model with its observations, and g test
// its hidden variables. For the [Distribution] of one, g is logic.True(): each Given,
// and g, has draws of its own.
//
// The number of the evidence's proofs changes nothing. A cut in g, or in one
// Given, is local to it.
//
// The evidence may be far less likely than a float64 can say. If it holds in no
// world, the error is [ErrImpossible]. Several Givens are taken together.
func Given(evidence logic.Goal) Option {
	return Option{func(s *settings) { s.evidence = append(s.evidence, evidence) }}
}

// query asks whether g holds together with the evidence.
func (s settings) query(g logic.Goal) method.Query {
	parts := append(slices.Clone(s.evidence), g)
	if s.using != nil {
		parts = lo.Map(parts, func(part logic.Goal, _ int) logic.Goal { return effect.Reweighed(part, s.using) })
	}
	return method.Query{Parts: parts, Limits: s.limits}
}

// Exclusive vouches that the proofs of each answer of a [Shared] call that draws switches
// exclude each other, as PRISM assumes of every model. It is for a large model in which
// that holds but cannot be shown. If it does not hold, the result is too high.
func Exclusive() Option { return Option{func(s *settings) { s.exclusive = true }} }

// Compiled answers a query on d, whether or not it calls a
// [Shared] relation, and leaves the work there for later queries. A model with no such relation
// can still take exponential time.
func Compiled(d *Diagram) Option { return Option{func(s *settings) { s.diagram = d }} }

// Seed sets the random numbers of [Sample], the estimates and [Learn]. The default is 0.
func Seed(seed uint64) Option { return Option{func(s *settings) { s.seed = seed }} }

// Limits bounds the run that a call from Go starts, as with [logic.MaxSteps]. A
// goal has the limits of the run that it is in, and gives [logic.ErrMisuse].
func Limits(limits ...logic.Option) Option {
	limits = slices.Clone(limits)
	return Option{func(s *settings) { s.limits = append(s.limits, limits...) }}
}

func settle(opts []Option) (s settings) {
	s.MaxRounds, s.Tolerance = 1000, 1e-8
	for _, o := range opts {
		if o.apply != nil {
			o.apply(&s)
		}
	}
	return s
}
