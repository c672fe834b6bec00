package facts

import (
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
)

// drawnBeneath returns the variables of a query and of all that it calls, in order.
func drawnBeneath[W any](query *eval.Memo[W]) []int32 {
	var drawn []int32
	seen := map[*eval.Memo[W]]bool{}
	for todo := []*eval.Memo[W]{query}; len(todo) > 0; todo = todo[1:] {
		if m := todo[0]; !seen[m] {
			seen[m], drawn, todo = true, append(drawn, m.Drawn...), append(todo, m.Calls...)
		}
	}
	slices.Sort(drawn)
	return slices.Compact(drawn)
}

func (v variable) likeliest() effect.Drawn {
	return effect.Drawn{Draw: v.Draw, Index: slices.Index(v.Weights, slices.Max(v.Weights))}
}

// WithWorld puts first a value for each fact and choice beneath query: the one in draws,
// or else its likeliest.
func (d *Diagram) WithWorld(query *Memo, draws []effect.Drawn) []effect.Drawn {
	ofSwitches, ofFacts := lo.FilterReject(draws, func(drawn effect.Drawn, _ int) bool { return drawn.Switch })
	given := lo.KeyBy(ofFacts, func(drawn effect.Drawn) effect.Key { return drawn.Key })
	numbers := drawnBeneath(query)
	slices.SortFunc(numbers, d.Compare)
	return append(lo.FilterMap(numbers, func(number int32, _ int) (effect.Drawn, bool) {
		v := d.variables[number]
		return lo.ValueOr(given, v.Key, v.likeliest()), !v.Switch
	}), ofSwitches...)
}

// likeliest explains a query whose answers are by branch. Branches that draw the same
// switches in the same order count as one.
func (d *Diagram) likeliest(query *Memo) []effect.Drawn {
	var all []*explanation
	byDraws := map[string]*explanation{}
	for _, a := range query.Answers.Entries {
		own := lo.Map(a.Value.Counts.Keys(), func(key effect.Key, _ int) int32 { return d.numbers[key] })
		id := fmt.Sprint(own)
		if byDraws[id] == nil {
			byDraws[id] = &explanation{Diagram: d, own: own}
			all = append(all, byDraws[id])
		}
		byDraws[id].worlds = d.Or(byDraws[id].worlds, a.Value.At)
	}
	var best []effect.Drawn
	least := math.Inf(1)
	for i, x := range all {
		if draws, loss := x.solve(); loss < least {
			best, least = draws, loss
		}
		all[i].routes = nil
	}
	return d.WithWorld(query, best)
}

// An explanation finds the likeliest values that make sure of a set of worlds. Each fact
// and each of the branch's own draws takes one. Any other draw may be left open.
type explanation struct {
	*Diagram
	worlds mdd.Node
	own    []int32
	isOwn  map[int32]struct{}
	routes map[mdd.Node]route
}

// A route is the best way from a node to True. Its loss is the negated logarithm of its
// probability, less that of the likeliest value of each variable that must take one.
type route struct {
	value int // -1 to leave it open
	next  mdd.Node
	loss  float64
}

func (x *explanation) solve() (draws []effect.Drawn, loss float64) {
	x.isOwn, x.routes = lo.Keyify(x.own), map[mdd.Node]route{mdd.True: {}, mdd.False: {loss: math.Inf(1)}}
	loss = x.route(x.worlds).loss
	tested, others := map[int32]effect.Drawn{}, []effect.Drawn(nil)
	for n := x.worlds; n != mdd.True && n != mdd.False; n = x.routes[n].next {
		number, _ := x.Split(n)
		if v, value := x.variables[number], x.routes[n].value; value >= 0 {
			if tested[number] = (effect.Drawn{Draw: v.Draw, Index: v.possible[value]}); !lo.HasKey(x.isOwn, number) {
				others = append(others, tested[number])
			}
		}
	}
	for _, number := range x.own {
		v := x.variables[number]
		draws, loss = append(draws, lo.ValueOr(tested, number, v.likeliest())), loss-math.Log(slices.Max(v.Weights))
	}
	slices.SortStableFunc(others, func(a, b effect.Drawn) int { return int(x.numbers[a.Key] - x.numbers[b.Key]) })
	return append(draws, others...), loss
}

func (x *explanation) route(n mdd.Node) route {
	if best, known := x.routes[n]; known {
		return best
	}
	number, children := x.Split(n)
	v, unit, best := x.variables[number], 1.0, route{loss: math.Inf(1)}
	if !v.Switch || lo.HasKey(x.isOwn, number) {
		unit = slices.Max(v.Weights)
	} else {
		whatever := lo.Reduce(children, func(all, child mdd.Node, _ int) mdd.Node { return x.And(all, child) }, mdd.True)
		best = route{-1, whatever, x.route(whatever).loss}
	}
	for i, child := range children {
		if loss := x.route(child).loss + math.Log(unit) - math.Log(v.Weights[v.possible[i]]); loss < best.loss {
			best = route{i, child, loss}
		}
	}
	x.routes[n] = best
	return best
}
