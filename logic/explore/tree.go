package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Tree is a search over plain Go values. From(n) means
//
//	Conj(Shift(Effect(n)), Guard(n), Each(Branch(n, nil), From))
//
// with Leaf(n) in place of the Each if n has no children. Under any handler it
// runs just so. When it is an [Explorer] that answers its effects, the nodes
// stay on a slice, and a node costs no allocation.
type Tree[N any, E comparable] struct {
	// Effect is what is shifted on reaching a node.
	Effect func(N) E
	// Guard, if set, runs next.
	Guard func(N) logic.Goal
	// Branch appends n's children to an empty slice, which it must not keep.
	Branch func(n N, children []N) []N
	// Leaf is the goal of a node with no children.
	Leaf func(N) logic.Goal
}

// From returns the search of the tree beneath root.
func (t Tree[N, E]) From(root N) logic.Goal {
	if t.Effect == nil || t.Branch == nil || t.Leaf == nil {
		return vm.NilFunc("Tree.From")
	}
	return &treeNode[N, E]{&t, root}
}

// A treeNode is a node that has not been visited.
type treeNode[N any, E comparable] struct {
	tree *Tree[N, E]
	node N
}

func (g *treeNode[N, E]) Step(m *vm.Machine) logic.Goal {
	m.Pending = append(m.Pending, (*visitedNode[N, E])(g))
	return logic.Shift(g.tree.Effect(g.node))
}

func (g *treeNode[N, E]) String() string      { return vm.Format(g) }
func (g *treeNode[N, E]) Describe() term.Call { return vm.Call("Tree.From", logic.Val(g.node)) }

// A visitedNode is a node whose effect has been answered.
type visitedNode[N any, E comparable] treeNode[N, E]

func (g *visitedNode[N, E]) Step(m *vm.Machine) logic.Goal {
	if g.tree.Guard == nil {
		return (*admittedNode[N, E])(g)
	}
	m.Pending = append(m.Pending, (*admittedNode[N, E])(g))
	return g.tree.Guard(g.node)
}

func (g *visitedNode[N, E]) String() string      { return vm.Format(g) }
func (g *visitedNode[N, E]) Describe() term.Call { return vm.Call("Tree.From", logic.Val(g.node)) }

// An admittedNode is a node that has also passed its guard.
type admittedNode[N any, E comparable] treeNode[N, E]

func (g *admittedNode[N, E]) Step(m *vm.Machine) logic.Goal {
	nodes := g.tree.Branch(g.node, nil)
	if len(nodes) == 0 {
		return g.tree.Leaf(g.node)
	}
	// Branch may have returned a slice of its own, and reuse it.
	nodes = append([]N(nil), nodes...)
	if x := walker[E](m); x != nil {
		return startWalk(x, g.tree, nodes)
	}
	return m.Choose(&children[N, E]{g.tree, nodes, 0, len(nodes)}, 0, uint64(len(nodes)))
}

func (g *admittedNode[N, E]) String() string      { return vm.Format(g) }
func (g *admittedNode[N, E]) Describe() term.Call { return vm.Call("Tree.From", logic.Val(g.node)) }

// children is the disjunction of a node's children, of which it may hold only
// those from offset on.
type children[N any, E comparable] struct {
	tree          *Tree[N, E]
	nodes         []N
	offset, count int
}

func (c *children[N, E]) Size() uint64 { return uint64(c.count) }

func (c *children[N, E]) Branch(_ *vm.Machine, i uint64) logic.Goal {
	return &treeNode[N, E]{c.tree, c.nodes[int(i)-c.offset]}
}
