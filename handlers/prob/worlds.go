package prob

import (
	"github.com/ramify/ramify/logic"
)

// A world holds the choices made so far. It stands for all the complete worlds
// that agree with it, whose probability is its mass.
type world struct {
	chosen *trie[Variable, pick]
	mass   weight
	depth  int
}

type pick struct {
	weights []float64
	index   int
}

// sumWorlds is the paper's problog. In each world g has one answer, which binds
// inWorld; those are weighed and added to total.
//
// A draw is resumed with its value even if that fails it, so that a negation
// around it, which travels in the continuation, sees the failure.
func (q query[T]) sumWorlds(g logic.Goal, inWorld logic.Term[*tally[T]], w world, total tally[T], then func(tally[T]) logic.Goal) logic.Goal {
	switch {
	case w.mass.less(q.floor):
		return logic.Delay(func() logic.Goal { return then(total.leave(w.mass)) })
	case w.depth > maxDepth:
		return logic.Error(errTooDeep)
	case !q.allowance.spend():
		return logic.Shift(sharedCall{})
	}
	return logic.Reset(g, func(r logic.Result[choiceDraw]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			sum, err := inWorld.Value(r)
			if err != nil {
				return logic.Error(err)
			}
			return then(total.addScaled(*sum, w.mass))
		case logic.Shifted:
			d := r.Effect()
			resume := func(i int) logic.Goal { return logic.Disj(r.Resume(d.outcome(i)), r.Alt()) }
			if known, ok := w.chosen.get(d.variable); ok {
				if err := d.agreesWith(known.weights); err != nil {
					return logic.Error(err)
				}
				return q.sumWorlds(resume(known.index), inWorld, w, total, then)
			}
			var from func(i int, total tally[T]) logic.Goal
			from = func(i int, total tally[T]) logic.Goal {
				if i == len(d.weights) {
					return logic.Delay(func() logic.Goal { return then(total) })
				}
				return q.sumWorlds(resume(i), inWorld, w.choose(d.draw, i), total,
					func(total tally[T]) logic.Goal { return from(i+1, total) })
			}
			return from(0, total)
		default:
			return then(total)
		}
	})
}

func (w world) choose(d *draw, i int) world {
	return world{w.chosen.with(d.variable, pick{d.weights, i}), w.mass.times(weightOf(d.weights[i])), w.depth + 1}
}
