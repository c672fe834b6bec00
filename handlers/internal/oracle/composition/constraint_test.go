package composition

import (
	"context"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

// turnings has a variable for the road that is taken at each depth.
var turnings = fd.Ints(8, 0, 9)

// constrained says which road a trip has just taken, and fails if another branch's
// has leaked into its own, or one of its own has been lost.
func constrained(p problem, t trip) logic.Goal {
	depth := len(t.Route) - 1
	if depth < len(p.start.Route) {
		return logic.True()
	}
	return logic.Conj(fd.Eq(turnings[depth], int(t.Route[depth]-'0')), fd.With(func(d *fd.Domains) logic.Goal {
		return logic.When(lo.EveryBy(turnings[len(p.start.Route):depth], func(x fd.Var) bool { return d.Size(x) == 1 }))
	}))
}

// A choice is the constraint that which picks one of the ends of the trips, and cost is its price.
type choice struct {
	trips       []trip
	which, cost fd.Var
	rule        fd.Constraint
}

func choiceOf(p problem) choice {
	var ends func(t trip, _ int) []trip
	ends = func(t trip, _ int) []trip {
		if children := p.children(t); len(children) > 0 {
			return lo.FlatMap(children, ends)
		}
		return []trip{t}
	}
	c := choice{trips: ends(p.start, 0)}
	c.which, c.cost = fd.Int(0, len(c.trips)-1), fd.Int(-1000, 1000)
	c.rule = fd.Or(lo.Map(c.trips, func(t trip, i int) fd.Constraint { return fd.All(fd.Eq(c.which, i), fd.Eq(c.cost, p.price(t))) })...)
	return c
}

func (c choice) leaf(p problem, found logic.Term[fd.Solution]) logic.Goal {
	return logic.With(found, func(s fd.Solution) logic.Goal { return p.leaf(c.trips[s.Value(c.which)]) })
}

// labelled lets a labelling make the choice.
func labelled(p problem) logic.Goal {
	c := choiceOf(p)
	branching := fd.Branching{Vars: []fd.Var{c.which}, Pick: fd.WeightedDegree, Try: fd.RandomValue}
	return logic.Fresh(func(found logic.Term[fd.Solution]) logic.Goal {
		return logic.Conj(p.visit, c.rule, lo.Ternary(p.sign > 0, fd.Minimize, fd.Maximize)(c.cost, found, branching), c.leaf(p, found))
	})
}

// prepared lets the goal of an fd.Problem make it.
func prepared(p problem) logic.Goal {
	c := choiceOf(p)
	search, goal := lo.Must2(fd.Problem{
		Rules:      []fd.Constraint{c.rule},
		Objectives: []fd.Objective{{Var: c.cost, Maximize: p.sign < 0}},
		Branchings: []fd.Branching{{Vars: []fd.Var{c.which}}},
	}.Prepare(context.Background()))
	return logic.Conj(p.visit, goal, c.leaf(p, search.Solution))
}
