package bb

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/logic"
)

// A batchOf is one worker's run of a flock's layer, as it is branched on.
type batchOf[N any, C comparable] struct {
	flock *flockOf[N, C]
	*herder[C]
	nodes []layer.Item[bird[N, C]]
	// The children of the first of them, from visited on, if it has been branched on.
	children []N
	visited  int
	lineage  *lineage[C]
	outgoing [][]layer.Item[bird[N, C]] // for each shard
	turn     uint32                     // spreads nodes that have no key
}

func (b *batchOf[N, C]) busy() bool { return len(b.nodes) > 0 }

func (b *batchOf[N, C]) bounds(yield func(C)) {
	for i := range b.nodes {
		yield(b.nodes[i].Node.label)
	}
}

func (b *batchOf[N, C]) expand() error {
	defer b.deliver()
	tree, before := b.flock.tree, *b.credit
	for b.busy() && *b.credit > 0 {
		parent := &b.nodes[0].Node
		if b.lineage == nil && b.wants(parent.label) {
			b.children, b.visited, b.lineage = append(b.children[:0], tree.Branch(parent.node, b.children[:0])...), 0, parent.parent
			if b.flock.paths && parent.siblings > 0 {
				b.lineage = &lineage[C]{parent: parent.parent, bound: parent.bound, index: parent.index, siblings: parent.siblings}
			}
			if len(b.children) == 0 && b.startLeaf(parent) {
				break
			}
		}
		if b.lineage != nil {
			if err := b.visitChildren(parent.label); err != nil {
				return err
			}
			if b.visited < len(b.children) {
				break // out of credit
			}
		}
		if b.nodes, b.lineage = b.nodes[1:], nil; b.interrupted() {
			break
		}
	}
	_, err := b.explorer.Charge(before-*b.credit, 0)
	return err
}

// startLeaf reports whether the explorer now has the leaf's goal to run.
func (b *batchOf[N, C]) startLeaf(leaf *bird[N, C]) bool {
	g := b.flock.tree.Leaf(leaf.node)
	if g == logic.Fail() {
		return false
	}
	b.explorer.Start(b.lineage.locate().Branch(g, promise[C]{cost: leaf.label}))
	b.nodes, b.lineage = b.nodes[1:], nil
	return true
}

func (b *batchOf[N, C]) visitChildren(inherited C) error {
	tree := b.flock.tree
	for ; b.visited < len(b.children) && *b.credit > 0; b.visited++ {
		child := &b.children[b.visited]
		bound := tree.Bound(*child)
		if bound != bound {
			return errNaNBound
		}
		label, passes := b.assess(bound, inherited)
		if !passes {
			continue
		}
		ranked := promise[C]{cost: bound}
		if tree.Guide != nil {
			ranked.tag = guideTag(tree.Guide(*child))
		}
		if b.turn += 0x9E3779B9; tree.Dominance != nil {
			hash, err := tree.Dominance.hash(child)
			if b.turn = hash; err != nil {
				return err
			}
		}
		to := &b.outgoing[uint64(b.turn)*uint64(len(b.outgoing))>>32]
		// The item is written in place, since a literal would copy the node twice more.
		*to = slices.Grow(*to, 1)[:len(*to)+1]
		item := &(*to)[len(*to)-1]
		item.Rank, item.Hash = b.rank(ranked), b.turn
		item.Node.node = *child
		item.Node.bound, item.Node.label, item.Node.parent = bound, label, b.lineage
		item.Node.index, item.Node.siblings = int32(b.visited), int32(len(b.children))
	}
	return nil
}

// deliver adds the children to the next layer, taking each shard's lock once.
func (b *batchOf[N, C]) deliver() {
	for i, items := range b.outgoing {
		if len(items) > 0 {
			b.flock.next[i].add(items, b.flock.width)
			b.outgoing[i] = items[:0]
		}
	}
}
