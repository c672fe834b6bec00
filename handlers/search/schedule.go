package search

import (
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// A branch is a goal that waits its turn.
type branch struct {
	goal logic.Goal

	// For rounds.
	used  int  // of the allowance of a round
	later bool // whether an elder sibling has taken a step
	kept  bool // whether it is run only once
	place int  // where it was kept
}

func (b branch) with(g logic.Goal) branch {
	b.goal = g
	return b
}

// An agenda holds the waiting branches, and so defines a strategy. It is
// immutable, since an outer handler may resume the search twice.
type agenda interface {
	// next takes out the branch to run. If there is none, its goal is nil.
	next() (branch, agenda)
	// paused files the two continuations of a step that at has reached.
	paused(at branch, p *pause, r logic.Result[signal]) agenda
	// answered files what is left of at, and reports whether its answer is new.
	answered(at branch, r logic.Result[signal]) (agenda, bool)
	// only returns an agenda of b and nothing else.
	only(b branch) agenda
	size() int
}

// A scheduler is the handler that all strategies share.
type scheduler struct {
	waiting agenda
	short   bool // whether a branch was cut off
	charged int  // the most branches that have waited at once
}

func schedule(empty agenda, g logic.Goal) logic.Goal {
	return scheduler{waiting: empty.only(branch{goal: cut.As(stop{isCut: true}, g)})}.next()
}

func (s scheduler) next() logic.Goal {
	var b branch
	switch b, s.waiting = s.waiting.next(); {
	case b.goal != nil:
		return s.run(b)
	case s.short:
		return cutOff()
	default:
		return logic.Fail()
	}
}

func (s scheduler) run(b branch) logic.Goal {
	return logic.Reset(b.goal, func(r logic.Result[signal]) logic.Goal { return s.handle(b, r) })
}

func (s scheduler) handle(at branch, r logic.Result[signal]) logic.Goal {
	switch e := r.Effect().(type) {
	case *pause:
		s.waiting = s.waiting.paused(at, e, r)
		return s.yield(&pause{toll: e.toll, load: s.waiting.size() + e.load, inner: e.bindings(r)})
	case notice:
		return s.hear(at, e, r)
	case probe:
		if r.Nested() {
			return s.run(at.with(logic.Disj(r.Cont(), r.Alt())))
		}
		return s.run(at.with(logic.Disj(r.Resume(logic.Eq(e.direct, logic.Val(true))), r.Alt())))
	case stop:
		if e.isCut {
			s.waiting = s.waiting.only(at.with(r.Cont()))
			return s.next()
		}
		s.short = true
		return s.run(at.with(r.Alt()))
	}
	if r.Kind() == logic.Success {
		var isNew bool
		if s.waiting, isNew = s.waiting.answered(at, r); isNew {
			return logic.Disj(r.Cont(), logic.Delay(s.next))
		}
	}
	return s.next()
}

// branchWeight is roughly the memory of a waiting branch, in choice points.
const branchWeight = 8

// yield gives an outer strategy its turn.
func (s scheduler) yield(p *pause) logic.Goal { return s.charge(p.load, offer(p)) }

// charge runs first, and then the next branch. The runner cannot see an agenda, so as
// its load grows, charge leaves idle choice points for MaxPending to count.
func (s scheduler) charge(load int, first logic.Goal) logic.Goal {
	growth := max(load-s.charged, 0)
	s.charged += growth
	g := logic.Conj(first, s.next())
	for range growth * branchWeight {
		g = logic.Disj(g, idle)
	}
	return g
}

// idle fails, but is not the Fail that Disj would drop.
var idle = logic.Delay(logic.Fail)
