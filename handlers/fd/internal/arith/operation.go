package arith

import (
	"math/bits"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// beyond stands for every magnitude that no variable has.
const beyond = engine.Limit + 1

// A span is the integers from least to most.
type span struct{ least, most int }

var nothing = span{beyond, -beyond}

func (a span) empty() bool { return a.least > a.most }

func (a span) hull(b span) span { return span{min(a.least, b.least), max(a.most, b.most)} }

// signed returns a times sign, where 0 counts as 1.
func (a span) signed(sign int) span {
	if sign < 0 {
		return span{-a.most, -a.least}
	}
	return a
}

// narrow reports whether anything is left of a.
func (a *span) narrow(least, most int) bool {
	a.least, a.most = max(a.least, least), min(a.most, most)
	return !a.empty()
}

func (a span) impose(s *engine.Space, x engine.View) bool {
	return s.AtLeast(x, a.least) && s.AtMost(x, a.most)
}

// times multiplies magnitudes, up to beyond.
func times(a, b int) int {
	if high, low := bits.Mul(uint(a), uint(b)); high == 0 && low < beyond {
		return int(low)
	}
	return beyond
}

// over divides, rounding up. If a is negative, the result is just not positive.
func over(a, b int) int { return (a + b - 1) / b }

// magnitudes returns those of the values of x that are at least from, once multiplied by sign.
func magnitudes(s *engine.Space, x engine.View, sign, from int) span {
	switch least, most := s.Bounds(x); {
	case sign >= 0 && most >= from:
		return span{s.Next(x, from), most}
	case sign < 0 && -least >= from:
		return span{-s.Previous(x, -from), -least}
	}
	return nothing
}

// withSign returns the magnitudes of the values of x that have the sign -1, 0 or 1.
func withSign(s *engine.Space, x engine.View, sign int) span {
	switch {
	case sign != 0:
		return magnitudes(s, x, sign, 1)
	case s.Has(x, 0):
		return span{}
	}
	return nothing
}

// An operator is a function whose magnitude depends on those of its operands alone.
type operator interface {
	// sign returns that of a result which is not 0.
	sign(x, y int) int
	// narrow takes the magnitudes of the operands and the result. An operand is just
	// 0, or is positive. If each is one number, it must be exact.
	narrow(a, b, c span) (x, y, z span, ok bool)
}

// An operation is z = x op y. It narrows each case of the operands' signs apart, and
// keeps the hull of what is left.
type operation struct {
	op      operator
	x, y, z engine.View
}

func postOperation(s *engine.Space, op operator, x, y, z engine.View) bool {
	return s.Post(&operation{op, x, y, z}, engine.Posting{}, engine.Watching(engine.Bounded, x, y, z)...)
}

func signsOf(s *engine.Space, x engine.View) (first, last int) {
	least, most := s.Bounds(x)
	return min(max(least, -1), 1), min(max(most, -1), 1)
}

func (p *operation) Propagate(s *engine.Space) bool {
	x, y, z := nothing, nothing, nothing
	firstX, lastX := signsOf(s, p.x)
	firstY, lastY := signsOf(s, p.y)
	for signX := firstX; signX <= lastX; signX++ {
		for signY := firstY; signY <= lastY; signY++ {
			signZ := p.op.sign(signX, signY)
			a, b, c := withSign(s, p.x, signX), withSign(s, p.y, signY), magnitudes(s, p.z, signZ, 0)
			if a.empty() || b.empty() || c.empty() {
				continue
			}
			if a, b, c, ok := p.op.narrow(a, b, c); ok {
				x, y, z = x.hull(a.signed(signX)), y.hull(b.signed(signY)), z.hull(c.signed(signZ))
			}
		}
	}
	decided := s.Fixed(p.x) && s.Fixed(p.y)
	return x.impose(s, p.x) && y.impose(s, p.y) && z.impose(s, p.z) && (!decided || s.Retire())
}
