package arith

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
)

// PostExtreme says that z is the greatest of xs or, if sign is -1, the least.
func PostExtreme(s *engine.Space, xs []engine.View, z engine.View, sign int) bool {
	// Of the views of one variable, only the outermost counts.
	xs = slices.Clone(xs)
	slices.SortFunc(xs, func(a, b engine.View) int {
		return cmp.Or(cmp.Compare(a.ID, b.ID), sign*cmp.Compare(b.Offset, a.Offset))
	})
	xs = slices.CompactFunc(xs, func(a, b engine.View) bool { return a.ID == b.ID })
	if slices.ContainsFunc(xs, func(x engine.View) bool { return x.ID == z.ID && sign*x.Offset > sign*z.Offset }) {
		return false
	}
	how := engine.Posting{Cost: engine.Linear}
	if len(xs) <= 2 {
		how.Cost = engine.Cheap
	}
	return s.Post(&extreme{xs, z, sign}, how, append(engine.Watching(engine.Bounded, xs...), engine.Watch{View: z, On: engine.Bounded})...)
}

// extreme is a maximum of its variables times sign.
type extreme struct {
	xs   []engine.View
	z    engine.View
	sign int
}

func (p *extreme) bounds(s *engine.Space, x engine.View) span {
	return span{s.Min(x), s.Max(x)}.signed(p.sign)
}

func (p *extreme) Propagate(s *engine.Space) bool {
	z, reach := p.bounds(s, p.z), span{-beyond, -beyond}
	var candidate engine.View
	candidates := 0
	for _, x := range p.xs {
		b := p.bounds(s, x)
		if b.most > z.most {
			if !(span{b.least, z.most}).signed(p.sign).impose(s, x) {
				return false
			}
			b = p.bounds(s, x)
		}
		if b.most >= z.least {
			candidate, candidates = x, candidates+1
		}
		reach = span{max(reach.least, b.least), max(reach.most, b.most)}
	}
	return reach.signed(p.sign).impose(s, p.z) &&
		(candidates != 1 || z.signed(p.sign).impose(s, candidate)) &&
		(reach.least < z.most || s.Retire())
}

func (p *extreme) Link(s *engine.Space, head, from engine.Side) (engine.Link, bool) {
	for _, x := range p.xs {
		if x.ID != p.z.ID && (x.ID == head.ID || x.ID == from.ID) {
			return linear.LinkOfOrder(s, x, p.z, p.sign, head, from)
		}
	}
	return engine.Link{}, false
}
