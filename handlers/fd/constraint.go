package fd

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
	"github.com/ramify/ramify/logic"
)

// A Constraint is a rule for a [Problem]. It is also a goal, which narrows the domains of
// its variables for the rest of the branch. That goal succeeds once, or fails if
// propagation shows that the rule cannot hold. If variables are left open, the answer
// counts only once a labelling has found a solution.
type Constraint struct {
	goal
	rule *rule
}

type goal = logic.Goal

// A rule is what a constraint does to a Space.
type rule struct {
	name string
	// It has one of these: implied if it can be reified.
	plain   func(*engine.Space) bool
	implied implier
}

func (r *rule) post(s *engine.Space) bool {
	if r.implied != nil {
		return r.implied.imply(s, linear.Always, true)
	}
	return r.plain(s)
}

// newConstraint is for one that cannot be reified. It puts xs in the Space, and hands
// post their views.
func newConstraint(name string, xs []Var, post func(*engine.Space, []engine.View) bool) Constraint {
	xs = slices.Clone(xs)
	return constraintOf(&rule{name: name, plain: func(s *engine.Space) bool {
		views, ok := viewsOf(s, xs)
		s.Transcript.NoteViews(name, views...)
		return ok && post(s, views)
	}})
}

// decomposed is for one that is made of others, which parts returns once xs are in the
// Space. Each variable that they add must be decided by xs, so that a labelling of
// everything has no more answers for it.
func decomposed(name string, xs []Var, parts func(*engine.Space) []Constraint) Constraint {
	return newConstraint(name, xs, func(s *engine.Space, _ []engine.View) bool {
		first, ok := s.Variables(), each(s, parts(s), linear.Always, true)
		for id := first; id < s.Variables(); id++ {
			s.Variable(int32(id)).Internal = true
		}
		return ok
	})
}

// boundsOf is for a variable that is in s.
func boundsOf(s *engine.Space, x Var) (least, most int) {
	view, _ := find(s, x)
	return s.Bounds(view)
}

// constraintOf makes the goal only when it is run, as most constraints are parts of others.
func constraintOf(r *rule) Constraint { return Constraint{logic.Delay(r.goal), r} }

func (r *rule) goal() logic.Goal {
	return withStore(func(ctx context.Context, s *store, write writer) logic.Goal {
		next, err := s.extend(ctx, r.post)
		return outcome(next, err, write)
	})
}

// refused is a constraint that ends the run with err.
func refused(err error) Constraint {
	return constraintOf(&rule{name: refusal, plain: func(s *engine.Space) bool { return s.Refuse(err) }})
}

const refusal = "Error"

var errZeroConstraint = misuse("a zero Constraint")

// String returns the kind of the constraint.
func (c Constraint) String() string {
	if c.rule == nil {
		return "<zero Constraint>"
	}
	return "fd." + c.rule.name + "(...)"
}

// All is the conjunction of constraints. It is quicker than a logic.Conj of them,
// and if it is a branch's first constraint it is propagated once, however often it
// is run. So put a model in one All, for restarts and neighbourhoods to share.
func All(constraints ...Constraint) Constraint {
	constraints = slices.Clone(constraints)
	r := ruleOf("All", func(s *engine.Space, when linear.Literal, holds bool) bool {
		return lo.Ternary(holds, each, some)(s, constraints, when, holds)
	})
	var first atomic.Pointer[store]
	return Constraint{withStore(func(ctx context.Context, s *store, write writer) logic.Goal {
		if known := first.Load(); known != nil && s == emptyStore {
			return write(known)
		}
		next, err := s.extend(ctx, r.post)
		if next == nil || s != emptyStore {
			return outcome(next, err, write)
		}
		// Nothing else has seen this draft, so its Space can be taken over.
		next.draft.Space.DropRetired()
		known := &store{frozen: next.draft.Space.Clone()}
		first.Store(known)
		return write(known)
	}), r}
}
