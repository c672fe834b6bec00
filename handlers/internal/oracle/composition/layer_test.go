package composition

import (
	"cmp"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
)

type (
	// A body is the goal inside a handler, for the problem that the handler gives it.
	body = func(problem) logic.Goal
	// A wrapper puts a handler around a body.
	wrapper = func(problem, body) logic.Goal
)

// A layer draws the arguments of a handler.
type layer struct {
	name   string
	draw   func(*rapid.T) wrapper
	traits trait
}

type trait = harness.Trait

// forgery is an answer that would beat all others, if a handler let it out.
var forgery = trip{Route: "forged", Cost: -1}

func forged(p problem) logic.Goal { return logic.Eq(p.answer, logic.Val(forgery)) }

// layers are those that handlertest nests a user's handler with, and those that
// need to know the problem. A bound cannot leave one that confines effects.
var layers = append(
	lo.FilterMap(harness.Layers(forgery), func(l harness.Layer[trip], _ int) (layer, bool) {
		return layer{l.Name, always(func(p problem, inside body) logic.Goal { return within(l, p, inside) }), l.Traits}, l.Traits&harness.Confines == 0
	}),
	layer{"FewDiscrepancies", limited(search.Discrepancy, 1, 0, 2), harness.Limits},
	layer{"DepthLimit", limited(search.DepthLimit, 3, 2, 4, 1), harness.Limits | harness.Counts},
	layer{"Tables", tabled, 0},
	layer{"Best", always(best), harness.Selects},
)

func (l layer) has(t trait) bool { return l.traits&t != 0 }

func (l layer) GoString() string { return l.name }

func always(w wrapper) func(*rapid.T) wrapper { return func(*rapid.T) wrapper { return w } }

func within(l harness.Layer[trip], p problem, inside body) logic.Goal {
	return l.Wrap(p.answer, func(answer logic.Term[trip], visit logic.Goal) logic.Goal {
		return inside(p.into(answer).visiting(visit))
	})
}

func best(p problem, inside body) logic.Goal {
	return within(harness.Best(p.price, func(a, b int) int { return p.sign * cmp.Compare(a, b) }), p, inside)
}

func limited(handler func(int, logic.Goal) logic.Goal, choices ...int) func(*rapid.T) wrapper {
	return func(t *rapid.T) wrapper {
		n := rapid.SampledFrom(choices).Draw(t, "limit")
		return func(p problem, inside body) logic.Goal { return search.IfCutOff(handler(n, inside(p)), logic.Fail()) }
	}
}

const highToll = 7

// tolls charges each answer of one of four mutually recursive tables. Another is
// called first, in a branch that fails, and which a resumed search does not run.
func tolls(t *rapid.T) wrapper {
	relations := make([]func(logic.Term[int]) logic.Goal, 4)
	relation := rapid.IntRange(0, len(relations)-1)
	for i, facts := range [][]int{nil, nil, {0}, {highToll}} {
		// The ring gives every relation every fact.
		calls := append(rapid.SliceOfN(relation, 0, 2).Draw(t, "calls"), (i+1)%len(relations))
		relations[i] = table.Relation("toll", func(toll logic.Term[int]) logic.Goal {
			called := logic.Each(calls, func(j int) logic.Goal { return relations[j](toll) })
			return logic.Disj(called, logic.Member(toll, logic.Val(facts)))
		})
	}
	order := lo.Map(rapid.SliceOfN(relation, 2, 2).Draw(t, "order"), func(i, _ int) func(logic.Term[int]) logic.Goal { return relations[i] })
	return func(p problem, inside body) logic.Goal {
		return table.Scope(logic.Fresh(func(toll logic.Term[int]) logic.Goal {
			pay := logic.With(toll, func(n int) logic.Goal { return inside(p.charged(n)) })
			return logic.Disj(logic.Conj(order[0](toll), logic.Fail()), logic.Conj(order[1](toll), pay))
		}))
	}
}
