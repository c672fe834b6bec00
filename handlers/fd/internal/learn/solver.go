// Package learn searches a space by lazy clause generation (Ohrimenko, Stuckey and Codish,
// 2009): each failure is explained, and kept as a nogood that propagates from then on.
//
// A solver is that loop. An episode says what it decides first between two restarts, and the
// engine of a [Model] takes turns among episodes for a bb.Search.
package learn

import (
	"context"
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A solver is one worker's copy of a space, with all that it has learned.
type solver struct {
	space *engine.Space
	log   *engine.Log
	store *store
	analysis
	activity activity

	levels []level // above 0
	// assumed says that level 1 has the assumptions, all at once.
	assumed bool
	// exhausted says that level 0 has failed.
	exhausted bool
	// units follow from nogoods of one atom, and are still to be imposed at level 0.
	units []engine.Atom
	// phases has the value to try for each variable. Unless they are held, it is its last.
	phases []int
	held   bool
	// bounds has the bound or value that each variable was last given.
	bounds []int
	// order is the variables as they are fixed once no active atom is open, up to progress.order.
	order    []engine.View
	earliest []bool // by variable: it takes its least value then, as a start does
	progress progress

	// failure is the facts of the last one, and refusedAtom any assumption that they exclude.
	failure            []engine.Cited
	refusedAtom        engine.Atom
	conflicts, learned int64
	onNogood           func(nogood)
}

// progress is how far a branch has come through the lists that decide it.
type progress struct {
	wishes, order int
	advice        Cursor
}

type level struct {
	mark           engine.Mark
	entries, trail int
	progress       progress
}

// A result is why a solver has stopped.
type result int

const (
	paused result = iota
	restart
	solved
	refuted // under the assumptions
)

// An episode is the search between two restarts.
type episode struct {
	// wishes are decided first, each if it still can be.
	wishes []engine.Atom
	// advice, if set, comes next.
	advice Advice
	// until is the count of conflicts at which it ends.
	until int64
	// roams says that it goes where the search last was, and not towards the phases.
	roams bool
	// local says that its conflicts are those of a neighbourhood, and move no activity.
	local bool
}

// Advice returns the next decision, or false if it has none.
type Advice func(*engine.Space, *Cursor) (engine.Atom, bool)

// A Cursor is where advice notes how far a branch has come. Backtracking restores it.
type Cursor [2]int

// newSolver takes a frozen space at its fixed point.
func newSolver(ctx context.Context, frozen *engine.Space) *solver {
	s := frozen.Clone()
	z := &solver{space: s, store: newStore(s), activity: activity{numbers: map[engine.Atom]int32{}, gain: 1}, earliest: make([]bool, s.Variables())}
	s.Propagate(context.WithoutCancel(ctx)) // only the store, which has nothing to do
	z.log = s.StartLog()
	z.log.CiteNogood = z.store.cite
	z.store.log, z.analysis = z.log, analysis{log: z.log, strongest: make([][2]int32, s.Variables()), levels: map[int32]struct{}{}}
	for id := range int32(s.Variables()) {
		z.order, z.phases = append(z.order, engine.View{ID: id}), append(z.phases, s.Min(engine.View{ID: id}))
	}
	z.bounds = slices.Clone(z.phases)
	return z
}

func (z *solver) base() int32 { return lo.Ternary[int32](z.assumed, 1, 0) }

func (z *solver) push() {
	z.levels = append(z.levels, level{z.space.Mark(), len(z.log.Entries), len(z.store.trail), z.progress})
	z.log.Level++
}

func (z *solver) backtrack(to int32) {
	if to >= z.log.Level {
		return
	}
	l := z.levels[to]
	for i := l.entries; i < len(z.log.Entries); i++ {
		e := &z.log.Entries[i]
		if e.Op != engine.Outside {
			z.bounds[e.ID] = e.First
		}
		if x := (engine.View{ID: e.ID}); !z.held && z.space.Fixed(x) {
			z.phases[x.ID] = z.space.Min(x)
		}
	}
	z.space.Undo(l.mark)
	z.log.Truncate(l.entries)
	z.activity.backtrack(to)
	z.levels, z.log.Level, z.progress, z.store.propagated = z.levels[:to], to, l.progress, l.trail
	z.store.undo(l.trail)
}

// reset goes back to level 0, and imposes there some facts and the units. It reports false if
// nothing at all is left.
func (z *solver) reset(ctx context.Context, facts ...engine.Atom) bool {
	z.backtrack(0)
	z.assumed, z.progress = false, progress{}
	z.exhausted = z.exhausted || !lo.EveryBy(facts, z.log.Decide) || !lo.EveryBy(z.units, z.log.Decide) || !z.space.Propagate(ctx)
	if z.units = z.units[:0]; !z.exhausted {
		z.store.reduce()
	}
	return !z.exhausted
}

// adopt takes, at level 0, a nogood that another solver has learned.
func (z *solver) adopt(other nogood) {
	switch n := (nogood{slices.Clone(other.atoms), other.glue}); {
	case !n.simplify(z.space):
	case len(n.atoms) > 1:
		z.store.add(n)
	default: // with no atom left, one that always holds is denied
		z.units = append(z.units, append(n.atoms, engine.Ge(engine.View{}, 0))[0].Not())
	}
}

// assume decides atoms after a reset, and reports false if they are refuted.
func (z *solver) assume(ctx context.Context, atoms []engine.Atom) bool {
	if z.assumed = len(atoms) > 0; !z.assumed {
		return true
	}
	z.push()
	for _, a := range atoms {
		if !z.log.Decide(a) {
			z.failure, z.refusedAtom = z.log.ExplainFailure(z.failure[:0]), a
			return false
		}
	}
	return z.propagate(ctx)
}

func (z *solver) propagate(ctx context.Context) bool {
	ok := z.space.Propagate(ctx)
	if !ok && z.space.Err == nil {
		z.failure, z.refusedAtom = z.log.ExplainFailure(z.failure[:0]), engine.Atom{}
	}
	return ok
}

// core returns assumptions that are enough for the failure that has refuted them.
func (z *solver) core() []engine.Atom {
	return lo.Compact(append(z.decisions(z.failure), z.refusedAtom))
}

// search goes on from a fixed point. It asks goOn before each decision. After an error, which
// is in the space, the result is refuted.
func (z *solver) search(ctx context.Context, e *episode, goOn func() bool) result {
	for z.conflicts < e.until {
		a, ok := z.choose(e)
		if !ok {
			return solved
		}
		if !goOn() {
			return paused
		}
		z.push()
		z.log.Decide(a)
		for !z.propagate(ctx) {
			if z.space.Err != nil || !z.learnFromFailure(e) {
				z.exhausted = !z.assumed
				return refuted
			}
		}
	}
	return restart
}

// learnFromFailure jumps back to where the failure's nogood propagates, unless that would be
// past the assumptions.
func (z *solver) learnFromFailure(e *episode) bool {
	z.conflicts++
	level := z.levelOf(z.failure)
	if level <= z.base() {
		return false
	}
	met := func(engine.Atom) {}
	if !e.local {
		z.activity.age()
		met = z.activity.bump
	}
	n, back := z.learn(z.failure, level, met)
	z.learned++
	z.backtrack(max(back, z.base()))
	if len(n.atoms) == 1 && z.assumed {
		z.units = append(z.units, n.atoms[0].Not())
	}
	if z.onNogood != nil {
		z.onNogood(n)
	}
	return z.store.assert(z.store.add(n)) // its first atom did not hold at that level, so this cannot fail
}

// choose returns the next decision, or false if every variable is fixed.
func (z *solver) choose(e *episode) (engine.Atom, bool) {
	s, at := z.space, &z.progress
	for ; at.wishes < len(e.wishes); at.wishes++ {
		if a := &e.wishes[at.wishes]; !s.Holds(a) && !s.Excludes(a) {
			return *a, true
		}
	}
	if e.advice != nil {
		if a, ok := e.advice(s, &at.advice); ok {
			return a, true
		}
	}
	if a, ok := z.activity.next(s, z.log.Level); ok {
		return lo.Ternary(a.Allows(z.nearest(a.ID, lo.Ternary(e.roams, z.bounds, z.phases))), a, a.Not()), true
	}
	for ; at.order < len(z.order); at.order++ {
		if x := z.order[at.order]; !s.Fixed(x) {
			return engine.Eq(x, lo.Ternary(z.earliest[x.ID], s.Min(x), s.Next(x, z.nearest(x.ID, z.phases)))), true
		}
	}
	return engine.Atom{}, false
}

// nearest returns the value within a variable's bounds that is nearest to its own in a list.
func (z *solver) nearest(id int32, values []int) int {
	least, most := z.space.Bounds(engine.View{ID: id})
	return min(max(values[id], least), most)
}

// values returns those of the first n variables, which are fixed.
func (z *solver) values(n int) []int {
	return lo.Times(n, func(id int) int { return z.space.Min(engine.View{ID: int32(id)}) })
}

// luby returns the ith of 1, 1, 2, 1, 1, 2, 4, ..., from i = 1.
func luby(i int64) int64 {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len64(uint64(i))-1) - 1
	}
	return (i + 1) / 2
}
