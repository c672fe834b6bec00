package linear

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A workspace has the numbers of one normalize. They are used again, since to allocate
// them would be most of the cost of posting.
type workspace struct {
	c, divisor, reach, factor, result big.Int
	times                             []*big.Int
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// product returns a*n, which lasts until the next call.
func (w *workspace) product(a *big.Int, n int) *big.Int {
	return w.result.Mul(a, w.factor.SetInt64(int64(n)))
}

// normalize returns a relation other than Above with the same solutions, whose terms
// are of distinct variables that are not fixed, with no offset and no common factor.
// It reports whether each term is then within half an int, and their sum with the
// constant within one.
func normalize(s *engine.Space, given []Term, r Relation, constant int) ([]Term, Relation, int, bool) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	c := w.c.SetInt64(int64(constant))
	terms := w.merge(s, given)
	times := w.times[:len(terms)]
	if r == Above {
		r = AtMost
		c.Not(c) // which is -c-1
		for _, a := range times {
			a.Neg(a)
		}
	}
	if !w.reduce(times) && r != AtMost {
		return nil, r, 1, true
	}
	reach := w.reach.SetInt64(0)
	for i, a := range times {
		least, most := s.Bounds(terms[i].View)
		size := w.product(a, a.Sign()*max(-least, most))
		if !size.IsInt64() || size.Int64() > math.MaxInt/2 {
			return nil, r, 0, false
		}
		terms[i].Times = int(a.Int64())
		reach.Add(reach, size)
	}
	if c.CmpAbs(reach) > 0 { // no sum comes near it
		return nil, r, c.Sign(), true
	}
	reach.Add(reach, w.result.Abs(c))
	return terms, r, int(c.Int64()), reach.IsInt64() && reach.Int64() <= math.MaxInt
}

// merge returns a term for each variable that counts, whose multiple is in w.times. It
// takes all that is constant from w.c.
func (w *workspace) merge(s *engine.Space, given []Term) []Term {
	terms := append(make([]Term, 0, len(given)), given...)
	slices.SortFunc(terms, func(a, b Term) int { return cmp.Compare(a.ID, b.ID) })
	merged := terms[:0]
	for len(terms) > 0 {
		if len(w.times) == len(merged) {
			w.times = append(w.times, new(big.Int))
		}
		x, sum := engine.View{ID: terms[0].ID}, w.times[len(merged)].SetInt64(0)
		for ; len(terms) > 0 && terms[0].ID == x.ID; terms = terms[1:] {
			times := w.reach.SetInt64(int64(terms[0].Times))
			sum.Add(sum, times)
			w.c.Sub(&w.c, w.product(times, terms[0].Offset))
		}
		if s.Fixed(x) || sum.Sign() == 0 {
			w.c.Sub(&w.c, w.product(sum, s.Min(x)))
		} else {
			merged = append(merged, Term{View: x})
		}
	}
	return merged
}

// reduce divides times by their common factor, and w.c too, rounding down. It reports
// whether that was exact.
func (w *workspace) reduce(times []*big.Int) bool {
	if len(times) == 0 || slices.ContainsFunc(times, func(a *big.Int) bool { return a.BitLen() == 1 }) {
		return true
	}
	divisor := w.divisor.SetInt64(0)
	for _, a := range times {
		if divisor.GCD(nil, nil, divisor, a).BitLen() == 1 {
			return true
		}
	}
	for _, a := range times {
		a.Quo(a, divisor)
	}
	_, left := w.c.DivMod(&w.c, divisor, &w.result)
	return left.Sign() == 0
}
