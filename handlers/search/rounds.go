package search

import (
	"errors"
	"fmt"
	"math"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// ErrChanged reports a goal that made other choices when [Deepening] or [Discrepancy]
// ran it again, so that answers may have been lost or given twice.
var ErrChanged = errors.New("search: the goal changed between rounds")

// Deepening searches g depth first with 0 steps allowed, then 1, and so on, until
// a round meets no limit. It gives the answers of [BreadthFirst], each once, in
// the memory of one branch. Each round runs g again, with its effects. If a round
// finds more or fewer steps and answers than the last did in the same part of g,
// the run ends with [ErrChanged].
//
// Pruning, as by bb.Bound, is allowed for; see package history. What cannot be run
// twice is not: the search keeps the waiting branches beneath it, as BreadthFirst
// does. That is so for the draw of a switch, and for pruning inside another handler.
func Deepening(g logic.Goal) logic.Goal {
	p := plan{last: math.MaxInt, firstChildCosts: 1}
	return explore.Since(3, inRounds(p, g), inFormerRounds(p, g))
}

// Discrepancy is limited discrepancy search, for a model that lists its likeliest
// move first. Of the steps that can follow a step, any but the first is a
// discrepancy. It gives the answers with none, then with one, and so on up to n,
// each once, and then ends with [ErrCutOff] if a branch needed more. Pass
// [math.MaxInt] for no limit. Like [Deepening], it runs g once for each round.
//
// A move that is pruned keeps its number. A first move that may be pruned before
// its step is therefore first run as far as that step.
func Discrepancy(n int, g logic.Goal) logic.Goal {
	if n < 0 {
		return misuse("Discrepancy needs a limit of 0 or more")
	}
	p := plan{last: n, countsPruned: true}
	return explore.Since(3, inRounds(p, g), explore.Since(2, inFormerRounds(p, g), inFormerRounds(plan{last: n}, g)))
}

// A plan is what stays the same from round to round. Its address names one search.
type plan struct {
	last            int // allowance
	firstChildCosts int
	countsPruned    bool
}

func (p *plan) owns(n notice) bool { return n.to == p }

func (p *plan) usedAfterStep(at branch) int {
	if at.later {
		return at.used + 1
	}
	return at.used + p.firstChildCosts
}

// left is less for a branch whose next step is a discrepancy already.
func (p *plan) left(at branch) history.Standing {
	left := -2 * at.used
	if at.later && p.firstChildCosts == 0 {
		left--
	}
	return history.Left(left)
}

func inRounds(p plan, g logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		own := p
		return schedule(rounds{plan: &own, keptRound: history.NewRound()}, own.watch(g))
	})
}

// rounds is a depth-first agenda that starts again with a larger allowance. A
// branch uses the same allowance in every round, whatever is pruned beside it, so
// an answer is new in the one round whose allowance it uses up.
//
// Where that would not hold, the branch is kept: the first round to reach it runs
// it, and holds what exceeds the allowance for the next. Later rounds pass it over.
type rounds struct {
	*plan
	root      branch // has no goal once there is no need to run it again
	open      *stack
	allowance int
	cutShort  bool // whether a branch needed more than the last allowance
	thisRound

	due, kept *stack           // the kept branches for this round, and for the next
	keptRound history.Standing // theirs, since they are run only once
	lastRound tally
}

// thisRound is the state that each round starts afresh.
type thisRound struct {
	round    history.Standing
	exceeded bool // by a branch that is not kept
	tally
	// The places at which branches are kept are numbered, so that each kept branch
	// has its turn where it stands in the tree.
	places, oldPlaces int
}

// A tally counts the steps and answers of the branches that are not kept.
type tally struct {
	all, old int
	mayPrune bool // if so, two rounds need not agree
}

func (a *rounds) count(at branch) {
	if !at.kept {
		if a.all++; at.used < a.allowance {
			a.old++
		}
	}
}

func (a rounds) next() (branch, agenda) {
	switch {
	case a.open != nil:
	case a.due != nil: // their places were pruned, or not run again
		a.open, a.due = a.due, nil
	case a.root.goal != nil && a.old != a.lastRound.all && !a.mayPrune && !a.lastRound.mayPrune:
		return branch{goal: logic.Error(fmt.Errorf("%w: it may not depend on a map's order, on chance, or on state or "+
			"a handler outside the search; use BreadthFirst, or mark the effect as history.Unrepeatable", ErrChanged))}, a
	case a.exceeded || a.kept != nil:
		if !a.exceeded {
			a.root = branch{}
		}
		a.allowance++
		return a.begin().next()
	case a.cutShort:
		a.cutShort = false
		return branch{goal: cutOff()}, a
	}
	var b branch
	b, a.open = a.open.pop()
	return b, a
}

func (a rounds) begin() rounds {
	a.lastRound, a.thisRound = a.tally, thisRound{round: history.NewRound()}
	a.open, a.due, a.kept = nil, a.kept.reversed(), nil
	if a.root.goal != nil {
		a.open = alone(a.root)
	}
	return a
}

func (a rounds) paused(at branch, _ *pause, r logic.Result[signal]) agenda {
	a.count(at)
	a.pushAlt(at, r, true)
	child := branch{goal: r.Cont(), used: a.usedAfterStep(at), kept: at.kept, place: a.places}
	switch {
	case child.used <= a.allowance:
		a.open = a.open.push(child)
	case child.used > a.last:
		a.cutShort = true
	case child.kept:
		a.kept = a.kept.push(child)
	default:
		a.exceeded = true
	}
	return a
}

func (a *rounds) pushAlt(at branch, r logic.Result[signal], later bool) {
	if r.HasAlt() {
		at.goal, at.later = r.Alt(), later
		a.open = a.open.push(at)
	}
}

func (a rounds) answered(at branch, r logic.Result[signal]) (agenda, bool) {
	a.count(at)
	a.pushAlt(at, r, at.later)
	return a, at.used == a.allowance
}

func (a rounds) hear(s scheduler, at branch, n notice, r logic.Result[signal]) logic.Goal {
	// What is pruned inside another handler changes the steps that the rest of it takes.
	repeatable := n.kind == mayPrune && !r.Nested() && n.relay == nil
	if !repeatable && !at.kept {
		if a.places++; at.used < a.allowance {
			s.waiting = a.resumeKept()
			return s.next()
		}
		at.kept = true
	}
	round := a.keptRound
	if !at.kept {
		round, a.mayPrune = a.round, true
	}
	reply := n.ask(round.And(a.left(at)))
	if !repeatable {
		s.waiting = a
		return s.run(at.with(n.answer(r, reply)))
	}
	// The alternatives are set apart first, so that the verdict cannot affect them.
	goOn := func(later bool) logic.Goal {
		a, s := a, s
		a.pushAlt(at, r, later)
		a.open = a.open.push(at.with(r.Resume(reply)))
		s.waiting = a
		return s.charge(a.size(), logic.True())
	}
	if a.countsPruned && !at.later && r.HasAlt() {
		return takesAStep(r.Cont(), mostLookedAhead, goOn)
	}
	return goOn(at.later)
}

// resumeKept opens the branches that were kept at the next of the last round's places.
func (a rounds) resumeKept() rounds {
	a.oldPlaces++
	var here *stack
	for ; a.due != nil && a.due.top.place <= a.oldPlaces; a.due = a.due.rest {
		here = here.push(a.due.top)
	}
	for ; here != nil; here = here.rest {
		a.open = a.open.push(here.top)
	}
	return a
}

func (a rounds) only(b branch) agenda {
	b.later = false
	a = rounds{plan: a.plan, keptRound: a.keptRound, allowance: b.used, open: alone(b), thisRound: thisRound{round: history.NewRound()}}
	if !b.kept {
		a.root = b
	}
	return a
}

func (a rounds) size() int { return a.open.len() + a.due.len() + a.kept.len() }
