package composition

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/logic"
)

// A model writes a problem as a goal. Unless it is stepless, it takes one step
// at each node, the start included.
type model struct {
	goal     func(problem) logic.Goal
	stepless bool
}

var models = []named[model]{
	{"bound, reached, step", model{goal: combinators(bound, reached, step)}},
	{"bound, step, reached", model{goal: combinators(bound, step, reached)}},
	{"reached, bound, step", model{goal: combinators(reached, bound, step)}},
	{"reached, step, bound", model{goal: combinators(reached, step, bound)}},
	{"step, bound, reached", model{goal: combinators(step, bound, reached)}},
	{"step, reached, bound", model{goal: combinators(step, reached, bound)}},
	{"tree", model{goal: tree(reached, step)}},
	{"tree with no steps", model{goal: tree(reached), stepless: true}},
	{"tree with a dominance and a guide", model{goal: flock, stepless: true}},
	{"bound, dominance, step", model{goal: combinators(guidedBound, undominated, step)}},
	{"constraints on the way", model{goal: combinators(constrained, bound, step)}},
	{"constraints, labelled", model{goal: labelled, stepless: true}},
	{"constraints, as a Problem", model{goal: prepared, stepless: true}},
	{"facts", model{goal: overFacts}},
	{"a function that chooses", model{goal: chosenWhole, stepless: true}},
	{"a function for each choice", model{goal: chosenByRoad}},
	{"walk", model{goal: walk(inOrder), stepless: true}},
	{"adaptive walk", model{goal: walk(adaptively), stepless: true}},
	{"adaptive tree", model{goal: adaptiveTree, stepless: true}},
}

// unpruned has the choices and steps of m, and leaves nothing out.
func (m model) unpruned(p problem) logic.Goal {
	p.namedSteps = false
	if m.stepless {
		return combinators()(p)
	}
	return combinators(step)(p)
}

// A mark is something that a model says on coming to a node.
type mark func(problem, trip) logic.Goal

func bound(p problem, t trip) logic.Goal { return bb.Bound(p.bound(t)) }

func reached(p problem, t trip) logic.Goal {
	if !p.dominance {
		return logic.True()
	}
	return bb.Reached(t.Last.To, p.price(t))
}

func guidedBound(p problem, t trip) logic.Goal { return bb.GuidedBound(p.bound(t), guide(t)) }

// guide has nothing to do with the truth.
func guide(t trip) float64 { return float64(t.Last.Slack - t.Cost) }

// byLength treats the number of roads as a resource, which leaves more undominated.
// There is one for each direction.
var byLength = lo.Associate([]int{1, -1}, func(sign int) (int, *bb.Dominance[trip]) {
	return sign, bb.ResourceDominance(func(t trip) int { return t.Last.To }, problem{sign: sign}.price, func(t trip) int { return len(t.Route) })
})

func undominated(p problem, t trip) logic.Goal {
	if !p.dominance {
		return logic.True()
	}
	return byLength[p.sign].Reached(t)
}

// flock is a Tree in the form that a beam holds as plain values.
func flock(p problem) logic.Goal {
	return logic.Conj(p.visit, bb.Tree[trip, int]{
		Bound:     p.bound,
		Guide:     guide,
		Dominance: lo.Ternary(p.dominance, byLength[p.sign], nil),
		Branch:    func(t trip, children []trip) []trip { return append(children, p.children(t)...) },
		Leaf:      p.leaf,
	}.From(p.start))
}

func step(p problem, t trip) logic.Goal {
	if !p.namedSteps {
		return search.StepCost(float64(t.Last.Cost), 0)
	}
	// What the strategy does not count must be part of the state.
	return search.StepTo([3]int{t.Last.To, t.Toll, p.uncounted}, float64(t.Last.Cost), 0)
}

func (p problem) arrive(t trip, marks []mark) logic.Goal {
	return logic.Conj(append(lo.Map(marks, func(m mark, _ int) logic.Goal { return m(p, t) }), p.visit)...)
}

func combinators(marks ...mark) func(problem) logic.Goal {
	return func(p problem) logic.Goal {
		var from func(trip) logic.Goal
		from = func(t trip) logic.Goal {
			if children := p.children(t); len(children) > 0 {
				return logic.Conj(p.arrive(t, marks), logic.Each(children, from))
			}
			return logic.Conj(p.arrive(t, marks), p.leaf(t))
		}
		return from(p.start)
	}
}

func tree(guard ...mark) func(problem) logic.Goal {
	return func(p problem) logic.Goal {
		return bb.Tree[trip, int]{
			Bound:  p.bound,
			Guard:  func(t trip) logic.Goal { return p.arrive(t, guard) },
			Branch: func(t trip, children []trip) []trip { return append(children, p.children(t)...) },
			Leaf:   p.leaf,
		}.From(p.start)
	}
}
