// Package passed tracks the bounds above each branch of a bb.Best, which a solution must not beat.
package passed

import (
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
	"github.com/ramify/ramify/logic"
)

// Bounds lists the bounds that a branch has passed, tightest first. Each has a variable that is
// bound only in the branches beneath that bound. So a branch's bindings show which bounds apply to
// it, whatever handlers lie between.
type Bounds[C any] struct {
	Tightest C
	beneath  logic.Term[bool]
	outside  logic.Goal // all the branches that are not beneath it, or nil if an inner handler has some
	looser   *Bounds[C]
}

// unforked reports whether the branch of r is the only one left beneath p's bound.
func (p *Bounds[C]) unforked(r logic.Result[effect.Promise[C]]) bool {
	return p != nil && p.outside == r.Alt() && !r.Nested()
}

// On returns the bounds that hold for the branch of r.
func (p *Bounds[C]) On(r logic.Result[effect.Promise[C]]) *Bounds[C] {
	if p == nil || p.unforked(r) {
		return p
	}
	for branch := logic.Bindings(r); p != nil && !p.beneath.IsBound(branch); {
		p = p.looser
	}
	return p
}

// And returns p with the bound that r shifted, and the continuation of r beneath it.
func (p *Bounds[C]) And(r logic.Result[effect.Promise[C]], compare func(a, b C) int) (*Bounds[C], logic.Goal) {
	bound := r.Effect().Cost
	switch {
	case p != nil && compare(bound, p.Tightest) <= 0:
		return p, r.Cont()
	case p.unforked(r): // the same branches are beneath both, so one variable serves
		return &Bounds[C]{bound, p.beneath, p.outside, p}, r.Cont()
	}
	p = &Bounds[C]{Tightest: bound, beneath: logic.Var[bool](), looser: p}
	if !r.Nested() {
		p.outside = r.Alt()
	}
	return p, r.Resume(logic.Eq(p.beneath, yes))
}

var yes = logic.Val(true)

// RefutedBy reports whether cost beats the tightest of the bounds by more than rounding.
func (p *Bounds[C]) RefutedBy(cost C, compare func(a, b C) int) bool {
	if p == nil || compare(cost, p.Tightest) >= 0 {
		return false
	}
	var bounds []C
	for q := p; q != nil; q = q.looser {
		bounds = append(bounds, q.Tightest)
	}
	return !rounding.ForgivesAny(cost, p.Tightest, bounds)
}
