// Package audit searches a model without trusting it, for bb's checks and for bbtest.
//
// It keeps the tree of the model's calls of Bound and Reached, and tells each node the
// solutions that turn up beneath it. A solution is evidence against a bound wherever
// it is found. That a node has no better one is evidence only if nothing beneath it
// was left out.
package audit

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// Cost is a number of the model's, in which lower is better.
type Cost = costs.Cost

// A Model is what is audited.
type Model struct {
	Goal   logic.Goal
	Types  sched.Model
	Scale  costs.Scale
	Limits []logic.Option
	// BareCut, if set, is the error for a cut outside any scope which a search might prune.
	BareCut error
}

// Priced is a solution with its cost.
type Priced struct {
	Solution any
	Cost     Cost
}

// An Audit gathers what all its runs of a Model have seen.
type Audit struct {
	Model
	// Best is the best solution seen, and RunnerUp the best of those that are worse.
	Best, RunnerUp   *Priced
	Nodes, Solutions int64
	Deepest          int
	// Cuts says that a cut of the kind that BareCut describes was met. OutOfSteps says that a limit
	// ended a run.
	Cuts, OutOfSteps bool

	rounding costs.Rounding
	suspects []suspect
	states   states
	trace    trace
}

// New returns an Audit that has seen nothing.
func New(m Model) *Audit { return &Audit{Model: m, rounding: m.Scale.NewRounding()} }

// A node is a call of Bound or Reached that a branch has passed.
type node struct {
	parent *node
	// next is bound to the branch's next node. As a logic variable it is undone, captured
	// and resumed with the other bindings, under any handler.
	next   logic.Term[*node]
	height int // counts the nodes above

	// These count Bounds alone. above is the nearest, which may be the node itself.
	above                  *node
	bound                  Cost
	depth, index, children int

	arrival *arrival
	partial bool // something beneath was left out
	role    *role
}

func (n *node) path() []int {
	path := []int{}
	for n = n.above; n.depth > 0; n = n.parent.above {
		path = append(path, n.index)
	}
	slices.Reverse(path)
	return path
}

// leaveOut fails a branch beneath n, and marks n and its ancestors as only partly searched.
func (n *node) leaveOut() logic.Goal {
	for ; n != nil && !n.partial; n = n.parent {
		n.partial = true
	}
	return logic.Fail()
}

// A run is one search of the goal. Once its budget is spent, it fails every node instead of
// stopping, since only the model's handlers know which nodes are still open.
type run struct {
	*Audit
	root, latest *node
	// steer gives the goal for a Bound.
	steer func(*node) logic.Goal
	// calls is a hard limit on effects and solutions. When it runs out, the run does stop.
	calls     int64
	maxHeight int
	spent     bool
	stopped   bool
}

var errStopped = errors.New("audit: stopped")

func (a *Audit) newRun(calls int64, maxHeight int) *run {
	root := &node{next: logic.Var[*node]()}
	root.above = root
	r := &run{Audit: a, root: root, latest: root, calls: calls, maxHeight: maxHeight}
	r.steer = r.enter
	return r
}

// All searches the whole goal, and returns its first fault.
func (a *Audit) All(ctx context.Context) error {
	if err := a.newRun(math.MaxInt64, math.MaxInt).search(ctx, logic.True()); err != nil {
		return err
	}
	return a.wrongDominance()
}

// search runs first and then the goal.
func (r *run) search(ctx context.Context, first logic.Goal) (err error) {
	prunable := logic.Var[bool]()
	passed := logic.Eq(prunable, logic.Val(true))
	g := logic.Intercept(r.Goal, func(cut.Effect) logic.Goal {
		return logic.IfBound(prunable, logic.Delay(r.bareCut), cut.Cut())
	})
	g = logic.Intercept(cut.Scope(g), func(e effect.Audited) logic.Goal { return logic.Conj(passed, r.answer(e)) })
	if r.trace.open {
		g = logic.Intercept(g, func(history.Varying) logic.Goal { r.trace.open = false; return logic.True() })
	}
	judged := r.Types.With(func(s any) logic.Goal {
		return r.here(func(n *node) logic.Goal { return r.found(n, s) })
	})
	for _, err = range logic.Solve(ctx, logic.Conj(first, g, judged), r.Limits...) {
		break // judged has no answers
	}
	r.stopped = err != nil
	if fault := r.wrongBound(); fault != nil {
		return fault
	}
	return err
}

func (r *run) bareCut() logic.Goal {
	if r.Cuts = true; r.BareCut != nil {
		return logic.Error(r.BareCut)
	}
	return cut.Cut()
}

// here hands f the last node of the current branch. It looks from r.latest, which is usually close.
func (r *run) here(f func(*node) logic.Goal) logic.Goal {
	if r.calls--; r.calls < 0 || r.rounding.Settled() && r.anyWrongBound() {
		return logic.Error(errStopped)
	}
	return r.latest.climb(f)
}

// climb goes up from n until it meets the current branch, whose nodes are those with next bound,
// and then down to the end of that branch.
func (n *node) climb(f func(*node) logic.Goal) logic.Goal {
	if n.parent == nil {
		return n.descend(f)
	}
	return logic.IfBound(n.parent.next,
		logic.With(n.parent.next, func(next *node) logic.Goal { return next.descend(f) }),
		logic.Delay(func() logic.Goal { return n.parent.climb(f) }))
}

func (n *node) descend(f func(*node) logic.Goal) logic.Goal {
	return logic.IfBound(n.next,
		logic.With(n.next, func(next *node) logic.Goal { return next.descend(f) }),
		logic.Delay(func() logic.Goal { return f(n) }))
}

func (r *run) answer(e effect.Audited) logic.Goal {
	call, err := e.Audit(r.Scale.Go)
	switch {
	case err != nil:
		return logic.Error(err)
	case call.Kind == effect.BestCall:
		return logic.True()
	}
	var cost Cost
	if call.Cost != nil {
		cost = r.Scale.CostOf(call.Cost)
		r.rounding.See(cost)
	}
	return r.here(func(parent *node) logic.Goal {
		n := &node{parent: parent, height: parent.height + 1, above: parent.above}
		if r.spent = r.spent || n.height > r.maxHeight; r.spent {
			r.trace.open = false
			return parent.leaveOut()
		}
		if call.Kind == effect.ReachedCall {
			r.arrive(n, call)
			return r.enter(n)
		}
		n.bound, n.depth, n.index, n.above = cost, parent.above.depth+1, parent.above.children, n
		parent.above.children++
		r.Nodes, r.Deepest = r.Nodes+1, max(r.Deepest, n.depth)
		r.trace.add(event{cost: cost}, parent)
		return r.steer(n)
	})
}

// enter puts n on the branch.
func (r *run) enter(n *node) logic.Goal {
	n.next, r.latest = logic.Var[*node](), n
	return logic.Eq(n.parent.next, logic.Val(n))
}

func (r *run) found(last *node, solution any) logic.Goal {
	cost, err := r.Types.Price(solution)
	if err != nil {
		return logic.Error(err)
	}
	p := &Priced{solution, cost}
	r.Solutions++
	r.rounding.See(p.Cost)
	r.trace.add(event{cost: p.Cost, solution: true}, last)
	r.Note(p)
	r.credit(last, p)
	if r.suspect(last, p) {
		return logic.Error(errStopped)
	}
	return logic.Fail()
}

// Note takes a solution of the goal into Best and RunnerUp.
func (a *Audit) Note(p *Priced) {
	switch {
	case improves(p, a.Best):
		a.Best, a.RunnerUp = p, a.Best
	case p.Cost != a.Best.Cost && improves(p, a.RunnerUp):
		a.RunnerUp = p
	}
}

// improves reports whether p is better than q, where nil is no solution.
func improves(p, q *Priced) bool {
	return p != nil && (q == nil || p.Cost < q.Cost)
}

// Beats reports whether x is better than y by more than rounding.
func (a *Audit) Beats(x, y Cost) bool {
	return x < y && !a.rounding.Explains(x, y, a.Deepest)
}
