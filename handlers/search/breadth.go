package search

import "github.com/ramify/ramify/logic"

// BreadthFirst gives the answers of g in order of the number of steps, and left
// to right within a level. It reaches every answer if each choice is finite, and
// holds a whole level in memory.
func BreadthFirst(g logic.Goal) logic.Goal { return schedule(turns{}, g) }

// Interleave gives every answer of g sooner or later, even beside a branch that
// is infinitely deep or a choice that is infinitely wide. At each step and each
// answer, the branch and its untried siblings go to the back of a queue.
//
// The siblings wait as one goal, so an infinite choice needs a step before it as
// well as in each alternative, or it hides the choices made since the last step.
func Interleave(g logic.Goal) logic.Goal { return schedule(turns{siblingsWait: true}, g) }

// turns is a first-in, first-out agenda.
type turns struct {
	front, back  *stack
	siblingsWait bool
}

func (q turns) next() (branch, agenda) {
	if q.front == nil {
		q.front, q.back = q.back.reversed(), nil
	}
	var b branch
	b, q.front = q.front.pop()
	return b, q
}

func (q turns) paused(_ branch, _ *pause, r logic.Result[signal]) agenda {
	q.back = q.back.push(branch{goal: r.Cont()})
	return q.withSiblings(r)
}

func (q turns) answered(_ branch, r logic.Result[signal]) (agenda, bool) {
	return q.withSiblings(r), true
}

func (q turns) withSiblings(r logic.Result[signal]) turns {
	switch {
	case !r.HasAlt():
	case q.siblingsWait:
		q.back = q.back.push(branch{goal: r.Alt()})
	default:
		q.front = q.front.push(branch{goal: r.Alt()})
	}
	return q
}

func (q turns) only(b branch) agenda {
	return turns{front: alone(b), siblingsWait: q.siblingsWait}
}

func (q turns) size() int { return q.front.len() + q.back.len() }
