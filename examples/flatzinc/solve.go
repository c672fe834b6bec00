package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/flatzinc/internal/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/flatzinc"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/logic"
)

// A solver is one run on one model.
type solver struct {
	options
	*printer
	plan model.Plan
}

// A result is what a search has established.
type result struct {
	solutions int
	finished  bool
	best      *bb.Outcome[fd.Solution, int] // nil after an enumeration
	learned   *fd.Statistics                // nil after a labelling
}

func solve(ctx context.Context, o options, stdout, stderr io.Writer) error {
	start := time.Now()
	file, err := text.Load(o.file, flatzinc.Read)
	if err != nil {
		return err
	}
	m, err := model.New(file)
	if err != nil {
		return err
	}
	s := solver{o, newPrinter(m, stdout), m.Plan(o.free, uint64(o.seed))}
	for _, warning := range m.Warnings(s.plan) {
		_, _ = fmt.Fprintln(stderr, warning)
	}
	ready := time.Now()
	several := file.Solve.Method == flatzinc.Satisfy && (o.solutions > 1 || o.all && o.solutions == 0)
	if several && o.display.HasPage() {
		return errors.New("-watch and -report show a search for one solution or for the best, and not the enumeration that -a or -n asks for")
	}
	r, err := lo.Ternary(several, s.enumerate, s.optimize)(ctx)
	if err != nil && !errors.Is(err, ctx.Err()) {
		return m.Locate(ctx, err)
	}
	if s.status(r); o.statistics {
		s.printer.statistics(r, ready.Sub(start), time.Since(ready))
	}
	return s.flush()
}

// enumerate prints each solution of the shown variables once, however many ways the
// hidden ones have to complete it.
func (s solver) enumerate(ctx context.Context) (r result, err error) {
	values := logic.Var[[]int]()
	goal := logic.Conj(s.model.Constraint, label(s.plan.Shown), cut.Once(logic.Conj(label(s.plan.Hidden), fd.Label())), fd.Values(s.outputs, values))
	for found, err := range logic.Run(ctx, values, goal) {
		if err != nil {
			return r, err
		}
		if r.solutions++; !s.solution(found) || r.solutions == s.solutions {
			return r, nil
		}
	}
	r.finished = true
	return r, nil
}

// label is fd.Label, but with no branchings it fixes nothing.
func label(branchings []fd.Branching) logic.Goal {
	if len(branchings) == 0 {
		return logic.True()
	}
	return fd.Label(branchings...)
}

// optimization is the goal that binds solution, for a search in the model's direction.
func optimization(m *model.Model, plan model.Plan, solution logic.Term[fd.Solution]) logic.Goal {
	goal := lo.Ternary(m.File.Solve.Method == flatzinc.Maximize, fd.Maximize, fd.Minimize)
	return logic.Conj(m.Constraint, goal(m.Var(m.File.Solve.Objective), solution, slices.Concat(plan.Shown, plan.Hidden)...))
}

// problem is the model for a search that learns.
func problem(m *model.Model, plan model.Plan) fd.Problem {
	item := m.File.Solve
	// A solution has values only for the variables of some rule, and an output may be in none.
	mentions := lo.Map(m.Outputs(), func(x fd.Var, _ int) fd.Constraint { return fd.Between(x, -fd.MaxInt, fd.MaxInt) })
	return fd.Problem{
		Rules:      append([]fd.Constraint{m.Constraint}, mentions...),
		Objectives: []fd.Objective{{Var: m.Var(item.Objective), Maximize: item.Method == flatzinc.Maximize}},
		Branchings: plan.Advice,
		Hint:       plan.Hint,
	}
}

// optimize also finds one solution of a satisfaction problem, whose objective is 0, so
// that it too has workers and restarts.
func (s solver) optimize(ctx context.Context) (r result, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	item := s.model.File.Solve
	each, stopped := s.all || s.improving || s.solutions > 0, false
	search := bb.Search[fd.Solution, int]{
		Solution:    logic.Var[fd.Solution](),
		Cost:        fd.Solution.Cost,
		Workers:     s.workers,
		Seed:        uint64(s.seed),
		StopAtFirst: item.Method == flatzinc.Satisfy,
		OnSolution: func(found fd.Solution, _ int) {
			if stopped {
				return
			}
			if r.solutions++; each && !s.solution(found.Values(s.outputs)) || r.solutions == s.solutions {
				stopped = true
				stop()
			}
		},
	}
	out, err := cli.Show(s.display, search, s.view(), func(search bb.Search[fd.Solution, int]) (bb.Outcome[fd.Solution, int], error) {
		if s.plan.Free {
			p := problem(s.model, s.plan)
			r.learned = new(fd.Statistics)
			p.Search, p.Statistics = search, r.learned
			return p.Solve(ctx)
		}
		search.Order = lo.Ternary(s.plan.Restarts, bb.Restarts, bb.DepthFirst)
		return lo.Ternary(item.Method == flatzinc.Maximize, search.Maximize, search.Minimize)(ctx, optimization(s.model, s.plan, search.Solution))
	})
	if out.Found() && !each {
		s.solution(out.Solution.Values(s.outputs))
	}
	r.best = &out
	r.finished = out.Status == bb.Infeasible || out.Status == bb.Optimal && !search.StopAtFirst && !stopped
	return r, lo.Ternary(errors.Is(err, ctx.Err()), nil, err)
}
