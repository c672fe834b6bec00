// Package bbtest tests a model for package bb, as testing/fstest does a file system.
//
//	bbtest.MinimizeWalk(t, search, root, bbtest.Options{})
//
// A search sees only the faults that it happens to meet, so a wrong model can still get a
// wrong "optimal". One call checks that
//
//   - no solution beats a bound above it;
//   - no branch is dominated by one that leads to nothing as good;
//   - the model makes the same tree on a second run, and on a replay;
//   - every order, three workers, a warm start from the second-best cost, and a search
//     that is stopped and resumed twice agree with a search that prunes nothing;
//   - so do All, Keep and Ties, unless the tree is sampled.
//
// An instance too large to search in full is sampled, and the test's log says so. Call
// it on many small instances, inside rapid.Check so that a failure shrinks, and on one
// of the real size. Run it with -race too, to find state that workers share.
//
// It cannot know the problem: that the model has all its solutions, and no others, takes
// a test against brute force.
//
// # Sampling
//
// A tree is sampled if it has more than Options.Nodes nodes, or is deeper than both a tenth
// of that and 1,000. So an infinite model can be tested, unless its Go code loops for ever.
//
//   - The first Nodes nodes are checked depth first.
//   - As many again go to random dives. At each node on its way down, a dive looks for a
//     solution that beats that node's bound. Such a solution can lie only beneath bounds
//     that also beat it, so a dive reaches far below what could be searched in full. On its
//     way back it searches small subtrees in full. Dominance is judged only where all
//     beneath the dominating branch has been seen.
//   - Each search gets a tenth of Nodes, and what it proves must hold for the best solution
//     that any of them has seen.
//
// A Walk is checked by replay, so each node costs time in proportion to its depth.
//
// # Dominance
//
// These rules also hold for bb.Search.CheckMinimize. Only the first 1,048,576 arrivals at states are
// compared.
//
//   - It does not matter which of two branches comes first, since another order may meet
//     either. Two that tie must lead to the same cost.
//   - A branch that comes to one state twice is reported if it thereby loses a better
//     solution.
//   - Under a limit or a search in rounds, branches are compared as a search compares them.
//   - While bounds and dominance are checked, Best and WithBest have no best solution to
//     give, so they prune nothing. Only this package's searches test what they do.
//   - What the model's own handlers drop, as search.StepTo does or a cut around
//     search.BreadthFirst, counts as not there. That can cause a false alarm.
package bbtest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/logic"
)

// T is the part of testing.TB that this package needs. A *rapid.T also implements it.
type T interface {
	Context() context.Context
	Errorf(format string, args ...any)
	Helper()
	Logf(format string, args ...any)
}

// Options adjust a test. The zero value is a good default.
type Options struct {
	// Nodes is the largest tree that is searched in full. A larger one gets as many
	// again in dives, and a tenth as many in each search. Zero means 50,000.
	Nodes int64
	// Seed decides the dives.
	Seed uint64
}

const (
	defaultNodes = 50_000
	mostNodes    = 1 << 40 // keeps the budgets that follow from it in range
	// stepsPerNode ends a goal that loops with no Bound in the loop.
	stepsPerNode = 500
)

// A Report says how much a test has seen.
type Report[S any, C bb.Number] struct {
	// Failed says that a fault was reported to the test.
	Failed bool
	// Sampled says that the tree was too large to search in full, so a fault may remain.
	Sampled bool
	// Nodes and Solutions count what was checked, each time that it was met.
	Nodes, Solutions int64
	Dives            int
	// Solution is the goal's best that was seen, and Cost its cost, if one was Found.
	// Unless the test has Failed or Sampled, that is the optimum.
	Found    bool
	Solution S
	Cost     C
}

// Minimize tests g as a model for s.Minimize. It reports the first fault by t.Errorf.
//
// It uses the Solution, Cost, Limits, MaxQueue and MaxStates of s throughout. One search
// also has its Keep, Ties, order, workers, gaps, Seed, WarmStart and Neighborhood. The callbacks,
// DOT, Share and Checkpoint of s are never touched, and its MaxNodes and StopAtFirst
// are ignored.
func Minimize[S any, C bb.Number](t T, s bb.Search[S, C], g logic.Goal, o Options) Report[S, C] {
	t.Helper()
	return test(t, s, g, o, false)
}

// Maximize is [Minimize] for s.Maximize.
func Maximize[S any, C bb.Number](t T, s bb.Search[S, C], g logic.Goal, o Options) Report[S, C] {
	t.Helper()
	return test(t, s, g, o, true)
}

// MinimizeWalk is [Minimize] for s.MinimizeWalk.
func MinimizeWalk[S any, C bb.Number](t T, s bb.Search[S, C], root func(*bb.Walk[S, C]), o Options) Report[S, C] {
	t.Helper()
	s = withSolution(s)
	return test(t, s, bb.Recursive(s.Solution, root), o, false)
}

// MaximizeWalk is [Minimize] for s.MaximizeWalk.
func MaximizeWalk[S any, C bb.Number](t T, s bb.Search[S, C], root func(*bb.Walk[S, C]), o Options) Report[S, C] {
	t.Helper()
	s = withSolution(s)
	return test(t, s, bb.Recursive(s.Solution, root), o, true)
}

func withSolution[S any, C bb.Number](s bb.Search[S, C]) bb.Search[S, C] {
	if s.Neighborhood == nil {
		s.Solution = logic.Var[S]()
	}
	return s
}

// A trial is one call of the kit.
type trial[S any, C bb.Number] struct {
	audit    *audit.Audit
	maximize bool
	t        T
	ctx      context.Context
	search   bb.Search[S, C]
	budget   int64
	seed     uint64
	sampled  bool
	dives    int
	doing    string        // for a message
	claims   []claim[S, C] // of the searches so far, which any later one may refute
}

type priced[S, C any] struct {
	Solution S
	Cost     C
}

// asGiven returns a solution of the audit's in the model's types, or nil for nil.
func (k *trial[S, C]) asGiven(p *audit.Priced) *priced[S, C] {
	if p == nil {
		return nil
	}
	return &priced[S, C]{typed.As[S](p.Solution), backend.NumberOf[C](p.Cost, k.audit.Scale.Direction)}
}

// beats reports whether x is better than y by more than rounding.
func (k *trial[S, C]) beats(x, y C) bool {
	d := k.audit.Scale.Direction
	return x == x && y == y && k.audit.Beats(backend.CostOf(x, d), backend.CostOf(y, d))
}

func test[S any, C bb.Number](t T, s bb.Search[S, C], g logic.Goal, o Options, maximize bool) Report[S, C] {
	t.Helper()
	k := &trial[S, C]{maximize: maximize, t: t, ctx: t.Context(), budget: min(cmp.Or(o.Nodes, defaultNodes), mostNodes), seed: o.Seed}
	s.Limits = slices.Concat([]logic.Option{logic.MaxSteps(stepsPerNode * (max(k.budget, 0) + 1000))}, s.Limits)
	scale := costs.ScaleOf[C](lo.Ternary(maximize, backend.Maximize, backend.Minimize))
	types := &typed.Model[S, C]{Direction: scale.Direction, Term: s.Solution, Cost: s.Cost}
	k.audit = audit.New(audit.Model{Goal: g, Types: types, Scale: scale, Limits: s.Limits})
	if s.Order != bb.DepthFirst || s.Workers > 1 || s.Share != nil {
		k.audit.BareCut = errBareCut
	}
	s.OnInitialSolution, s.OnSolution, s.OnProgress, s.DOT = nil, nil, nil, nil
	s.Share, s.Checkpoint, s.StopAtFirst, s.MaxNodes = nil, bb.Checkpoint{}, false, 0
	k.search = s

	err := recovering(k.run)
	if err != nil {
		// rapid shrinks only a failure whose last message repeats, which the details may not.
		t.Errorf("bbtest: %s: %v", k.doing, err)
		t.Errorf("bbtest: %s", advice[S, C](err))
	} else {
		k.logWhatIsLeftOut()
	}
	r := Report[S, C]{Failed: err != nil, Sampled: k.sampled, Nodes: k.audit.Nodes, Solutions: k.audit.Solutions, Dives: k.dives}
	if best := k.asGiven(k.audit.Best); best != nil {
		r.Found, r.Solution, r.Cost = true, best.Solution, best.Cost
	}
	return r
}

func (k *trial[S, C]) run() error {
	k.doing = "before any search"
	if err := k.validate(); err != nil {
		return err
	}
	k.doing = "in a search that prunes nothing"
	all, fault := k.audit.Exhaust(k.ctx, k.budget, int(k.budget))
	if k.sampled = !all && fault == nil; fault != nil && !isOfPruning(fault) {
		return fault
	}
	// A model that does not repeat itself may seem to have any other fault.
	if err := k.repeat(); err != nil {
		return err
	}
	if k.doing = "in a search that prunes nothing"; fault != nil {
		return fault
	}
	if k.sampled {
		if k.audit.OutOfSteps && k.audit.Nodes+k.audit.Solutions == 0 {
			return errNothingSeen
		}
		k.doing = fmt.Sprintf("in the dives of seed %d", k.seed)
		if k.dives, fault = k.audit.Sample(k.ctx, k.budget, k.seed); fault != nil {
			return fault
		}
	}
	return k.compareSearches()
}

func (k *trial[S, C]) validate() error {
	switch {
	case k.budget < 0:
		return fmt.Errorf("%w: bbtest.Options.Nodes cannot be %d", logic.ErrMisuse, k.budget)
	case k.audit.Goal == nil:
		return fmt.Errorf("%w: a nil Goal", logic.ErrMisuse)
	}
	return k.search.CheckMinimize(k.ctx, logic.Fail()) // for the Search's own fields
}

// A small map often comes in the same order twice, so a small tree is run more often.
const eventsToRepeat, mostRepeats = 2000, 64

func (k *trial[S, C]) repeat() error {
	k.doing = "on another run"
	for range min(mostRepeats, 1+eventsToRepeat/(1+k.audit.Traced())) {
		if err := k.audit.Repeat(k.ctx, false); err != nil {
			return err
		}
	}
	k.doing = "in a run of the Walk as plain recursion, after one that replayed each node"
	if err := recovering(func() error { return k.audit.Repeat(k.ctx, true) }); err != nil {
		return leftBehind{err}
	}
	return nil
}

func (k *trial[S, C]) logWhatIsLeftOut() {
	k.t.Helper()
	if k.sampled {
		k.t.Logf("bbtest: only sampled, as the tree is too large or too deep for Options.Nodes of %d: checked %d nodes and %d solutions, to depth %d, with %d dives of seed %d",
			k.budget, k.audit.Nodes, k.audit.Solutions, k.audit.Deepest, k.dives, k.seed)
	}
	if k.sampled && k.audit.Solutions == 0 {
		k.t.Logf("bbtest: the sample had no solution, so it says little of the bounds: raise Options.Nodes, or test an easier instance")
	}
	if k.audit.OutOfSteps {
		k.t.Logf("bbtest: a run ended at a limit on its steps or its pending work: raise Options.Nodes, or the Search's Limits")
	}
	if k.audit.Cuts {
		k.t.Logf("bbtest: the model cuts outside any cut.Scope, so it was searched only depth first, on one worker")
	}
}
