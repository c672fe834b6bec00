package fd

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/history"
	"github.com/ramify/ramify/logic"
)

// Label has an answer for each way to fix the variables of the branchings, one
// branching after another, that propagation allows. With no branchings it fixes every
// variable that has been constrained, in order; so where a list of branchings may be
// empty and should then fix nothing, add a zero Branching to it.
//
// It searches depth first on one worker, under any handler, so an early mistake can
// hold it for good. For the best solution, or for any one with restarts and workers,
// use [Minimize].
func Label(branchings ...Branching) logic.Goal {
	xs, err := varsOf(branchings)
	if err != nil {
		return logic.Error(err)
	}
	branchings = slices.Clone(branchings)
	return withViews(xs, func(_ context.Context, s *engine.Space, views []engine.View, write writer) logic.Goal {
		phases := phasesOf(branchings, views)
		if len(phases) == 0 {
			phases = []phase{everything(s)}
		}
		return labelling{s, phases, func(answer *engine.Space) logic.Goal { return write(&store{frozen: answer}) }}.start()
	})
}

// Values labels, in order, those of xs that are not fixed, and unifies values with the
// values of xs.
func Values(xs []Var, values logic.Term[[]int]) logic.Goal {
	xs = slices.Clone(xs)
	labelled := withValues(xs, func(found []int) logic.Goal { return logic.Eq(values, logic.Val(found)) })
	return logic.IfGround(values, logic.With(values, func(given []int) logic.Goal { return fixing(xs, given) }), labelled)
}

// Value is [Values] for one variable. If value is already known, it fixes x to that.
func Value(x Var, value logic.Term[int]) logic.Goal {
	labelled := withValues([]Var{x}, func(found []int) logic.Goal { return logic.Eq(value, logic.Val(found[0])) })
	return logic.IfGround(value, logic.With(value, func(given int) logic.Goal { return fixing([]Var{x}, []int{given}) }), labelled)
}

func fixing(xs []Var, values []int) logic.Goal {
	return newConstraint("Values", xs, func(s *engine.Space, views []engine.View) bool {
		return slices.EqualFunc(views, values, func(x engine.View, v int) bool { return v >= -MaxInt && v <= MaxInt && s.Fix(x, v) })
	})
}

func withValues(xs []Var, f func([]int) logic.Goal) logic.Goal {
	return withViews(xs, func(_ context.Context, s *engine.Space, views []engine.View, write writer) logic.Goal {
		read := func(s *engine.Space) logic.Goal {
			return f(lo.Map(views, func(x engine.View, _ int) int { return s.Min(x) }))
		}
		if lo.EveryBy(views, s.Fixed) {
			return read(s)
		}
		return labelling{s, []phase{{views: views}}, func(answer *engine.Space) logic.Goal {
			return logic.Conj(write(&store{frozen: answer}), read(answer))
		}}.start()
	})
}

// A labelling is an enumeration from one frozen Space.
type labelling struct {
	root   *engine.Space
	phases []phase
	answer func(frozen *engine.Space) logic.Goal
}

// A turn is a decision on the way to a node. Those of a way are an immutable list.
type turn struct {
	decision
	first  bool // its second branch is yet to come
	before *turn
}

func (t turn) Apply(s *engine.Space) bool { return t.apply(s, t.first) }

// An enumerator goes depth first in one Space.
type enumerator struct {
	chooser
	at     cursor
	open   []fork // the first branches on the way
	way    *turn  // as far as it has been listed
	listed int    // of taken
	taken  history.History[turn]
	failed bool // the node is done with
}

type fork struct {
	at    cursor
	depth int // in taken
}

// stint is how many nodes are searched before the runner gets a step.
const stint = 256

func (l labelling) start() logic.Goal { return l.from(nil, false, nil) }

// from returns the goal of what is left after way, or from it on if it is not done.
// The first to run it takes over e, which stands there. Any other replays the way.
func (l labelling) from(way *turn, done bool, e *enumerator) logic.Goal {
	var waiting atomic.Pointer[enumerator]
	waiting.Store(e)
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		e := waiting.Swap(nil)
		if e == nil {
			e = l.replay(ctx, way, done)
		}
		found, more := e.search(ctx)
		switch {
		case e.space.Err != nil:
			return logic.Error(e.space.Err)
		case !more:
			return logic.Fail()
		case !found:
			return l.from(e.list(), e.failed, e)
		}
		answer := l.answer(e.space.Clone())
		if e.failed = true; len(e.open) == 0 {
			return answer
		}
		return logic.Disj(answer, l.from(e.list(), true, e))
	})
}

func (l labelling) replay(ctx context.Context, way *turn, done bool) *enumerator {
	e := &enumerator{chooser: chooser{unrecorded: true}}
	e.prepare(l.root.Clone(), l.phases)
	e.taken.Start(e.space)
	var turns []turn
	for ; way != nil; way = way.before {
		turns = append(turns, *way)
	}
	for _, t := range slices.Backward(turns) {
		if e.take(ctx, t.decision, t.first); e.space.Err != nil {
			break
		}
	}
	e.failed = e.failed || done
	return e
}

// list returns the way, sharing what it has in common with the last one.
func (e *enumerator) list() *turn {
	for _, t := range e.taken.Steps[e.listed:] {
		t.before, e.way = e.way, &t
	}
	e.listed = len(e.taken.Steps)
	return e.way
}

func (e *enumerator) take(ctx context.Context, d decision, first bool) {
	if first {
		e.open = append(e.open, fork{e.at, len(e.taken.Steps)})
	}
	e.taken.Push(turn{decision: d, first: first})
	e.failed = !d.apply(e.space, first) || !e.settle(ctx)
}

// search goes on for one stint, or to an answer.
func (e *enumerator) search(ctx context.Context) (found, more bool) {
	for range stint {
		switch last := len(e.open) - 1; {
		case e.space.Err != nil || e.failed && last < 0:
			return false, false
		case e.failed:
			f := e.open[last]
			d := e.taken.Steps[f.depth].decision
			for ; e.listed > f.depth; e.listed-- {
				e.way = e.way.before
			}
			if e.open, e.at = e.open[:last], f.at; e.taken.Back(ctx, f.depth) {
				e.take(ctx, d, false)
			}
		case e.skip(&e.at):
			e.take(ctx, e.choose(e.at), true)
		default:
			return true, true
		}
	}
	return false, true
}
