package search

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
)

// CheapestFirst is A*: it always runs the branch whose cost so far plus estimate
// is least. If no estimate exceeds the true cost to an answer, the answers come
// cheapest first. With [StepTo], a state is searched again only when it is
// reached more cheaply, so a finite graph with cycles ends.
//
// Inside a cut.Scope, negation or the like, the order stays depth first and no
// state is dropped. A step inside [logic.Apart] is [state.ErrHidden].
func CheapestFirst(g logic.Goal) logic.Goal {
	spent := new(state.Cell[float64])
	// The last pause makes an answer wait until nothing cheaper is left.
	g = logic.Intercept(logic.Conj(g, offer(pause{})), func(t toll) logic.Goal {
		return read(spent, func(sum float64) logic.Goal { return logic.Conj(spent.Put(logic.Val(sum+t.cost)), offer(t)) })
	})
	g = logic.Intercept(g, func(p pause) logic.Goal {
		return readAt(p, spent, func(sum float64) logic.Goal {
			priced := p
			priced.spent = sum
			return withStanding(priced)
		})
	})
	return schedule(frontier{}, spent.Undo(0, g))
}

// withStanding shifts p, with what its branch has left if it names a state.
func withStanding(p pause) logic.Goal {
	switch {
	case p.state == nil:
		return logic.Shift(p)
	case !reflect.ValueOf(p.state).Comparable():
		return misuse(fmt.Sprintf("StepTo cannot compare a state of type %T", p.state))
	}
	return history.WithStanding(func(s history.Standing) logic.Goal {
		if s.IsZero() {
			return logic.Shift(p)
		}
		limited := p
		limited.standing = s
		return logic.Since(2, logic.Shift(limited), logic.Shift(p))
	})
}

// An arrival is how a branch has come to a state.
type arrival struct {
	spent    float64
	standing history.Standing
}

func (a arrival) covers(b arrival) bool { return a.spent <= b.spent && a.standing.Covers(b.standing) }

// readAt reads the cell as the branch that paused sees it. If an inner strategy
// holds that branch, its costs must show, or it could starve every other.
func readAt(p pause, cell *state.Cell[float64], f func(float64) logic.Goal) logic.Goal {
	if p.inner == nil {
		return read(cell, f)
	}
	return logic.Fresh(func(v logic.Term[float64]) logic.Goal {
		type unshifted struct{} // a Reset of None would check the branch's open constraints
		return logic.Reset(logic.Conj(p.inner, cell.Get(v)), func(r logic.Result[unshifted]) logic.Goal {
			sum, err := v.Value(r)
			if err != nil {
				return logic.Error(err)
			}
			return f(sum)
		})
	})
}

// frontier is a least-first agenda. A node's children are all filed before any runs.
type frontier struct {
	siblings logic.Goal
	open     *heap
	best     *visits
	waiting  int
	filed    int
}

// A candidate is a branch at a step.
type candidate struct {
	pause
	goal   logic.Goal
	serial int
}

// before breaks a tie for the branch that is nearer an answer, then the older.
func (c *candidate) before(d *candidate) bool {
	if a, b := c.spent+c.estimate, d.spent+d.estimate; a != b {
		return a < b
	}
	if c.estimate != d.estimate {
		return c.estimate < d.estimate
	}
	return c.serial < d.serial
}

func (f frontier) next() (branch, agenda) {
	g := f.siblings
	f.siblings = nil
	for g == nil && f.open != nil {
		c := f.open.least
		f.open = f.open.left.merge(f.open.right)
		f.waiting--
		if !slices.ContainsFunc(f.best.of(c.state), func(a arrival) bool { return a.covers(c.arrival) && !c.covers(a) }) {
			g = c.goal
		}
	}
	return branch{goal: g}, f
}

func (f frontier) paused(_ branch, p pause, r logic.Result[signal]) agenda {
	if r.HasAlt() {
		f.siblings = r.Alt()
	}
	if r.Nested() {
		// What follows depends on the enclosing construct as well as the state.
		p.state = nil
	}
	if p.state != nil {
		known := f.best.of(p.state)
		if slices.ContainsFunc(known, func(a arrival) bool { return a.covers(p.arrival) }) {
			return f
		}
		f.best = f.best.with(p.state, append(slices.DeleteFunc(slices.Clone(known), p.covers), p.arrival))
	}
	f.open = f.open.merge(&heap{least: &candidate{p, r.Cont(), f.filed}, rank: 1})
	f.waiting++
	f.filed++
	return f
}

func (f frontier) answered(_ branch, r logic.Result[signal]) (agenda, bool) {
	if r.HasAlt() {
		f.siblings = r.Alt()
	}
	return f, true
}

func (frontier) only(b branch) agenda { return frontier{siblings: b.goal} }

// size is by memory: a branch that holds its costs weighs more than a plain one,
// and a state much less.
func (f frontier) size() int { return 4*f.waiting + f.best.len()/branchWeight }
