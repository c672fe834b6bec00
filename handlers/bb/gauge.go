package bb

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/forecast"
)

// A gauge is what one worker measures for the reports. Only a search with an
// OnProgress has any. It samples the worker's path, so that most nodes stay on their
// fast path; the mark of an explorer's label is then its depth.
type gauge struct {
	trail     forecast.Trail
	growth    forecast.Growth
	family    *forecast.Family // of the task, once that has queued another
	decay     *forecast.Decay  // in a best-first order
	path      []int64
	widest    []int64 // the highest rank that has been sampled, by level
	base      int     // the depth at which the task begins
	blind     bool    // at the last estimate
	restored  bool    // the trail is from a checkpoint, and the replay must leave it
	sampleDue int64   // in the worker's nodes

	depths    *forecast.Depths // if they are counted
	lastDepth int
	jitter    uint64
}

const (
	// The gap between samples grows with the search, from nothing up to widestGap.
	samplesPerDoubling, widestGap               = 128, 1 << 14
	countsPerDoubling, widestCountGap           = 4096, 512
	longRow                                     = 9
	oneDeeper                         calls.Tag = 1 << 32
)

func (w *worker[S, C]) fitGauge() {
	s := w.solver
	if w.due = math.MaxInt64; s.OnProgress == nil || !s.estimable() && !s.CountDepths {
		return
	}
	if w.gauge, w.due = new(gauge), 0; s.CountDepths {
		w.gauge.depths = new(forecast.Depths)
	}
	if s.Order == BestFirst || s.Order == BestFirstDive {
		w.gauge.decay = new(forecast.Decay)
	}
}

func (j *judge[S, C]) nodes() int64 { return j.claimed - j.credit }

// gaugedVisitor is visitor, and also keeps the ranks.
func (w *worker[S, C]) gaugedVisitor() func(p, inherited promise[C]) (promise[C], bool) {
	visit := func(p, inherited promise[C]) (promise[C], bool) {
		if w.credit > w.quickAbove && p.cost == p.cost {
			if p.cost = max(p.cost, inherited.cost); p.cost >= w.best && w.found {
				w.credit--
				return p, false
			}
			if ranks, depth := w.ranks, uint(inherited.tag>>32); depth+1 < uint(len(ranks)) {
				w.credit--
				ranks[depth+1] = 0
				ranks[depth]++
				return promise[C]{p.cost, inherited.tag + oneDeeper}, true
			}
		}
		return w.gaugedVisit(p, inherited)
	}
	if w.solver.maximize {
		visit = func(p, inherited promise[C]) (promise[C], bool) {
			if w.credit > w.quickAbove && p.cost == p.cost {
				if p.cost = min(p.cost, inherited.cost); p.cost <= w.best && w.found {
					w.credit--
					return p, false
				}
				if ranks, depth := w.ranks, uint(inherited.tag>>32); depth+1 < uint(len(ranks)) {
					w.credit--
					ranks[depth+1] = 0
					ranks[depth]++
					return promise[C]{p.cost, inherited.tag + oneDeeper}, true
				}
			}
			return w.gaugedVisit(p, inherited)
		}
	}
	depths := w.gauge.depths
	if depths == nil {
		return visit
	}
	return func(p, inherited promise[C]) (promise[C], bool) {
		credit := w.credit
		label, passes := visit(p, inherited)
		if depth := inherited.tag >> 32; w.manner != descending || depth >= calls.Tag(len(depths.Nodes)) || depths.Shift > 0 {
			depths.Count(w.depthOf(inherited), credit-w.credit, !passes)
		} else if depths.Nodes[depth] += credit - w.credit; !passes {
			depths.Pruned[depth]++
		}
		return label, passes
	}
}

func (w *worker[S, C]) gaugedVisit(p, inherited promise[C]) (promise[C], bool) {
	credit := w.credit
	label, passes := w.visit(p, inherited)
	if w.manner.bestFirst() && w.credit != credit {
		w.gauge.lose(distance(inherited.cost, label.cost), passes, passes && w.intent == proceed)
	}
	if passes && w.manner != layering && w.manner != limiting {
		depth := inherited.tag.Mark()
		if label.tag = calls.NewTag(label.tag.Drawn(), depth+1); w.manner != queueing {
			w.pass(int(depth))
		}
	}
	if w.manner != queueing && w.nodes() >= w.due {
		w.sample(w.explorerPath(math.MaxInt))
		w.due = w.gauge.sampleDue
		w.tune()
	}
	return label, passes
}

// lose counts a node whose bound is worse than its parent's by loss.
func (g *gauge) lose(loss float64, passes, entered bool) {
	if g.decay.Child(loss, passes); entered {
		g.decay.Parent()
	}
}

// depthOf returns the depth of the nodes that inherit label.
func (w *worker[S, C]) depthOf(label promise[C]) int {
	switch w.manner {
	case layering:
		return w.solver.beam.depth
	case limiting:
		return int(label.tag.Mark() >> 16)
	}
	return int(label.tag.Mark())
}

// pass notes that the explorer goes into a node.
func (w *worker[S, C]) pass(depth int) {
	if w.reach(depth + 1); !w.gauge.restored || !w.explorer.Replaying() {
		w.ranks[depth]++
		w.ranks[depth+1] = 0
	}
}

func (w *worker[S, C]) reach(depth int) {
	if depth >= len(w.ranks) {
		w.ranks = append(w.ranks, make([]uint32, depth+64)...)
	}
}

// explorerPath returns no more than so many levels of the explorer's path.
func (w *worker[S, C]) explorerPath(levels int) []int64 {
	g := w.gauge
	path := append(g.path[:0], make([]int64, min(g.base, levels))...)
	for depth := g.base; depth < min(levels, len(w.ranks)) && w.ranks[depth] != 0; depth++ {
		path = append(path, int64(w.ranks[depth]-1))
	}
	return path
}

// entryPath returns the path to the recursion, which is a level of its own.
func (w *worker[S, C]) entryPath() []int64 {
	levels := w.lastEntry.depth + 1
	path := w.explorerPath(levels)
	return append(path, make([]int64, levels-len(path))...)
}

// partPath returns the path to a part of the recursion.
func (w *worker[S, C]) partPath(part *calls.Node[C]) []int64 {
	path := w.entryPath()
	above := len(path)
	for ; part.Parent != nil; part = part.Parent {
		path = append(path, part.Call)
	}
	slices.Reverse(path[above:])
	w.gauge.path = path
	return path
}

func (w *worker[S, C]) sample(path []int64) {
	g, now := w.gauge, w.nodes()
	g.trail.Sample(path, now, &g.growth)
	g.widest = append(g.widest, make([]int64, max(0, len(path)-len(g.widest)))...)
	for level, rank := range path {
		g.widest[level] = max(g.widest[level], rank)
	}
	// A sample costs time in proportion to the depth.
	depth := int64(len(path))
	g.path, g.sampleDue = path, now+max(1, depth/8, min(now/samplesPerDoubling, max(widestGap, 64*depth)))
}

// measure takes a call of the recursion that has been visited off the fast path.
func (k *walker[S, C]) measure(bound C, passes bool) {
	w, g := k.worker, k.worker.gauge
	now := w.nodes()
	if g.depths != nil {
		g.lastDepth = k.entry.depth + k.depth
		g.depths.Count(g.lastDepth, 1, !passes)
	}
	if now < w.due {
		return
	}
	if now >= g.sampleDue {
		path := w.entryPath()
		for _, f := range k.stack[1 : k.depth+1] {
			path = append(path, f.at&calls.MaxCall)
		}
		w.sample(append(path, k.at&calls.MaxCall))
		if g.decay != nil {
			above := k.tighter(k.stack[k.depth].bound, w.task.bound)
			g.lose(distance(above, k.tighter(bound, above)), passes, passes)
		}
	}
	if w.due = g.sampleDue; g.depths != nil {
		// This call stands for those on the fast path. An even gap could keep step with the tree.
		g.depths.Count(g.lastDepth, k.uncounted, !passes)
		k.uncounted, g.jitter = 0, g.jitter*6364136223846793005+1442695040888963407
		gap := min(now/countsPerDoubling, widestCountGap)
		w.due = now + 1 + int64(g.jitter>>32)%(2*gap+1)
	}
}

// gaugeTask begins the measures of the task that the worker has started.
func (w *worker[S, C]) gaugeTask(t *task[C]) {
	g := w.gauge
	if w.manner == layering || w.manner == limiting {
		return
	}
	g.base, g.restored = int(t.branch.Label().tag.Mark()), false
	w.reach(g.base)
	w.ranks[g.base] = 0
	switch {
	case g.decay == nil:
	case t.entry == nil:
		g.decay.Parent()
	case t.entry == w.lastEntry && g.trail.Precedes(w.partPath(t.calls[0])):
		return // among equal bounds, a recursion's parts come in their own order
	}
	w.lastEntry = nil
	g.trail.Reset(w.taken)
	g.trail.Divide(g.base + 1)
	if stored := w.solver.outlook.stored[t]; stored != nil && len(stored.Trail) > 0 {
		g.restored = true
		g.trail.Restore(stored.Trail)
		w.reach(len(stored.Trail))
		for depth, mark := range stored.Trail {
			w.ranks[depth], w.ranks[depth+1] = uint32(mark[0]+1), 0
		}
	}
}

// gaugeRun is for a recursion that is about to run.
func (k *walker[S, C]) gaugeRun() {
	k.worker.lastEntry = k.entry
	if g := k.worker.gauge; g.trail.Empty() {
		g.trail.Enter(k.worker.partPath(k.parts[len(k.parts)-1]))
	}
}

// toCome samples the path of a worker at rest, and returns how many ranks are left
// at each level of it. Any queued parts of its recursion count as its own.
func (w *worker[S, C]) toCome(queued []*calls.Node[C]) []int64 {
	s := w.solver
	if w.walker.busy() {
		w.lastEntry = w.walker.entry
	}
	parts := slices.DeleteFunc(slices.Concat(queued, w.walker.parts), func(n *calls.Node[C]) bool { return n.Parent == nil || !s.wanted(n.Label) })
	path := w.explorerPath(math.MaxInt)
	if len(parts) > 0 {
		if path = w.partPath(parts[len(parts)-1]); w.gauge.trail.Empty() {
			w.gauge.trail.Enter(path)
		}
	}
	w.sample(path)
	toCome := make([]int64, len(path)+1)
	for label, subtrees := range w.explorer.Open() {
		if s.wanted(w.within(label.cost)) {
			toCome[min(int(label.tag.Mark()), len(path))] += int64(min(subtrees, 1<<40))
		}
	}
	if len(parts) == 0 {
		return toCome
	}
	var route calls.Route[C]
	route.To(parts[len(parts)-1])
	seen := map[*calls.Node[C]]bool{}
	counts, weights := make([]float64, len(toCome)), make([]float64, len(toCome))
	for _, n := range parts {
		for !seen[n] && (int(n.Depth) >= len(route) || route[n.Depth-1] != n.Parent) {
			seen[n], n = true, n.Parent
		}
		if !seen[n] {
			level := w.lastEntry.depth + int(n.Depth)
			toCome[level] = max(toCome[level], w.gauge.lastRank(level, n.Call, n.Kind)-route[n.Depth].Call)
			counts[level]++
			if ratio := s.slack(n.Label) / s.slack(route[n.Depth].Label); ratio >= 0 && ratio < 1 {
				weights[level] += ratio * ratio * ratio
			} else {
				weights[level]++
			}
		}
	}
	// Too little is learned of long rows of siblings, so there a tighter bound counts for less.
	for level, ranks := range toCome {
		if ranks > longRow && counts[level] > 0 {
			toCome[level] = max(longRow, int64(float64(ranks)*weights[level]/counts[level]))
		}
	}
	return toCome
}

// lastRank returns the rank at which a part ends. The rest of a node has not shown its
// calls, so it is taken to be as wide as any node at its level or just beneath.
func (g *gauge) lastRank(level int, call int64, kind calls.Kind) int64 {
	if kind != calls.Rest {
		return call
	}
	const levelsBeneath = 64
	return max(call-1, lo.Max(lo.Slice(g.widest, level, level+levelsBeneath)))
}

func (s *solver[S, C]) depths() *Depths {
	if !s.CountDepths {
		return nil
	}
	var all forecast.Depths
	for _, w := range s.workers {
		all.Add(w.gauge.depths)
		all.Count(w.gauge.lastDepth, w.walker.uncounted, false)
	}
	used := len(all.Nodes)
	for used > 0 && all.Nodes[used-1] == 0 {
		used--
	}
	return &Depths{Nodes: slices.Clone(all.Nodes[:used]), Pruned: slices.Clone(all.Pruned[:used]), Step: 1 << all.Shift}
}
