// Package calls names the parts of a recursion that are left to search, so that
// a later run of it can find them again.
//
// Each node of the recursion numbers its calls of Branch, Bound, Reached and
// Found from 0. A part is one such call, or all of them from one on. Nodes are
// immutable but for HasElders, and share their ancestors. The parts of one search are disjoint, and
// no two Nodes of it stand for the same call.
package calls

import (
	"cmp"
	"slices"
	"sync/atomic"
)

// A Kind says what a Node stands for. The numbers are stored.
type Kind uint8

// The kinds.
const (
	Child  Kind = iota // a call of Branch, and its body
	Answer             // a call of Found
	Rest               // this call and all after it
)

// MaxCall is the greatest number of a call.
const MaxCall = 1<<60 - 1

// A Node is a call of its Parent. The root has none.
type Node[C any] struct {
	Parent *Node[C]
	Call   int64
	// Values is what Best and Decide had returned in Parent before this call.
	Values []uint64
	Bound  C // that Branch was given, or the cost of an Answer
	Label  C // the tightest bound on the way
	// elders is a digest of the bounds of Parent's earlier calls, or zero until a run has
	// seen them all. It is not stored.
	elders atomic.Uint64
	Depth  int32
	Tag    Tag
	Kind   Kind
}

// A Tag is what the search keeps with a node, and does not store: its number in the
// picture, and a mark for the order. It is one word, since a Tree's loop carries it.
type Tag uint64

// Drawn returns the number.
func (t Tag) Drawn() int32 { return int32(t) }

// Mark returns the mark.
func (t Tag) Mark() uint32 { return uint32(t >> 32) }

// NewTag returns the Tag of both.
func NewTag(drawn int32, mark uint32) Tag { return Tag(mark)<<32 | Tag(uint32(drawn)) }

// HasElders reports whether the bounds of Parent's earlier calls have this digest. The
// first that it is asked about is the one that they have.
func (n *Node[C]) HasElders(digest uint64) bool {
	digest |= 1
	return n.elders.Load() == digest || n.elders.CompareAndSwap(0, digest) || n.elders.Load() == digest
}

// With returns a Node for the same call, after more values.
func (n *Node[C]) With(values ...uint64) *Node[C] {
	later := &Node[C]{Parent: n.Parent, Call: n.Call, Values: slices.Concat(n.Values, values), Bound: n.Bound, Label: n.Label, Depth: n.Depth, Tag: n.Tag, Kind: n.Kind}
	later.elders.Store(n.elders.Load())
	return later
}

// Inside returns all the calls of n.
func (n *Node[C]) Inside() *Node[C] {
	return &Node[C]{Parent: n, Kind: Rest, Depth: n.Depth + 1, Label: n.Label}
}

// InOrder returns parts in the order in which the recursion comes to them, in
// time that grows with the tree that they span.
func InOrder[C any](parts []*Node[C]) []*Node[C] {
	if len(parts) < 2 {
		return parts
	}
	children := map[*Node[C]][]*Node[C]{}
	for _, n := range parts {
		for known := false; !known && n != nil; n = n.Parent {
			_, known = children[n.Parent]
			children[n.Parent] = append(children[n.Parent], n)
		}
	}
	ordered := make([]*Node[C], 0, len(parts))
	for stack := children[nil]; len(stack) > 0; {
		n := stack[len(stack)-1]
		below := children[n]
		slices.SortFunc(below, func(a, b *Node[C]) int { return cmp.Compare(b.Call, a.Call) })
		if stack = append(stack[:len(stack)-1], below...); len(below) == 0 {
			ordered = append(ordered, n)
		}
	}
	return ordered
}

// A Route holds the Node at each depth from the root down to one.
type Route[C any] []*Node[C]

// To makes r lead to n, and returns how many Nodes it keeps. It takes time for the rest.
func (r *Route[C]) To(n *Node[C]) (kept int) {
	old, length := len(*r), int(n.Depth)+1
	*r = slices.Grow(*r, max(0, length-old))[:length]
	for kept = length; kept > 0 && (kept > old || (*r)[kept-1] != n); kept-- {
		(*r)[kept-1], n = n, n.Parent
	}
	return kept
}
