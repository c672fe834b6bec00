package bb

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/logic"
)

// A walker is the host that searches a recursion in place, for a worker. To give
// way it pauses: the recursion returns, and each call that it makes on the way up
// is kept as a part to go on from.
type walker[S any, C Number] struct {
	Walk[S, C]
	worker     *worker[S, C]
	remembered map[any]any // for Scratch
	entry      *entry[C]
	kept       []*calls.Node[C]
	postponed  []postponed[C]   // children that have passed, for the order to place
	mine       *incumbent[S, C] // the last that this run found

	granted   int64 // the fuel that was last given
	visited   int64 // nodes, in this run
	charged   int64 // of those, against the Limits
	allowed   int64 // by the Limits, before the next charge
	budget    int64 // after which a best-first order looks at its queue
	uncounted int64 // nodes on the fast path, for the Depths
	called    bool  // by another worker, or for a chore
	limit     error // has paused the run, which has lost nothing
	hybrid
	retreat
}

type postponed[C any] struct {
	inside *calls.Node[C]
	rank   float64
}

// depthWeight is the pending work that a level of recursion counts for. It keeps
// the default limit well within the size of a goroutine's stack.
const depthWeight = 4

const mostPostponed = 1 << 12

// busy reports whether it has parts to search.
func (k *walker[S, C]) busy() bool { return len(k.parts) > 0 }

// adopt takes up parts, which are in order.
func (k *walker[S, C]) adopt(e *entry[C], parts []*calls.Node[C]) {
	k.paused = false
	k.entry, k.parts, k.route = e, append(k.parts[:0], parts...), k.route[:0]
	slices.Reverse(k.parts)
}

// search runs the recursion until it is through, or has had to pause.
func (k *walker[S, C]) search() error {
	w := k.worker
	manner := w.manner
	k.visited, k.charged, k.allowed, k.granted = 0, 0, 0, 0
	k.called, k.limit, k.budget = false, nil, k.nextBudget(manner)
	if manner.bestFirst() {
		w.manner = descending
	}
	if k.learn(); k.aim() {
		if w.gauge != nil {
			k.gaugeRun()
		}
		k.noteReplay()
		k.run(k.entry.recursion.(*recursion[S, C]), k.entry.top)
	}
	k.settle()
	k.spend(manner, k.visited, k.passed, len(k.kept))
	if manner.bestFirst() {
		w.manner = manner
	}
	slices.Reverse(k.kept)
	k.parts, k.kept = append(k.parts, k.kept...), k.kept[:0]
	if mine := k.mine; w.solver.hasChanged(mine) {
		k.fail(errSolutionChanged)
		w.solver.locked(func() { w.solver.disown(mine) })
	}
	if k.mine = nil; k.err != nil {
		k.parts = append(k.parts[:0], k.entry.top.Inside()) // what was left is not known
		return k.err
	}
	if k.limit == nil {
		_, k.limit = w.explorer.Charge(k.visited-k.charged-1, 0)
	}
	return k.limit
}

// learn takes the worker's best cost.
func (k *walker[S, C]) learn() {
	switch w := k.worker; {
	case !w.found:
		k.low, k.high = 1, 0
	case k.maximize:
		k.low, k.high = k.worst, w.best
	default:
		k.low, k.high = w.best, k.worst
	}
}

// settle accounts for the calls that took the fast path.
func (k *walker[S, C]) settle() {
	used := k.granted - k.fuel
	k.worker.credit, k.visited, k.granted, k.fuel = k.worker.credit-used, k.visited+used, 0, 0
	k.uncounted += used
}

// grant lets calls take the fast path, until something must be looked at.
func (k *walker[S, C]) grant() {
	if w := k.worker; !k.called && w.manner == descending && !w.solver.hasGap() && w.solver.picture == nil && !w.atRoot {
		k.granted = max(0, min(w.credit-1, k.charged+k.allowed-k.visited, k.budget-k.visited, w.due-w.nodes()-1))
		k.fuel = k.granted
	}
}

func (k *walker[S, C]) heed() {
	w, s := k.worker, k.worker.solver
	k.settle()
	k.calm()
	s.mu.Lock()
	defer s.mu.Unlock()
	w.learn()
	k.learn()
	k.paused = k.paused || s.stopped
	k.called = s.due.any() || s.idle() > s.queue.Len()
}

// goesOn reports whether a live call is to have its effect now.
func (k *walker[S, C]) goesOn() bool {
	w := k.worker
	if k.settle(); !k.paused && k.interrupted() {
		k.heed()
	}
	if !k.paused && k.visited >= k.charged+k.allowed {
		k.allowed, k.limit = w.explorer.Charge(k.visited-k.charged, depthWeight*k.depth)
		k.charged, k.paused = k.visited, k.limit != nil
	}
	if k.visited >= k.budget && w.solver.Order == BestFirstDive {
		k.budget = max(k.budget, worthPausing(k.depth))
	}
	if !k.paused && (k.called || w.intent == forgo) && k.stays() {
		if k.at >= 0 { // or else the call in hand is in no part
			k.attendInPlace()
		}
		k.paused = k.paused || w.credit == 0
		return !k.paused
	}
	// A run that is called away first does as much as its replay cost.
	k.paused = k.paused || w.credit == 0 || w.intent != proceed || k.visited >= k.budget && !w.atRoot || len(k.postponed) >= mostPostponed ||
		k.called && k.visited >= k.passed
	return !k.paused
}

func (k *walker[S, C]) visit(bound C, child bool) bool {
	w := k.worker
	if w.atRoot = w.atRoot && !child; !k.goesOn() {
		if child && w.wants(bound) {
			k.keepCall(calls.Child, bound)
		}
		return !child && w.wants(bound)
	}
	tagging, under := w.solver.picture != nil || w.manner == limiting, calls.Tag(0)
	if tagging {
		under = k.side().tag
	}
	p := promise[C]{bound, k.guide}
	label, passes := w.visit(p, promise[C]{k.ideal, under})
	if k.visited++; w.gauge != nil {
		k.measure(bound, passes)
	}
	switch w.intent {
	case exceed:
		w.intent, passes = proceed, false
		w.drop(k.here(calls.Child, bound).Label)
	case postpone:
		if w.intent = proceed; child {
			n := k.here(calls.Child, bound)
			n.Tag, passes = label.tag, false
			k.postponed = append(k.postponed, postponed[C]{n.Inside(), k.rank(p)})
		}
	}
	if w.intent == proceed {
		k.grant()
	}
	if passes && child {
		k.enter(bound, 0)
	}
	if passes && tagging {
		k.side().tag = label.tag
	}
	return passes
}

func (k *walker[S, C]) found(solution S) {
	w, s := k.worker, k.worker.solver
	cost := s.Cost(solution)
	switch w.atRoot = false; {
	case cost != cost:
		k.fail(errNaNCost)
	case k.at < 0 && k.route[k.depth+1].Bound != cost:
		k.stray(fmt.Sprintf("finds a solution of cost %v where it found one of %v", cost, k.route[k.depth+1].Bound))
	case !w.wants(cost):
	case s.hasChanged(k.mine):
		k.fail(errSolutionChanged)
	default:
		k.improve(priced[S, C]{solution, cost})
	}
}

// improve takes a solution that beats the worker's best, or keeps its call for later.
func (k *walker[S, C]) improve(p priced[S, C]) {
	w, s := k.worker, k.worker.solver
	better := s.newIncumbent(p)
	refuted := k.refutes(better.priced)
	if refuted == nil && !k.goesOn() {
		k.keepCall(calls.Answer, p.cost)
		s.locked(func() { s.sight(p.cost) })
		return
	}
	if s.needsPaths() || !s.sequential() && !s.provesNothing {
		better.at = k.entry.part(k.here(calls.Answer, p.cost))
	}
	k.mine = better
	if w.improve(better, k.side().tag.Drawn()); refuted != nil {
		k.fail(refuted)
		return
	}
	w.endDive()
	k.learn()
	k.grant()
}

func (k *walker[S, C]) keep(part *calls.Node[C]) {
	if k.wants(part.Label) {
		k.kept = append(k.kept, part)
	}
}

func (k *walker[S, C]) dominated() {
	if p := k.worker.solver.picture; p != nil {
		p.AddDominated(k.side().tag.Drawn())
	}
}

func (k *walker[S, C]) states() lookup { return k.worker.lookup() }
func (k *walker[S, C]) abort(err error, at turn) {
	if k.settle(); at == live {
		k.keep(k.here(calls.Rest, 0))
	}
	k.limit = cmp.Or(k.limit, err)
}

func (k *walker[S, C]) incumbent() (solution S, ok bool) {
	if best := k.worker.known; best != nil && !best.rival {
		return best.solution, true
	}
	return solution, false
}

func (k *walker[S, C]) notes() map[any]any {
	if k.remembered == nil {
		k.remembered = map[any]any{}
	}
	return k.remembered
}

func (k *walker[S, C]) wants(bound C) bool { return k.worker.wants(bound) }
func (*walker[S, C]) decide(int)           {}
func (*walker[S, C]) suspend(logic.Goal)   {}

func (k *walker[S, C]) best() (C, bool) {
	k.worker.atRoot = false // a later bound may hold only for what beats the best
	return k.worker.best, k.worker.found
}

// steal takes away the later half of the shallowest parts, and leaves at least one.
func (k *walker[S, C]) steal() ([]*calls.Node[C], bool) {
	for k.busy() && !k.worker.solver.wanted(k.parts[0].Label) {
		k.parts = k.parts[1:]
	}
	if len(k.parts) < 2 {
		return nil, false
	}
	siblings := len(lo.TakeWhile(k.parts, func(n *calls.Node[C]) bool { return n.Parent == k.parts[0].Parent }))
	given := slices.Clone(k.parts[:max(1, siblings/2)])
	k.parts = k.parts[len(given):]
	slices.Reverse(given)
	return given, true
}
