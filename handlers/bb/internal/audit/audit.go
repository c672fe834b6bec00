package audit

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
)

// A Model is what is audited.
type Model[S any, C number.Number] struct {
	Goal     logic.Goal
	Solution logic.Term[S]
	Cost     func(S) C
	Maximize bool
	Limits   []logic.Option
	// NaNCost is the error for a cost that is not a number. BareCut, if set, is that
	// for a cut outside any scope which a search might prune.
	NaNCost, BareCut error
}

// Priced is a solution with its cost.
type Priced[S, C any] struct {
	Solution S
	Cost     C
}

// An Audit gathers what all its runs of a Model have seen.
type Audit[S any, C number.Number] struct {
	Model[S, C]
	// Best is the best solution seen, and RunnerUp the best of those that are worse.
	Best, RunnerUp   *Priced[S, C]
	Nodes, Solutions int64
	Deepest          int
	// Cuts says that a cut of the kind that BareCut describes was met. OutOfSteps says that a limit
	// ended a run.
	Cuts, OutOfSteps bool

	rounding rounding.Scale[C]
	suspects []suspect[S, C]
	states   states[S, C]
	trace    trace[S, C]
}

// A node is a call of Bound or Reached that a branch has passed.
type node[S any, C number.Number] struct {
	parent *node[S, C]
	// next is bound to the branch's next node. As a logic variable it is undone, captured
	// and resumed with the other bindings, under any handler.
	next   logic.Term[*node[S, C]]
	height int // counts the nodes above

	// These count Bounds alone. above is the nearest, which may be the node itself.
	above                  *node[S, C]
	bound                  C
	depth, index, children int

	arrival *arrival[S, C]
	partial bool // something beneath was left out
	role    *role[C]
}

func (n *node[S, C]) path() []int {
	path := []int{}
	for n = n.above; n.depth > 0; n = n.parent.above {
		path = append(path, n.index)
	}
	slices.Reverse(path)
	return path
}

// leaveOut fails a branch beneath n, and marks n and its ancestors as only partly searched.
func (n *node[S, C]) leaveOut() logic.Goal {
	for ; n != nil && !n.partial; n = n.parent {
		n.partial = true
	}
	return logic.Fail()
}

// A run is one search of the goal. Once its budget is spent, it fails every node instead of
// stopping, since only the model's handlers know which nodes are still open.
type run[S any, C number.Number] struct {
	*Audit[S, C]
	root, latest *node[S, C]
	// steer gives the goal for a Bound.
	steer func(*node[S, C]) logic.Goal
	// calls is a hard limit on effects and solutions. When it runs out, the run does stop.
	calls     int64
	maxHeight int
	spent     bool
	stopped   bool
}

var errStopped = errors.New("audit: stopped")

func (a *Audit[S, C]) newRun(calls int64, maxHeight int) *run[S, C] {
	root := &node[S, C]{next: logic.Var[*node[S, C]]()}
	root.above = root
	r := &run[S, C]{Audit: a, root: root, latest: root, calls: calls, maxHeight: maxHeight}
	r.steer = r.enter
	return r
}

// All searches the whole goal, and returns its first fault.
func (a *Audit[S, C]) All(ctx context.Context) error {
	if err := a.newRun(math.MaxInt64, math.MaxInt).search(ctx, logic.True()); err != nil {
		return err
	}
	return a.wrongDominance()
}

// search runs first and then the goal.
func (r *run[S, C]) search(ctx context.Context, first logic.Goal) (err error) {
	prunable := logic.Var[bool]()
	passed := logic.Eq(prunable, logic.Val(true))
	g := logic.Intercept(r.Goal, func(cut.Effect) logic.Goal {
		return logic.IfBound(prunable, logic.Delay(r.bareCut), cut.Cut())
	})
	g = logic.Intercept(cut.Scope(g), func(e Effect) logic.Goal { return logic.Conj(passed, r.answer(e)) })
	if r.trace.open {
		g = logic.Intercept(g, func(history.Varying) logic.Goal { r.trace.open = false; return logic.True() })
	}
	judged := logic.With(r.Solution, func(s S) logic.Goal {
		return r.here(func(n *node[S, C]) logic.Goal { return r.found(n, s) })
	})
	for _, err = range logic.Run(ctx, r.Solution, logic.Conj(first, g, judged), r.Limits...) {
		break // judged has no answers
	}
	r.stopped = err != nil
	if fault := r.wrongBound(); fault != nil {
		return fault
	}
	return err
}

func (r *run[S, C]) bareCut() logic.Goal {
	if r.Cuts = true; r.BareCut != nil {
		return logic.Error(r.BareCut)
	}
	return cut.Cut()
}

// here hands f the last node of the current branch. It looks from r.latest, which is usually close.
func (r *run[S, C]) here(f func(*node[S, C]) logic.Goal) logic.Goal {
	if r.calls--; r.calls < 0 || r.rounding.Settled() && r.anyWrongBound() {
		return logic.Error(errStopped)
	}
	return r.latest.climb(f)
}

// climb goes up from n until it meets the current branch, whose nodes are those with next bound,
// and then down to the end of that branch.
func (n *node[S, C]) climb(f func(*node[S, C]) logic.Goal) logic.Goal {
	if n.parent == nil {
		return n.descend(f)
	}
	return logic.IfBound(n.parent.next,
		logic.With(n.parent.next, func(next *node[S, C]) logic.Goal { return next.descend(f) }),
		logic.Delay(func() logic.Goal { return n.parent.climb(f) }))
}

func (n *node[S, C]) descend(f func(*node[S, C]) logic.Goal) logic.Goal {
	return logic.IfBound(n.next,
		logic.With(n.next, func(next *node[S, C]) logic.Goal { return next.descend(f) }),
		logic.Delay(func() logic.Goal { return f(n) }))
}

func (r *run[S, C]) answer(e Effect) logic.Goal {
	call, err := e.Audit(reflect.TypeFor[C]())
	switch {
	case err != nil:
		return logic.Error(err)
	case call.Kind == Best:
		return logic.True()
	}
	cost, _ := call.Cost.(C)
	r.rounding.See(cost)
	return r.here(func(parent *node[S, C]) logic.Goal {
		n := &node[S, C]{parent: parent, height: parent.height + 1, above: parent.above}
		if r.spent = r.spent || n.height > r.maxHeight; r.spent {
			r.trace.open = false
			return parent.leaveOut()
		}
		if call.Kind == Reached {
			r.arrive(n, call)
			return r.enter(n)
		}
		n.bound, n.depth, n.index, n.above = cost, parent.above.depth+1, parent.above.children, n
		parent.above.children++
		r.Nodes, r.Deepest = r.Nodes+1, max(r.Deepest, n.depth)
		r.trace.add(event[C]{cost: cost}, parent)
		return r.steer(n)
	})
}

// enter puts n on the branch.
func (r *run[S, C]) enter(n *node[S, C]) logic.Goal {
	n.next, r.latest = logic.Var[*node[S, C]](), n
	return logic.Eq(n.parent.next, logic.Val(n))
}

func (r *run[S, C]) found(last *node[S, C], solution S) logic.Goal {
	p := &Priced[S, C]{solution, r.Cost(solution)}
	if p.Cost != p.Cost {
		return logic.Error(r.NaNCost)
	}
	r.Solutions++
	r.rounding.See(p.Cost)
	r.trace.add(event[C]{cost: p.Cost, solution: true}, last)
	r.Note(p)
	r.credit(last, p)
	if r.suspect(last, p) {
		return logic.Error(errStopped)
	}
	return logic.Fail()
}

// Note takes a solution of the goal into Best and RunnerUp.
func (a *Audit[S, C]) Note(p *Priced[S, C]) {
	switch {
	case a.improves(p, a.Best):
		a.Best, a.RunnerUp = p, a.Best
	case p.Cost != a.Best.Cost && a.improves(p, a.RunnerUp):
		a.RunnerUp = p
	}
}

func (a *Audit[S, C]) better(x, y C) bool { return x != y && x > y == a.Maximize }

// improves reports whether p is better than q, where nil is no solution.
func (a *Audit[S, C]) improves(p, q *Priced[S, C]) bool {
	return p != nil && (q == nil || a.better(p.Cost, q.Cost))
}

// Beats reports whether x is better than y by more than rounding.
func (a *Audit[S, C]) Beats(x, y C) bool {
	return a.better(x, y) && !a.rounding.Explains(x, y, a.Deepest)
}
