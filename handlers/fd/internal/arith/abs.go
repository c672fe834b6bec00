package arith

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostAbs says that z = |x|.
func PostAbs(s *engine.Space, x, z engine.View) bool {
	if x.ID == z.ID && !s.Fixed(x) { // |x| = x+d, where bounds would creep
		d := z.Offset - x.Offset
		return d == 0 && s.AtLeast(x, 0) || d > 0 && d%2 == 0 && s.Fix(x, -d/2)
	}
	return s.AtLeast(z, 0) && s.Post(&abs{x, z}, engine.Posting{Idempotent: true}, engine.Watching(engine.Changed, x, z)...)
}

type abs struct{ x, z engine.View }

func (p *abs) Propagate(s *engine.Space) bool {
	least, most := s.Bounds(p.x)
	if max(-least, most) < 64 {
		return p.onBits(s) && (!s.Fixed(p.z) || s.Retire())
	}
	return p.onRanges(s) && (!s.Fixed(p.z) || s.Retire())
}

func (p *abs) onBits(s *engine.Space) bool {
	both := (s.Bits(p.x, 0) | bits.Reverse64(s.Bits(p.x, -63))) & s.Bits(p.z, 0)
	return s.AtMost(p.z, 63) && s.RemoveBits(p.z, 0, ^both) && s.RemoveBits(p.x, 0, ^both) && s.RemoveBits(p.x, -63, ^bits.Reverse64(both))
}

func (p *abs) onRanges(s *engine.Space) bool {
	scratch := engine.Scratch[struct {
		runs []span
		kept rangeList
	}](s)
	runs, kept := scratch.runs[:0], &scratch.kept
	for first, last := range s.Ranges(p.x) {
		runs = append(runs, span{max(first, -last, 0), max(-first, last)})
	}
	slices.SortFunc(runs, func(a, b span) int { return cmp.Compare(a.least, b.least) })
	*kept = (*kept)[:0]
	for _, r := range runs {
		kept.add(r.least, r.most)
	}
	if !s.Keep(p.z, *kept) {
		return false
	}
	runs, *kept = runs[:0], (*kept)[:0]
	for first, last := range s.Ranges(p.z) {
		runs = append(runs, span{first, last})
	}
	for _, r := range slices.Backward(runs) {
		kept.add(-r.most, -r.least)
	}
	for _, r := range runs {
		kept.add(r.least, r.most)
	}
	scratch.runs = runs
	return s.Keep(p.x, *kept)
}
