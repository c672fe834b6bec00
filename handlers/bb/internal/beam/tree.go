package beam

import (
	"slices"
	"sync"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A Tree is what a beam needs of a bb.Tree. Its costs need not be numbers, so all that
// compares them comes from the worker.
type Tree[N any, C comparable] struct {
	Bound     func(N) C
	Guide     func(N) float64      // or nil
	Dominance *effect.Dominance[N] // or nil
	Branch    func(N, []N) []N
	Leaf      func(N) logic.Goal
}

// A NodeByNode is an effect that returns a Tree's goal in the form that shifts each [Node].
type NodeByNode func() logic.Goal

// A Node is the effect of a Tree's node that has been admitted, and is to be branched on.
type Node[N any, C comparable] struct {
	Tree *Tree[N, C]
	Node N
}

type treeNode interface {
	// join gives the node to w, and reports whether the beam's layers are of its Tree.
	join(*Beam, *sched.Worker) bool
}

// treeLayers is the nodes of one Tree in a beam, as plain values. Workers take runs of the
// present layer, and add the children to the next, which is in shards by key. Each shard
// keeps its share of the width.
type treeLayers interface {
	// give hands w some of the present layer, or reports that none is left.
	give(w *sched.Worker) bool
	nextLayer(drop func(sched.Cost)) bool
	bounds(yield func(sched.Cost))
}

// typedExplorer is a sched.Labeled whose costs are of type C.
type typedExplorer[C comparable] interface {
	Site() explore.Site[effect.Promise[C]]
	StartAt(explore.Site[effect.Promise[C]], logic.Goal, sched.Cost)
	// CostOf returns a bound as a Cost and as a float64.
	CostOf(C) (sched.Cost, float64)
}

type beamNode[N any, C comparable] struct {
	node            N
	bound           C // its own
	label           sched.Cost
	parent          *lineage[C]
	index, siblings int32
}

// A lineage is the way to a node. If no paths are recorded, it is only the site.
type lineage[C comparable] struct {
	parent          *lineage[C]
	site            *explore.Site[effect.Promise[C]] // if it has no parent
	bound           C
	index, siblings int32
}

func (l *lineage[C]) locate() explore.Site[effect.Promise[C]] {
	var way []*lineage[C]
	for ; l.parent != nil; l = l.parent {
		way = append(way, l)
	}
	site := *l.site
	for _, l := range slices.Backward(way) {
		site = site.Child(int(l.index), int(l.siblings), effect.Promise[C]{Cost: l.bound})
	}
	return site
}

type layersOf[N any, C comparable] struct {
	tree          *Tree[N, C]
	beam          *Beam
	runs          int // into which a narrow layer is divided
	width         int // of a shard
	waiting       [][]layer.Item[beamNode[N, C]]
	present, next []shard[N, C]
	engines       map[*sched.Worker]*engine[N, C]
}

type shard[N any, C comparable] struct {
	sync.Mutex
	layer.Layer[beamNode[N, C]]
	stale        bool // its nodes are of an old layer: the first worker to add one clears them
	dropped      bool
	skippedBound sched.Cost
	_            [sched.CacheLine]byte
}

// runLength is the most nodes that a worker takes at a time.
const runLength = 128

func newLayers[N any, C comparable](tree *Tree[N, C], b *Beam) *layersOf[N, C] {
	shards, workers := 1, b.Scheduler.Workers
	if workers > 1 {
		shards = min(4*workers, 1+b.width()/(4*runLength))
	}
	l := &layersOf[N, C]{tree: tree, beam: b, runs: 4*workers - 3, width: (b.width() + shards - 1) / shards, engines: map[*sched.Worker]*engine[N, C]{}}
	l.present, l.next = l.newShards(shards), l.newShards(shards)
	return l
}

func (l *layersOf[N, C]) newShards(n int) []shard[N, C] {
	shards, maximize := make([]shard[N, C], n), l.beam.Scheduler.Direction == backend.Maximize
	for i := range shards {
		s := &shards[i]
		s.Drop = func(n *beamNode[N, C]) {
			if !s.dropped || n.label < s.skippedBound {
				s.dropped, s.skippedBound = true, n.label
			}
		}
		if d := l.tree.Dominance; d != nil && l.beam.Scheduler.Wish.One() {
			s.Compare = func(old, arriving *beamNode[N, C]) (covers, covered bool) {
				return d.Compare(&old.node, &arriving.node, maximize)
			}
		}
		s.Reset(l.width)
	}
	return shards
}

func (l *layersOf[N, C]) nextLayer(drop func(sched.Cost)) bool {
	l.present, l.next = l.next, l.present
	for i := range l.present {
		s := &l.present[i]
		s.refresh(l.width)
		items := s.Finish()
		l.waiting = slices.AppendSeq(l.waiting, slices.Chunk(items, min(runLength, 1+len(items)*len(l.present)/l.runs)))
		if s.dropped {
			drop(s.skippedBound)
		}
		s.dropped, l.next[i].stale = false, true
	}
	return len(l.waiting) > 0
}

func (l *layersOf[N, C]) bounds(yield func(sched.Cost)) {
	for _, run := range l.waiting {
		for i := range run {
			yield(run[i].Node.label)
		}
	}
	for i := range l.next {
		l.next[i].refresh(l.width)
		for n := range l.next[i].All {
			yield(n.label)
		}
		if l.next[i].dropped {
			yield(l.next[i].skippedBound)
		}
	}
}

func (l *layersOf[N, C]) give(w *sched.Worker) bool {
	if len(l.waiting) == 0 {
		return false
	}
	l.start(w, l.waiting[0])
	l.waiting = l.waiting[1:]
	return true
}

func (l *layersOf[N, C]) start(w *sched.Worker, nodes []layer.Item[beamNode[N, C]]) {
	e := l.engines[w]
	if e == nil {
		e = &engine[N, C]{layers: l, worker: w, explorer: w.Explorer.Labeled.(typedExplorer[C]), outgoing: make([][]layer.Item[beamNode[N, C]], len(l.next))}
		l.engines[w] = e
	}
	e.nodes = nodes
	w.SetOuter(e)
}

func (n Node[N, C]) join(b *Beam, w *sched.Worker) bool {
	x, ok := w.Explorer.Labeled.(typedExplorer[C])
	if !ok {
		return false
	}
	if b.values == nil {
		b.values = newLayers(n.Tree, b)
	}
	l, ok := b.values.(*layersOf[N, C])
	if !ok || l.tree != n.Tree || w.Outer() != nil {
		return false
	}
	site := x.Site()
	l.start(w, []layer.Item[beamNode[N, C]]{{Node: beamNode[N, C]{node: n.Node, label: w.Explorer.Label().Bound, parent: &lineage[C]{site: &site}}}})
	return true
}

func (s *shard[N, C]) add(items []layer.Item[beamNode[N, C]], width int) {
	s.Lock()
	defer s.Unlock()
	s.refresh(width)
	for i := range items {
		s.Add(&items[i])
	}
}

func (s *shard[N, C]) refresh(width int) {
	if s.stale {
		s.Reset(width)
		s.stale = false
	}
}
