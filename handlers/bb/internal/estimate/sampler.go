package estimate

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/forecast"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// A sampler measures one worker. It samples the path, so that most nodes stay on their fast
// path. The mark of an Explorer's label is then its depth.
type sampler struct {
	*sched.Worker
	estimator *Estimator
	// ranks counts the running node's children that have passed, for each depth up to the first with none.
	ranks []uint32

	trail       forecast.Trail
	growth      forecast.Growth
	family      *forecast.Family // of the task, once that has queued another
	decay       *forecast.Decay  // in a best-first order
	followed    *sched.Entry     // the recursion that the trail is in
	path        []int64
	widest      []int64 // the highest rank that has been sampled, by level
	base        int     // the depth at which the task begins
	blind       bool    // at the last estimate
	restored    bool    // the trail is from a checkpoint, and the replay must leave it
	sampleDue   int64   // in the worker's nodes
	beforeSplit float64 // the nodes that it had left

	depths    *forecast.Depths // if they are counted
	uncounted int64            // calls on a recursion's fast path
	lastDepth int
	jitter    uint64
	_         [sched.CacheLine]byte
}

const (
	// The gap between samples grows with the search, from nothing up to widestGap.
	samplesPerDoubling, widestGap     = 128, 1 << 14
	countsPerDoubling, widestCountGap = 4096, 512
	longRow                           = 9
)

// Attach implements sched.Observer.
func (e *Estimator) Attach(w *sched.Worker) {
	s := &sampler{Worker: w, estimator: e}
	if e.samplers == nil {
		e.samplers = map[*sched.Worker]*sampler{}
	}
	if e.samplers[w], w.Due, w.Visitor = s, 0, s.visit; e.BestFirst {
		s.decay = new(forecast.Decay)
	}
	if e.CountsDepths {
		s.depths, w.Visitor = new(forecast.Depths), s.visitAndCount
		w.Counted = func(depth int, passes bool) { s.depths.Count(depth, 1, !passes) }
	}
}

// visit is the worker's fast path, and also keeps the ranks.
func (s *sampler) visit(own, inherited sched.Label) (sched.Label, bool) {
	const oneDeeper = 1 << 32
	ranks, depth, bound := s.ranks, uint(inherited.Tag.Mark()), max(own.Bound, inherited.Bound)
	if depth+1 >= uint(len(ranks)) || s.Credit <= s.ClosesAt {
		return s.visitSlowly(own, inherited)
	}
	s.Credit--
	passes := bound <= s.WorstPassing
	if passes {
		ranks[depth+1] = 0
		ranks[depth]++
	}
	return sched.Label{Bound: bound, Tag: inherited.Tag + oneDeeper}, passes
}

func (s *sampler) visitAndCount(own, inherited sched.Label) (sched.Label, bool) {
	credit := s.Credit
	label, passes := s.visit(own, inherited)
	if d, depth := s.depths, int(inherited.Tag.Mark()); s.Placement != nil || depth >= len(d.Nodes) || d.Shift > 0 {
		d.Count(s.depthOf(inherited), credit-s.Credit, !passes)
	} else if d.Nodes[depth] += credit - s.Credit; !passes {
		d.Pruned[depth]++
	}
	return label, passes
}

func (s *sampler) visitSlowly(own, inherited sched.Label) (sched.Label, bool) {
	credit := s.Credit
	label, passes := s.Judge(own, inherited)
	p := lo.FromPtr(s.Placement)
	if p.BestFirst && s.Credit != credit {
		s.recordDecay(inherited.Bound, label.Bound, passes, passes && s.Action == sched.Descend)
	}
	queues := p.BestFirst && !p.Diving
	if passes && p.Depth == nil {
		depth := inherited.Tag.Mark()
		if label.Tag = effect.NewTag(label.Tag.Drawn(), depth+1); !queues {
			s.pass(int(depth))
		}
	}
	if !queues && s.Nodes() >= s.Due {
		s.sample(s.explorerPath(math.MaxInt))
		s.Due = s.sampleDue
		s.Tune()
	}
	return label, passes
}

// recordDecay records by how much a child's bound is worse than its parent's.
func (s *sampler) recordDecay(parent, child sched.Cost, passes, entered bool) {
	if s.decay.Child(s.Scheduler.Distance(parent, child), passes); entered {
		s.decay.Parent()
	}
}

// depthOf returns the depth of the nodes that inherit label.
func (s *sampler) depthOf(label sched.Label) int {
	if s.ordersMarks() {
		return s.Placement.Depth(label.Tag.Mark())
	}
	return int(label.Tag.Mark())
}

func (s *sampler) ordersMarks() bool { return s.Placement != nil && s.Placement.Depth != nil }

// pass notes that the Explorer goes into a node.
func (s *sampler) pass(depth int) {
	if s.reach(depth + 1); !s.restored || !s.Explorer.Replaying() {
		s.ranks[depth]++
		s.ranks[depth+1] = 0
	}
}

func (s *sampler) reach(depth int) {
	if depth >= len(s.ranks) {
		s.ranks = append(s.ranks, make([]uint32, depth+64)...)
	}
}

// explorerPath returns no more than so many levels of the Explorer's path.
func (s *sampler) explorerPath(levels int) []int64 {
	path := append(s.path[:0], make([]int64, min(s.base, levels))...)
	for depth := s.base; depth < min(levels, len(s.ranks)) && s.ranks[depth] != 0; depth++ {
		path = append(path, int64(s.ranks[depth]-1))
	}
	return path
}

// entryPath returns the path to the recursion, which is a level of its own.
func (s *sampler) entryPath() []int64 {
	levels := s.followed.Depth + 1
	path := s.explorerPath(levels)
	return append(path, make([]int64, levels-len(path))...)
}

// partPath returns the path to a part of the recursion.
func (s *sampler) partPath(part *calls.Node) []int64 {
	path := s.entryPath()
	above := len(path)
	for ; part.Parent != nil; part = part.Parent {
		path = append(path, part.Call)
	}
	slices.Reverse(path[above:])
	s.path = path
	return path
}

func (s *sampler) sample(path []int64) {
	now := s.Nodes()
	s.trail.Sample(path, now, &s.growth)
	s.widest = append(s.widest, make([]int64, max(0, len(path)-len(s.widest)))...)
	for level, rank := range path {
		s.widest[level] = max(s.widest[level], rank)
	}
	// A sample costs time in proportion to the depth.
	depth := int64(len(path))
	s.path, s.sampleDue = path, now+max(1, depth/8, min(now/samplesPerDoubling, max(widestGap, 64*depth)))
}

// startTask begins the measures of the task that the worker has started.
func (s *sampler) startTask(t *sched.Task) {
	if s.ordersMarks() {
		return
	}
	s.base, s.restored = int(t.Label().Tag.Mark()), false
	s.reach(s.base)
	s.ranks[s.base] = 0
	switch parts := partsOf(t.Parts); {
	case s.decay == nil:
	case t.Entry == nil:
		s.decay.Parent()
	case t.Entry == s.followed && len(parts) > 0 && s.trail.Precedes(s.partPath(parts[0])):
		return // among equal bounds, a recursion's parts come in their own order
	}
	s.followed = nil
	s.trail.Reset(s.Taken)
	s.trail.Divide(s.base + 1)
	if stored := s.estimator.stored[t]; stored != nil && len(stored.Trail) > 0 {
		s.restored = true
		s.trail.Restore(stored.Trail)
		s.reach(len(stored.Trail))
		for depth, mark := range stored.Trail {
			s.ranks[depth], s.ranks[depth+1] = uint32(mark[0]+1), 0
		}
	}
}

// toCome samples the path of a paused worker, and returns how many siblings are left at each level
// of it. The queued parts of its recursion count as the worker's own.
func (s *sampler) toCome(queued []*calls.Node) []int64 {
	var own []*calls.Node
	if engine := s.Engine(); engine != nil {
		s.followed, own = s.Entry, partsOf(engine.Open())
		slices.Reverse(own)
	}
	parts := slices.DeleteFunc(slices.Concat(queued, own), func(n *calls.Node) bool { return !s.Scheduler.Wants(n.Label) })
	path := s.explorerPath(math.MaxInt)
	if len(parts) > 0 {
		if path = s.partPath(parts[len(parts)-1]); s.trail.Empty() {
			s.trail.Enter(path)
		}
	}
	s.sample(path)
	toCome := make([]int64, len(path)+1)
	for label, subtrees := range s.Explorer.Open() {
		if s.Scheduler.Wants(max(label.Bound, s.Task.Bound)) {
			toCome[min(int(label.Tag.Mark()), len(path))] += int64(min(subtrees, 1<<40))
		}
	}
	if len(parts) > 0 {
		s.addParts(toCome, parts)
	}
	return toCome
}

// addParts adds the ranks of a recursion's parts, the next of which is the last.
func (s *sampler) addParts(toCome []int64, parts []*calls.Node) {
	var route calls.Route
	route.To(parts[len(parts)-1])
	seen := map[*calls.Node]bool{}
	counts, weights := make([]float64, len(toCome)), make([]float64, len(toCome))
	for _, n := range parts {
		for !seen[n] && (int(n.Depth) >= len(route) || route[n.Depth-1] != n.Parent) {
			seen[n], n = true, n.Parent
		}
		if !seen[n] {
			level := s.followed.Depth + int(n.Depth)
			toCome[level] = max(toCome[level], s.lastRank(level, n)-route[n.Depth].Call)
			counts[level]++
			if ratio := s.estimator.slack(n.Label) / s.estimator.slack(route[n.Depth].Label); ratio >= 0 && ratio < 1 {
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
}

// lastRank returns the rank at which a part ends. The rest of a node has not shown its calls,
// so it is taken to be as wide as any node at its level or just beneath.
func (s *sampler) lastRank(level int, part *calls.Node) int64 {
	if part.Kind != calls.Rest {
		return part.Call
	}
	const levelsBeneath = 64
	return max(part.Call-1, lo.Max(lo.Slice(s.widest, level, level+levelsBeneath)))
}
