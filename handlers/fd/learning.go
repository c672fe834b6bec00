package fd

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/learn"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// This file makes a Problem into a model of package learn, and into a goal.

// model posts the rules to s. It returns nil if that shows that they have no solution.
func (p Problem) model(ctx context.Context, s *engine.Space, o Objective, all []Objective, solution logic.Term[Solution]) (*learn.Model, *optimization, error) {
	branchings := append(slices.Clone(p.Branchings), Branching{Vars: []Var{o.Var}, Try: lo.Ternary(o.Maximize, Greatest, Least)})
	xs, err := varsOf(branchings)
	if err != nil {
		return nil, nil, err
	}
	posted := All(p.Rules...).rule.post(s)
	views, usable := viewsOf(s, append(xs, lo.Map(all, func(o Objective, _ int) Var { return o.Var })...))
	s.Transcript.NoteViews("Objective", views[len(xs)-1])
	if !posted || !usable || !s.Propagate(ctx) {
		return nil, nil, s.Err
	}
	original := s.Clone()
	if !s.Reformulate(ctx) {
		return nil, nil, s.Err
	}
	phases := phasesOf(branchings, views)
	plain := &optimization{start: original, plan: append(phases, everything(original)), objective: views[len(xs)-1], reported: views[len(xs)], maximize: o.Maximize, owner: new(byte)}
	m := &learn.Model{
		Original: original, Learning: s.Clone(), Objective: plain.objective, Maximize: o.Maximize,
		Hint: hintIn(original, p.Hint), Seed: p.Search.Seed, Solutions: solutions{plain, solution},
	}
	if len(xs) > 1 {
		m.NewAdvice = func() learn.Advice { return advice(phases[:len(p.Branchings)]) }
	}
	if stats := p.Statistics; stats != nil {
		m.Statistics = func(failures, nogoods, restarts int64) {
			stats.Failures.Add(failures)
			stats.Nogoods.Add(nogoods)
			stats.Restarts.Add(restarts)
		}
	}
	return m, plain, nil
}

// hintIn returns the hints for variables of s, in the order of those.
func hintIn(s *engine.Space, hint map[Var]int) (atoms []engine.Atom) {
	for x, value := range hint {
		if view, ok := find(s, x); ok && value >= -MaxInt && value <= MaxInt {
			atoms = append(atoms, engine.Eq(view, value))
		}
	}
	slices.SortFunc(atoms, func(a, b engine.Atom) int { return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.First, b.First)) })
	return atoms
}

// advice decides as a labelling of the phases would.
func advice(phases []phase) learn.Advice {
	var c chooser
	return func(s *engine.Space, from *learn.Cursor) (engine.Atom, bool) {
		c.prepare(s, phases)
		at := cursor{from[0], from[1]}
		open := c.skip(&at)
		if *from = (learn.Cursor{at.phase, at.index}); !open {
			return engine.Atom{}, false
		}
		switch d := c.choose(at); d.relation {
		case equal:
			return engine.Eq(engine.View{ID: d.id}, d.value), true
		case atMost:
			return engine.Le(engine.View{ID: d.id}, d.value), true
		default:
			return engine.Ge(engine.View{ID: d.id}, d.value+1), true
		}
	}
}

// learning returns the goal that a search hands to model. Under any other handler it is a labelling.
func (o *optimization) learning(model *learn.Model, solution logic.Term[Solution]) logic.Goal {
	apart := keepApart(o.start)
	return bb.WithObjective(func(search bb.Objective[Solution, int], known bool) logic.Goal {
		return logic.WithContext(func(ctx context.Context) logic.Goal {
			plain := *o
			switch plain.ctx = ctx; {
			case known && search.Maximize != o.maximize:
				return logic.Error(misuse("the search of a Problem goes in the other direction than its objective"))
			case search.Candidate != nil:
				return logic.Conj(apart, plain.completions(*search.Candidate, solution))
			}
			labelled := bb.Recursive(solution, plain.root)
			return logic.Conj(apart, explore.IfFree(solution, explore.Handover(model, labelled), labelled))
		})
	})
}

// keepApart refuses constraints before a Problem's goal, and later ones on the variables of its
// model, since its solutions would ignore them.
func keepApart(model *engine.Space) logic.Goal {
	xs := lo.Times(model.Variables(), func(id int) Var { return Var{of: model.Variable(int32(id))} })
	return withViews(nil, func(_ context.Context, before *engine.Space, _ []engine.View, _ writer) logic.Goal {
		if before.Variables() > 1 { // the first is the constant
			return logic.Error(misuse("the goal of a Problem comes after constraints; put them in its Rules"))
		}
		return withViews(xs, func(_ context.Context, s *engine.Space, _ []engine.View, write writer) logic.Goal {
			return write(solvedStore(engine.After(s).Clone()))
		})
	})
}

// solutions is the learn.Solutions of an optimization.
type solutions struct {
	*optimization
	term logic.Term[Solution]
}

func (s solutions) Of(values []int) any { return s.solutionOf(values) }

func (s solutions) Binds(solution, costFunc any) bool {
	_, priced := costFunc.(func(Solution) int)
	return priced && solution == any(s.term)
}

func (s solutions) Values(solution any) []int {
	return lo.Times(s.start.Variables(), func(id int) int {
		value, _ := solution.(Solution).lookup(Var{of: s.start.Variable(int32(id))})
		return value
	})
}

// Explain returns the indexes, ascending, of rules that cannot hold together. The set is
// minimal: without any one of them, the others have a solution. If all the rules can hold,
// it returns none. An [All] counts as one rule. It uses only p.Rules.
func (p Problem) Explain(ctx context.Context) (rules []int, err error) {
	if ctx == nil {
		return nil, misuse("a nil context passed to a Problem")
	}
	// The first core is shrunk in a space of its own, since each try there fixes every variable.
	if rules, err = p.core(ctx, lo.Range(len(p.Rules)), false); len(rules) == 0 || err != nil {
		return nil, err
	}
	return p.core(ctx, rules, true)
}

// core puts a switch on each of some rules, and returns those whose switches a refutation needs.
func (p Problem) core(ctx context.Context, rules []int, minimal bool) ([]int, error) {
	s, switches, ruleOf := engine.New(), make([]engine.Atom, len(rules)), make(map[int32]int, len(rules))
	s.AnyOrder = true
	for i, rule := range rules {
		on, ok := s.PostGuarded(All(p.Rules[rule]).rule.post)
		if !ok {
			return nil, fmt.Errorf("fd: Rules[%d]: %w", rule, s.Err)
		}
		switches[i], ruleOf[on.ID] = engine.Ge(on, 1), rule
	}
	if !s.Propagate(ctx) {
		return nil, s.Err
	}
	core, _, err := learn.Core(ctx, s.Clone(), switches, minimal)
	if err != nil {
		return nil, err
	}
	return slices.Sorted(slices.Values(lo.Map(core, func(a engine.Atom, _ int) int { return ruleOf[a.ID] }))), nil
}
