package composition

import (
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

// labelled lets a labelling pick among the ends of the trips.
func labelled(p problem) logic.Goal {
	var ends func(t trip, _ int) []trip
	ends = func(t trip, _ int) []trip {
		if children := p.children(t); len(children) > 0 {
			return lo.FlatMap(children, ends)
		}
		return []trip{t}
	}
	trips := ends(p.start, 0)
	which, cost := fd.Int(0, len(trips)-1), fd.Int(-1000, 1000)
	model := fd.Or(lo.Map(trips, func(t trip, i int) fd.Constraint { return fd.All(fd.Eq(which, i), fd.Eq(cost, p.price(t))) })...)
	branching := fd.Branching{Vars: []fd.Var{which}, Pick: fd.WeightedDegree, Try: fd.RandomValue}
	return logic.Fresh(func(found logic.Term[fd.Solution]) logic.Goal {
		return logic.Conj(p.visit, model, lo.Ternary(p.sign > 0, fd.Minimize, fd.Maximize)(cost, found, branching),
			logic.With(found, func(s fd.Solution) logic.Goal { return p.leaf(trips[s.Value(which)]) }))
	})
}
