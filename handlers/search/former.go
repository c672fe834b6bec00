package search

import (
	"math"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// This file replays the paths of versions 1 and 2, which rest on its every choice.
// It also runs for the digest of first bounds that such checkpoints hold.

func inFormerRounds(p plan, g logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		own := p
		return schedule(formerRounds{plan: &own, round: history.NewRound()}, own.watchFormerly(g))
	})
}

// formerRounds is like rounds, but once a branch is pruned it ends with a round that
// gives every answer, new or not.
type formerRounds struct {
	*plan
	root      branch
	open      *stack
	round     history.Standing
	allowance int
	exceeded  bool
	given     int // answers in this round

	// Once a branch is pruned, no round need be like the one before, so an answer
	// may have seemed old that never was given. Repeating gives them all.
	pruned, repeating bool

	// Keeping, the search never starts again, and holds what exceeds the allowance.
	// It begins by running its round anew, and has given the first skip answers.
	keeping bool
	kept    *stack
	skip    int
}

func (a formerRounds) next() (branch, agenda) {
	switch {
	case a.open != nil:
	case a.exceeded && a.allowance < a.last && a.keeping:
		a.open, a.kept, a.exceeded = a.kept.reversed(), nil, false
		a.allowance++
	case a.exceeded && a.allowance < a.last:
		a = a.from(a.root)
		a.allowance++
	case a.pruned && !a.repeating:
		a = a.from(a.root.with(explore.Since(2, a.root.goal, a.ending())))
		a.repeating = true
	case a.exceeded:
		a.open, a.exceeded = alone(branch{goal: a.ending()}), false
	}
	var b branch
	b, a.open = a.open.pop()
	return b, a
}

func (a formerRounds) ending() logic.Goal {
	if a.exceeded {
		return cutOff()
	}
	return logic.Fail()
}

// from begins a round.
func (a formerRounds) from(b branch) formerRounds {
	a.open, a.kept, a.round, a.exceeded, a.given = alone(b), nil, history.NewRound(), false, 0
	return a
}

func (a formerRounds) startKeeping() formerRounds {
	a.keeping, a.skip, a.repeating = true, a.given, a.pruned
	return a.from(a.root)
}

func (a formerRounds) afterPruning() formerRounds {
	a.pruned, a.repeating = true, a.repeating || a.keeping
	return a
}

func (a formerRounds) paused(at branch, _ *pause, r logic.Result[signal]) agenda {
	if r.HasAlt() {
		a.open = a.open.push(branch{goal: r.Alt(), used: at.used, later: true})
	}
	used := a.usedAfterStep(at)
	if used <= a.allowance {
		a.open = a.open.push(branch{goal: r.Cont(), used: used})
	} else if a.exceeded = true; a.keeping && used <= a.last {
		a.kept = a.kept.push(branch{goal: r.Cont(), used: used})
	}
	return a
}

func (a formerRounds) answered(at branch, r logic.Result[signal]) (agenda, bool) {
	if r.HasAlt() {
		a.open = a.open.push(at.with(r.Alt()))
	}
	if at.used < a.allowance {
		return a, a.repeating
	}
	a.given++
	return a, a.repeating || a.given > a.skip
}

func (a formerRounds) only(b branch) agenda {
	b.later = false
	a.root, a.open, a.kept, a.allowance = b, alone(b), nil, b.used
	a.exceeded, a.given, a.skip = false, 0, 0
	return a
}

func (a formerRounds) size() int { return a.open.len() + a.kept.len() }

func (p *plan) watchFormerly(g logic.Goal) logic.Goal {
	pruned := logic.Shift(notice{to: p, kind: hasPruned})
	g = logic.Intercept(g, func(e history.Pruning) logic.Goal {
		ask := logic.Shift(e)
		if _, ok := e.(history.Comparison); ok {
			ask = logic.Shift(notice{to: p, kind: mayPrune, pruning: e})
		}
		return logic.IfFirst(ask, logic.True(), pruned)
	})
	return p.watchUnrepeatable(g)
}

func (a formerRounds) hear(s scheduler, at branch, n notice, r logic.Result[signal]) logic.Goal {
	switch {
	case n.kind == mayPrune:
		return s.run(at.with(n.answer(r, n.ask(a.round.And(a.left(at))))))
	case n.kind == unrepeatable && a.keeping:
		return s.run(at.with(n.answer(r, logic.True())))
	case n.kind == unrepeatable:
		s.waiting = a.startKeeping()
		return s.next()
	}
	s.waiting = a.afterPruning()
	goOn := func(later bool) logic.Goal {
		return s.run(branch{goal: n.answer(r, logic.Fail()), used: at.used, later: later})
	}
	switch {
	case !a.countsPruned || at.later || !r.HasAlt() || r.Nested() || n.relay != nil:
		return goOn(at.later)
	case a.last == math.MaxInt:
		return goOn(true) // a guess that can change only the order
	}
	return takesAStep(r.Cont(), mostLookedAhead, goOn)
}
