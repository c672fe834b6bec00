package search

import (
	"math"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// Deepening searches g depth first with 0 steps allowed, then 1, and so on, until
// a round meets no limit. It gives the answers of [BreadthFirst], each once, in
// the memory of one branch. Each round runs g again, with its effects, and g
// must make the same choices each time.
//
// Two kinds of effect are allowed for; see package history. Once one has pruned,
// as bb.Bound does, a last round gives every answer that is left, new or not. And
// at one that cannot be repeated, such as the draw of a switch, the search starts
// to keep its waiting branches, as BreadthFirst does.
func Deepening(g logic.Goal) logic.Goal {
	return inRounds(plan{last: math.MaxInt, firstChildCosts: 1}, g)
}

// Discrepancy is limited discrepancy search, for a model that lists its likeliest
// move first. Of the steps that can follow a step, any but the first is a
// discrepancy. It gives the answers with none, then with one, and so on up to n,
// each once, and then ends with [ErrCutOff] if a branch needed more. Pass
// [math.MaxInt] for no limit. Like [Deepening], it runs g once for each round.
//
// A move that is pruned keeps its number. Under a limit, a first move that is
// pruned before its step is therefore run as far as that step.
func Discrepancy(n int, g logic.Goal) logic.Goal {
	if n < 0 {
		return misuse("Discrepancy needs a limit of 0 or more")
	}
	return logic.Since(2, inRounds(plan{last: n, countsPruned: true}, g), inRounds(plan{last: n}, g))
}

// A plan is what stays the same from round to round. Its address names one search.
type plan struct {
	last            int // allowance
	firstChildCosts int
	countsPruned    bool
}

func inRounds(p plan, g logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		own := p
		return schedule(rounds{plan: &own, round: history.NewRound()}, own.watch(g))
	})
}

// rounds is a depth-first agenda that starts again with a larger allowance. An
// answer is new in the one round whose allowance it uses up.
type rounds struct {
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

func (a rounds) next() (branch, agenda) {
	switch {
	case a.open != nil:
	case a.exceeded && a.allowance < a.last && a.keeping:
		a.open, a.kept, a.exceeded = a.kept.reversed(), nil, false
		a.allowance++
	case a.exceeded && a.allowance < a.last:
		a = a.from(a.root)
		a.allowance++
	case a.pruned && !a.repeating:
		a = a.from(a.root.with(logic.Since(2, a.root.goal, a.ending())))
		a.repeating = true
	case a.exceeded:
		a.open, a.exceeded = alone(branch{goal: a.ending()}), false
	}
	var b branch
	b, a.open = a.open.pop()
	return b, a
}

func (a rounds) ending() logic.Goal {
	if a.exceeded {
		return cutOff()
	}
	return logic.Fail()
}

// from begins a round.
func (a rounds) from(b branch) rounds {
	a.open, a.kept, a.round, a.exceeded, a.given = alone(b), nil, history.NewRound(), false, 0
	return a
}

func (a rounds) startKeeping() rounds {
	a.keeping, a.skip, a.repeating = true, a.given, a.pruned
	return a.from(a.root)
}

func (a rounds) afterPruning() rounds {
	a.pruned, a.repeating = true, a.repeating || a.keeping
	return a
}

// standing is less for a branch whose next step is a discrepancy already.
func (a rounds) standing(at branch) history.Standing {
	left := -2 * at.used
	if at.later && a.firstChildCosts == 0 {
		left--
	}
	return a.round.And(history.Left(left))
}

func (a rounds) paused(at branch, _ pause, r logic.Result[signal]) agenda {
	if r.HasAlt() {
		a.open = a.open.push(branch{goal: r.Alt(), used: at.used, later: true})
	}
	used := at.used + a.firstChildCosts
	if at.later {
		used = at.used + 1
	}
	if used <= a.allowance {
		a.open = a.open.push(branch{goal: r.Cont(), used: used})
	} else if a.exceeded = true; a.keeping && used <= a.last {
		a.kept = a.kept.push(branch{goal: r.Cont(), used: used})
	}
	return a
}

func (a rounds) answered(at branch, r logic.Result[signal]) (agenda, bool) {
	if r.HasAlt() {
		a.open = a.open.push(at.with(r.Alt()))
	}
	if at.used < a.allowance {
		return a, a.repeating
	}
	a.given++
	return a, a.repeating || a.given > a.skip
}

func (a rounds) only(b branch) agenda {
	b.later = false
	a.root, a.open, a.kept, a.allowance = b, alone(b), nil, b.used
	a.exceeded, a.given, a.skip = false, 0, 0
	return a
}

func (a rounds) size() int { return a.open.len() + a.kept.len() }
