package search

import (
	"math"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// A notice tells a search in rounds of an effect that is on its way out, and is
// answered with the goal to run in its place.
type notice struct {
	to      *plan
	kind    noticeKind
	compare history.Comparison
	// relay, if set, resumes the strategies that the notice has passed.
	relay func(reply logic.Goal) logic.Goal
}

type noticeKind int

const (
	comparing noticeKind = iota
	hasPruned
	unrepeatable
)

// watch is g, with notice given of the effects that rounds must allow for.
func (p *plan) watch(g logic.Goal) logic.Goal {
	pruned, once := logic.Shift(notice{to: p, kind: hasPruned}), logic.Shift(notice{to: p, kind: unrepeatable})
	g = logic.Intercept(g, func(e history.Pruning) logic.Goal {
		ask := logic.Shift(e)
		if c, ok := e.(history.Comparison); ok {
			ask = logic.Shift(notice{to: p, kind: comparing, compare: c})
		}
		return logic.IfFirst(ask, logic.True(), pruned)
	})
	return logic.Intercept(g, func(e history.Unrepeatable) logic.Goal {
		if v, optional := e.(history.Varying); optional {
			return logic.Conj(once, offer(v))
		}
		return logic.Conj(once, logic.Shift(e))
	})
}

// answer returns all that is left of the branch, with reply given to n.
func (n notice) answer(r logic.Result[signal], reply logic.Goal) logic.Goal {
	if n.relay != nil {
		reply = n.relay(reply)
	}
	return logic.Disj(r.Resume(reply), r.Alt())
}

func (s scheduler) hear(at branch, n notice, r logic.Result[signal]) logic.Goal {
	a, inRounds := s.waiting.(rounds)
	switch {
	case !inRounds || a.plan != n.to:
		passed := n
		passed.relay = func(reply logic.Goal) logic.Goal { return s.run(at.with(n.answer(r, reply))) }
		return logic.Shift(passed)
	case n.kind == comparing:
		return s.run(at.with(n.answer(r, n.compare.Within(a.standing(at)))))
	case n.kind == unrepeatable && a.keeping:
		return s.run(at.with(n.answer(r, logic.True())))
	case n.kind == unrepeatable:
		s.waiting = a.startKeeping()
		return s.next()
	}
	s.waiting = a.afterPruning()
	goOn := func(later bool) logic.Goal { return s.run(branch{n.answer(r, logic.Fail()), at.used, later}) }
	switch {
	case !a.countsPruned || at.later || !r.HasAlt() || r.Nested() || n.relay != nil:
		return goOn(at.later)
	case a.last == math.MaxInt:
		return goOn(true) // a guess that can change only the order
	}
	return takesAStep(r.Cont(), mostLookedAhead, goOn)
}

// mostLookedAhead keeps a search with no steps in it from being run unpruned.
const mostLookedAhead = 256

// takesAStep runs a pruned branch just far enough to tell whether it was a move.
// It takes it for one if it cannot tell.
func takesAStep(g logic.Goal, patience int, then func(bool) logic.Goal) logic.Goal {
	if patience == 0 {
		return then(true)
	}
	return logic.Reset(g, func(r logic.Result[signal]) logic.Goal {
		rest := r.Alt()
		switch e := r.Effect().(type) {
		case pause:
			return then(true)
		case probe:
			rest = logic.Disj(r.Cont(), rest)
		case notice:
			if e.kind == unrepeatable {
				return then(true)
			}
			rest = e.answer(r, logic.True())
		case stop:
			if e.isCut {
				rest = r.Cont()
			}
		}
		if r.Kind() == logic.Failure {
			return then(false)
		}
		return takesAStep(rest, patience-1, then)
	})
}
