package learn

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// This file keeps a worker from a solution that it has given, where the cutoff does not.

// block adds a nogood against a solution, for a search that keeps a few. It has the objective's
// value too, and so goes once the cutoff has passed that.
func (w *worker) block(values []int) {
	w.backtrack(0)
	w.adopt(nogood{atoms: lo.Map(values, func(v, id int) engine.Atom { return engine.Eq(engine.View{ID: int32(id)}, v) })})
	w.onNogood = nil // what follows from it would not hold for a search that has lost the solution
}

// carve takes a solution out of the cube, for a search that lists them all. Unlike nogoods, what
// is left needs no more room as they come, and a checkpoint has it exactly (Lawler, 1972).
func (w *worker) carve(ctx context.Context, values []int) error {
	w.backtrack(w.base())
	var way []engine.Atom
	for id, v := range values {
		for _, a := range [...]engine.Atom{engine.Le(engine.View{ID: int32(id)}, v), engine.Ge(engine.View{ID: int32(id)}, v)} {
			if w.space.Holds(&a) {
				continue
			}
			way = append(way, a)
			if w.push(); !w.log.Decide(a) || !w.space.Propagate(context.WithoutCancel(ctx)) {
				return w.endCube() // with an error, as the values are a solution
			}
		}
	}
	if w.cubes[0].unless = way; len(way) == 0 {
		return w.endCube()
	}
	return nil
}

// peel makes the first cube one of atoms alone: that in which only the last of its exceptions fails.
func (w *worker) peel() {
	c := w.cubes[0]
	if len(c.unless) == 0 {
		return
	}
	last := len(c.unless) - 1
	atoms := slices.Concat(c.atoms, c.unless[:last], []engine.Atom{c.unless[last].Not()})
	slices.Reverse(atoms) // a later bound is the tighter
	atoms = lo.UniqBy(atoms, func(a engine.Atom) engine.Atom {
		return lo.Ternary(a.Op <= engine.AtMost, engine.Atom{ID: a.ID, Op: a.Op}, a)
	})
	slices.Reverse(atoms)
	if w.cubes[0] = (cube{atoms: atoms, bound: c.bound}); last > 0 {
		w.cubes = slices.Insert(w.cubes, 1, cube{c.atoms, c.unless[:last], c.bound})
	}
}
