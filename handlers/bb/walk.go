package bb

import (
	"sync/atomic"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/stack"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// Recursive makes a goal of a recursive Go function. root calls [Walk.Branch] for
// each child and [Walk.Found] for each solution. A node is the list of its calls,
// and with rest for the calls after one:
//
//	for range w.Branch(c) { body }   is   Disj(Conj(Bound(c), body), rest)
//	w.Bound(c)                       is   Conj(Bound(c), rest)
//	w.Found(s)                       is   Disj(Eq(solution, Val(s)), rest)
//
// The goal's continuations are reified by replay: to go on from somewhere, root is
// run again, and only the bodies on the way there are entered. So root may be called
// many times, and on several goroutines. It must make its own mutable state, and
// make the same calls with the same bounds each time; what may differ goes through
// [Walk.Best] and [Walk.Decide]. If the search sees it differ, it ends with
// [logic.ErrReplay]. One worker that goes depth first, with no Neighborhood, runs root only once.
//
// It is searched in place, near the speed of plain Go, where solution is the Solution of
// a [Search], nothing waits on that, no other handler is around it and no goal follows it.
// Anywhere else, each node is a replay, and costs time in proportion to its depth.
func Recursive[S any, C Number](solution logic.Term[S], root func(*Walk[S, C])) logic.Goal {
	if root == nil {
		return misuse("a nil function passed to bb.Recursive")
	}
	r := &recursion[S, C]{solution: solution, root: root}
	replaying := r.nodeByNode()
	return explore.IfFree(solution, explore.Handover(r, replaying), replaying)
}

type recursion[S any, C Number] struct {
	solution   logic.Term[S]
	root       func(*Walk[S, C])
	repeatable atomic.Bool // a run has called Walk.Repeatable
}

// A Walk is how one run of a recursive function talks to the search, whose solutions
// are of type S and costs of type C. [Recursive] has the rules. It is valid until that
// run returns, and on its goroutine.
//
// Most models need only [Walk.Branch] and [Walk.Found], and a [Walk.Bound] at the
// root. For dominance there are [ReachedIn] and [Dominance.ReachedIn].
type Walk[S any, C Number] struct {
	// A call needs nothing but these while none of the first three is negative.
	// The bounds from low to high are pruned.
	fuel      int64
	at        int64 // the number of the node's next call, and its flags
	alarm     int32 // atomic; an atomic.Int32 would not be inlined in the user's package
	low, high C
	depth     int
	stack     []frame[C] // up to depth: the root, and each body that has been entered

	sense[C]
	guide calls.Tag // for the next Branch
	host  host[S, C]
	sides []side[C] // by depth, for the frames that have one
	course[C]
	meter      stack.Meter
	repeatable bool
}

// A host gives a Walk's live calls their meaning.
type host[S any, C Number] interface {
	// visit gives the verdict on a Branch or, if not child, on a Bound.
	visit(bound C, child bool) bool
	found(solution S)
	best() (C, bool)
	decide(n int)
	// states returns where to look a state up. If that is nowhere, the host wants
	// the test as a goal, in suspend.
	states() lookup
	suspend(test logic.Goal)
	dominated()
	incumbent() (S, bool)
	notes() map[any]any
	abort(err error, at turn)
	wants(bound C) bool
	// heed is called in a replay once the alarm is raised.
	heed()
	// overdue is asked at each call of a run that is returning, and may end it.
	overdue() bool
	// keep takes a part that the recursion is not going to reach.
	keep(part *calls.Node[C])
}

// Branch offers a child, none of whose solutions is better than bound. The body of
//
//	for range w.Branch(bound) { ... }
//
// runs once, or not at all if the child is pruned or is searched at another time.
// Change state for the child, and undo that, either wholly inside the body or
// wholly around it. Leave the body by its end or by continue: a break or a return is
// [logic.ErrMisuse].
func (w *Walk[S, C]) Branch(bound C) func(yield func() bool) {
	// Go inlines this together with the body, as long as yield is called in one place.
	return func(yield func() bool) {
		at, fuel := w.at, w.fuel-1
		w.fuel = fuel
		quick := fuel|at|int64(atomic.LoadInt32(&w.alarm)) >= 0 && bound == bound
		if quick && bound <= w.high && bound >= w.low {
			w.at = at + 1
			return
		}
		if depth := w.depth + 1; quick && uint(depth) < uint(len(w.stack)) {
			w.stack[depth], w.depth, w.at = frame[C]{bound, at}, depth, 0
		} else if at, quick = w.rareBranch(bound); !quick {
			return
		}
		if !yield() {
			w.leftBody()
		}
		w.depth, w.at = w.depth-1, at+1
	}
}

// Bound promises that no solution in the rest of this node is better than bound.
// If it reports false the node is over: undo what it has changed, and return. Another
// Branch, Bound or Found in that node is then [logic.ErrMisuse].
//
// Use it to drop the remaining siblings, and at the root, to give the search a
// bound from the start.
func (w *Walk[S, C]) Bound(bound C) bool {
	passes := bound > w.high || bound < w.low
	if w.fuel--; w.fuel|w.at|int64(atomic.LoadInt32(&w.alarm)) < 0 || bound != bound {
		passes = w.rareBound(bound)
	}
	if passes {
		s := w.side()
		s.label = w.tighter(s.label, bound)
	}
	return w.tested(passes)
}

// Found gives a solution. The search copies its slices and maps, so the recursion may go on
// to change them. A change to what a pointer in it leads to is [logic.ErrMisuse].
func (w *Walk[S, C]) Found(solution S) {
	switch turn, next := w.turn(); {
	case turn == over:
		w.fail(errAfterBound)
	case turn == live || turn == arrived && w.take(next, calls.Answer):
		w.host.found(solution)
	}
	w.at++
}

// Best returns the cost of the best solution so far, if one has been found. Use it
// only to leave out what cannot beat that cost, or to order what is left. The
// answer is recorded in the path, and a replay gets the same.
//
// It is not moved by the Search's gaps; [Walk.Cutoff] is.
func (w *Walk[S, C]) Best() (cost C, found bool) { return w.costToBeat(false) }

func (w *Walk[S, C]) costToBeat(withGap bool) (cost C, found bool) {
	turn, next := w.turn()
	if next != nil {
		if w.recall(next) == 0 {
			return 0, false
		}
		return number.FromBits[C](w.recall(next)), true
	}
	switch cost, found = w.host.best(); {
	case turn != live:
	case found:
		if withGap {
			cost = w.cutoffOf(cost)
		}
		w.record(1, number.Bits(cost))
	default:
		w.record(0)
	}
	return cost, found
}

// Decide returns choose(), for a choice that may differ between runs, such as one
// that is random or that learns from the search. Whatever it is, the same solutions
// must lie beneath. The number is recorded in the path, and a replay gets the same.
func (w *Walk[S, C]) Decide(choose func() int) int {
	turn, next := w.turn()
	if next != nil {
		if n := w.recall(next); w.err == nil {
			return int(n)
		}
	}
	n := choose()
	if turn == live {
		w.host.decide(n)
		w.record(uint64(n))
	}
	return n
}

// Error ends the search with err, as [logic.Error] does. The node is over, and counts
// as still to be searched. So a long computation that sees the search's context end
// passes that error here: a plain return would say that nothing lies beneath.
func (w *Walk[S, C]) Error(err error) {
	if err == nil {
		err = misused("a nil error passed to a Walk's Error")
	}
	turn, _ := w.turn()
	w.host.abort(err, turn)
	w.paused, w.at = true, w.at|closed
}

// Repeatable promises that root makes the same calls in each run, as package bbtest can
// confirm. Call it first in root. A report or a save then pauses the recursion to read the
// bounds of the children that wait, which gives a tighter bound and a better estimate. The
// search also runs root fewer times to confirm a proof.
func (w *Walk[S, C]) Repeatable() { w.repeatable = true }

// Maximizes reports the direction of the search, so that a model made for one can
// refuse the other. That is known only where the Walk is searched in place; see [Recursive].
func (w *Walk[S, C]) Maximizes() (maximizes, known bool) {
	return w.maximize, w.host.states().states != nil
}

// Incumbent returns the best solution so far, if this worker has it. Unlike the
// answer of [Walk.Best] it is not recorded, so use it only inside [Walk.Decide].
func (w *Walk[S, C]) Incumbent() (solution S, ok bool) { return w.host.incumbent() }

// Scratch returns memory that lasts from one run of a recursion to the next, for
// one worker of one search, and starts as the zero T. Use it to spare root its
// allocations, and for what [Walk.Decide] learns. It may be forgotten at any run, so
// the calls that are made must not depend on it in any other way. owner tells apart
// the recursions of one search.
func Scratch[T any, O comparable](w AnyWalk, owner O) *T {
	type name struct {
		owner O
		_     [0]*T
	}
	const mostOwners = 64
	all := w.scratch()
	t, ok := all[name{owner: owner}].(*T)
	if ok {
		return t
	}
	if t = new(T); all != nil {
		if len(all) >= mostOwners {
			clear(all)
		}
		all[name{owner: owner}] = t
	}
	return t
}

func (w *Walk[S, C]) scratch() map[any]any { return w.host.notes() }

// Guide gives what a [Beam] is to rank the next Branch by, as for [GuidedBound].
func (w *Walk[S, C]) Guide(guide float64) { w.guide = guideTag(guide) }

// beforeLookup begins a Reached. Unless the verdict is known, it says where to look.
func (w *Walk[S, C]) beforeLookup() (at lookup, passes, known bool) {
	if passes, known = w.replayTest(); known {
		return at, w.tested(passes), true
	}
	return w.host.states(), false, false
}

func (w *Walk[S, C]) await(test logic.Goal) bool {
	w.host.suspend(test)
	return w.tested(false)
}

func (w *Walk[S, C]) afterLookup(admitted bool, err error) bool {
	if err != nil {
		w.fail(err)
	} else if !admitted {
		w.host.dominated()
	}
	return w.tested(admitted)
}
