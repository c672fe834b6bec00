package estimate

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/forecast"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/walk"
)

// This file makes an Estimator a walk.Sampler.

// Running implements walk.Sampler.
func (e *Estimator) Running(w *sched.Worker, first *calls.Node) {
	s := e.samplers[w]
	if s.followed = w.Entry; s.trail.Empty() {
		s.trail.Enter(s.partPath(first))
	}
}

// Skipped implements walk.Sampler.
func (e *Estimator) Skipped(w *sched.Worker, calls int64) { e.samplers[w].uncounted += calls }

// Visited implements walk.Sampler.
func (e *Estimator) Visited(w *sched.Worker, r *walk.Run, bound sched.Cost, passes bool) {
	s, now := e.samplers[w], w.Nodes()
	if s.depths != nil {
		s.lastDepth = w.Entry.Depth + r.Depth
		s.depths.Count(s.lastDepth, 1, !passes)
	}
	if now < w.Due {
		return
	}
	if now >= s.sampleDue {
		path := s.entryPath()
		for _, f := range r.Stack[1 : r.Depth+1] {
			path = append(path, f.At&calls.MaxCall)
		}
		if s.sample(append(path, r.At&calls.MaxCall)); s.decay != nil {
			above := max(r.Stack[r.Depth].Bound, w.Task.Bound)
			s.recordDecay(above, max(bound, above), passes, passes)
		}
	}
	if w.Due = s.sampleDue; s.depths != nil {
		// This call stands for those on the fast path. An even gap could keep step with the tree.
		s.depths.Count(s.lastDepth, s.uncounted, !passes)
		s.uncounted, s.jitter = 0, s.jitter*6364136223846793005+1442695040888963407
		gap := min(now/countsPerDoubling, widestCountGap)
		w.Due = now + 1 + int64(s.jitter>>32)%(2*gap+1)
	}
}

// Depths returns the nodes, and those that were pruned, for each step of depths.
func (e *Estimator) Depths() (nodes, pruned []int64, step int) {
	var all forecast.Depths
	for _, s := range e.samplers {
		all.Add(s.depths)
		all.Count(s.lastDepth, s.uncounted, false)
	}
	used := len(all.Nodes)
	for used > 0 && all.Nodes[used-1] == 0 {
		used--
	}
	return slices.Clone(all.Nodes[:used]), slices.Clone(all.Pruned[:used]), 1 << all.Shift
}
