package walk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// A solo is the host of a search with no settings. It runs the recursion once and never resumes
// it, so it needs no scheduler, and a small search costs little more than its nodes.
type solo struct {
	aloneHost
	soloState
	// These keep their memory from one search to the next, and hold nothing of the user's.
	top, whole calls.Node
	spare      Run
	seen       []Cost // the first bounds and costs, which show how large rounding may be
	watching   sync.WaitGroup
}

type soloState struct {
	*Run
	unwinding
	model sched.Model

	leader    sched.Incumbent
	has       bool
	open      sched.Survey // what a stop has left
	nodes     int64
	granted   int64
	limit     error // has stopped it, with nothing lost
	unwatch   func() bool
	reached   *memory.Set
	maxStates int
	last      memory.Cache
	memory    map[any]any
}

var solos = sync.Pool{New: func() any { return new(solo) }}

const (
	// Each of the first calls looks at the context, which spares a tiny search the cost of watching it.
	polledCalls = 8
	// A solo that has gone deeper than this is not worth keeping.
	mostPooledDepth = 1 << 10
	mostSeen        = 1 << 8
)

// Solo searches the recursion depth first, with r as its Run. best is where the solution goes.
func (m *Recursion) Solo(ctx context.Context, r *Run, model sched.Model, scale costs.Scale, maxStates int, best *sched.Incumbent) (sched.Outcome, error) {
	e := solos.Get().(*solo)
	e.Run, e.ctx, e.model, e.maxStates, e.open.Bound = r, ctx, model, maxStates, scale.Worst
	e.top.Label, e.whole.Label, e.whole.Parent, e.whole.Depth, e.whole.Kind = scale.Ideal, scale.Ideal, &e.top, 1, calls.Rest
	r.host, r.scale, r.Direction = e, scale, scale.Direction
	r.Stack, r.extras, r.parts, r.route = e.spare.Stack[:0], e.spare.extras, append(e.spare.parts[:0], &e.whole), e.spare.route[:0]
	defer e.release()
	r.run(m, &e.top)
	e.settle()
	e.checkUnchanged()
	*best = e.leader
	return e.outcome()
}

func (e *solo) release() {
	if e.unwatch != nil && !e.unwatch() {
		e.watching.Wait()
	} else if e.unwatch != nil {
		e.watching.Done()
	}
	r := e.Run
	e.spare.Stack, e.spare.extras, e.spare.parts, e.spare.route = r.Stack, r.extras, r.parts, r.route
	// A Walk that is kept past its run must not reach the next search.
	r.host, r.Stack, r.extras, r.parts, r.route, r.Fuel = nil, nil, nil, nil, nil, 0
	if e.soloState, e.seen = (soloState{}), e.seen[:0]; len(e.spare.Stack) <= mostPooledDepth {
		solos.Put(e)
	}
}

func (e *solo) outcome() (sched.Outcome, error) {
	err := cmp.Or(e.err, e.limit)
	reason := lo.Ternary(e.open.Open > 0, sched.Canceled, sched.Exhausted)
	if errors.Is(err, e.ctx.Err()) {
		err = nil
	} else if err != nil { // what was left is not known
		reason, e.open = sched.Failed, sched.Survey{Open: 1, Bound: e.scale.Ideal}
	}
	out := sched.Outcome{Nodes: e.nodes, Reason: reason, Bound: e.open.Bound, Bounded: e.scale.Proves(e.open.Bound)}
	switch discredited := sched.Discredits(e.model, err); {
	case discredited || e.open.Open > 0:
		out.Status, out.Bounded = lo.Ternary(e.has, sched.Feasible, sched.Unknown), out.Bounded && !discredited
	case e.has:
		out.Status, out.Bound, out.Bounded = sched.Optimal, e.leader.Cost, true
	default:
		out.Status, out.Bounded = sched.Infeasible, false
	}
	return out, err
}

// settle counts the calls that took the fast path, and closes it.
func (e *solo) settle() { e.nodes, e.granted, e.Fuel = e.nodes+e.granted-e.Fuel, 0, 0 }

// goesOn reports whether a live call takes effect. If not, the run is returning.
func (e *solo) goesOn() bool {
	if e.settle(); e.paused {
		return false
	}
	if depthWeight*e.Depth > logic.DefaultMaxPending {
		e.limit = fmt.Errorf("%w: a Walk is over %d calls deep; endless recursion, or else raise MaxPending", logic.ErrPendingLimit, logic.DefaultMaxPending/depthWeight)
	}
	e.paused = e.limit != nil || e.canceled()
	return !e.paused
}

// grant opens the fast path, once the end of the context is sure to close it.
func (e *solo) grant() {
	if e.unwatch == nil && e.ctx.Done() != nil {
		if e.nodes < polledCalls {
			return
		}
		e.watching.Add(1)
		e.unwatch = context.AfterFunc(e.ctx, func() { e.interrupt(); e.watching.Done() })
	}
	if best := e.leader.Cost; !e.has || best != math.MinInt64 {
		e.WorstWanted, e.granted, e.Fuel = lo.Ternary(e.has, best-1, math.MaxInt64), math.MaxInt64/2, math.MaxInt64/2
	}
}

func (e *solo) see(cost Cost) {
	if len(e.seen) < mostSeen {
		e.seen = append(e.seen, cost)
	}
}

func (e *solo) visit(bound Cost, child bool) bool {
	passes := e.wants(bound)
	if !e.goesOn() {
		if child {
			e.leave(max(bound, e.tightestBound()))
		}
		return passes && !child
	}
	e.nodes++
	e.see(bound)
	if e.grant(); passes && child {
		e.enter(bound, 0)
	}
	return passes
}

func (e *solo) found(solution any, cost Cost) {
	if e.checkUnchanged(); e.err != nil {
		return
	}
	e.see(cost)
	better, bound := sched.NewIncumbent(e.model, solution, cost), e.tightestBound()
	refuted := cost < bound && !e.forgives(cost, bound)
	if !e.goesOn() && !refuted {
		e.leave(max(cost, bound))
		return
	}
	if e.leader, e.has = better, true; refuted {
		e.Fail(e.model.BoundError(better.Solution, cost, bound))
		return
	}
	e.grant()
}

func (e *solo) forgives(cost, bound Cost) bool {
	rounding := e.scale.NewRounding()
	for _, c := range e.seen {
		rounding.See(c)
	}
	for depth := e.Depth; depth > max(0, e.Depth-mostSeen); depth-- {
		rounding.See(e.Stack[depth].Bound)
	}
	return rounding.Forgives(cost, bound)
}

func (e *solo) checkUnchanged() {
	if e.has && e.leader.HasChanged(e.model) {
		e.leader, e.has = sched.Incumbent{}, false
		e.Fail(sched.ErrSolutionChanged)
	}
}

// leave notes a part that will not be searched.
func (e *solo) leave(bound Cost) {
	if e.wants(bound) {
		e.open = sched.Survey{Open: e.open.Open + 1, Bound: min(e.open.Bound, bound)}
	}
}

func (e *solo) abort(err error, at turn) {
	if e.settle(); at == live {
		e.leave(e.tightestBound())
	}
	e.limit = cmp.Or(e.limit, err)
}

func (e *solo) states() effect.Lookup {
	if e.reached == nil {
		e.reached = &memory.Set{Limit: e.maxStates}
	}
	return effect.Lookup{States: e.reached, Last: &e.last, Maximize: e.Direction == backend.Maximize}
}

func (e *solo) scratch() map[any]any {
	if e.memory == nil {
		e.memory = map[any]any{}
	}
	return e.memory
}

func (e *solo) wants(bound Cost) bool  { return !e.has || bound < e.leader.Cost }
func (e *solo) takes(cost Cost) bool   { return e.wants(cost) }
func (e *solo) best(bool) (Cost, bool) { return e.leader.Cost, e.has }
func (e *solo) incumbent() (any, bool) { return e.leader.Solution, e.has }
func (e *solo) keep(part *calls.Node)  { e.leave(part.Label) }
func (e *solo) overdue() bool          { return e.unwinding.overdue() }
func (*solo) decide(int)               {}
func (*solo) suspend(logic.Goal)       {}
