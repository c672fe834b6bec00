// Package distinct posts and propagates that variables differ, and that they form a
// circuit.
package distinct

import (
	"math/bits"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostValue says that xs differ, and takes the value of each that is fixed from the others.
func PostValue(s *engine.Space, xs []engine.View) bool {
	if len(lo.Uniq(xs)) < len(xs) {
		return false
	}
	pending := make([]int, (len(xs)+bits.UintSize-1)/bits.UintSize)
	for i := range xs {
		pending[i/bits.UintSize] |= 1 << (i % bits.UintSize)
	}
	p := &byValue{xs, s.NewCells(pending...), len(pending)}
	return s.Post(p, engine.Posting{Cost: engine.Linear, Idempotent: true}, engine.Watching(engine.Fixed, xs...)...)
}

// postStronger adds p to the propagator by value. That is cheaper, so whenever p runs,
// no variable has the value of another that is fixed.
func postStronger(s *engine.Space, xs []engine.View, p engine.Propagator, on engine.Event) bool {
	open := lo.Reject(xs, func(x engine.View, _ int) bool { return s.Fixed(x) })
	apart := len(lo.UniqBy(open, func(x engine.View) int32 { return x.ID })) == len(open)
	return PostValue(s, xs) && s.Post(p, engine.Posting{Cost: engine.Costly, Idempotent: apart}, engine.Watching(on, xs...)...)
}

type byValue struct {
	xs      []engine.View
	pending engine.Cell // a bit for each of xs whose value the others may still have
	words   int
}

func (p *byValue) Propagate(s *engine.Space) bool {
	for again := true; again; {
		again = false
		for word := range p.words {
			cell := p.pending + engine.Cell(word)
			for set := uint(s.Get(cell)); set != 0; set &= set - 1 {
				x := p.xs[word*bits.UintSize+bits.TrailingZeros(set)]
				if !s.Fixed(x) {
					continue
				}
				s.Set(cell, s.Get(cell)&^int(set&-set))
				fixed, ok := p.take(s, s.Min(x))
				if again = again || fixed; !ok || !s.Spend(len(p.xs)) {
					return false
				}
			}
		}
	}
	return true
}

// take takes v from the pending variables, and reports whether that fixed one.
func (p *byValue) take(s *engine.Space, v int) (fixed, ok bool) {
	for word := range p.words {
		for set := uint(s.Get(p.pending + engine.Cell(word))); set != 0; set &= set - 1 {
			if x := p.xs[word*bits.UintSize+bits.TrailingZeros(set)]; s.Has(x, v) {
				if !s.Remove(x, v) {
					return false, false
				}
				fixed = fixed || s.Fixed(x)
			}
		}
	}
	return fixed, true
}
