package prob

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// An enumeration is a query of the paper's handlers.
type enumeration struct {
	method.Query
	counter effect.Counter
	// mostUnread is how many values of switches a world may have that its branch has not
	// drawn. The branch is run again for each way in which those can come out.
	mostUnread int
}

var errShared = errors.New("it calls a shared relation")

// enumerateFew is the method of running a plain model in each world, while those are not
// far more than its branches.
func enumerateFew(q method.Query, done func(method.Result) logic.Goal, pass func(error) logic.Goal) logic.Goal {
	const mostUnread = 10
	if q.Purpose != method.Weigh {
		return pass(nil)
	}
	return (&enumeration{q, effect.NewCounter(), mostUnread}).run(done, pass)
}

// enumerateAll is enumerateFew with no such limit, for a model that has passed it.
func enumerateAll(q method.Query, done func(method.Result) logic.Goal, pass func(error) logic.Goal) logic.Goal {
	if !q.Known(method.ErrManyWorlds) {
		return pass(nil)
	}
	return (&enumeration{q, effect.NewCounter(), math.MaxInt}).run(done, func(why error) logic.Goal {
		return pass(fmt.Errorf("%w: %w, and %w", ErrTooLarge, method.ErrManyWorlds, why))
	})
}

func (e *enumeration) run(done func(method.Result) logic.Goal, pass func(error) logic.Goal) logic.Goal {
	scoped, total := e.Query, logic.Var[*method.Tally]()
	scoped.Parts = slices.Clone(e.Parts)
	for i, part := range e.Parts[1:] { // problog is the scope of the first, whose draws are then not nested
		scoped.Parts[i+1] = cut.Scope(part)
	}
	worlds := e.problog(logic.Conj(scoped.Goal(), logic.CheckProvided()), world{})
	summed := e.prob(worlds, branch{mass: weight.One}, method.Tally{}, func(sum method.Tally) logic.Goal { return logic.Eq(total, logic.Val(&sum)) })
	return effect.OnAbort(e.counter.Start(summed), func(in logic.Bindings) logic.Goal {
		sum, err := total.Value(in)
		if err != nil {
			return logic.Error(err)
		}
		return done(sum.Result())
	}, pass)
}

// drawOf returns the draw that r is, with its number if it is of a switch. If it needs
// none of that, or is another effect, it returns what problog is to run instead.
func (e *enumeration) drawOf(r logic.Result[effect.Effect], w world) (*effect.Draw, logic.Goal) {
	switch x := r.Effect().(type) {
	case effect.NextPart:
		return nil, e.problog(logic.Disj(r.Resume(e.counter.NextPart(r)), r.Alt()), w)
	case *effect.Draw:
		if x.Switch && w.switches == 0 && !r.HasAlt() && !r.Nested() {
			// Nothing can come back to read it again, so it needs no number. This is the paper's msw.
			return nil, logic.Shift(toss{x.Weights, func(index int) logic.Goal { return e.problog(r.Resume(x.Outcome(index)), w) }})
		}
		d := e.counter.Number(x, r, nil)
		if d.Switch && w.switches-d.Before() > e.mostUnread {
			if _, known := w.values.Get(d.Key); !known {
				return nil, effect.Abort(method.ErrManyWorlds)
			}
		}
		return d, nil
	}
	return nil, effect.Abort(errShared)
}
