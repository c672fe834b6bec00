package fd

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// Minimize is the goal for a bb.Search to minimise: it labels by the branchings, then
// the objective, then whatever else is not fixed, and unifies solution with each
// answer. At each node it keeps the objective below the best cost so far.
//
// It is a bb.Recursive, so it has every order, workers, checkpoints and the cluster,
// and is fast as the last goal of a search whose Solution is solution. A search in the
// other direction, or whose Cost is not the objective, ends with [logic.ErrMisuse]. An
// objective of Const(0) asks for any one solution.
//
// Post the whole model before it. To use one of its variables later on the branch is
// [logic.ErrMisuse]: their values are in the [Solution] alone.
func Minimize(objective Var, solution logic.Term[Solution], branchings ...Branching) logic.Goal {
	return optimize(objective, false, solution, branchings)
}

// Maximize is [Minimize] for a search that maximises.
func Maximize(objective Var, solution logic.Term[Solution], branchings ...Branching) logic.Goal {
	return optimize(objective, true, solution, branchings)
}

func optimize(objective Var, maximize bool, solution logic.Term[Solution], branchings []Branching) logic.Goal {
	branchings = append(slices.Clone(branchings), Branching{Vars: []Var{objective}, Try: lo.Ternary(maximize, Greatest, Least)})
	xs, err := varsOf(branchings)
	if err != nil {
		return logic.Error(err)
	}
	owner := new(byte)
	return bb.WithObjective(func(search bb.Objective[Solution, int], known bool) logic.Goal {
		if known && search.Maximize != maximize {
			return logic.Error(errDirection)
		}
		return withViews(xs, func(ctx context.Context, s *engine.Space, views []engine.View, write writer) logic.Goal {
			o := &optimization{ctx, s, append(phasesOf(branchings, views), everything(s)), views[len(views)-1], maximize, search.Cost, owner}
			// The answers fix nothing in the branch, so a later constraint on these variables
			// would be checked against no solution, and let a wrong one by.
			spend := write(solvedStore(engine.After(s).Clone()))
			if search.Candidate != nil {
				return logic.Conj(spend, o.completions(*search.Candidate, solution))
			}
			return logic.Conj(spend, bb.Recursive(solution, o.root))
		})
	})
}

var errDirection = misuse("the search goes in the other direction: Minimize is for one that minimises, and Maximize for one that maximises")

var errSpent = misuse("a variable is used after Minimize or Maximize; post its constraints before that, and read it from the Solution")

type walk = bb.Walk[Solution, int]

// An optimization is a labelling as a recursion.
type optimization struct {
	ctx       context.Context
	start     *engine.Space
	plan      []phase
	objective engine.View
	maximize  bool
	cost      func(Solution) int // the search's, if its solutions are these
	owner     *byte
}

// An optimizer is what one worker keeps from run to run.
type optimizer struct {
	*optimization
	chooser
	trailed engine.Space
}

func (o *optimization) root(w *walk) {
	w.Repeatable()
	z := bb.Scratch[optimizer](w, o.owner)
	z.trailed.Become(o.start)
	z.prepare(&z.trailed, o.plan)
	z.optimization, z.best = o, w.Incumbent
	if w.Bound(z.bound()) {
		z.node(w, cursor{}, false)
	}
}

func (z *optimizer) bound() int {
	if z.maximize {
		return z.space.Max(z.objective)
	}
	return z.space.Min(z.objective)
}

func (z *optimizer) beat(best int) bool {
	if best = min(max(best, -MaxInt-1), MaxInt+1); z.maximize {
		return z.space.AtLeast(z.objective, best+1)
	}
	return z.space.AtMost(z.objective, best-1)
}

// node searches from at on. If given, the solution at the end of its first branches has
// been found already.
func (z *optimizer) node(w *walk, at cursor, given bool) {
	s, last := z.space, len(z.phases)-1
	if cutoff, found := w.Cutoff(); found && !z.beat(cutoff) || !z.settle(z.ctx) {
		z.failed(w)
		return
	}
	inLast := at.phase == last
	if !z.skip(&at) {
		if !given {
			z.found(w)
		}
		return
	}
	if at.phase == last && !inLast {
		if given = z.leap(w); z.failed(w) {
			return
		}
	}
	d, ok := z.decide(w, at)
	if !ok {
		return
	}
	bound := z.bound()
	for _, first := range [...]bool{true, false} {
		for range w.Branch(bound) {
			mark := s.Mark()
			if d.apply(s, first) {
				z.node(w, at, given && first)
			}
			s.Undo(mark)
		}
	}
}

// failed ends the search if propagation has met an error, and reports whether it has.
func (z *optimizer) failed(w *walk) bool {
	err := z.space.Err
	if err != nil {
		z.space.Err = nil
		w.Error(err)
	}
	return err != nil
}

// leap gives every variable its least value at once, and reports whether that is a
// solution. It often is, as for the starts of ordered tasks, and a search then prunes
// the last phase, which would have taken a node for each variable.
func (z *optimizer) leap(w *walk) bool {
	s, mark := z.space, z.space.Mark()
	defer s.Undo(mark)
	for _, x := range z.phases[len(z.phases)-1].views {
		s.Fix(x, s.Min(x))
	}
	if !s.Propagate(z.ctx) {
		return false
	}
	z.found(w)
	return true
}

// decide records the next decision, as what is learned differs between runs: the
// variable, and then how far the value is above its least, or -1 to halve it.
func (z *optimizer) decide(w *walk, at cursor) (decision, bool) {
	s, p := z.space, &z.phases[at.phase]
	i := w.Decide(func() int { return z.pick(p, at.index) })
	if i >= 0 && i < len(p.views) && !s.Fixed(p.views[i]) {
		x := engine.View{ID: p.views[i].ID}
		least, most := s.Bounds(x)
		rise := w.Decide(func() int {
			d := z.divide(p, i)
			return lo.Ternary(d.relation == equal, d.value-least, -1)
		})
		switch {
		case rise == -1:
			return z.halve(p, x), true
		case rise >= 0 && rise <= most-least && s.Has(x, least+rise):
			return decision{x.ID, equal, least + rise}, true
		}
	}
	w.Error(errOtherModel)
	return decision{}, false
}

var errOtherModel = fmt.Errorf("%w: it branches on a value that the model does not leave", logic.ErrReplay)

// found gives the solution that the Space holds.
func (z *optimizer) found(w *walk) {
	if solution, err := z.solutionIn(z.space); err != nil {
		w.Error(err)
	} else {
		w.Found(solution)
	}
}
