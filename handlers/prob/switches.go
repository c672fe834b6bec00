package prob

import "github.com/ramify/ramify/logic"

// A branch is what the draws that lead to a goal have settled.
type branch struct {
	mass  weight
	path  *path
	uncut *uncut
	depth int
	// contested says that another branch may hold together with this one.
	contested bool
}

// findings is what the branches of one world have come to. It is immutable.
type findings[T any] struct {
	sum      tally[T]  // of the branches that nothing contests
	answers  *found[T] // of the others
	cuts     *cutAt
	provedAt *path // if the last answer drew nothing after its evidence
}

// found is a list of answers, newest first.
type found[T any] struct {
	proof
	key   logic.Key
	value T
	older *found[T]
}

// A sequel takes the findings so far, and the probability that no cut ran, with
// which the search goes on to older alternatives.
type sequel[T any] func(sofar findings[T], uncut float64) logic.Goal

// sumBranches is the paper's prob: it adds g's answers to sofar.
func (q query[T]) sumBranches(g logic.Goal, at branch, sofar findings[T], then sequel[T]) logic.Goal {
	switch {
	case at.mass.less(q.floor):
		sofar.sum = sofar.sum.leave(at.mass)
		return then.later(sofar, 1)
	case at.depth > maxDepth:
		return logic.Error(errTooDeep)
	case !q.allowance.spend():
		return logic.Shift(sharedCall{})
	}
	return logic.Reset(g, func(r logic.Result[branching]) logic.Goal {
		at, sofar := at, sofar
		at.contested = at.contested || r.HasAlt() || r.Nested()
		switch effect := r.Effect().(type) {
		case switchDraw:
			return q.sumValues(r, effect.draw, at, sofar, q.thenAlt(r, at, sofar.cuts, then))
		case cutBranches:
			sofar.cuts = &cutAt{at.path, sofar.cuts}
			return q.sumBranches(r.Cont(), at.scaled(1), sofar, then.after(0))
		case nextPart:
			return q.sumNextPart(r, at, sofar, then)
		}
		if r.Kind() == logic.Success {
			return q.count(r, at, sofar, then)
		}
		return then(sofar, 1)
	})
}

// thenAlt is the sequel that goes on with r's alternatives, where no cut has run.
func (q query[T]) thenAlt(r logic.Result[branching], at branch, cuts *cutAt, then sequel[T]) sequel[T] {
	return func(sofar findings[T], left float64) logic.Goal {
		if left == 1 { // a tail call, so that a wide disjunction is not deep
			return q.sumBranches(r.Alt(), at, sofar, then)
		}
		next := at.scaled(left)
		next.uncut = &uncut{sofar.cuts, cuts, at.uncut}
		return q.sumBranches(r.Alt(), next, sofar, then.after(left))
	}
}

// sumNextPart runs what follows a proof of the evidence, and keeps its cuts there.
func (q query[T]) sumNextPart(r logic.Result[branching], at branch, sofar findings[T], then sequel[T]) logic.Goal {
	inner := at.scaled(1)
	inner.path = at.path.nextPart(r)
	return q.sumBranches(r.Cont(), inner, sofar, func(after findings[T], _ float64) logic.Goal {
		after.cuts = sofar.cuts
		if p := after.provedAt; q.oneValue && p != sofar.provedAt && p.length == inner.path.length && !at.path.isEnclosed() {
			return then.later(after, 1)
		}
		return q.sumBranches(r.Alt(), at, after, then)
	})
}

// count adds an answer. Unless a draw was enclosed, its alternatives can add only
// other values.
func (q query[T]) count(r logic.Result[branching], at branch, sofar findings[T], then sequel[T]) logic.Goal {
	value, err := q.x.Value(r)
	if err != nil {
		return logic.Error(err)
	}
	key, err := q.x.Key(r)
	if err != nil {
		return logic.Error(err)
	}
	if at.contested {
		p := proofOf(at.path, r)
		p.mass, p.uncut = at.mass, at.uncut
		sofar.answers, sofar.sum = &found[T]{p, key, value, sofar.answers}, sofar.sum.add(key, value, weight{})
	} else {
		sofar.sum = sofar.sum.add(key, value, at.mass)
	}
	if at.path != nil && at.path == at.path.given && at.uncut == nil {
		sofar.provedAt = at.path
	}
	if q.oneValue && !at.path.isEnclosed() || !r.HasAlt() {
		return then(sofar, 1)
	}
	return q.sumBranches(r.Alt(), at, sofar, then)
}

// sumValues is the paper's msw_prob: it resumes a draw with each value in turn.
func (q query[T]) sumValues(r logic.Result[branching], d *draw, at branch, sofar findings[T], then sequel[T]) logic.Goal {
	step := at.path.drawing(d, r, r.Nested(), at.contested)
	var from func(i int, sofar findings[T], uncut, all float64) logic.Goal
	from = func(i int, sofar findings[T], uncut, all float64) logic.Goal {
		if i == len(d.weights) {
			return then(sofar, uncut/all) // exactly 1 without a cut, however the weights round
		}
		w := d.weights[i]
		next, outcome := at.scaled(w), logic.Goal(nil)
		next.path, outcome = step.taking(i)
		return q.sumBranches(r.Resume(outcome), next, sofar, func(sofar findings[T], u float64) logic.Goal {
			return from(i+1, sofar, uncut+w*u, all+w)
		})
	}
	return from(0, sofar, 0, 0)
}

func (b branch) scaled(w float64) branch {
	b.mass, b.depth = b.mass.times(weightOf(w)), b.depth+1
	return b
}

// later returns through the runner, so that a deep search unwinds on no Go stack.
func (then sequel[T]) later(sofar findings[T], uncut float64) logic.Goal {
	return logic.Delay(func() logic.Goal { return then(sofar, uncut) })
}

// after is the sequel of a goal that follows one which left the given uncut.
func (then sequel[T]) after(uncut float64) sequel[T] {
	return func(sofar findings[T], u float64) logic.Goal { return then.later(sofar, uncut*u) }
}
