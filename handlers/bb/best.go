package bb

import (
	"fmt"

	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/passed"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
)

// Best unifies best with the value of solution in the cheapest answer of g,
// the first of them if several tie, and fails if g has none. It is the paper's
// bb: a goal that nests in other goals, over any cost that compare orders. To
// maximise, reverse compare. A cut in g is local; other effects pass through. A
// solution that beats a bound above it ends the run with a [*BoundError].
//
// Best captures its continuations at every [Bound]. From Go, a [Search] is
// several times faster.
func Best[S, C any](solution logic.Term[S], g logic.Goal, cost func(S) C, compare func(a, b C) int, best logic.Term[S]) logic.Goal {
	if cost == nil || compare == nil {
		return logic.Error(fmt.Errorf("%w: bb.Best needs cost and compare", logic.ErrMisuse))
	}
	o := &objective[S, C]{solution, best, cost, compare, state.NewCell[*priced[S, C]]()}
	return o.published.Keep(nil, logic.Intercept(o.bb(nil, nil, logic.Conj(g, logic.CheckProvided())), o.reply))
}

// bb is the paper's listing. sofar is the best solution yet, or nil. above has the bounds
// that the latest branch has passed.
func (o *objective[S, C]) bb(sofar *priced[S, C], above *passed.Bounds[C], g logic.Goal) logic.Goal {
	return cut.Reset(g, func(r logic.Result[effect.Promise[C]]) logic.Goal {
		switch bound := r.Effect().Cost; {
		case r.Kind() == logic.Failure:
			return o.answer(sofar)
		case r.Kind() == logic.Success:
			return o.withBetter(sofar, above.On(r), r)
		case effect.IsNaN(bound):
			return logic.Error(effect.ErrNaNBound)
		case o.beats(bound, sofar):
			above, cont := above.On(r).And(r, o.compare)
			return o.bb(sofar, above, logic.Disj(cont, r.Alt()))
		default:
			return o.bb(sofar, above, logic.Disj(r.Resume(logic.Fail()), r.Alt()))
		}
	})
}

// An objective is the arguments of a Best.
type objective[S, C any] struct {
	solution, result logic.Term[S]
	cost             func(S) C
	compare          func(a, b C) int
	published        *state.Cell[*priced[S, C]] // the best so far, for WithBest
}

type priced[S, C any] struct {
	solution S
	cost     C
}

func (o *objective[S, C]) beats(cost C, sofar *priced[S, C]) bool {
	return sofar == nil || o.compare(cost, sofar.cost) < 0
}

// withBetter goes on from an answer, with the better of it and sofar.
func (o *objective[S, C]) withBetter(sofar *priced[S, C], above *passed.Bounds[C], r logic.Result[effect.Promise[C]]) logic.Goal {
	solution, err := o.solution.Value(r)
	if err != nil {
		return logic.Error(err)
	}
	cost := o.cost(solution)
	if effect.IsNaN(cost) {
		return logic.Error(effect.ErrNaNCost)
	}
	if above.RefutedBy(cost, o.compare) {
		return logic.Error(&BoundError[S, C]{Bound: above.Tightest, Solution: deep.Copy(solution), Cost: cost})
	}
	if !o.beats(cost, sofar) {
		return o.bb(sofar, above, r.Alt())
	}
	better := &priced[S, C]{deep.Copy(solution), cost}
	return logic.Conj(o.published.Update(func(*priced[S, C]) *priced[S, C] { return better }), o.bb(better, above, r.Alt()))
}

// reply answers this package's other effects.
func (o *objective[S, C]) reply(other effect.Effect) logic.Goal {
	if _, ok := effect.ArrivalOf[C](other); ok {
		return logic.True()
	}
	if e, ok := other.(effect.ObjectiveWanted[C]); ok {
		if order := o.compare(e.Low, e.High); order != 0 {
			return e.Tell(effect.Objective{Maximize: order > 0, Cost: o.cost})
		}
		return logic.True()
	}
	if e, ok := other.(effect.BestWanted[C]); ok {
		return logic.Fresh(func(sofar logic.Term[*priced[S, C]]) logic.Goal {
			return logic.Conj(o.published.Get(sofar), logic.With(sofar, func(best *priced[S, C]) logic.Goal {
				if best == nil {
					return logic.True()
				}
				return logic.Eq(e.Cost, logic.Val(best.cost))
			}))
		})
	}
	return effect.WrongType[C](other)
}

func (o *objective[S, C]) answer(best *priced[S, C]) logic.Goal {
	if best == nil {
		return logic.Fail()
	}
	return logic.Eq(o.result, logic.Val(best.solution))
}
