package linear

import "github.com/ramify/ramify/handlers/fd/internal/engine"

// triple is x + y = z + c, on bounds. It does what equal would for the commonest sum,
// without a loop or a product.
type triple struct {
	x, y, z engine.View
	c       int
}

// tripleOf returns the triple that the terms and c amount to, or nil.
func tripleOf(terms []Term, c int) *triple {
	if len(terms) != 3 {
		return nil
	}
	for i, z := range terms {
		x, y := terms[(i+1)%3], terms[(i+2)%3]
		if x.Times == y.Times && z.Times == -x.Times && max(x.Times, z.Times) == 1 {
			return &triple{x.View, y.View, z.View, c * x.Times}
		}
	}
	return nil
}

func (p *triple) Propagate(s *engine.Space) bool {
	x, y, z := p.x, p.y, p.z
	for range mostPasses {
		if !s.AtLeast(z, s.Min(x)+s.Min(y)-p.c) || !s.AtMost(z, s.Max(x)+s.Max(y)-p.c) {
			return false
		}
		least, most := s.Min(z)+p.c, s.Max(z)+p.c
		if !s.AtLeast(x, least-s.Max(y)) || !s.AtMost(x, most-s.Min(y)) ||
			!s.AtLeast(y, least-s.Max(x)) || !s.AtMost(y, most-s.Min(x)) {
			return false
		}
		// Only a bound that fell in a hole leaves more to do.
		low, high := s.Min(x)+s.Min(y), s.Max(x)+s.Max(y)
		if low <= least && high >= most && s.Min(x)+s.Max(y) >= least && s.Max(x)+s.Min(y) <= most {
			return true
		}
	}
	return s.Again()
}
