package search

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/handlers/internal/trie"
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
// late is ErrOrder. A step inside [logic.Apart] is state.ErrHidden.
func CheapestFirst(g logic.Goal) logic.Goal {
	return explore.Since(3, cheapestFirst(true, g), cheapestFirst(false, g))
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

func cheapestFirst(strict bool, g logic.Goal) logic.Goal {
	// The last pause makes an answer wait until nothing cheaper is left.
	g = logic.Conj(g, offer(&pause{isAnswer: true}))
	return logic.Delay(func() logic.Goal {
		total := register.New[account]()
		priced := logic.Intercept(g, func(t *toll) logic.Goal {
			return total.Read(func(a account, write register.Writer[account]) logic.Goal {
				return logic.Conj(write(a.after(*t)), offer(t))
			}, hidden)
		})
		return schedule(frontier{total: total, strict: strict}, logic.Conj(total.Start(account{}), logic.Intercept(priced, withStanding)))
	})
}

// withStanding shifts p, with what its branch has left if it names a state.
func withStanding(p *pause) logic.Goal {
	switch {
	case p.state == nil:
		return logic.Shift(p)
	case !isKey(p.state):
		return misuse(fmt.Sprintf("StepTo cannot compare a state of type %T", p.state))
	}
	return history.WithStanding(func(s history.Standing) logic.Goal {
		if s.IsZero() {
			return logic.Shift(p)
		}
		limited := *p
		limited.standing = s
		return explore.Since(2, logic.Shift(&limited), logic.Shift(p))
	})
}

// isKey reports whether state may be a map's key. It tries a lookup, since
// reflect.Value.Comparable allocates for each field.
func isKey(state any) (ok bool) {
	defer func() { ok = recover() == nil }()
	_ = map[any]bool(nil)[state]
	return true
}

// An arrival is how a branch has come to a state.
type arrival struct {
	spent    float64
	standing history.Standing
}

func (a arrival) covers(b arrival) bool { return a.spent <= b.spent && a.standing.Covers(b.standing) }

// frontier is a least-first agenda. A node's children are all filed before any runs.
type frontier struct {
	total    register.Register[account]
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
	arrival
	turn
	estimate float64
	state    any
	isAnswer bool
	goal     logic.Goal
	serial   int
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

func (f frontier) paused(_ branch, p *pause, r logic.Result[signal]) agenda {
	if r.HasAlt() {
		f.siblings = r.Alt()
	}
	// If an inner strategy holds the branch, its costs must show, or it could starve every other.
	a, visible := f.total.Value(p.bindings(r))
	switch a = a.after(p.toll); {
	case !visible:
		f.siblings = hidden
		return f
	case f.strict && p.isAnswer && clearlyLess(a.spent, a.promised):
		f.siblings = logic.Error(fmt.Errorf("%w: an answer costs %v, where a cost so far plus its estimate was %v; "+
			"an estimate may not exceed the cost that is left", ErrOrder, a.spent, a.promised))
		return f
	case f.strict && p.isAnswer && clearlyLess(a.spent, f.given):
		f.siblings = logic.Error(fmt.Errorf("%w: an answer of cost %v follows one of %v; "+
			"put any cut.Scope or other handler that holds many steps around CheapestFirst, and not inside it", ErrOrder, a.spent, f.given))
		return f
	}
	estimate := p.estimate
	if p.inner != nil {
		estimate = 0 // it is of one branch, and says nothing of the others that the strategy holds
	}
	when := turn{priority: a.spent + estimate}
	if f.strict && (r.Nested() || p.inner != nil) {
		// Only the cost at which the construct began is a bound on all that it holds.
		if when.ahead = f.running.ahead + 1; when.ahead <= mostRunAhead {
			when.priority = f.running.priority
		}
	}
	state, arrived := p.state, arrival{a.spent, p.standing}
	if r.Nested() {
		// What follows depends on the enclosing construct as well as the state.
		state = nil
	}
	if state != nil {
		known, _ := f.best.Get(state)
		if slices.ContainsFunc(known, func(a arrival) bool { return a.covers(arrived) }) {
			return f
		}
		f.best = f.best.With(state, append(slices.DeleteFunc(slices.Clone(known), arrived.covers), arrived))
	}
	f.open = f.open.merge(&heap{least: &candidate{arrived, when, estimate, state, p.isAnswer, r.Cont(), f.filed}, rank: 1})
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
	return frontier{total: f.total, siblings: b.goal, running: f.running, given: f.given, strict: f.strict}
}

// size is by memory: a branch that holds its costs weighs more than a plain one,
// and a state much less.
func (f frontier) size() int { return 4*f.waiting + f.best.Len()/branchWeight }
