package bb

import (
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/logic"
)

// This file holds each solution to the bounds above it.

// A BoundError reports a [Bound] that a solution beneath it beats. It ends a [Search], whose
// Outcome then keeps the best solution and claims no proof. It also ends [Best], and is what
// [Search.CheckMinimize] looks for. Floating-point costs may be off by rounding.
type BoundError[S, C any] struct {
	Bound    C
	Solution S
	Cost     C
	// Maximize is the direction of a Search.
	Maximize bool
	// Path is set by the checks alone. It leads from the root to the wrong Bound. For each
	// Bound on the way, the wrong one last, it counts the earlier ones directly under the same
	// parent. In a [Tree] that is the node's index among its siblings. In a
	// [Walk], each call of Branch or of Bound is a Bound.
	Path []int
}

func (e *BoundError[S, C]) Error() string {
	if e.Path != nil {
		return "bb: " + audit.DescribeWrongBound(e.Bound, e.Path, e.Solution, e.Cost)
	}
	return fmt.Sprintf("bb: a solution of cost %v beats the bound %v above it, so nothing is proven. "+
		"Either the direction is wrong (this search %s), or that bound is too tight, which package bbtest can locate. "+
		"A heuristic is no bound: give it as a guide, and set a gap to end sooner",
		e.Cost, e.Bound, lo.Ternary(e.Maximize, "maximises, and takes each bound as an upper one", "minimises, and takes each bound as a lower one"))
}

// discredits reports whether err is evidence that the model is wrong, so that none of its
// bounds can be trusted.
func discredits[S, C any](err error) bool {
	return err != nil && (errors.Is(err, logic.ErrReplay) || errors.Is(err, logic.ErrMisuse) || errors.As(err, new(*BoundError[S, C])))
}

// refutes returns the error of a solution that beats a bound above it.
func (j *judge[S, C]) refutes(p priced[S, C], bound C) error {
	if j.scale.See(p.cost); !j.solver.better(p.cost, bound) || j.scale.Forgives(p.cost, bound) {
		return nil
	}
	return j.solver.boundError(p, bound)
}

func (s *solver[S, C]) boundError(p priced[S, C], bound C) error {
	return &BoundError[S, C]{Bound: bound, Solution: p.solution, Cost: p.cost, Maximize: s.maximize}
}

// beats reports whether a is better than b by more than rounding.
func (s *solver[S, C]) beats(a, b C) bool {
	if !s.better(a, b) {
		return false
	}
	s.scale.See(a)
	s.scale.See(b)
	return !s.scale.Forgives(a, b)
}

// boundAll notes a bound that holds for every solution, and returns the error of an
// incumbent that beats it. A warm start and a solution from a neighbourhood have no other.
func (s *solver[S, C]) boundAll(bound C) error {
	s.rootBound = s.tighter(s.rootBound, bound)
	if best := s.incumbent; best != nil && s.beats(best.cost, s.rootBound) {
		return s.boundError(best.priced, s.rootBound)
	}
	return nil
}

// checkRoot takes a bound that comes before the model's first choice as one for every solution.
func (j *judge[S, C]) checkRoot(bound C) {
	if j.atRoot = !j.explorer.HasChoices(); j.atRoot {
		j.solver.locked(func() { j.solver.fail(j.solver.boundAll(bound)) })
	}
}

// tightestBound returns the tightest of the bounds on the way to the running node.
func (w *Walk[S, C]) tightestBound() C {
	bound, depth := w.ideal, w.depth
	for ; ; depth-- {
		f := &w.stack[depth]
		if bound = w.tighter(bound, f.bound); f.at&hasSide != 0 {
			s := &w.sides[depth]
			if bound = w.tighter(bound, s.label); s.node != nil || s.inherits {
				break
			}
		}
	}
	// In a deep recursion, the next solution should not have to climb so far.
	const shortClimb = 128
	if w.depth-depth > shortClimb {
		for depth++; depth <= w.depth; depth++ {
			s := w.sideAt(depth)
			s.label, s.inherits = w.tighter(w.tighter(s.label, w.stack[depth].bound), w.sides[depth-1].label), true
		}
	}
	return bound
}

// refutes is the judge's, for a solution of the running node.
func (k *walker[S, C]) refutes(p priced[S, C]) error {
	bound, scale := k.tightestBound(), &k.worker.scale
	for depth := k.depth; depth > 0 && k.better(p.cost, bound) && !scale.Settled(); depth-- {
		scale.See(k.stack[depth].bound) // the fast path has not shown these
	}
	return k.worker.refutes(p, bound)
}
