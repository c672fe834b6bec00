package prob

import (
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/internal/trie"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// This file has the paper's two handlers. A query of a plain model is prob(problog(g)).

// A toss is the paper's msw: it asks for a new random index into weights, and to go on with then.
type toss struct {
	weights []float64
	then    func(index int) logic.Goal
}

// A branch is what the tosses that lead to a goal have settled.
type branch struct {
	mass   weight.Weight
	depth  int
	values *trie.Map[logic.Key, bool] // that have been counted
}

// prob adds the probability of each of g's values to sum, and hands that to then. It sums
// over the branches of each toss, so they must exclude each other, as problog's do.
func (e *enumeration) prob(g logic.Goal, at branch, sum method.Tally, then func(method.Tally) logic.Goal) logic.Goal {
	switch {
	case at.mass.Less(e.Floor):
		return logic.Delay(func() logic.Goal { return then(sum.Leave(at.mass)) })
	case at.depth > effect.MaxDepth:
		return logic.Error(effect.ErrTooDeep)
	}
	return logic.Reset(g, func(r logic.Result[toss]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return e.count(r, at, sum, then)
		case logic.Shifted:
			return e.tossProb(r, 0, at, sum, then)
		}
		return then(sum)
	})
}

// tossProb is the paper's msw_prob: it resumes a toss with each index from i on.
func (e *enumeration) tossProb(r logic.Result[toss], i int, at branch, sum method.Tally, then func(method.Tally) logic.Goal) logic.Goal {
	t := r.Effect()
	if i == len(t.weights) { // problog leaves no alternatives beside a toss
		return logic.Delay(func() logic.Goal { return then(sum) })
	}
	next := branch{at.mass.Times(weight.Of(t.weights[i])), at.depth + 1, at.values}
	return e.prob(r.Resume(t.then(i)), next, sum, func(sum method.Tally) logic.Goal { return e.tossProb(r, i+1, at, sum, then) })
}

// count adds an answer's value, unless its branch has had that one.
func (e *enumeration) count(r logic.Result[toss], at branch, sum method.Tally, then func(method.Tally) logic.Goal) logic.Goal {
	value, key, err := e.Read(r)
	if err != nil {
		return logic.Error(err)
	}
	if counted, _ := at.values.Get(key); !counted {
		sum = sum.Add(key, value, at.mass)
	}
	if e.OneAnswer() || !r.HasAlt() {
		return then(sum)
	}
	at.values = at.values.With(key, true)
	return e.prob(r.Alt(), at, sum, then)
}

// A world has the values so far of facts, choices, and the numbered draws of switches.
type world struct {
	values   *trie.Map[effect.Key, effect.Drawn]
	switches int // how many of those are of switches
}

// problog gives g's answers in one world. It tosses for each value when that is first drawn,
// and keeps it for the alternatives too. A cut in g is local to it.
//
// A draw is resumed with its value even if that fails it, so that a negation around it, which
// travels in the continuation, sees the failure.
func (e *enumeration) problog(g logic.Goal, w world) logic.Goal {
	return cut.Reset(g, func(r logic.Result[effect.Effect]) logic.Goal {
		switch {
		case r.Kind() == logic.Failure:
			return logic.Fail()
		case r.Kind() == logic.Success && !r.HasAlt():
			return r.Cont()
		case r.Kind() == logic.Success:
			return logic.Disj(r.Cont(), e.problog(r.Alt(), w))
		}
		d, instead := e.drawOf(r, w)
		if d == nil {
			return instead
		}
		resume := func(index int, w world) logic.Goal {
			return e.problog(logic.Disj(r.Resume(d.Outcome(index)), r.Alt()), w)
		}
		if known, ok := w.values.Get(d.Key); ok {
			if err := d.AgreesWith(known.Weights); err != nil {
				return logic.Error(err)
			}
			return resume(known.Index, w)
		}
		return logic.Shift(toss{d.Weights, func(index int) logic.Goal { return resume(index, w.with(d, index)) }})
	})
}

func (w world) with(d *effect.Draw, index int) world {
	if w.values = w.values.With(d.Key, effect.Drawn{Draw: d, Index: index}); d.Switch {
		w.switches++
	}
	return w
}
