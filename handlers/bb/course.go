package bb

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic"
)

// This file steers a Walk. A run is given parts of the recursion to search. The
// nodes above them are replayed: their calls are counted and checked, and have no
// effect. Calls within the parts are live, and go to the host.

// The flags of a call's number. A negative number keeps a call off the fast path.
const (
	replayed = math.MinInt64
	closed   = replayed | 1<<62 // a test has reported false
	hasSide  = 1 << 61          // in a frame only
)

var (
	errAfterBound = fmt.Errorf("%w: a Walk's Branch, Bound, ReachedIn or Found was called after Bound or ReachedIn had reported false in the same node; "+
		"write `if !w.Bound(c) { return }`, or to skip one child alone, give the bound to its Branch", logic.ErrMisuse)
	errLeftBody = fmt.Errorf("%w: the body of `for range w.Branch(c)` was left by break, return or goto; "+
		"end it with continue, and to drop the remaining siblings write `if !w.Bound(c) { return }` before the Branch", logic.ErrMisuse)
	errTooDeep = fmt.Errorf("%w: a Walk's recursion is about to overflow its goroutine's stack; "+
		"it has no base case, or else pass large values by pointer", logic.ErrPendingLimit)
)

// A course is where a run has yet to go.
type course[C any] struct {
	parts []*calls.Node[C] // last first
	route calls.Route[C]   // to the next of them
	// Once paused, a run enters nothing more.
	paused bool
	// A thorough run has no fast path, so it can check the children that it passes.
	thorough bool
	err      error
	passed   int64 // calls that were not live
	// idle counts the calls to no purpose that have come in a row at idleDepth.
	idle, idleDepth int
}

// A turn is what a call is to the run.
type turn int

const (
	live    turn = iota
	before       // in a replay, before the call that leads on
	arrived      // in a replay, the call that leads on
	spent        // nothing is left to do in this node
	over         // a test has ended this node
)

// mostIdle ends a run whose loop does not end while no body is entered, as one
// that waits for a solution. That, and the end of a run that is overdue, are done
// by a panic, which run recovers.
const mostIdle = 1 << 16

type abandoned struct{}

// run calls root once, for the parts that it has been given.
func (w *Walk[S, C]) run(r *recursion[S, C], top *calls.Node[C]) {
	w.depth, w.at, w.fuel, w.repeatable = -1, 0, 0, false
	w.enter(top.Label, replayed)
	w.paused, w.err, w.passed, w.idle = false, nil, 0, 0
	s := w.side()
	s.node, s.label, s.tag = top, top.Label, top.Tag
	defer func() {
		if w.idle > mostIdle {
			if r := recover(); r != nil && r != any(abandoned{}) {
				panic(r)
			}
		}
	}()
	if r.root(w); w.repeatable && !r.repeatable.Load() {
		r.repeatable.Store(true)
	}
	for !w.paused && w.aim() {
		w.missed()
	}
}

// missed is for a part whose place the run has gone past. That is as it should be
// if the part is the rest of a node that had no more calls.
func (w *Walk[S, C]) missed() {
	part := w.parts[len(w.parts)-1]
	if depth := int(part.Depth) - 1; part.Kind == calls.Rest && depth < len(w.sides) &&
		w.sides[depth].node == part.Parent && w.sides[depth].made >= part.Call {
		w.dropPart()
		return
	}
	w.stray("has left out a call that it made")
}

func (w *Walk[S, C]) fail(err error) {
	if w.err == nil {
		w.err, w.paused = err, true
		w.interrupt()
	}
}

//go:noinline
func (w *Walk[S, C]) leftBody() { w.fail(errLeftBody) }

// interrupt takes the next call off the fast path. Any goroutine may call it.
func (w *Walk[S, C]) interrupt()        { atomic.StoreInt32(&w.alarm, -1) }
func (w *Walk[S, C]) calm()             { atomic.StoreInt32(&w.alarm, 0) }
func (w *Walk[S, C]) interrupted() bool { return atomic.LoadInt32(&w.alarm) != 0 }

func (w *Walk[S, C]) stray(how string) {
	w.fail(fmt.Errorf("%w: run again, the recursion %s, at depth %d. %s", logic.ErrReplay, how, w.depth, repeatAdvice))
}

// aim leads the route to the next part that is wanted, if there is one.
func (w *Walk[S, C]) aim() bool {
	for last := len(w.parts) - 1; last >= 0; last-- {
		if part := w.parts[last]; w.host.wants(part.Label) {
			if len(w.route) == 0 || w.route[len(w.route)-1] != part {
				w.route.To(part)
			}
			return true
		}
		w.dropPart()
	}
	return false
}

func (w *Walk[S, C]) dropPart() {
	last := len(w.parts) - 1
	w.parts[last], w.parts, w.idle = nil, w.parts[:last], 0
}

// turn says what the call in hand is and, in a replay, which call leads on.
func (w *Walk[S, C]) turn() (turn, *calls.Node[C]) {
	if w.at >= 0 && !w.paused {
		return live, nil
	}
	if w.passed++; !w.paused && w.interrupted() {
		w.host.heed()
	}
	depth := w.depth
	switch {
	case w.err != nil:
	case w.at >= 0:
		w.waste()
		return live, nil
	case w.at&closed == closed:
		if w.paused {
			w.waste()
		}
		return over, nil
	case !w.paused && w.aim() && depth+1 < len(w.route) && w.route[depth] == w.sides[depth].node:
		return w.toward(w.route[depth+1])
	}
	w.waste()
	return spent, nil
}

func (w *Walk[S, C]) toward(next *calls.Node[C]) (turn, *calls.Node[C]) {
	call, s := w.at&calls.MaxCall, w.side()
	switch s.made = call + 1; {
	case call < next.Call:
		return before, next
	case call > next.Call:
		w.missed()
		return w.turn()
	case !next.HasElders(s.elders):
		w.stray("gives its earlier calls other bounds than it did")
		return spent, nil
	case next.Kind == calls.Rest && s.used == len(next.Values):
		w.dropPart()
		s.values, s.lent, w.at = slices.Clip(next.Values), true, call
		return live, nil
	}
	return arrived, next
}

// take checks a call that has arrived, and reports whether it is a part to search.
// It is then as good as live.
func (w *Walk[S, C]) take(next *calls.Node[C], kind calls.Kind) bool {
	s := w.side()
	if next.Kind != kind || s.used != len(next.Values) {
		w.stray("makes another kind of call than it did")
		return false
	}
	if s.values, s.lent = slices.Clip(next.Values), true; len(w.route) > w.depth+2 {
		return false
	}
	w.dropPart()
	return true
}

func (w *Walk[S, C]) waste() {
	if depth := w.depth; depth != w.idleDepth {
		w.idle, w.idleDepth = 0, depth
	}
	if w.paused && w.idle < mostIdle && w.host.overdue() {
		w.idle = mostIdle
	}
	if w.idle++; w.idle <= mostIdle {
		return
	}
	if w.idle == mostIdle+1 && w.err == nil {
		w.eachRest(w.host.keep)
	}
	w.paused = true
	panic(abandoned{})
}

// rareBranch enters the body, if it should. It returns the number of the call.
func (w *Walk[S, C]) rareBranch(bound C) (at int64, entered bool) {
	w.fuel++
	turn, next := w.turn()
	switch {
	case turn == over:
		w.fail(errAfterBound)
	case turn == spent:
	case bound != bound:
		w.fail(errNaNBound)
	case turn == arrived && next.Kind == calls.Child && next.Bound != bound:
		w.stray(fmt.Sprintf("gives a child the bound %v where it gave %v", bound, next.Bound))
	case turn == live || turn == arrived && w.take(next, calls.Child):
		at = w.at
		if w.host.visit(bound, true) {
			w.addElder(w.depth-1, at, bound)
			w.guide = 0
			return at, true
		}
	case turn == arrived && w.err == nil:
		at = w.at
		w.addElder(w.depth, at, bound)
		label := w.tighter(w.side().label, bound)
		w.enter(bound, replayed)
		s := w.side()
		s.node, s.label, s.tag, w.guide = next, label, next.Tag, 0
		return at, true
	}
	w.addElder(w.depth, w.at, bound)
	w.at, w.guide = w.at+1, 0
	return 0, false
}

// addElder adds a call's bound to the digest of the node at depth, if the run sees all of
// that node's calls so far.
func (w *Walk[S, C]) addElder(depth int, at int64, bound C) {
	if w.thorough || at < 0 {
		s := w.sideAt(depth)
		s.elders = (bits.RotateLeft64(s.elders, 23) ^ number.Bits(bound)) * 0x9E3779B97F4A7C15
	}
}

func (w *Walk[S, C]) rareBound(bound C) bool {
	w.fuel++
	if bound != bound {
		w.fail(errNaNBound)
	}
	passes, known := w.replayTest()
	if w.addElder(w.depth, w.at, bound); known {
		return passes
	}
	return w.host.visit(bound, false)
}

// replayTest returns the verdict on a Bound or the like, unless it is live.
func (w *Walk[S, C]) replayTest() (passes, known bool) {
	turn, _ := w.turn()
	switch turn {
	case arrived:
		w.stray("makes a test where it did not")
	case over:
		w.fail(errAfterBound)
	}
	return turn == before, turn != live
}

func (w *Walk[S, C]) tested(passes bool) bool {
	if w.at++; !passes {
		w.at |= closed
	}
	return passes
}
