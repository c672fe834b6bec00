package bb

import (
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/handlers/bb/internal/walk"
)

// A Walk is how one run of a recursive function talks to the search, whose solutions
// are of type S and costs of type C. [Recursive] has the rules. It is valid until that
// run returns, and on its goroutine.
//
// Most models need only [Walk.Branch] and [Walk.Found], and a [Walk.Bound] at the
// root. For dominance there are [ReachedIn] and [Dominance.ReachedIn].
type Walk[S any, C Number] struct {
	run       walk.Run  // first, so that its Alarm is aligned on 32-bit machines
	cost      func(S) C // if it is searched in place
	lastBound C         // of the call in hand, off the fast path
}

func (w *Walk[S, C]) state() *walk.Run { return &w.run }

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
		r := &w.run
		at, fuel, cost := r.At, r.Fuel-1, backend.CostOf(bound, r.Direction)
		r.Fuel = fuel
		var entered bool
		if atomic.LoadInt64(&r.Alarm)|fuel|at >= 0 && bound == bound {
			if cost > r.WorstWanted {
				r.At = at + 1
				return
			}
			if depth := r.Depth + 1; uint(depth) < uint(len(r.Stack)) {
				r.Stack[depth], r.Depth, r.At = walk.Frame{Bound: cost, At: at}, depth, 0
				goto body // a flag would be tested at every node
			}
		}
		w.lastBound = bound
		if at, entered = r.RareBranch(cost, bound != bound); !entered {
			return
		}
	body:
		if !yield() {
			r.LeftBody()
		}
		r.Depth, r.At = r.Depth-1, at+1
	}
}

// Bound promises that no solution in the rest of this node is better than bound.
// If it reports false the node is over: undo what it has changed, and return. Another
// Branch, Bound or Found in that node is then [logic.ErrMisuse].
//
// Use it to drop the remaining siblings, and at the root, to give the search a
// bound from the start.
func (w *Walk[S, C]) Bound(bound C) bool {
	r, cost := &w.run, backend.CostOf(bound, w.run.Direction)
	if r.Fuel--; atomic.LoadInt64(&r.Alarm)|r.Fuel|r.At < 0 || bound != bound {
		w.lastBound = bound
		return r.Passed(cost, r.RareBound(cost, bound != bound))
	}
	return r.Passed(cost, cost <= r.WorstWanted)
}

// Found gives a solution. The search copies its slices and maps, so the recursion may go on
// to change them. A change to what a pointer in it leads to is [logic.ErrMisuse].
func (w *Walk[S, C]) Found(solution S) {
	switch r := &w.run; {
	case !r.Finding():
	case w.cost == nil:
		r.Found(solution, 0)
	default:
		if price := w.cost(solution); price != price {
			r.Fail(effect.ErrNaNCost)
		} else if cost := backend.CostOf(price, r.Direction); r.Takes(cost) {
			r.Found(solution, cost)
		}
	}
	w.run.At++
}

// Best returns the cost of the best solution so far, if one has been found. Use it
// only to leave out what cannot beat that cost, or to order what is left. The
// answer is recorded in the path, and a replay gets the same.
//
// With Keep or Ties it is the cost that a solution must beat to be kept, and there is none
// until the search has Keep solutions. Under [Search.All] there is never one.
//
// It is not moved by the Search's gaps; [Walk.Cutoff] is.
func (w *Walk[S, C]) Best() (cost C, found bool) {
	bits, found := w.run.Best(false)
	return number.FromBits[C](bits), found
}

// Cutoff is [Walk.Best] moved by the Search's gaps: the cost that a solution has to
// beat to be worth finding. Use it where the model reasons from that cost, as by
// propagation, so that a gap prunes there too. The search takes it that all else is
// left out, and so proves no bound beyond the cutoff. It is recorded as Best is.
func (w *Walk[S, C]) Cutoff() (cost C, found bool) {
	bits, found := w.run.Best(true)
	return number.FromBits[C](bits), found
}

// Decide returns choose(), for a choice that may differ between runs, such as one
// that is random or that learns from the search. Whatever it is, the same solutions
// must lie beneath. The number is recorded in the path, and a replay gets the same.
func (w *Walk[S, C]) Decide(choose func() int) int { return w.run.Decide(choose) }

// Error ends the search with err, as [logic.Error] does. The node is over, and counts
// as still to be searched. So a long computation that sees the search's context end
// passes that error here: a plain return would say that nothing lies beneath.
func (w *Walk[S, C]) Error(err error) { w.run.Abort(lo.Ternary(err != nil, err, errNilError)) }

var errNilError = misused("a nil error passed to a Walk's Error")

// Repeatable promises that root makes the same calls in each run, as package bbtest can
// confirm. Call it first in root. A report or a save then pauses the recursion to read the
// bounds of the children that wait, which gives a tighter bound and a better estimate. The
// search also runs root fewer times to confirm a proof.
func (w *Walk[S, C]) Repeatable() { w.run.Repeatable = true }

// Maximizes reports the direction of the search, so that a model made for one can
// refuse the other. That is known only where the Walk is searched in place; see [Recursive].
func (w *Walk[S, C]) Maximizes() (maximizes, known bool) {
	return w.run.Direction == backend.Maximize, w.run.InPlace()
}

// Incumbent returns the best solution so far, if this worker has it. Unlike the
// answer of [Walk.Best] it is not recorded, so use it only inside [Walk.Decide].
func (w *Walk[S, C]) Incumbent() (solution S, ok bool) {
	best, ok := w.run.Incumbent()
	return typed.As[S](best), ok
}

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
	all := w.state().Scratch()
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

// Guide gives what a [Beam] is to rank the next Branch by, as for [GuidedBound].
func (w *Walk[S, C]) Guide(guide float64) { w.run.Guide = effect.GuideTag(guide) }
