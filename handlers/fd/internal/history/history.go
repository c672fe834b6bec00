// Package history lets a Space go back along a long branch in little memory.
//
// A trail alone takes room for every change, which is quadratic where each of n steps narrows n
// variables. A History keeps the trail of the latest steps only. For earlier ones it keeps a few
// copies of the Space, further apart as they get older, and takes the steps again from the nearest.
package history

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// A Step is a change that does the same each time that it is made to the same state.
type Step interface {
	// Apply need not propagate.
	Apply(*engine.Space) bool
}

// A History is a Space, and the steps that have led to its state. The state at depth d is the one
// before Steps[d]. The zero History is ready for Start.
type History[S Step] struct {
	Space *engine.Space
	Steps []S

	marks     []engine.Mark // before each of the latest steps
	snapshots []snapshot    // by depth, from 0; none while every step has a mark
	spare     int           // bytes of trail that even a small Space may have
}

type snapshot struct {
	depth  int
	frozen *engine.Space
}

// The trail may take trailRatio times the room of the state, so that copies are a small part of
// the work, and spareTrail in any case.
const (
	trailRatio = 8
	spareTrail = 8 << 20
)

// Start begins again from s, which is at a fixed point.
func (h *History[S]) Start(s *engine.Space) {
	*h = History[S]{Space: s, Steps: h.Steps[:0], marks: h.marks[:0], spare: spareTrail}
}

// Push notes a step that the caller is about to apply and propagate. The Space must be at a fixed point.
func (h *History[S]) Push(step S) {
	m := h.Space.Mark()
	h.Steps, h.marks = append(h.Steps, step), append(h.marks, m)
	if m.TrailBytes() > h.spare && m.TrailBytes() > trailRatio*h.Space.Bytes() {
		h.shorten()
	}
}

// trailed returns the least depth that the trail reaches.
func (h *History[S]) trailed() int { return len(h.Steps) - len(h.marks) }

// shorten drops the older half of the trail. The rest stays, so that a search near its leaves replays nothing.
func (h *History[S]) shorten() {
	if len(h.snapshots) == 0 {
		h.snapshots = []snapshot{{0, h.Space.CloneAt(h.marks[0])}}
	}
	half := h.marks[len(h.marks)-1].TrailBytes() / 2
	first := slices.IndexFunc(h.marks, func(m engine.Mark) bool { return m.TrailBytes() > half })
	h.snapshots = append(h.snapshots, snapshot{h.trailed() + first, h.Space.CloneAt(h.marks[first])})
	h.marks = slices.Delete(h.marks, 0, first)
	h.Space.Forget(h.marks)

	// No gap between copies grows wider than its distance from the newest, which leaves a logarithm of them.
	newest := h.trailed()
	for i := len(h.snapshots) - 2; i > 0; i-- {
		if before, after := h.snapshots[i-1].depth, h.snapshots[i+1].depth; after-before <= newest-after {
			h.snapshots = slices.Delete(h.snapshots, i, i+1)
		}
	}
}

// Back returns to the state at depth, also from a failure. If it reports false, Space.Err has the
// reason, and h is good only for Start.
func (h *History[S]) Back(ctx context.Context, depth int) bool {
	switch at := depth - h.trailed(); {
	case at < 0:
		return h.replay(ctx, depth)
	case at < len(h.marks):
		h.Space.Undo(h.marks[at])
		h.Steps, h.marks = h.Steps[:depth], h.marks[:at]
	}
	return true
}

var errUnrepeatable = fmt.Errorf("%w: fd: a propagation has failed where it once held; a Propagator must depend on its variables' domains alone", logic.ErrMisuse)

func (h *History[S]) replay(ctx context.Context, depth int) bool {
	h.snapshots = slices.DeleteFunc(h.snapshots, func(s snapshot) bool { return s.depth > depth })
	from := h.snapshots[len(h.snapshots)-1]
	again := h.Steps[from.depth:depth]
	h.Space.Become(from.frozen)
	h.Steps, h.marks = h.Steps[:from.depth], h.marks[:0]
	for _, step := range again {
		if h.Push(step); !step.Apply(h.Space) || !h.Space.Propagate(ctx) || ctx.Err() != nil {
			return h.Space.Refuse(cmp.Or(ctx.Err(), errUnrepeatable))
		}
	}
	return true
}

// CloneAt returns a frozen copy of the state at depth, unless the trail no longer reaches it.
func (h *History[S]) CloneAt(depth int) (*engine.Space, bool) {
	switch at := depth - h.trailed(); {
	case at < 0:
		return nil, false
	case at < len(h.marks):
		return h.Space.CloneAt(h.marks[at]), true
	}
	return h.Space.Clone(), true
}

// Fork returns another History of the same steps, for going Back to a depth that CloneAt cannot reach.
func (h *History[S]) Fork() *History[S] {
	return &History[S]{Space: new(engine.Space), Steps: slices.Clone(h.Steps), snapshots: slices.Clone(h.snapshots), spare: h.spare}
}
