// Package chart sums over the switches of a model by dynamic programming.
//
// A call's probability is the same whatever was drawn before it, and what follows it reads
// later values. So a proof's probability is the product of its steps, and an answer's is
// the sum of its proofs if they exclude each other. Where either cannot be shown, the
// method does not suit.
package chart

import (
	"context"
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/facts"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
	"github.com/ramify/ramify/logic"
)

// A Chart keeps the answers of calls that draw only switches, from one query to the next.
type Chart struct {
	// Diagram takes the calls that draw no switch.
	Diagram *facts.Diagram
	// Vouched says that proofs exclude each other, on the user's word.
	Vouched bool

	memos map[effect.Subgoal]*memo
}

// A memo is the answers of a subgoal, or of the query.
type memo struct {
	answers    answers
	complete   bool
	particular bool // it depends on global facts
}

type answers = assoc.List[logic.Key, answer]

type answer struct {
	term   any
	proofs *proof.Set
	facts  *factSet // those that it is summed over
}

// The reasons to start again.
var (
	errMixed     = errors.New("it needs a diagram")
	errEntangled = errors.New("more facts must be global")
)

func notShown(format string, args ...any) error {
	return fmt.Errorf("%w, or not in a way that can be shown, and the model is too large to do without that: %s",
		effect.ErrNotExclusive, fmt.Sprintf(format, args...))
}

// Sum is the method.
func (c *Chart) Sum(q method.Query, done func(method.Result) logic.Goal, pass func(error) logic.Goal) logic.Goal {
	if q.Known(method.ErrManyWorlds) { // with no calls there is nothing to gain
		return pass(nil)
	}
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		c.Diagram.Use(ctx)
		reused := len(c.memos) > 0
		if !reused {
			c.memos = map[effect.Subgoal]*memo{}
		}
		s := &summation{Chart: c, query: q, done: done}
		s.aborted = func(err error) logic.Goal {
			switch c.memos = nil; {
			case errors.Is(err, errMixed), errors.Is(err, errEntangled):
				return s.startMixed()
			case errors.Is(err, effect.ErrNotExclusive) && reused: // the families of earlier queries may be to blame
				return c.Sum(q, done, pass)
			case errors.Is(err, effect.ErrNotExclusive), errors.Is(err, effect.ErrTooLarge):
				return pass(err)
			}
			return logic.Error(err)
		}
		return s.run(c.memos, s.finish)
	})
}

// A summation is one query of a Chart.
type summation struct {
	*Chart
	query   method.Query
	done    func(method.Result) logic.Goal
	aborted func(error) logic.Goal
	mixed   *mixed // once the model has shown that it has more than switches
}

func (s *summation) finish(found answers) logic.Goal {
	var result method.Result
	for _, a := range found.Entries {
		result.Answers, result.Proofs = append(result.Answers, method.Answer{Value: a.Value.term, Weight: a.Value.proofs.Sum}), a.Value.proofs
	}
	if result.Proofs != nil && s.query.Purpose == method.Explain {
		if result.Draws = result.Proofs.Likeliest(); s.mixed != nil {
			result.Draws = s.Diagram.WithWorld(&s.mixed.used, result.Draws)
		}
	}
	return s.done(result)
}
