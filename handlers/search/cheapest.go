package search

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/handlers/internal/trie"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// ErrOrder reports that [CheapestFirst] has met an answer which shows that it cannot
// give the cheapest first.
var ErrOrder = errors.New("search: the answers would not come cheapest first")

// CheapestFirst is A*: it always runs the branch whose cost so far plus estimate
// is least, so the answers come cheapest first. An answer that costs less than an
// estimate on its way is [ErrOrder]. With [StepTo], a state is searched again only
// when it is reached more cheaply, so a finite graph with cycles ends.
//
// Inside a cut.Scope, a negation, another strategy or the like, the order is that
// construct's and no state is dropped. It may hide a cheap answer behind a dear move,
// so it is run to its end before any dearer answer is given. As it may be endless, it
// takes turns with the rest after 4,096 steps, and an answer that then comes too
// late is ErrOrder. A step inside [logic.Apart] is [state.ErrHidden].
func CheapestFirst(g logic.Goal) logic.Goal {
	return explore.Since(3, cheapestFirst(frontier{strict: true}, g), cheapestFirst(frontier{}, g))
}

// mostRunAhead is how many steps a nested construct takes before it waits its turn.
const mostRunAhead = 1 << 12

// An account is what a branch has spent, and the most that an estimate on its way
// has said that its answers will cost.
type account struct{ spent, promised float64 }

func (a account) after(t toll) account {
	return account{a.spent + t.cost, max(a.promised, a.spent+t.cost+t.estimate)}
}

// clearlyLess allows for rounding, even of costs that were once float32.
func clearlyLess(a, b float64) bool { return a < b*(1-1e-6) }

func cheapestFirst(empty frontier, g logic.Goal) logic.Goal {
	total := new(state.Cell[account])
	// The last pause makes an answer wait until nothing cheaper is left.
	g = logic.Intercept(logic.Conj(g, offer(pause{isAnswer: true})), func(t toll) logic.Goal {
		return read(total, func(a account) logic.Goal { return logic.Conj(total.Put(logic.Val(a.after(t))), offer(t)) })
	})
	g = logic.Intercept(g, func(p pause) logic.Goal {
		return readAt(p, total, func(a account) logic.Goal {
			if empty.strict && p.isAnswer && clearlyLess(a.spent, a.promised) {
				return logic.Error(fmt.Errorf("%w: an answer costs %v, where a cost so far plus its estimate was %v; "+
					"an estimate may not exceed the cost that is left", ErrOrder, a.spent, a.promised))
			}
			priced := p
			priced.spent = a.spent
			return withStanding(priced)
		})
	})
	return schedule(empty, total.Undo(account{}, g))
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
		return explore.Since(2, logic.Shift(limited), logic.Shift(p))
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
func readAt(p pause, cell *state.Cell[account], f func(account) logic.Goal) logic.Goal {
	if p.inner == nil {
		return read(cell, f)
	}
	return logic.Fresh(func(v logic.Term[account]) logic.Goal {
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
	best     *trie.Map[any, []arrival] // for each state, the arrivals that no other covers
	waiting  int
	filed    int

	running turn    // of the branch whose children are being filed
	given   float64 // the cost of the dearest answer so far
	// strict is false only for paths before version 3, where a nested construct never
	// runs ahead and nothing is ErrOrder.
	strict bool
}

// A turn says when a branch runs.
type turn struct {
	priority float64
	ahead    int // the steps that its nested construct has taken
}

// A candidate is a branch at a step.
type candidate struct {
	pause
	turn
	goal   logic.Goal
	serial int
}

// before breaks a tie for the branch that is nearer an answer, then the older.
func (c *candidate) before(d *candidate) bool {
	if c.priority != d.priority {
		return c.priority < d.priority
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
		if known, _ := f.best.Get(c.state); !slices.ContainsFunc(known, func(a arrival) bool { return a.covers(c.arrival) && !c.covers(a) }) {
			g, f.running = c.goal, c.turn
			if c.isAnswer {
				f.given = max(f.given, c.spent)
			}
		}
	}
	return branch{goal: g}, f
}

func (f frontier) paused(_ branch, p pause, r logic.Result[signal]) agenda {
	if r.HasAlt() {
		f.siblings = r.Alt()
	}
	if f.strict && p.isAnswer && clearlyLess(p.spent, f.given) {
		f.siblings = logic.Error(fmt.Errorf("%w: an answer of cost %v follows one of %v; "+
			"put any cut.Scope or other handler that holds many steps around CheapestFirst, and not inside it", ErrOrder, p.spent, f.given))
		return f
	}
	when := turn{priority: p.spent + p.estimate}
	if f.strict && (r.Nested() || p.inner != nil) {
		// Only the cost at which the construct began is a bound on all that it holds.
		if when.ahead = f.running.ahead + 1; when.ahead <= mostRunAhead {
			when.priority = f.running.priority
		}
	}
	if r.Nested() {
		// What follows depends on the enclosing construct as well as the state.
		p.state = nil
	}
	if p.state != nil {
		known, _ := f.best.Get(p.state)
		if slices.ContainsFunc(known, func(a arrival) bool { return a.covers(p.arrival) }) {
			return f
		}
		f.best = f.best.With(p.state, append(slices.DeleteFunc(slices.Clone(known), p.covers), p.arrival))
	}
	f.open = f.open.merge(&heap{least: &candidate{p, when, r.Cont(), f.filed}, rank: 1})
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

func (f frontier) only(b branch) agenda {
	return frontier{siblings: b.goal, running: f.running, given: f.given, strict: f.strict}
}

// size is by memory: a branch that holds its costs weighs more than a plain one,
// and a state much less.
func (f frontier) size() int { return 4*f.waiting + f.best.Len()/branchWeight }
