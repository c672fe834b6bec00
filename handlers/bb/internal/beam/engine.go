package beam

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// An engine branches on one worker's run of a layer. It hands the worker's Explorer each leaf.
type engine[N any, C comparable] struct {
	layers   *layersOf[N, C]
	worker   *sched.Worker
	explorer typedExplorer[C]
	nodes    []layer.Item[beamNode[N, C]]
	// The children of the first of them, from visited on, if it has been branched on.
	children []N
	visited  int
	lineage  *lineage[C]
	outgoing [][]layer.Item[beamNode[N, C]] // for each shard
	turn     uint32                         // spreads nodes that have no key
}

// A waiting is a node as a backend.Part. It is never stored or given away.
type waiting sched.Cost

func (w waiting) Bound() sched.Cost { return sched.Cost(w) }

func (*engine[N, C]) Start([]backend.Part)  {}
func (*engine[N, C]) Split() []backend.Part { return nil }

func (e *engine[N, C]) Open() (parts []backend.Part) {
	for i := range e.nodes {
		parts = append(parts, waiting(e.nodes[i].Node.label))
	}
	return parts
}

func (e *engine[N, C]) Run() (done bool, err error) {
	defer e.deliver()
	w, tree, before := e.worker, e.layers.tree, e.worker.Credit
	for len(e.nodes) > 0 && w.Credit > 0 {
		parent := &e.nodes[0].Node
		if e.lineage == nil && w.Wants(parent.label) {
			e.children, e.visited, e.lineage = append(e.children[:0], tree.Branch(parent.node, e.children[:0])...), 0, parent.parent
			if w.Scheduler.Paths && parent.siblings > 0 {
				e.lineage = &lineage[C]{parent: parent.parent, bound: parent.bound, index: parent.index, siblings: parent.siblings}
			}
			if len(e.children) == 0 && e.startLeaf(parent) {
				break
			}
		}
		if e.lineage != nil {
			if err := e.visitChildren(parent.label); err != nil {
				return false, err
			}
			if e.visited < len(e.children) {
				break // out of credit
			}
		}
		if e.nodes, e.lineage = e.nodes[1:], nil; w.Interrupted() {
			break
		}
	}
	_, err = w.Explorer.Charge(before-w.Credit, 0)
	return len(e.nodes) == 0, err
}

// startLeaf reports whether the Explorer now has the leaf's goal to run.
func (e *engine[N, C]) startLeaf(leaf *beamNode[N, C]) bool {
	g := e.layers.tree.Leaf(leaf.node)
	if g == logic.Fail() {
		return false
	}
	e.explorer.StartAt(e.lineage.locate(), g, leaf.label)
	e.nodes, e.lineage = e.nodes[1:], nil
	return true
}

func (e *engine[N, C]) visitChildren(inherited sched.Cost) error {
	w, tree := e.worker, e.layers.tree
	for ; e.visited < len(e.children) && w.Credit > 0; e.visited++ {
		child := &e.children[e.visited]
		bound := tree.Bound(*child)
		if bound != bound {
			return effect.ErrNaNBound
		}
		own, number := e.explorer.CostOf(bound)
		label := max(own, inherited)
		passes := w.Visit(label)
		if w.Counted != nil {
			w.Counted(e.layers.beam.depth, passes)
		}
		if !passes {
			continue
		}
		var guide effect.Tag
		if tree.Guide != nil {
			guide = effect.GuideTag(tree.Guide(*child))
		}
		if e.turn += 0x9E3779B9; tree.Dominance != nil {
			hash, err := tree.Dominance.Hash(child)
			if e.turn = hash; err != nil {
				return err
			}
		}
		to := &e.outgoing[uint64(e.turn)*uint64(len(e.outgoing))>>32]
		// The item is written in place, since a literal would copy the node twice more.
		*to = slices.Grow(*to, 1)[:len(*to)+1]
		item := &(*to)[len(*to)-1]
		item.Rank, item.Hash = rank(w.Scheduler.Direction, number, guide), e.turn
		item.Node.node = *child
		item.Node.bound, item.Node.label, item.Node.parent = bound, label, e.lineage
		item.Node.index, item.Node.siblings = int32(e.visited), int32(len(e.children))
	}
	return nil
}

// deliver adds the children to the next layer, taking each shard's lock once.
func (e *engine[N, C]) deliver() {
	for i, items := range e.outgoing {
		if len(items) > 0 {
			e.layers.next[i].add(items, e.layers.width)
			e.outgoing[i] = items[:0]
		}
	}
}
