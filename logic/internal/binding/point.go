package binding

import "github.com/ramify/ramify/logic/internal/term"

// A Point is what a choice point keeps of the bindings. Points are given up in
// the reverse of the order in which they were saved.
type Point struct {
	// The bindings are version if that is known, and else the first depth
	// entries of the trail. Every later version descends from them, unless a
	// Jump stands between.
	version *Version
	depth   int
	floor   uint64
	mark    *term.Variable
}

// Version returns the version of p, which is nil until it has been captured or pinned.
func (p *Point) Version() *Version { return p.version }

// Pin gives p a version if it has none, from one captured since, and returns it.
func (p *Point) Pin(later *Version) *Version {
	if p.version == nil {
		p.version = later.ancestor(p.depth)
	}
	return p.version
}

// Save makes p the present point.
func (b *Bindings) Save(p *Point) {
	p.version, p.depth, p.floor, p.mark = b.at, len(b.trail), b.floor, b.mark
	b.Tick()
}

// Restore returns to the bindings of p. Before any more are made, p must be
// released, or kept with [Bindings.Tick].
func (b *Bindings) Restore(p *Point) {
	if p.version != nil {
		b.Jump(p.version)
		return
	}
	b.sync()
	if depth := p.depth; len(b.trail) > depth {
		b.undo(depth)
		b.at = nil
		if depth == b.frozen {
			b.at = b.versionAt(depth)
		}
	}
}

// Tick makes every variable old, so that its binding can be undone.
func (b *Bindings) Tick() {
	b.clock++
	b.floor, b.mark = b.clock, nil
}

// Release gives up p and all later points, and keeps the present bindings. The
// variables made since p are young again, as far as no capture has made them known.
func (b *Bindings) Release(p *Point) {
	floor, mark := p.floor, p.mark
	if floor < b.captured {
		floor, mark = b.captured, nil
	}
	b.floor, b.mark = floor, mark
}

// Cut is Release for points that were never restored.
func (b *Bindings) Cut(p *Point) {
	b.Release(p)
	b.settle(p.trailDepth())
}

func (p *Point) trailDepth() int {
	if p.version != nil {
		return p.version.depth
	}
	return p.depth
}

// settle takes off the trail, from depth on, the variables that a cut has made
// young again. It keeps a loop that cuts in constant memory.
func (b *Bindings) settle(depth int) {
	end := len(b.trail)
	if b.stale || depth < b.frozen || end == depth || end-depth > maxSettle || len(b.shadows) > 0 || b.postedSince(depth) {
		return
	}
	kept := depth
	for i := depth; i < len(b.trail); i++ {
		e := b.trail[i]
		r, isMark := rankOf(e.v, b.token)
		if i >= end || !b.young(e.v) || r == maxRank {
			b.trail[kept] = e
			kept++
			continue
		}
		mark := b.currentMark()
		e.v.Home = mark
		if isMark {
			mark.Value = max(mark.Value.(rank), r+1)
		}
	}
	clear(b.trail[kept:])
	b.trail = b.trail[:kept]
}
