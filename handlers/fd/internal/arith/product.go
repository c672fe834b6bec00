package arith

import (
	"math"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostProduct says that z = x*y.
func PostProduct(s *engine.Space, x, y, z engine.View) bool {
	if !s.Has(z, 0) && (!s.Remove(x, 0) || !s.Remove(y, 0)) {
		return false
	}
	if x == y {
		return postOperation(s, square{}, x, engine.Constant(1), z)
	}
	return postOperation(s, product{}, x, y, z)
}

type product struct{}

func (product) sign(x, y int) int { return x * y }

func (product) narrow(a, b, c span) (x, y, z span, ok bool) {
	ok = (a.most == 0 || b.most == 0 || narrowFactor(&a, b, c) && narrowFactor(&b, a, c)) &&
		c.narrow(times(a.least, b.least), times(a.most, b.most))
	return a, b, c, ok
}

// narrowFactor divides only where a bound moves, since to multiply is much quicker.
func narrowFactor(a *span, b, c span) bool {
	if times(a.least, b.most) < c.least {
		a.least = over(c.least, b.most)
	}
	if times(a.most, b.least) > c.most {
		a.most = c.most / b.least
	}
	return !a.empty()
}

// square ignores its second operand.
type square struct{}

func (square) sign(int, int) int { return 1 }

func (square) narrow(a, b, c span) (x, y, z span, ok bool) {
	ok = a.narrow(root(c.least-1)+1, root(c.most)) && c.narrow(a.least*a.least, a.most*a.most)
	return a, b, c, ok
}

// root returns the greatest integer whose square is at most n, or -1.
func root(n int) int {
	if n < 0 {
		return -1
	}
	r := int(math.Sqrt(float64(n))) + 1
	for r*r > n {
		r--
	}
	return r
}
