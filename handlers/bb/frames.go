package bb

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
)

// This file has the stack of a Walk's running nodes, and turns it into Nodes to keep.

// A frame is a node that is running.
type frame[C any] struct {
	bound C
	at    int64 // of the Branch that entered it
}

// A side is what only some nodes need.
type side[C Number] struct {
	node     *calls.Node[C] // made when something beneath it is kept
	label    C              // of its Bounds so far and, once it has a node, of all above
	values   []uint64
	elders   uint64 // see Node.HasElders
	used     int    // of the values, in a replay
	made     int64  // calls, in a replay
	inherits bool   // label is of all above too, though it has no node
	lent     bool   // values is part of a Node
	tag      calls.Tag
}

// side returns that of the running node.
func (w *Walk[S, C]) side() *side[C] { return w.sideAt(w.depth) }

func (w *Walk[S, C]) sideAt(depth int) *side[C] {
	if f := &w.stack[depth]; f.at&hasSide == 0 {
		f.at |= hasSide
		if depth >= len(w.sides) {
			w.sides = slices.Grow(w.sides, depth+1-len(w.sides))
			w.sides = w.sides[:cap(w.sides)]
		}
		s := &w.sides[depth]
		if s.lent {
			s.values, s.lent = nil, false
		}
		s.node, s.label, s.values, s.used, s.made, s.elders, s.inherits = nil, w.ideal, s.values[:0], 0, 0, 0, false
	}
	return &w.sides[depth]
}

func (w *Walk[S, C]) enter(bound C, first int64) {
	if w.depth++; w.depth == len(w.stack) {
		w.deepen()
	}
	w.stack[w.depth], w.at = frame[C]{bound, w.at}, first
}

// deepen makes room for a few more frames. A call at the end of them comes off the fast
// path, so the goroutine's stack is measured often enough.
func (w *Walk[S, C]) deepen() {
	more := 1 + w.depth/128
	if w.depth == 0 {
		more = 64
	} else if !w.meter.Sample(w.depth) {
		w.fail(errTooDeep)
	}
	w.stack = append(w.stack, make([]frame[C], more)...)
}

// recall returns the next of the values that were recorded before next.
func (w *Walk[S, C]) recall(next *calls.Node[C]) uint64 {
	s := w.side()
	if s.used >= len(next.Values) {
		w.stray("calls Best or Decide where it did not")
		return 0
	}
	s.used++
	return next.Values[s.used-1]
}

func (w *Walk[S, C]) record(values ...uint64) {
	s := w.side()
	s.values = append(s.values, values...)
}

// here returns the Node for the call in hand.
func (w *Walk[S, C]) here(kind calls.Kind, bound C) *calls.Node[C] {
	n := w.nodeAt(w.depth, w.at, kind, bound)
	if w.thorough {
		n.HasElders(w.side().elders)
	}
	return n
}

// nodeAt returns the Node for a call of the node that is running at depth, having
// made those above it that are missing.
func (w *Walk[S, C]) nodeAt(depth int, at int64, kind calls.Kind, bound C) *calls.Node[C] {
	known := depth
	for w.sideAt(known).node == nil {
		known--
	}
	for ; known < depth; known++ {
		f, s := w.stack[known+1], &w.sides[known+1]
		s.node = w.sides[known].child(w.sense, f.at, calls.Child, f.bound)
		s.node.Tag, s.label = s.tag, w.tighter(s.label, s.node.Label)
	}
	return w.sides[depth].child(w.sense, at, kind, bound)
}

func (s *side[C]) child(direction sense[C], at int64, kind calls.Kind, bound C) *calls.Node[C] {
	n := &calls.Node[C]{Parent: s.node, Depth: s.node.Depth + 1, Call: at & calls.MaxCall, Kind: kind, Bound: bound, Label: s.label}
	if kind != calls.Rest {
		n.Label = direction.tighter(s.label, bound)
	}
	if len(s.values) > 0 {
		n.Values, s.lent = slices.Clip(s.values), true
	}
	return n
}
