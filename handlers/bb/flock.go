package bb

import (
	"slices"
	"sync"

	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/logic/explore"
)

// A flock is the nodes of one Tree in a beam, as plain values. Workers take runs of
// the present layer, and add the children to the next, which is in shards by key.
// Each shard keeps its share of the width.
type flock[C comparable] interface {
	// run gives h some of the present layer, or reports that none is left.
	run(h *herder[C]) bool
	nextLayer(drop func(C)) bool
	bounds(yield func(C))
}

// A herder is what a flock needs of a worker. A Tree's costs need not be numbers,
// so all that compares them is here.
type herder[C comparable] struct {
	explorer    *explore.Explorer[promise[C]]
	credit      *int64
	maximize    bool
	best        func(a, b C) C
	wants       func(C) bool
	interrupted func() bool
	// assess visits a node, and returns its label and whether it passes.
	assess func(bound, inherited C) (C, bool)
	rank   func(promise[C]) float64
	batch  batch[C] // of the present flock, once it has had some
}

func (h *herder[C]) busy() bool { return h != nil && h.batch != nil && h.batch.busy() }

// A batch is the nodes that one worker has taken.
type batch[C comparable] interface {
	busy() bool
	// expand goes on until it is through, or is interrupted, or has given the
	// explorer a leaf to run.
	expand() error
	bounds(yield func(C))
}

// An admitted is a node of a Tree that is to be branched on, as it is handed over.
type admitted[C comparable] interface {
	// join gives the node to h as part of *f, and reports whether it is of that Tree.
	join(f *flock[C], h *herder[C], width, workers int, paths bool) bool
}

type treeNode[N any, C comparable] struct {
	tree *Tree[N, C]
	node N
}

type bird[N any, C comparable] struct {
	node            N
	bound           C // its own
	label           C
	parent          *lineage[C]
	index, siblings int32
}

// A lineage is the way to a node. If no paths are recorded, it is only the site.
type lineage[C comparable] struct {
	parent          *lineage[C]
	site            *explore.Site[promise[C]] // if it has no parent
	bound           C
	index, siblings int32
}

func (l *lineage[C]) locate() explore.Site[promise[C]] {
	var way []*lineage[C]
	for ; l.parent != nil; l = l.parent {
		way = append(way, l)
	}
	site := *l.site
	for _, l := range slices.Backward(way) {
		site = site.Child(int(l.index), int(l.siblings), promise[C]{cost: l.bound})
	}
	return site
}

type flockOf[N any, C comparable] struct {
	tree          *Tree[N, C]
	runs          int // into which a narrow layer is divided
	paths         bool
	width         int // of a shard
	waiting       [][]layer.Item[bird[N, C]]
	present, next []shard[N, C]
}

type shard[N any, C comparable] struct {
	sync.Mutex
	layer.Layer[bird[N, C]]
	stale   bool // its nodes are of an old layer: the first worker to add one clears them
	dropped bool
	forgone C
	_       [cacheLine]byte
}

// runLength is the most nodes a worker takes at a time.
const runLength = 128

func newFlock[N any, C comparable](tree *Tree[N, C], h *herder[C], width, workers int, paths bool) *flockOf[N, C] {
	shards := 1
	if workers > 1 {
		shards = min(4*workers, 1+width/(4*runLength))
	}
	f := &flockOf[N, C]{tree: tree, paths: paths, runs: 4*workers - 3, width: (width + shards - 1) / shards}
	f.present, f.next = f.newShards(shards, h), f.newShards(shards, h)
	return f
}

func (f *flockOf[N, C]) newShards(n int, h *herder[C]) []shard[N, C] {
	shards := make([]shard[N, C], n)
	for i := range shards {
		s := &shards[i]
		s.Drop = func(b *bird[N, C]) {
			if !s.dropped {
				s.dropped, s.forgone = true, b.label
			}
			s.forgone = h.best(s.forgone, b.label)
		}
		if d := f.tree.Dominance; d != nil {
			s.Compare = func(old, arriving *bird[N, C]) (covers, covered bool) {
				return d.compare(&old.node, &arriving.node, h.maximize)
			}
		}
		s.Reset(f.width)
	}
	return shards
}

func (f *flockOf[N, C]) nextLayer(drop func(C)) bool {
	f.present, f.next = f.next, f.present
	for i := range f.present {
		s := &f.present[i]
		s.refresh(f.width)
		items := s.Finish()
		f.waiting = slices.AppendSeq(f.waiting, slices.Chunk(items, min(runLength, 1+len(items)*len(f.present)/f.runs)))
		if s.dropped {
			drop(s.forgone)
		}
		s.dropped = false
		f.next[i].stale = true
	}
	return len(f.waiting) > 0
}

func (f *flockOf[N, C]) bounds(yield func(C)) {
	for _, run := range f.waiting {
		for i := range run {
			yield(run[i].Node.label)
		}
	}
	for i := range f.next {
		f.next[i].refresh(f.width)
		for b := range f.next[i].All {
			yield(b.label)
		}
		if f.next[i].dropped {
			yield(f.next[i].forgone)
		}
	}
}

func (f *flockOf[N, C]) run(h *herder[C]) bool {
	if len(f.waiting) == 0 {
		return false
	}
	f.batchOf(h).nodes, f.waiting = f.waiting[0], f.waiting[1:]
	return true
}

func (f *flockOf[N, C]) batchOf(h *herder[C]) *batchOf[N, C] {
	b, ok := h.batch.(*batchOf[N, C])
	if !ok || b.flock != f {
		b = &batchOf[N, C]{flock: f, herder: h, outgoing: make([][]layer.Item[bird[N, C]], len(f.next))}
		h.batch = b
	}
	return b
}

func (n treeNode[N, C]) join(of *flock[C], h *herder[C], width, workers int, paths bool) bool {
	if *of == nil {
		*of = newFlock(n.tree, h, width, workers, paths)
	}
	f, ok := (*of).(*flockOf[N, C])
	if !ok || f.tree != n.tree || h.busy() {
		return false
	}
	site := h.explorer.Site()
	first := bird[N, C]{node: n.node, label: h.explorer.Label().cost, parent: &lineage[C]{site: &site}}
	f.batchOf(h).nodes = []layer.Item[bird[N, C]]{{Node: first}}
	return true
}

func (s *shard[N, C]) add(items []layer.Item[bird[N, C]], width int) {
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
