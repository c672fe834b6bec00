package walk

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// This file steers a Walk. A run is given parts of the recursion to search. The
// nodes above them are replayed: their calls are counted and checked, and have no
// effect. Calls within the parts are live, and go to the host.

// The flags of a call's number. A negative number keeps a call off the fast path.
const (
	replayed = math.MinInt64
	closed   = replayed | 1<<62 // a test has reported false
	hasExtra = 1 << 61          // in a frame only
)

var (
	errAfterBound = fmt.Errorf("%w: a Walk's Branch, Bound, ReachedIn or Found was called after Bound or ReachedIn had reported false in the same node; "+
		"write `if !w.Bound(c) { return }`, or to skip one child alone, give the bound to its Branch", logic.ErrMisuse)
	errLeftBody = fmt.Errorf("%w: the body of `for range w.Branch(c)` was left by break, return or goto; "+
		"end it with continue, and to drop the remaining siblings write `if !w.Bound(c) { return }` before the Branch", logic.ErrMisuse)
	errTooDeep = fmt.Errorf("%w: a Walk's recursion is about to overflow its goroutine's stack; "+
		"it has no base case, or else pass large values by pointer", logic.ErrPendingLimit)
)

// A replay is where a run has yet to go.
type replay struct {
	parts []*calls.Node // last first
	route calls.Route   // to the next of them
	// Once paused, a run enters nothing more.
	paused bool
	// A thorough run has no fast path, so it can check the children that it passes.
	thorough bool
	err      error
	passed   int64 // calls that were not live
	// idle counts the calls to no purpose that have come in a row at idleDepth.
	idle, idleDepth int
}

// A turn says whether a call is live or, if not, where it stands in the replay.
type turn int

const (
	live    turn = iota
	before       // in a replay, before the call that leads on
	arrived      // in a replay, the call that leads on
	spent        // nothing is left to do in this node
	over         // a test has ended this node
)

// mostIdle caps the calls in a row that can have no effect. It stops a loop that would never end
// while no body is entered, such as one that waits for a solution. Such a run, like one that is
// overdue, is ended by a panic that run recovers.
const mostIdle = 1 << 16

type abandoned struct{}

// run calls root once, for the parts that it has been given.
func (r *Run) run(m *Recursion, top *calls.Node) {
	r.Depth, r.At, r.Fuel, r.Repeatable = -1, 0, 0, false
	r.enter(top.Label, replayed)
	r.paused, r.err, r.passed, r.idle = false, nil, 0, 0
	s := r.extra()
	s.node, s.label, s.tag = top, top.Label, top.Tag
	defer func() {
		if r.idle > mostIdle {
			if cause := recover(); cause != nil && cause != any(abandoned{}) {
				panic(cause)
			}
		}
	}()
	if m.Call(r); r.Repeatable && !m.Repeatable() {
		m.repeatable.Store(true)
	}
	for !r.paused && r.aim() {
		r.missed()
	}
}

// missed handles a part that the run has gone past without reaching. That is an error, unless the
// part was the rest of a node that had no more calls.
func (r *Run) missed() {
	part := r.parts[len(r.parts)-1]
	if depth := int(part.Depth) - 1; part.Kind == calls.Rest && depth < len(r.extras) &&
		r.extras[depth].node == part.Parent && r.extras[depth].made >= part.Call {
		r.dropPart()
		return
	}
	r.stray("has left out a call that it made")
}

// Fail ends the run with the first error that it is given.
func (r *Run) Fail(err error) {
	if r.err == nil {
		r.err, r.paused = err, true
		r.interrupt()
	}
}

// LeftBody is for a body that has ended by break or return.
//
//go:noinline
func (r *Run) LeftBody() { r.Fail(errLeftBody) }

// interrupt takes the next call off the fast path. Any goroutine may call it.
func (r *Run) interrupt()        { atomic.StoreInt64(&r.Alarm, -1) }
func (r *Run) calm()             { atomic.StoreInt64(&r.Alarm, 0) }
func (r *Run) interrupted() bool { return atomic.LoadInt64(&r.Alarm) != 0 }

func (r *Run) stray(how string) {
	r.Fail(fmt.Errorf("%w: run again, the recursion %s, at depth %d. %s", logic.ErrReplay, how, r.Depth, sched.RepeatAdvice))
}

// aim drops the parts that are now pruned, and sets the route to the next one. It reports whether
// there is one.
func (r *Run) aim() bool {
	for last := len(r.parts) - 1; last >= 0; last-- {
		if part := r.parts[last]; r.host.wants(part.Label) {
			if len(r.route) == 0 || r.route[len(r.route)-1] != part {
				r.route.To(part)
			}
			return true
		}
		r.dropPart()
	}
	return false
}

func (r *Run) dropPart() {
	last := len(r.parts) - 1
	r.parts[last], r.parts, r.idle = nil, r.parts[:last], 0
}

// turn says what the call in hand is and, in a replay, which call leads on.
func (r *Run) turn() (turn, *calls.Node) {
	if r.At >= 0 && !r.paused {
		return live, nil
	}
	if r.passed++; !r.paused && r.interrupted() {
		r.host.poll()
	}
	depth := r.Depth
	switch {
	case r.err != nil:
	case r.At >= 0:
		r.waste()
		return live, nil
	case r.At&closed == closed:
		if r.paused {
			r.waste()
		}
		return over, nil
	case !r.paused && r.aim() && depth+1 < len(r.route) && r.route[depth] == r.extras[depth].node:
		return r.toward(r.route[depth+1])
	}
	r.waste()
	return spent, nil
}

func (r *Run) toward(next *calls.Node) (turn, *calls.Node) {
	call, s := r.At&calls.MaxCall, r.extra()
	switch s.made = call + 1; {
	case call < next.Call:
		return before, next
	case call > next.Call:
		r.missed()
		return r.turn()
	case !next.FollowsCalls(s.digest):
		r.stray("gives its earlier calls other bounds than it did")
		return spent, nil
	case next.Kind == calls.Rest && s.used == len(next.Values):
		r.dropPart()
		s.values, s.lent, r.At = slices.Clip(next.Values), true, call
		return live, nil
	}
	return arrived, next
}

// take checks that a replayed call matches next. It reports whether the route ends there, in which
// case the call is treated as live.
func (r *Run) take(next *calls.Node, kind calls.Kind) bool {
	s := r.extra()
	if next.Kind != kind || s.used != len(next.Values) {
		r.stray("makes another kind of call than it did")
		return false
	}
	if s.values, s.lent = slices.Clip(next.Values), true; len(r.route) > r.Depth+2 {
		return false
	}
	r.dropPart()
	return true
}

func (r *Run) waste() {
	if depth := r.Depth; depth != r.idleDepth {
		r.idle, r.idleDepth = 0, depth
	}
	if r.paused && r.idle < mostIdle && r.host.overdue() {
		r.idle = mostIdle
	}
	if r.idle++; r.idle <= mostIdle {
		return
	}
	if r.idle == mostIdle+1 && r.err == nil {
		r.eachRest(r.host.keep)
	}
	r.paused = true
	panic(abandoned{})
}

// RareBranch is the slow path of a Branch. It enters the body, if it should. It returns the number of the call.
func (r *Run) RareBranch(bound Cost, isNaN bool) (at int64, entered bool) {
	r.Fuel++
	turn, next := r.turn()
	switch {
	case turn == over:
		r.Fail(errAfterBound)
	case turn == spent:
	case isNaN:
		r.Fail(effect.ErrNaNBound)
	case turn == arrived && next.Kind == calls.Child && next.Own != bound:
		r.stray(fmt.Sprintf("gives a child the bound %v where it gave %v", r.scale.Number(bound), r.scale.Number(next.Own)))
	case turn == live || turn == arrived && r.take(next, calls.Child):
		at = r.At
		if r.host.visit(bound, true) {
			r.digestCall(r.Depth-1, at, bound)
			r.Guide = 0
			return at, true
		}
	case turn == arrived && r.err == nil:
		at = r.At
		r.digestCall(r.Depth, at, bound)
		label := max(r.extra().label, bound)
		r.enter(bound, replayed)
		s := r.extra()
		s.node, s.label, s.tag, r.Guide = next, label, next.Tag, 0
		return at, true
	}
	r.digestCall(r.Depth, r.At, bound)
	r.At, r.Guide = r.At+1, 0
	return 0, false
}

// digestCall adds a call's bound to the digest of the node at depth, if the run sees all of
// that node's calls so far.
func (r *Run) digestCall(depth int, at int64, bound Cost) {
	if r.thorough || at < 0 {
		s := r.extraAt(depth)
		s.digest = (bits.RotateLeft64(s.digest, 23) ^ uint64(bound)) * 0x9E3779B97F4A7C15
	}
}

// RareBound is the slow path of a Bound.
func (r *Run) RareBound(bound Cost, isNaN bool) bool {
	r.Fuel++
	if isNaN {
		r.Fail(effect.ErrNaNBound)
	}
	passes, known := r.replayTest()
	if r.digestCall(r.Depth, r.At, bound); known {
		return passes
	}
	return r.host.visit(bound, false)
}

// replayTest returns the verdict on a Bound or the like, unless it is live.
func (r *Run) replayTest() (passes, known bool) {
	turn, _ := r.turn()
	switch turn {
	case arrived:
		r.stray("makes a test where it did not")
	case over:
		r.Fail(errAfterBound)
	}
	return turn == before, turn != live
}

func (r *Run) tested(passes bool) bool {
	if r.At++; !passes {
		r.At |= closed
	}
	return passes
}

// eachRest yields the call in hand with those after it, and then the later calls of each live node above.
func (r *Run) eachRest(yield func(*calls.Node)) {
	for depth, at := r.Depth, r.At; depth >= 0; depth-- {
		if at >= 0 {
			yield(r.nodeAt(depth, at, calls.Rest, 0))
		}
		at = r.Stack[depth].At&^hasExtra + 1
	}
}
