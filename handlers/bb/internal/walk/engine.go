package walk

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// A searcher is the host that searches a recursion directly, for a worker. To pause, it enters no
// more bodies, so that the recursion returns. Each call made on the way up is kept as a part, from
// which a later run resumes.
type searcher struct {
	*Run
	worker    *sched.Worker
	space     *space
	sampler   Sampler // or nil
	memory    map[any]any
	kept      []*calls.Node
	postponed []postponed      // children that have passed, for the order to place
	mine      *sched.Incumbent // the last that this run found

	granted int64 // the fuel that was last given
	visited int64 // nodes, in this run
	charged int64 // of those, against the Limits
	allowed int64 // by the Limits, before the next charge
	budget  int64 // after which a best-first order looks at its queue
	dives   bool  // that order does
	called  bool  // by another worker, or for a chore
	limit   error // has paused the run, which has lost nothing
	pace    pace
	unwinding
}

// A Sampler is an observer that samples the calls of a recursion.
type Sampler interface {
	// Running is told of the first part of each run.
	Running(_ *sched.Worker, first *calls.Node)
	// Skipped is told of the calls that took the fast path, and Visited of each other.
	Skipped(_ *sched.Worker, calls int64)
	Visited(_ *sched.Worker, _ *Run, bound Cost, passes bool)
}

type postponed struct {
	inside *calls.Node
	label  sched.Label
}

// depthWeight is the pending work that a level of recursion counts for. It keeps the default
// limit well within the size of a goroutine's stack.
const depthWeight = 4

const mostPostponed = 1 << 12

func newSearcher(w *sched.Worker, m *Recursion) *searcher {
	s := w.Scheduler
	e := &searcher{worker: w, unwinding: unwinding{ctx: s.Ctx}}
	e.Run = m.newRun(e, s.Scale, s.Model.CostFunc())
	e.undirected = s.Wish.All
	for _, o := range s.Observers {
		if sampler, ok := o.(Sampler); ok {
			e.sampler = sampler
		}
	}
	w.OnInterrupt(e.interrupt)
	return e
}

// An engine is a searcher as a backend.Engine, whose Run would hide that of the recursion.
type engine struct{ *searcher }

func (e engine) Start(parts []backend.Part) {
	e.paused, e.parts, e.route = false, e.parts[:0], e.route[:0]
	for _, p := range slices.Backward(parts) {
		e.parts = append(e.parts, p.(*calls.Node))
	}
}

func (e engine) Open() []backend.Part {
	parts := asParts(e.parts)
	slices.Reverse(parts)
	return parts
}

// Split gives the later half of the shallowest parts, and leaves at least one.
func (e engine) Split() []backend.Part {
	for len(e.parts) > 0 && !e.worker.Scheduler.Wants(e.parts[0].Label) {
		e.parts = e.parts[1:]
	}
	if len(e.parts) < 2 {
		return nil
	}
	siblings := len(lo.TakeWhile(e.parts, func(n *calls.Node) bool { return n.Parent == e.parts[0].Parent }))
	given := asParts(e.parts[:max(1, siblings/2)])
	e.parts = e.parts[len(given):]
	slices.Reverse(given)
	return given
}

func (e engine) Run() (done bool, err error) {
	err = e.search()
	e.handOver()
	return len(e.parts) == 0, err
}

// search runs the recursion until it is through, or has had to pause.
func (e *searcher) search() error {
	w, s := e.worker, e.worker.Scheduler
	placement := w.Placement
	paced := placement != nil && placement.BestFirst
	e.visited, e.charged, e.allowed, e.granted = 0, 0, 0, 0
	e.called, e.limit, e.budget, e.dives = false, nil, math.MaxInt64, false
	if paced { // the budget stands in for the order
		w.Placement, e.budget, e.dives = nil, e.pace.budget(), placement.Dives
	}
	if e.calm(); w.Interrupted() {
		e.interrupt()
	}
	if e.aim() {
		if e.sampler != nil {
			e.sampler.Running(w, e.parts[len(e.parts)-1])
		}
		e.noteReplay()
		e.run(e.space.Recursion, e.space.top)
	}
	if e.settle(); paced {
		e.pace.spend(placement.Dives, e.visited, e.passed, len(e.kept))
		w.Placement = placement
	}
	slices.Reverse(e.kept)
	e.parts, e.kept = append(e.parts, e.kept...), e.kept[:0]
	if mine := e.mine; mine.HasChanged(s.Model) {
		e.Fail(sched.ErrSolutionChanged)
		s.Locked(func() { s.DropIncumbent(mine) })
	}
	if e.mine = nil; e.err != nil {
		e.parts = append(e.parts[:0], e.space.top.Inside()) // what was left is not known
		return e.err
	}
	if e.limit == nil {
		_, e.limit = w.Explorer.Charge(e.visited-e.charged-1, 0)
	}
	return e.limit
}

// noteReplay notes that the result will depend on a replay, so that the scheduler checks at the end
// that the model repeats itself. Only one run over the whole recursion needs no check.
func (e *searcher) noteReplay() {
	w, part := e.worker, e.parts[0]
	whole := len(e.parts) == 1 && part.Parent == e.space.top && part.Kind == calls.Rest && part.Call == 0
	if w.Replayed == nil && (!whole || w.Scheduler.Round.Active) {
		w.Replayed = e.space
	}
}

// handOver gives the order the children that have been put off and, if it is best first, the
// parts that the recursion has paused at.
func (e *searcher) handOver() {
	w, s := e.worker, e.worker.Scheduler
	queues := w.Placement != nil && w.Placement.BestFirst && e.paused && len(e.parts) > 0
	if !queues && len(e.postponed) == 0 {
		return
	}
	s.Locked(func() {
		for _, p := range e.postponed {
			w.Postpone(w.SubtreeOf(p.inside), p.label)
		}
		switch e.postponed = e.postponed[:0]; {
		case !queues:
		case len(e.parts) > s.QueueRoom() || e.idle > mostIdle: // an abandoned loop may have no end until a solution is found
			w.Placement = nil
		default:
			for _, n := range e.parts {
				w.Postpone(w.SubtreeOf(n), sched.Label{})
			}
			e.parts = e.parts[:0]
		}
	})
}

// settle accounts for the calls that took the fast path.
func (e *searcher) settle() {
	used := e.granted - e.Fuel
	e.worker.Credit, e.visited, e.granted, e.Fuel = e.worker.Credit-used, e.visited+used, 0, 0
	if e.sampler != nil {
		e.sampler.Skipped(e.worker, used)
	}
}

// grant lets calls take the fast path, until something must be looked at.
func (e *searcher) grant() {
	w, open := e.worker, false
	if e.WorstWanted, open = w.WorstWanted(); open && !e.called {
		e.granted = max(0, min(w.Credit-1, e.charged+e.allowed-e.visited, e.budget-e.visited, w.Due-w.Nodes()-1))
		e.Fuel = e.granted
	}
}

func (e *searcher) poll() {
	e.settle()
	e.calm()
	stopped, called := e.worker.Poll()
	e.paused, e.called = e.paused || stopped, called
}

// goesOn reports whether a live call takes effect now. If not, the run is pausing.
func (e *searcher) goesOn() bool {
	w := e.worker
	if e.settle(); !e.paused && e.interrupted() {
		e.poll()
	}
	if !e.paused && e.visited >= e.charged+e.allowed {
		e.allowed, e.limit = w.Explorer.Charge(e.visited-e.charged, depthWeight*e.Depth)
		e.charged, e.paused = e.visited, e.limit != nil
	}
	if e.visited >= e.budget && e.dives {
		e.budget = max(e.budget, worthPausing(e.Depth))
	}
	if !e.paused && (e.called || w.Deferring()) && e.stays() {
		if e.At >= 0 { // or else the call in hand is in no part
			e.attendInPlace()
		}
		e.paused = e.paused || w.Credit == 0
		return !e.paused
	}
	// When asked to pause, first visit as many nodes as the replay cost, so that the run makes
	// progress.
	e.paused = e.paused || w.Credit == 0 || w.Action != sched.Descend || e.visited >= e.budget && !w.AtRoot ||
		len(e.postponed) >= mostPostponed || e.called && e.visited >= e.passed
	return !e.paused
}

func (e *searcher) visit(bound Cost, child bool) bool {
	w := e.worker
	if w.AtRoot = w.AtRoot && !child; !e.goesOn() {
		if child && w.Wants(bound) {
			e.keepCall(calls.Child, bound)
		}
		if w.AtRoot { // a bound that prunes here is never met again
			w.CheckRoot(bound)
		}
		return !child && w.Wants(bound)
	}
	tagged, inherited := w.Tagged || w.Placement != nil && w.Placement.Depth != nil, sched.Label{Bound: e.scale.Ideal}
	if tagged {
		inherited.Tag = e.extra().tag
	}
	own := sched.Label{Bound: bound, Tag: e.Guide}
	label, passes := w.Judge(own, inherited)
	if e.visited++; e.sampler != nil {
		e.sampler.Visited(w, e.Run, bound, passes)
	}
	switch w.Action {
	case sched.Drop:
		w.Action, passes = sched.Descend, false
		w.Drop(e.here(calls.Child, bound).Label)
	case sched.Postpone:
		if w.Action = sched.Descend; child {
			n := e.here(calls.Child, bound)
			n.Tag, passes = label.Tag, false
			e.postponed = append(e.postponed, postponed{n.Inside(), own})
		}
	}
	if w.Action == sched.Descend {
		e.grant()
	}
	if passes && child {
		e.enter(bound, 0)
	}
	if passes && tagged {
		e.extra().tag = label.Tag
	}
	return passes
}

func (e *searcher) takes(cost Cost) bool {
	w := e.worker
	if w.AtRoot = false; e.At < 0 && e.route[e.Depth+1].Own != cost {
		e.stray(fmt.Sprintf("finds a solution of cost %v where it found one of %v", e.scale.Number(cost), e.scale.Number(e.route[e.Depth+1].Own)))
		return false
	}
	return w.Wants(cost)
}

// found takes a solution that beats the worker's best, or keeps its call for later.
func (e *searcher) found(solution any, cost Cost) {
	w, s := e.worker, e.worker.Scheduler
	if e.mine.HasChanged(s.Model) {
		e.Fail(sched.ErrSolutionChanged)
		return
	}
	better := s.NewIncumbent(solution, cost)
	refuted := e.refutes(better)
	if refuted == nil && !e.goesOn() {
		e.keepCall(calls.Answer, cost)
		s.Locked(func() { s.NoteUntaken(cost) })
		return
	}
	if s.Paths || !s.Sequential && !s.ProvesNothing {
		better.At = sched.Place{Entry: w.Entry, Parts: []backend.Part{e.here(calls.Answer, cost)}}
	}
	e.mine = better
	if w.Improve(better, sched.Label{Tag: e.extra().tag}); refuted != nil {
		e.Fail(refuted)
		return
	}
	w.EndDive()
	e.grant()
}

// refutes returns an error if a solution of the running node beats a bound above it.
func (e *searcher) refutes(i *sched.Incumbent) error {
	bound, rounding := e.tightestBound(), e.worker.Rounding()
	for depth := e.Depth; depth > 0 && i.Cost < bound && !rounding.Settled(); depth-- {
		rounding.See(e.Stack[depth].Bound) // the fast path has not shown these
	}
	return e.worker.Refutes(i.Solution, i.Cost, bound)
}

func (e *searcher) keep(part *calls.Node) {
	if e.wants(part.Label) {
		e.kept = append(e.kept, part)
	}
}

func (e *searcher) dominated() {
	if e.worker.Tagged {
		e.worker.Scheduler.Notify(sched.Event{Kind: sched.Dominated, Label: sched.Label{Tag: e.extra().tag}})
	}
}

func (e *searcher) abort(err error, at turn) {
	if e.settle(); at == live {
		e.keep(e.here(calls.Rest, 0))
	}
	e.limit = cmp.Or(e.limit, err)
}

func (e *searcher) scratch() map[any]any {
	if e.memory == nil {
		e.memory = map[any]any{}
	}
	return e.memory
}

func (e *searcher) best(withGap bool) (Cost, bool) {
	if withGap {
		return e.worker.Cutoff()
	}
	return e.worker.AskBest()
}

func (e *searcher) states() effect.Lookup  { return e.worker.Lookup() }
func (e *searcher) incumbent() (any, bool) { return e.worker.Incumbent() }
func (e *searcher) wants(bound Cost) bool  { return e.worker.Wants(bound) }
func (*searcher) decide(int)               {}
func (*searcher) suspend(logic.Goal)       {}
