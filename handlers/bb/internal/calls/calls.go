// Package calls names the parts of a recursion that are left to search, so that
// a later run of it can find them again.
//
// Each node of the recursion numbers its calls of Branch, Bound, Reached and
// Found from 0. A part is one such call, or all of them from one on. Nodes are
// immutable but for FollowsCalls, and share their ancestors. The parts of one search are disjoint, and
// no two Nodes of it stand for the same call.
package calls

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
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
type Node struct {
	Parent *Node
	Call   int64
	// Values is what Best and Decide had returned in Parent before this call.
	Values []uint64
	Own    backend.Cost // the bound that Branch was given, or the cost of an Answer
	Label  backend.Cost // the tightest bound on the way
	// earlier is a digest of the bounds of Parent's earlier calls, or zero until a run has
	// seen them all. It is not stored.
	earlier atomic.Uint64
	Depth   int32
	Tag     effect.Tag
	Kind    Kind
}

// Bound makes a Node a backend.Part.
func (n *Node) Bound() backend.Cost { return n.Label }

// FollowsCalls reports whether the bounds of Parent's earlier calls have this digest. The
// first that it is asked about is the one that they have.
func (n *Node) FollowsCalls(digest uint64) bool {
	digest |= 1
	return n.earlier.Load() == digest || n.earlier.CompareAndSwap(0, digest) || n.earlier.Load() == digest
}

// With returns a Node for the same call, after more values.
func (n *Node) With(values ...uint64) *Node {
	later := &Node{Parent: n.Parent, Call: n.Call, Values: slices.Concat(n.Values, values), Own: n.Own, Label: n.Label, Depth: n.Depth, Tag: n.Tag, Kind: n.Kind}
	later.earlier.Store(n.earlier.Load())
	return later
}

// Inside returns all the calls of n.
func (n *Node) Inside() *Node {
	return &Node{Parent: n, Kind: Rest, Depth: n.Depth + 1, Label: n.Label}
}

// InOrder returns parts in the order in which the recursion comes to them, in
// time that grows with the tree that they span.
func InOrder(parts []*Node) []*Node {
	if len(parts) < 2 {
		return parts
	}
	children := map[*Node][]*Node{}
	for _, n := range parts {
		for known := false; !known && n != nil; n = n.Parent {
			_, known = children[n.Parent]
			children[n.Parent] = append(children[n.Parent], n)
		}
	}
	ordered := make([]*Node, 0, len(parts))
	for stack := children[nil]; len(stack) > 0; {
		n := stack[len(stack)-1]
		below := children[n]
		slices.SortFunc(below, func(a, b *Node) int { return cmp.Compare(b.Call, a.Call) })
		if stack = append(stack[:len(stack)-1], below...); len(below) == 0 {
			ordered = append(ordered, n)
		}
	}
	return ordered
}

// A Route holds the Node at each depth from the root down to one.
type Route []*Node

// To makes r lead to n, and returns how many Nodes it keeps. It takes time for the rest.
func (r *Route) To(n *Node) (kept int) {
	old, length := len(*r), int(n.Depth)+1
	*r = slices.Grow(*r, max(0, length-old))[:length]
	for kept = length; kept > 0 && (kept > old || (*r)[kept-1] != n); kept-- {
		(*r)[kept-1], n = n, n.Parent
	}
	return kept
}
