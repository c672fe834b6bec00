package fd

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/history"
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
			o := &optimization{ctx, s, append(phasesOf(branchings, views), everything(s)), views[len(views)-1], views[len(views)-1], maximize, search.Cost, owner}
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

var errSpent = misuse("a variable is used after Minimize, Maximize or the goal of a Problem; post its constraints before that, and read it from the Solution")

type walk = bb.Walk[Solution, int]

// An optimization is a labelling as a recursion.
type optimization struct {
	ctx       context.Context
	start     *engine.Space
	plan      []phase
	objective engine.View
	reported  engine.View // as a Solution's Cost
	maximize  bool
	cost      func(Solution) int // the search's, if its solutions are these
	owner     *byte
}

// An optimizer is what one worker keeps from run to run.
type optimizer struct {
	*optimization
	chooser
	trailed engine.Space
	taken   history.History[branch]
}

// A branch is a side of a decision, and the bound that the best solution then put on the objective.
type branch struct {
	decision
	first bool
	cut   decision // the zero one says that 0 is 0
}

func (b branch) Apply(s *engine.Space) bool { return b.apply(s, b.first) && b.cut.apply(s, true) }

// A descent is what a node knows of the way to it.
type descent struct {
	at cursor
	// given says that the solution at the end of its first branches has been found already.
	given   bool
	refuted int32 // values that the way has tried and then taken out
	halves  bool  // the last of those was one too many
}

// mostRefuted is how many values a way may take out one by one. Each keeps a level of the recursion,
// so after that many, every other decision halves a domain.
const mostRefuted = 1 << 12

func (o *optimization) root(w *walk) {
	w.Repeatable()
	z := bb.Scratch[optimizer](w, o.owner)
	z.trailed.Become(o.start)
	z.prepare(&z.trailed, o.plan)
	z.taken.Start(z.space)
	z.optimization, z.best = o, w.Incumbent
	if w.Bound(z.bound()) {
		z.node(w, descent{})
	}
}

func (z *optimizer) bound() int {
	if z.maximize {
		return z.space.Max(z.objective)
	}
	return z.space.Min(z.objective)
}

// beat returns the decision whose first branch keeps the objective better than best.
func (z *optimizer) beat(best int) decision {
	if best = min(max(best, -MaxInt-1), MaxInt+1) - z.objective.Offset; z.maximize {
		return decision{z.objective.ID, above, best}
	}
	return decision{z.objective.ID, atMost, best - 1}
}

// node searches beneath a branch that has been applied. It leaves the Space for the next to take back.
func (z *optimizer) node(w *walk, way descent) {
	s, last, depth := z.space, len(z.phases)-1, len(z.taken.Steps)
	if cutoff, found := w.Cutoff(); found {
		cut := z.beat(cutoff)
		if !cut.apply(s, true) {
			return
		}
		if depth > 0 {
			z.taken.Steps[depth-1].cut = cut
		}
	}
	if !z.settle(z.ctx) {
		z.failed(w)
		return
	}
	inLast := way.at.phase == last
	if !z.skip(&way.at) {
		if !way.given {
			z.found(w)
		}
		return
	}
	if way.at.phase == last && !inLast {
		if way.given = z.leap(w); z.failed(w) {
			return
		}
	}
	d, ok := z.decide(w, way)
	if !ok {
		return
	}
	bound := z.bound()
	for _, first := range [...]bool{true, false} {
		for range w.Branch(bound) {
			if !z.taken.Back(z.ctx, depth) {
				z.failed(w)
				continue
			}
			if z.taken.Push(branch{decision: d, first: first}); d.apply(s, first) {
				z.node(w, way.after(d, first))
			}
		}
	}
}

func (way descent) after(d decision, first bool) descent {
	way.given, way.halves = way.given && first, false
	if d.relation == equal && !first {
		way.refuted++
		way.halves = way.refuted > mostRefuted
	}
	return way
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

// What decide records for a decision that halves a domain.
const (
	halveAsTried  = -1 - iota // as the Branching's Try does
	halveOtherWay             // the other half first
)

// decide records the next decision, as what is learned differs between runs: the
// variable, and then how far the value is above its least, or how to halve it.
func (z *optimizer) decide(w *walk, way descent) (decision, bool) {
	s, at, p := z.space, way.at, &z.phases[way.at.phase]
	i := w.Decide(func() int { return z.pick(p, at.index) })
	if i >= 0 && i < len(p.views) && !s.Fixed(p.views[i]) {
		x := engine.View{ID: p.views[i].ID}
		least, most := s.Bounds(x)
		rise := w.Decide(func() int {
			switch d := z.divide(p, i); {
			case d.relation != equal:
				return halveAsTried
			case !way.halves:
				return d.value - least
			default: // the half with the value goes first
				half := z.halve(p, x)
				return lo.Ternary(d.value <= half.value == (half.relation == atMost), halveAsTried, halveOtherWay)
			}
		})
		switch {
		case rise == halveAsTried:
			return z.halve(p, x), true
		case rise == halveOtherWay:
			half := z.halve(p, x)
			half.relation = atMost + above - half.relation
			return half, true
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
