package bb

import (
	"fmt"

	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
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
func (o *objective[S, C]) bb(sofar *priced[S, C], above *passed[C], g logic.Goal) logic.Goal {
	return cut.Reset(g, func(r logic.Result[effect.Promise[C]]) logic.Goal {
		switch bound := r.Effect().Cost; {
		case r.Kind() == logic.Failure:
			return o.answer(sofar)
		case r.Kind() == logic.Success:
			return o.withBetter(sofar, above.on(r), r)
		case effect.IsNaN(bound):
			return logic.Error(effect.ErrNaNBound)
		case o.beats(bound, sofar):
			above, cont := above.on(r).and(r, o.compare)
			return o.bb(sofar, above, logic.Disj(cont, r.Alt()))
		default:
			return o.bb(sofar, above, logic.Disj(r.Resume(logic.Fail()), r.Alt()))
		}
	})
}

// passed lists the bounds that a branch has passed, tightest first. Each has a variable that is
// bound only in the branches beneath that bound. So a branch's bindings show which bounds apply to
// it, whatever handlers lie between.
type passed[C any] struct {
	bound   C
	beneath logic.Term[bool]
	outside logic.Goal // all the branches that are not beneath it, or nil if an inner handler has some
	looser  *passed[C]
}

// unforked reports whether the branch of r is the only one left beneath p's bound.
func (p *passed[C]) unforked(r logic.Result[effect.Promise[C]]) bool {
	return p != nil && p.outside == r.Alt() && !r.Nested()
}

// on returns the bounds that hold for the branch of r.
func (p *passed[C]) on(r logic.Result[effect.Promise[C]]) *passed[C] {
	if p == nil || p.unforked(r) {
		return p
	}
	for branch := logic.Bindings(r); p != nil && !p.beneath.IsBound(branch); {
		p = p.looser
	}
	return p
}

// and returns p with the bound that r shifted, and the continuation of r beneath it.
func (p *passed[C]) and(r logic.Result[effect.Promise[C]], compare func(a, b C) int) (*passed[C], logic.Goal) {
	bound := r.Effect().Cost
	switch {
	case p != nil && compare(bound, p.bound) <= 0:
		return p, r.Cont()
	case p.unforked(r): // the same branches are beneath both, so one variable serves
		return &passed[C]{bound, p.beneath, p.outside, p}, r.Cont()
	}
	p = &passed[C]{bound: bound, beneath: logic.Var[bool](), looser: p}
	if !r.Nested() {
		p.outside = r.Alt()
	}
	return p, r.Resume(logic.Eq(p.beneath, yes))
}

var yes = logic.Val(true)

// refutedBy reports whether cost beats the tightest of the bounds by more than rounding.
func (p *passed[C]) refutedBy(cost C, compare func(a, b C) int) bool {
	if p == nil || compare(cost, p.bound) >= 0 {
		return false
	}
	var bounds []C
	for q := p; q != nil; q = q.looser {
		bounds = append(bounds, q.bound)
	}
	return !rounding.ForgivesAny(cost, p.bound, bounds)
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
func (o *objective[S, C]) withBetter(sofar *priced[S, C], above *passed[C], r logic.Result[effect.Promise[C]]) logic.Goal {
	solution, err := o.solution.Value(r)
	if err != nil {
		return logic.Error(err)
	}
	cost := o.cost(solution)
	if effect.IsNaN(cost) {
		return logic.Error(effect.ErrNaNCost)
	}
	if above.refutedBy(cost, o.compare) {
		return logic.Error(&BoundError[S, C]{Bound: above.bound, Solution: deep.Copy(solution), Cost: cost})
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
