package arith

import "github.com/ramify/ramify/handlers/fd/internal/engine"

// PostQuotient says that z = x/y, rounded toward 0.
func PostQuotient(s *engine.Space, x, y, z engine.View) bool {
	if x == y {
		return s.Remove(y, 0) && s.Fix(z, 1)
	}
	return s.Remove(y, 0) && postOperation(s, quotient{}, x, y, z)
}

type quotient struct{}

func (quotient) sign(x, y int) int { return x * y }

func (quotient) narrow(a, b, c span) (x, y, z span, ok bool) {
	most := beyond
	if c.least > 0 {
		most = a.most / c.least
	}
	ok = b.narrow(a.least/(c.most+1)+1, most) &&
		a.narrow(times(c.least, b.least), times(c.most+1, b.most)-1) &&
		c.narrow(a.least/b.most, a.most/b.least)
	return a, b, c, ok
}

// PostRemainder says that z = x%y, which has the sign of x.
func PostRemainder(s *engine.Space, x, y, z engine.View) bool {
	if x == y {
		return s.Remove(y, 0) && s.Fix(z, 0)
	}
	return y != z && s.Remove(y, 0) && postOperation(s, remainder{}, x, y, z)
}

type remainder struct{}

func (remainder) sign(x, _ int) int { return x }

func (remainder) narrow(a, b, c span) (x, y, z span, ok bool) {
	if !b.narrow(c.least+1, beyond) || !c.narrow(0, min(a.most, b.most-1)) || !a.narrow(c.least, beyond) {
		return a, b, c, false
	}
	if m := b.least; m == b.most && !a.narrow(nextWithResidue(a.least, m, c), previousWithResidue(a.most, m, c)) {
		return a, b, c, false
	}
	// a = q*b + c
	q := span{a.least / b.most, a.most / b.least}
	if a.least > c.most {
		q.least = max(q.least, 1)
	}
	ok = (q.least == 0 || b.narrow(0, (a.most-c.least)/q.least)) &&
		(q.most == 0 || b.narrow(over(a.least-c.most, q.most), beyond)) &&
		a.narrow(times(q.least, b.least)+c.least, times(q.most, b.most)+c.most) &&
		c.narrow(a.least-times(q.most, b.most), a.most-times(q.least, b.least))
	return a, b, c, ok
}

// nextWithResidue returns the least number from v on that is in residues, modulo m.
func nextWithResidue(v, m int, residues span) int {
	r := v % m
	if r > residues.most {
		return v - r + m + residues.least
	}
	return v - r + max(r, residues.least)
}

// previousWithResidue returns the greatest one up to v.
func previousWithResidue(v, m int, residues span) int {
	r := v % m
	if r < residues.least {
		return v - r - m + residues.most
	}
	return v - r + min(r, residues.most)
}
