package model

import (
	"sort"

	"github.com/ramify/ramify/handlers/fd"
)

// power says that z is x to the y or, if y is negative, 1 div x to the -y.
func power(x, y, z fd.Var) fd.Constraint {
	if y == fd.Const(2) {
		return fd.Product(x, x, z)
	}
	return fd.Propagator([]fd.Var{x, y, z}, func(n *fd.Narrower) bool {
		base, baseFixed := n.Fixed(x)
		if exponent, fixed := n.Fixed(y); fixed && baseFixed {
			return (base != 0 || exponent >= 0) && n.Fix(z, raise(base, exponent))
		}
		reach := max(1, raise(max(-n.Min(x), n.Max(x)), max(n.Max(y), 0)))
		if !n.AtLeast(z, -reach) || !n.AtMost(z, reach) {
			return false
		}
		// The rest relies on the power's growing with the size of x, and with y.
		room := max(-n.Min(z), n.Max(z))
		if least := n.Min(y); least >= 1 {
			root := sort.Search(room+1, func(v int) bool { return raise(v, least) > room }) - 1
			if !n.AtLeast(x, -root) || !n.AtMost(x, root) {
				return false
			}
		}
		if least := max(n.Min(x), -n.Max(x)); least >= 2 {
			if !n.AtMost(y, sort.Search(64, func(v int) bool { return raise(least, v) > room })-1) {
				return false
			}
		}
		return n.Min(x) < 1 || n.Min(y) < 0 || n.AtLeast(z, raise(n.Min(x), n.Min(y)))
	})
}

// raise returns fd.MaxInt+1 for a power that is beyond the limit, whatever its sign.
func raise(base, exponent int) int {
	switch {
	case exponent == 0 || base == 1 || base == -1 && exponent%2 == 0:
		return 1
	case base == -1:
		return -1
	case base == 0 || exponent < 0:
		return 0
	}
	result := 1
	for range exponent {
		if max(result, -result) > fd.MaxInt/max(base, -base) {
			return fd.MaxInt + 1
		}
		result *= base
	}
	return result
}
