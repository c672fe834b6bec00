package bb

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/beam"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A Tree is a model whose nodes are plain values. Under a [Search] a node costs no
// allocation, and one that waits in a queue costs no replay.
type Tree[N any, C comparable] struct {
	// Bound is the node's argument to [Bound].
	Bound func(N) C
	// Guide, if set, is what a [Beam] ranks the node by, as for [GuidedBound].
	Guide func(N) float64
	// Dominance, if set, drops a node that another makes needless. Under a Beam it
	// is far cheaper than a Guard, and compares the nodes of one depth.
	Dominance *Dominance[N]
	// Guard, if set, is a goal that a node must pass after its bound, such as
	// [Reached].
	Guard func(N) logic.Goal
	// Adapt, if set, runs next, and hands then the node that Branch and Leaf are to
	// get. It is the place for [WithBest] and [Decide]. With it, a node costs as much
	// as with combinators.
	Adapt func(n N, then func(N) logic.Goal) logic.Goal
	// Branch appends n's children, best first, to an empty slice that it must
	// not keep.
	Branch func(n N, children []N) []N
	// Leaf is the goal of a node with no children. It binds the solution, or
	// fails at a dead end.
	Leaf func(N) logic.Goal
}

// From returns the goal Conj(Bound(t.Bound(root)), t.Guard(root), rest), where
// rest is the disjunction of From over root's children or, if it has none,
// t.Leaf(root).
func (t Tree[N, C]) From(root N) logic.Goal {
	if t.Bound == nil || t.Branch == nil || t.Leaf == nil {
		return misuse("a bb.Tree needs Bound, Branch and Leaf")
	}
	if t.Adapt != nil {
		return t.nodeByNode()(root)
	}
	bound := t.Bound
	plain := explore.Tree[N, effect.Promise[C]]{
		Effect: func(n N) effect.Promise[C] { return effect.Promise[C]{Cost: bound(n)} },
		Guard:  t.Guard,
		Branch: t.Branch,
		Leaf:   t.Leaf,
	}
	if t.Guide != nil {
		plain.Effect = t.promise
	}
	if t.Dominance != nil {
		plain.Guard = t.guard
	}
	if t.Guard != nil {
		return plain.From(root)
	}
	return explore.Handover(beam.NodeByNode(func() logic.Goal { return t.nodeByNode()(root) }), plain.From(root))
}

func (t *Tree[N, C]) promise(n N) effect.Promise[C] {
	p := effect.Promise[C]{Cost: t.Bound(n)}
	if t.Guide != nil {
		p.Tag = effect.GuideTag(t.Guide(n))
	}
	return p
}

func (t *Tree[N, C]) guard(n N) logic.Goal {
	g := logic.True()
	if t.Guard != nil {
		g = t.Guard(n)
	}
	if t.Dominance == nil {
		return g
	}
	return logic.Conj(g, t.Dominance.Reached(n))
}

// nodeByNode returns a From that makes the same choices as an explore.Tree, so a path serves for both.
func (t *Tree[N, C]) nodeByNode() (from func(N) logic.Goal) {
	values := &beam.Tree[N, C]{Bound: t.Bound, Guide: t.Guide, Dominance: lo.FromPtr(t.Dominance).order, Branch: t.Branch, Leaf: t.Leaf}
	below := func(n N) logic.Goal {
		if children := t.Branch(n, nil); len(children) > 0 {
			return logic.Each(slices.Clone(children), from)
		}
		return t.Leaf(n)
	}
	return func(n N) logic.Goal {
		return logic.Conj(logic.Delay(func() logic.Goal { return logic.Shift(t.promise(n)) }), logic.Delay(func() logic.Goal {
			return logic.Conj(t.guard(n), logic.Delay(func() logic.Goal {
				if t.Adapt != nil {
					return t.Adapt(n, below)
				}
				return explore.Handover(beam.Node[N, C]{Tree: values, Node: n}, logic.Delay(func() logic.Goal { return below(n) }))
			}))
		}))
	}
}
