package table

import (
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// ErrEffect reports an effect that a tabled relation shifts and does not handle.
var ErrEffect = errors.New("table: an effect leaves a tabled relation")

// An evaluation completes one table, and those that it needs. It runs each new
// call's goal at once. A call of an incomplete table is captured as a consumer,
// and resumed with each answer as it comes. Tables that need each other are found
// as in Tarjan's algorithm, and are complete when no consumer has more to see.
//
// No effect gets out, so nothing can resume an evaluation twice, and it is free
// to mutate what it gathers.
type evaluation struct {
	scope
	maxDepth   int
	incomplete map[subgoal]*node
	stack      []*node // the incomplete tables, oldest first
	top        *frame
}

// A node is an incomplete table.
type node struct {
	subgoal   subgoal
	table     answers
	position  int       // on the stack
	satisfied *consumer // the consumers that have seen every answer
	calls     []*node
	atoms     []*atom // its answers that were found on conditions
	history           // by the whole tables that it has used
}

// A frame is a first call whose caller is waiting.
type frame struct {
	node       *node
	caller     *consumer // nil for the evaluation's own call
	outer      *frame
	oldest     int // the oldest incomplete table that was called beneath it
	hungry     consumers
	delayed    consumers
	running    *node // whose goal is running: node's, or that of a resumed consumer
	resumed    *consumer
	conditions *condition // of the goal that is running
}

func (f *frame) resume(c *consumer) { f.running, f.resumed, f.conditions = c.owner, c, c.conditions }

// A consumer is the rest of a relation's goal after a call.
type consumer struct {
	at         logic.Result[signal]
	owner      *node
	source     *node // nil after an undefined answer of a whole table
	conditions *condition
	seen       int
	next       *consumer
}

// consumers is a queue. Taking the oldest first makes a shortest path settle in
// rounds, as in Bellman and Ford's method, and not after exponentially many.
type consumers struct{ first, last *consumer }

func (q *consumers) join(other consumers) {
	switch {
	case other.first == nil:
	case q.first == nil:
		*q = other
	default:
		q.last.next, q.last = other.first, other.last
	}
}

func (q *consumers) add(c *consumer) {
	c.next = nil
	q.join(consumers{c, c})
}

// A signal is a call that has no whole table yet, a doubtful answer that a branch
// has taken or, with neither, a cut.
type signal struct {
	call
	assumed *atom
}

// begin runs the goal of a new table.
func (e *evaluation) begin(c call, caller *consumer) logic.Goal {
	if len(e.stack) >= e.maxDepth {
		return logic.Error(fmt.Errorf("%w: over %d tables are waiting, the last %v; endless recursion, or else raise Store.MaxDepth",
			logic.ErrPendingLimit, e.maxDepth, c.site.newTable()))
	}
	n := &node{subgoal: c.subgoal, table: c.site.newTable(), position: len(e.stack)}
	e.stack, e.incomplete[c.subgoal] = append(e.stack, n), n
	if caller != nil {
		caller.source = n
		caller.owner.calls = append(caller.owner.calls, n)
	}
	e.top = &frame{node: n, caller: caller, outer: e.top, oldest: n.position, running: n}
	return e.run(logic.Confine(n.table.produce(producer{e, n}), e.reply))
}

// announce queues the consumers of a table that has a new answer.
func (e *evaluation) announce(n *node) {
	for n.satisfied != nil {
		c := n.satisfied
		n.satisfied = c.next
		e.top.hungry.add(c)
	}
}

func (e *evaluation) reply(effect any, _ logic.Goal) logic.Goal {
	switch effect := effect.(type) {
	case request:
		return effect.site.keyed(e, e.keys)
	case signal:
		return logic.Shift(effect)
	case cut.Effect:
		return logic.ShiftChecked(signal{})
	}
	return logic.Error(fmt.Errorf("%w: %v shifts a %T", ErrEffect, e.top.running.table, effect))
}

func (e *evaluation) answer(c call) logic.Goal {
	if t, ok := e.store.get(c.subgoal); ok {
		e.top.running.inherit(t)
		return c.consumeAll(t.answers, assume)
	}
	return logic.Shift(signal{call: c})
}

// run is the handler. A relation's goal records its answers and fails, so it
// has no Success.
func (e *evaluation) run(g logic.Goal) logic.Goal { return logic.Reset(g, e.handle) }

func (e *evaluation) handle(r logic.Result[signal]) logic.Goal {
	switch f := e.top; {
	case r.Kind() == logic.Failure:
		return e.settle(f)
	case r.Effect().site != nil:
		c := &consumer{at: r, owner: f.running, conditions: f.conditions}
		if c.source = e.incomplete[r.Effect().subgoal]; c.source == nil {
			return e.begin(r.Effect().call, c)
		}
		c.owner.calls = append(c.owner.calls, c.source)
		f.oldest = min(f.oldest, c.source.position)
		return e.suspend(c)
	case r.Effect().assumed != nil:
		return e.assuming(r)
	case f.resumed != nil:
		return tooSoon(f.resumed, "a cut")
	default:
		return e.run(r.Cont())
	}
}

// suspend keeps a consumer for later, and goes on with its alternatives.
func (e *evaluation) suspend(c *consumer) logic.Goal {
	switch asks := c.at.Effect().site.asks(); {
	case c.at.Nested():
		return logic.Error(cycleError(c, "negation, findall or another handler"))
	case asks == askTruth:
		return logic.Error(cycleError(c, "TruthOf"))
	case asks == askNone:
		c.owner.negated, c.conditions = true, &condition{empty: c.source.table, earlier: c.conditions}
		e.top.delayed.add(c)
	default:
		e.top.hungry.add(c)
	}
	return e.run(c.at.Alt())
}

// settle is reached when the frame's goal has nothing left to try.
func (e *evaluation) settle(f *frame) logic.Goal {
	if f.oldest < f.node.position {
		// An older table is in the same cycle, and will see to it.
		e.top = f.outer
		e.top.oldest = min(e.top.oldest, f.oldest)
		e.top.hungry.join(f.hungry)
		e.top.delayed.join(f.delayed)
		return e.suspend(f.caller)
	}
	for c := f.hungry.first; c != nil; c = f.hungry.first {
		f.hungry.first = c.next
		from, source := c.seen, c.source
		c.seen, c.next, source.satisfied = source.table.count(), source.satisfied, c
		if from < c.seen {
			f.resume(c)
			return e.run(c.at.Resume(c.at.Effect().site.consume(source.table, from, c.seen, assume)))
		}
	}
	if g := e.resumeDelayed(f); g != nil {
		return g
	}
	return e.complete(f)
}

func (e *evaluation) complete(f *frame) logic.Goal {
	cycle := e.stack[f.node.position:]
	var atoms []*atom
	for _, n := range cycle {
		atoms = append(atoms, n.atoms...)
	}
	solve(atoms)
	for _, n := range cycle {
		n.table.finish()
		n.satisfied, n.calls, n.atoms = nil, nil, nil
		delete(e.incomplete, n.subgoal)
	}
	e.store.keep(wholes(cycle))
	clear(cycle)
	e.stack, e.top = e.stack[:f.node.position], f.outer
	if f.caller == nil {
		return logic.True()
	}
	r := f.caller.at
	t, _ := e.store.get(f.node.subgoal)
	f.caller.owner.inherit(t)
	return e.run(logic.Disj(r.Resume(r.Effect().consumeAll(t.answers, assume)), r.Alt()))
}
