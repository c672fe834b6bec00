package fd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// A Problem is rules, and what makes one solution better than another. It is solved by a
// search that learns from its failures, and needs no advice.
type Problem struct {
	Rules []Constraint
	// Objectives are in order of priority. With none, any solution will do.
	Objectives []Objective
	// Hint has values to try first, such as those of the last solution before a small change.
	// It may be partial, or break a rule.
	Hint map[Var]int
	// Branchings are optional advice. They take turns with the search's own choices.
	Branchings []Branching
	// Statistics, if set, accumulates the search's counts.
	Statistics *Statistics

	// Search has the workers, gaps, checkpoint and callbacks, and its zero value is good. Its
	// Solution, Cost and Order are the Problem's to set. A checkpoint needs no ID, unless a
	// rule is a [Propagator].
	//
	// Each objective is a search of its own, with its costs in the callbacks. The checkpoint
	// of a later one has the costs of those before it after its name, as in "roster.12.0".
	Search bb.Search[Solution, int]
}

// An Objective is a value to minimise, or to maximise if Maximize is set. Set either Var or
// Sum; Sum is used only if Var is unset.
type Objective struct {
	Var      Var
	Sum      Linear
	Maximize bool
}

// Statistics counts what a search has done. It may be read while that runs.
type Statistics struct{ Failures, Nogoods, Restarts atomic.Int64 }

// Solve returns the best solution. Each objective is solved in turn, from the last solution,
// among those that are no worse in the objectives before it.
//
// The outcome's Cost and Bound are those of the first objective. It is Optimal only once every
// objective is proven. Ties are those in every objective, and Keep needs there to be one at most.
// As with any search, being stopped is no error.
func (p Problem) Solve(ctx context.Context) (bb.Outcome[Solution, int], error) {
	objectives, err := p.settled()
	if err != nil {
		return bb.Outcome[Solution, int]{}, err
	}
	if len(objectives) > 1 && p.Search.Keep > 1 {
		return bb.Outcome[Solution, int]{}, misuse("Keep needs one objective; weigh these into one sum, or use Ties or Front")
	}
	var all bb.Outcome[Solution, int]
	ties := p.Search.Ties
	for i, o := range objectives {
		last := i == len(objectives)-1
		p.Search.Ties = ties && last
		out, err := p.solve(ctx, o, objectives)
		if all = lo.Ternary(i == 0, out, after(all, out)); err != nil || !out.Found() || out.Reason != bb.Finished && out.Reason != bb.WithinGap {
			if !last && all.Found() {
				all.Status = bb.Feasible
			}
			return all, err
		}
		p.Rules = append(p.Rules, lo.Ternary(o.Maximize, Ge(o.Var, out.Cost), Le(o.Var, out.Cost)))
		p.Search.WarmStart, p.Search.KnownBound, p.Search.OnInitialSolution = []Solution{out.Solution}, nil, nil
		if p.Search.MaxNodes = nodesLeft(p.Search.MaxNodes, out.Nodes); p.Search.Checkpoint.File != "" {
			p.Search.Checkpoint.File += fmt.Sprint(".", out.Cost)
		}
	}
	return all, nil
}

// nodesLeft takes some from a MaxNodes, unless that is zero.
func nodesLeft(most, used int64) int64 { return max(min(most, 1), most-used) }

// after adds the outcome of a later objective to that of those before it.
func after(before, out bb.Outcome[Solution, int]) bb.Outcome[Solution, int] {
	all := lo.Ternary(out.Found(), out, before)
	all.Cost, all.Bound, all.Bounded = all.Solution.Cost(), before.Bound, before.Bounded
	if all.Nodes, all.Reason = before.Nodes+out.Nodes, out.Reason; before.Status != bb.Optimal || out.Status != bb.Optimal {
		all.Status, all.Reason = bb.Feasible, lo.Ternary(out.Reason == bb.Finished, bb.WithinGap, out.Reason)
	}
	return all
}

func (p Problem) solve(ctx context.Context, o Objective, all []Objective) (bb.Outcome[Solution, int], error) {
	search, g, err := p.prepare(ctx, o, all)
	switch {
	case err != nil && errors.Is(err, ctx.Err()):
		return bb.Outcome[Solution, int]{Reason: bb.Canceled}, nil
	case err != nil:
		return bb.Outcome[Solution, int]{}, err
	case o.Maximize:
		return search.Maximize(ctx, g)
	}
	return search.Minimize(ctx, g)
}

// Prepare returns the search and the goal that Solve would run, as a cluster's job needs
// them. The direction is the objective's, and there may be one at most.
func (p Problem) Prepare(ctx context.Context) (bb.Search[Solution, int], logic.Goal, error) {
	objectives, err := p.settled()
	if err == nil && len(objectives) > 1 {
		err = misuse("a Problem with %d objectives is as many searches; prepare one for each, with a rule for the value of those before it", len(objectives))
	}
	if err != nil {
		return p.Search, nil, err
	}
	return p.prepare(ctx, objectives[0], objectives)
}

// settled gives each objective a variable, and p rules of its own. There is at least one.
func (p *Problem) settled() (objectives []Objective, _ error) {
	p.Rules = slices.Clone(p.Rules)
	for i, o := range p.Objectives {
		if (o.Var == Var{}) == (o.Sum.vars == nil && o.Sum.err == nil) {
			return nil, misuse("Objectives[%d] needs either a Var or a Sum", i)
		}
		if (o.Var == Var{}) {
			var total Constraint
			o.Var, total = variableFor(o.Sum)
			p.Rules, o.Sum = append(p.Rules, total), Linear{}
		}
		objectives = append(objectives, o)
	}
	if len(objectives) == 0 {
		objectives = []Objective{{Var: Const(0)}}
	}
	return objectives, nil
}

// variableFor returns a new variable, and the constraint that it equals a sum.
func variableFor(sum Linear) (Var, Constraint) {
	reach := 0.0
	for i, x := range sum.vars {
		if x.of != nil && len(x.of.Ranges) > 0 {
			least, most := x.of.Ranges[0]+x.offset, x.of.Ranges[len(x.of.Ranges)-1]+x.offset
			reach += math.Abs(float64(sum.times[i])) * float64(max(-least, most))
		}
	}
	if reach > MaxInt/2 {
		return Const(0), refused(fmt.Errorf("%w: the sum of an Objective; give its variables tighter domains", ErrOverflow))
	}
	limit := int(reach*(1+1e-9)) + 1 // a float's sum may fall short
	total := Int(-limit, limit)
	return total, Eq(total, sum)
}

func (p Problem) prepare(ctx context.Context, o Objective, all []Objective) (_ bb.Search[Solution, int], g logic.Goal, _ error) {
	search := p.Search
	if ctx == nil {
		return search, nil, misuse("a nil context passed to a Problem")
	}
	if search.Order != bb.DepthFirst || search.Neighborhood != nil {
		return search, nil, misuse("a Problem picks its own order and neighbourhoods; leave those of its Search unset")
	}
	search.Solution, search.Cost = logic.Var[Solution](), func(s Solution) int { return s.Value(o.Var) }
	s := engine.New()
	s.AnyOrder, s.Transcript = true, new(engine.Transcript)
	model, plain, err := p.model(ctx, s, o, all, search.Solution)
	if err != nil {
		return search, nil, err
	}
	if g = logic.Fail(); model != nil {
		g = plain.learning(model, search.Solution)
	}
	if !s.Transcript.Partial || search.Checkpoint.ID != "" {
		digest := s.Transcript.Digest(s)
		search.Checkpoint.ID = strings.TrimSpace(fmt.Sprintf("%s fd.Problem %x", search.Checkpoint.ID, digest[:16]))
	}
	return search, g, nil
}
