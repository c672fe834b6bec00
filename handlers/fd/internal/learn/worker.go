package learn

import (
	"cmp"
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A worker is the backend.Engine of a Model. It keeps its solver from one cube to the next.
type worker struct {
	entered
	*solver // once it has run
	host    backend.Host
	cubes   []cube // the first is being searched
	turns   turns
	// episode is the one that has been paused, if any.
	episode *episode

	cutoff   backend.Cost // that level 0 beats, and so all that is learned assumes
	best     backend.Cost // of the solution that the phases follow
	stale    bool         // there may be a better one
	checked  backend.Cost // the cutoff when the waiting lemmas were last looked at
	outgoing []lemma
	read     int     // of the exchange
	waiting  []lemma // those that assume a cutoff which this worker has not reached
	counted  counts  // in the statistics
}

type counts struct{ failures, nogoods, restarts int64 }

// leastToSplit is the conflicts before which the activities say little.
const leastToSplit = 200

func (w *worker) Start(parts []backend.Part) {
	w.episode, w.cubes = nil, lo.FilterMap(parts, func(p backend.Part, _ int) (cube, bool) {
		c, ok := p.(cube)
		return c, ok
	})
}

func (w *worker) Open() []backend.Part {
	return lo.Map(w.cubes, func(c cube, _ int) backend.Part { return c })
}

// Split divides the cube on its most active atom, and keeps the half that the phases prefer.
func (w *worker) Split() []backend.Part {
	if last := len(w.cubes) - 1; last > 0 {
		given := w.cubes[last]
		w.cubes = w.cubes[:last]
		return []backend.Part{given}
	}
	if w.episode == nil || w.conflicts < leastToSplit {
		return nil
	}
	w.backtrack(w.base())
	a, ok := w.activity.next(w.space, w.log.Level)
	// One solution may have either value of a variable that the reformulation has added.
	if w.episode = nil; !ok || w.all && int(a.ID) >= w.Original.Variables() {
		return nil
	}
	if !a.Allows(w.nearest(a.ID, w.phases)) {
		a = a.Not()
	}
	c := w.cubes[0]
	w.cubes[0].atoms = append(slices.Clip(c.atoms), a)
	return []backend.Part{cube{atoms: append(slices.Clip(c.atoms), a.Not()), bound: c.bound}}
}

func (w *worker) Run() (done bool, err error) {
	ctx := w.host.Context()
	if w.solver == nil {
		w.begin(ctx)
	}
	defer w.publish()
	for len(w.cubes) > 0 {
		cutoff, found := w.host.Cutoff()
		if w.host.Paused() {
			return false, nil
		}
		if found && cutoff < w.cutoff {
			w.cutoff, w.episode, w.stale = cutoff, nil, true
		}
		if w.episode == nil && !w.restart(ctx) {
			err = w.endCube()
		} else {
			err = w.step(ctx)
		}
		if err != nil {
			return false, err
		}
	}
	return true, nil
}

func (w *worker) begin(ctx context.Context) {
	*w = worker{entered: w.entered, solver: newSolver(ctx, w.Learning), host: w.host, cubes: w.cubes, cutoff: noCutoff}
	w.structureOnce.Do(func() { w.structure = structureOf(w.Model) })
	w.turns = newTurns(w)
	w.onNogood = func(n nogood) {
		if n.glue <= mostSharedGlue && len(n.atoms) <= 4*mostSharedAtoms || len(n.atoms) <= mostSharedAtoms {
			w.outgoing = append(w.outgoing, lemma{n, w.cutoff, w})
		}
	}
	for _, x := range w.structure.Starts {
		w.earliest[x.ID] = true
	}
	// The objective is last, and takes the best value that the others leave it.
	w.order = append(slices.Delete(w.order, int(w.Objective.ID), int(w.Objective.ID)+1), engine.View{ID: w.Objective.ID})
	w.follow(nil)
}

// restart begins an episode, and reports false if the cube is refuted.
func (w *worker) restart(ctx context.Context) bool {
	if w.exhausted {
		return false
	}
	var facts []engine.Atom
	if w.cutoff != noCutoff {
		facts = append(facts, w.beats(w.cutoff))
	}
	w.backtrack(0)
	w.exchangeLemmas()
	if w.peel(); !w.reset(ctx, facts...) || !w.assume(ctx, w.cubes[0].atoms) {
		return false
	}
	if best, ok := w.host.Incumbent(); ok && (!w.held || w.stale) {
		w.follow(w.Solutions.Values(best))
	}
	w.cubes[0].bound = max(w.cubes[0].bound, w.bound(w.space))
	w.episode = w.turns.next()
	return true
}

// follow holds the phases at a solution, if there is one. The objective's is always its best.
func (w *worker) follow(values []int) {
	if values != nil {
		copy(w.phases, values)
		for _, o := range w.structure.Orders {
			w.phases[o.Before.ID] = lo.Ternary(w.phases[o.A.ID]+o.A.Offset < w.phases[o.B.ID]+o.B.Offset, 1, 0) - o.Before.Offset
		}
		w.held, w.stale, w.best = true, false, w.costOf(values)
		w.sortStarts()
	}
	w.phases[w.Objective.ID] = lo.Ternary(w.Maximize, engine.Limit, -engine.Limit)
}

func (w *worker) step(ctx context.Context) error {
	bound, wanted := w.cubes[0].bound, true
	outcome := w.search(ctx, w.episode, func() bool {
		if w.host.Paused() {
			return false
		}
		wanted = w.host.Visit(bound)
		return wanted
	})
	switch {
	case outcome == refuted || !wanted:
		return w.endCube()
	case outcome == paused:
		return nil
	}
	w.episode = nil
	if w.turns.end(outcome == solved); outcome == restart {
		return nil
	}
	found := point{w.values(w.Original.Variables()), w.bound(w.space)}
	if err := w.host.Found(w.Solutions.Of(found.values), found); err != nil {
		return err
	}
	if w.stale = true; w.all {
		return w.carve(ctx, found.values)
	}
	if cutoff, ok := w.host.Cutoff(); !ok || found.cost < cutoff {
		w.block(found.values)
	}
	return nil
}

// endCube drops the cube, unless an error has ended its search.
func (w *worker) endCube() error {
	w.episode = nil
	if err := w.space.Err; err != nil {
		w.solver = nil // it is not at a fixed point
		return err
	}
	w.cubes = w.cubes[1:]
	return nil
}

func (w *worker) publish() {
	if len(w.outgoing) > 0 {
		w.exchange.add(w.outgoing...)
		w.outgoing = w.outgoing[:0]
	}
	if w.solver != nil && w.Statistics != nil {
		w.Statistics(w.conflicts-w.counted.failures, w.learned-w.counted.nogoods, w.turns.count-w.counted.restarts)
		w.counted = counts{w.conflicts, w.learned, w.turns.count}
	}
}

// exchangeLemmas takes the nogoods of others, at level 0. One that assumes a tighter cutoff
// than this worker's waits: its solution may be lost, as after a store is rolled back.
func (w *worker) exchangeLemmas() {
	w.publish()
	var news []lemma
	news, w.read = w.exchange.since(w.read)
	if len(news) == 0 && w.checked == w.cutoff {
		return
	}
	w.waiting, w.checked = slices.DeleteFunc(append(w.waiting, news...), func(l lemma) bool {
		if l.from != w && l.cutoff >= w.cutoff {
			w.adopt(l.nogood)
		}
		return l.cutoff >= w.cutoff
	}), w.cutoff
	w.waiting = w.waiting[max(0, len(w.waiting)-mostLemmas):]
}

// sortStarts puts the starts in the order of their phases, so that to give each its least
// value in turn shifts the best schedule to the left.
func (w *worker) sortStarts() {
	isStart := func(x engine.View, _ int) bool { return w.earliest[x.ID] && x.ID != w.Objective.ID }
	starts, others := lo.FilterReject(w.order, isStart)
	slices.SortStableFunc(starts, func(a, b engine.View) int { return cmp.Compare(w.phases[a.ID], w.phases[b.ID]) })
	w.order = append(starts, others...)
}
