package walk

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
)

// This file has the stack of a Walk's running nodes, and turns it into Nodes to keep.

// A Frame is a node that is running.
type Frame struct {
	Bound Cost
	At    int64 // of the Branch that entered it
}

// A frameExtra holds a frame's rarely used fields, so that the hot Frame stays two words.
type frameExtra struct {
	node     *calls.Node // made when something beneath it is kept
	label    Cost        // of its Bounds so far and, once it has a node, of all above
	values   []uint64
	digest   uint64 // of its calls so far; see Node.FollowsCalls
	used     int    // of the values, in a replay
	made     int64  // calls, in a replay
	inherits bool   // label is of all above too, though it has no node
	lent     bool   // values is part of a Node
	tag      effect.Tag
}

// extra returns that of the running node.
func (r *Run) extra() *frameExtra { return r.extraAt(r.Depth) }

func (r *Run) extraAt(depth int) *frameExtra {
	if f := &r.Stack[depth]; f.At&hasExtra == 0 {
		f.At |= hasExtra
		if depth >= len(r.extras) {
			r.extras = slices.Grow(r.extras, depth+1-len(r.extras))
			r.extras = r.extras[:cap(r.extras)]
		}
		s := &r.extras[depth]
		if s.lent {
			s.values, s.lent = nil, false
		}
		s.node, s.label, s.values, s.used, s.made, s.digest, s.inherits = nil, r.scale.Ideal, s.values[:0], 0, 0, 0, false
	}
	return &r.extras[depth]
}

func (r *Run) enter(bound Cost, first int64) {
	if r.Depth++; r.Depth == len(r.Stack) {
		r.deepen()
	}
	r.Stack[r.Depth], r.At = Frame{bound, r.At}, first
}

// deepen makes room for a few more frames. A call at the end of them comes off the fast
// path, so the goroutine's stack is measured often enough.
func (r *Run) deepen() {
	more := 1 + r.Depth/128
	if r.Depth == 0 {
		more = 64
	} else if !r.meter.Sample(r.Depth) {
		r.Fail(errTooDeep)
	}
	r.Stack = append(r.Stack, make([]Frame, more)...)
}

// recall returns the next of the values that were recorded before next.
func (r *Run) recall(next *calls.Node) uint64 {
	s := r.extra()
	if s.used >= len(next.Values) {
		r.stray("calls Best or Decide where it did not")
		return 0
	}
	s.used++
	return next.Values[s.used-1]
}

func (r *Run) record(values ...uint64) {
	s := r.extra()
	s.values = append(s.values, values...)
}

// here returns the Node for the call in hand.
func (r *Run) here(kind calls.Kind, bound Cost) *calls.Node {
	n := r.nodeAt(r.Depth, r.At, kind, bound)
	if r.thorough {
		n.FollowsCalls(r.extra().digest)
	}
	return n
}

// nodeAt returns the Node for a call of the node that is running at depth, having
// made those above it that are missing.
func (r *Run) nodeAt(depth int, at int64, kind calls.Kind, bound Cost) *calls.Node {
	known := depth
	for r.extraAt(known).node == nil {
		known--
	}
	for ; known < depth; known++ {
		f, s := r.Stack[known+1], &r.extras[known+1]
		s.node = r.extras[known].child(f.At, calls.Child, f.Bound)
		s.node.Tag, s.label = s.tag, max(s.label, s.node.Label)
	}
	return r.extras[depth].child(at, kind, bound)
}

func (s *frameExtra) child(at int64, kind calls.Kind, bound Cost) *calls.Node {
	n := &calls.Node{Parent: s.node, Depth: s.node.Depth + 1, Call: at & calls.MaxCall, Kind: kind, Own: bound, Label: s.label}
	if kind != calls.Rest {
		n.Label = max(s.label, bound)
	}
	if len(s.values) > 0 {
		n.Values, s.lent = slices.Clip(s.values), true
	}
	return n
}

// tightestBound returns the tightest of the bounds on the way to the running node.
func (r *Run) tightestBound() Cost {
	bound, depth := r.scale.Ideal, r.Depth
	for ; ; depth-- {
		f := &r.Stack[depth]
		if bound = max(bound, f.Bound); f.At&hasExtra != 0 {
			s := &r.extras[depth]
			if bound = max(bound, s.label); s.node != nil || s.inherits {
				break
			}
		}
	}
	// In a deep recursion, the next solution should not have to climb so far.
	const shortClimb = 128
	if r.Depth-depth > shortClimb {
		for depth++; depth <= r.Depth; depth++ {
			s := r.extraAt(depth)
			s.label, s.inherits = max(s.label, r.Stack[depth].Bound, r.extras[depth-1].label), true
		}
	}
	return bound
}
