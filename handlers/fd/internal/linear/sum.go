package linear

import (
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A sum is terms that are compared with c.
type sum struct {
	terms []Term
	c     int
	// A long one passes over the terms that are fixed: closed has a bit for each of
	// those, and rest is c less their total.
	closed, rest engine.Cell
}

// long is the most terms or literals that are quicker to read than to keep track of.
const long = 12

func newSum(s *engine.Space, terms []Term, c int) sum {
	p := sum{terms: terms, c: c}
	if n := len(terms); n > long {
		words := make([]int, p.words())
		words[len(words)-1] = -2 << ((n - 1) % bits.UintSize)
		p.closed, p.rest = s.NewCells(words...), s.NewCells(c)
	}
	return p
}

func (p *sum) words() int { return (len(p.terms) + bits.UintSize - 1) / bits.UintSize }

// survey returns how far the least total is below c, how far the greatest is above it,
// and the most that one term can vary.
func (p *sum) survey(s *engine.Space) (slack, excess, widest int) {
	if len(p.terms) <= long {
		slack, excess = p.c, -p.c
		for i := range p.terms {
			least, most := p.terms[i].bounds(s)
			slack, excess, widest = slack-least, excess+most, max(widest, most-least)
		}
		return slack, excess, widest
	}
	rest := s.Get(p.rest)
	for w, closed := range s.Cells(p.closed, p.words()) {
		for open := ^closed; open != 0; open &= open - 1 {
			if least, most := p.terms[w*bits.UintSize+bits.TrailingZeros(uint(open))].bounds(s); least == most {
				closed, rest = closed|open&-open, rest-least
			} else {
				slack, excess, widest = slack-least, excess+most, max(widest, most-least)
			}
		}
		s.Set(p.closed+engine.Cell(w), closed)
	}
	s.Set(p.rest, rest)
	return slack + rest, excess - rest, widest
}

// open returns terms that include all that were not fixed at the last survey.
func (p *sum) open(s *engine.Space) []Term {
	if len(p.terms) <= long {
		return p.terms
	}
	return p.gather(s)
}

func (p *sum) gather(s *engine.Space) []Term {
	scratch := engine.Scratch[[]Term](s)
	terms := slices.Grow((*scratch)[:0], len(p.terms))
	for w, closed := range s.Cells(p.closed, p.words()) {
		for open := uint(^closed); open != 0; open &= open - 1 {
			terms = append(terms, p.terms[w*bits.UintSize+bits.TrailingZeros(open)])
		}
	}
	*scratch = terms
	return terms
}
