package search

import (
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// A notice tells a search in rounds of an effect that is on its way out, and is
// answered with the goal to run in its place.
type notice struct {
	to      *plan
	kind    noticeKind
	pruning history.Pruning // for mayPrune
	// relay, if set, resumes the strategies that the notice has passed.
	relay func(reply logic.Goal) logic.Goal
}

type noticeKind int

const (
	mayPrune noticeKind = iota
	hasPruned
	unrepeatable
)

// A listener is an agenda that takes notices.
type listener interface {
	owns(n notice) bool
	hear(s scheduler, at branch, n notice, r logic.Result[signal]) logic.Goal
}

// watch is g, with notice given of the effects that rounds must allow for.
func (p *plan) watch(g logic.Goal) logic.Goal {
	return p.watchUnrepeatable(logic.Intercept(g, func(e history.Pruning) logic.Goal {
		return logic.Shift(notice{to: p, kind: mayPrune, pruning: e})
	}))
}

func (p *plan) watchUnrepeatable(g logic.Goal) logic.Goal {
	once := logic.Shift(notice{to: p, kind: unrepeatable})
	return logic.Intercept(g, func(e history.Unrepeatable) logic.Goal {
		if v, optional := e.(history.Varying); optional {
			return logic.Conj(once, offer(v))
		}
		return logic.Conj(once, logic.Shift(e))
	})
}

// ask is the reply that lets the effect out, from a branch of that standing.
func (n notice) ask(s history.Standing) logic.Goal {
	switch e := n.pruning.(type) {
	case nil:
		return logic.True()
	case history.Comparison:
		return e.Within(s)
	}
	return logic.Shift(n.pruning)
}

// answer returns all that is left of the branch, with reply given to n.
func (n notice) answer(r logic.Result[signal], reply logic.Goal) logic.Goal {
	if n.relay != nil {
		reply = n.relay(reply)
	}
	return logic.Disj(r.Resume(reply), r.Alt())
}

func (s scheduler) hear(at branch, n notice, r logic.Result[signal]) logic.Goal {
	if l, ok := s.waiting.(listener); ok && l.owns(n) {
		return l.hear(s, at, n, r)
	}
	passed := n
	passed.relay = func(reply logic.Goal) logic.Goal { return s.run(at.with(n.answer(r, reply))) }
	return logic.Shift(passed)
}

// mostLookedAhead keeps a search with no steps in it from being run unpruned.
const mostLookedAhead = 256

// takesAStep runs a branch, unpruned, just far enough to tell whether it is a move.
// It takes it for one if it cannot tell.
func takesAStep(g logic.Goal, patience int, then func(bool) logic.Goal) logic.Goal {
	if patience == 0 {
		return then(true)
	}
	return logic.Reset(g, func(r logic.Result[signal]) logic.Goal {
		rest := r.Alt()
		switch e := r.Effect().(type) {
		case *pause:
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
