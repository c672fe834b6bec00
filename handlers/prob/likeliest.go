package prob

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/logic"
)

// An Explanation is one way for a goal to hold.
type Explanation struct {
	// Draws has the value of each variable or, for switches, of each draw in turn.
	Draws []Drawn
	// LogProbability is the natural logarithm of the probability of all those
	// values together. Evidence does not scale it.
	LogProbability float64
}

// Probability returns the exponential of LogProbability, which may round to 0.
func (e Explanation) Probability() float64 { return math.Exp(e.LogProbability) }

// Drawn is a value of a variable. The variables of one model have many types, so
// Value is the T of that switch or choice, the bool of a fact, or nil for a
// choice that has no value.
type Drawn struct {
	Variable Variable
	Value    any
}

// String returns variable=value.
func (d Drawn) String() string { return fmt.Sprintf("%v=%v", d.Variable, d.Value) }

// Likeliest returns the likeliest way for g, and any evidence, to hold; if there
// is none, the error is [ErrImpossible]. For facts and choices that is a world: a
// value for each variable that the goal can draw. For switches it is the draws of
// one branch, which in a hidden Markov model is Viterbi's path. For both it is the
// world and the branch that are likeliest together, the world first.
func Likeliest(ctx context.Context, g logic.Goal, opts ...Option) (Explanation, error) {
	s, result := settle(opts), logic.Var[Explanation]()
	found := func(e Explanation) logic.Goal { return logic.Eq(result, logic.Val(e)) }
	s.spare = new(Diagram)
	q := &asked[bool]{unit.x, s.withEvidence(g)}
	return solve(ctx, result, withSharing(s, q, false, &chart{bestOnly: true},
		func(d *Diagram, unfit logic.Goal) logic.Goal {
			e := d.evaluation(ctx)
			e.unfit, e.done = unfit, func(m *memo[mdd.Node]) logic.Goal {
				if len(m.answers) == 0 {
					return logic.Error(errUnexplained)
				}
				return found(d.worlds.likeliest(m))
			}
			return e.evaluate(q)
		},
		func(m *memo[score]) logic.Goal {
			if len(m.answers) == 0 {
				return logic.Error(errUnexplained)
			}
			return found(s.spare.worlds.withWorld(m.answers[0].at.explanation()))
		}), s)
}

var errUnexplained = fmt.Errorf("%w: the goal holds in no world", ErrImpossible)

func (d *draw) drawn(index int) Drawn { return Drawn{d.variable, d.value(index)} }

func (s score) explanation() Explanation {
	e := Explanation{LogProbability: s.best.log()}
	for todo := []*derivation{s.draws}; len(todo) > 0; {
		d := todo[len(todo)-1]
		switch todo = todo[:len(todo)-1]; {
		case d == nil:
		case d.step != nil:
			e.Draws = append(e.Draws, d.step.draw.drawn(d.step.index))
		default:
			todo = append(todo, d.then, d.first)
		}
	}
	return e
}

// drawnBeneath returns the variables of a query and of all that it calls.
func drawnBeneath(query *memo[mdd.Node]) []int32 {
	var drawn []int32
	seen := map[*memo[mdd.Node]]bool{}
	for todo := []*memo[mdd.Node]{query}; len(todo) > 0; todo = todo[1:] {
		if m := todo[0]; !seen[m] {
			seen[m], drawn, todo = true, append(drawn, m.drawn...), append(todo, m.calls...)
		}
	}
	slices.Sort(drawn)
	return slices.Compact(drawn)
}

func (w *worlds) inOrder(variables []int32) []int32 {
	slices.SortFunc(variables, w.Compare)
	return variables
}

func (w *worlds) likeliest(query *memo[mdd.Node]) Explanation {
	routes := map[mdd.Node]route{mdd.True: {}}
	n := query.answers[0].at
	w.route(n, routes)
	var e Explanation
	for _, variable := range w.inOrder(drawnBeneath(query)) {
		l := w.variables[variable]
		index := slices.Index(l.weights, slices.Max(l.weights))
		if n != mdd.True {
			if tested, children := w.Split(n); tested == variable {
				index, n = l.possible[routes[n].child], children[routes[n].child]
			}
		}
		e.Draws = append(e.Draws, l.drawn(index))
		e.LogProbability += math.Log(l.weights[index])
	}
	return e
}

// A route is the best way from a node to True. Its loss is the log of how much
// less likely it is than giving each variable its likeliest value, so a variable
// that it skips costs nothing.
type route struct {
	child int
	loss  float64
}

func (w *worlds) route(n mdd.Node, known map[mdd.Node]route) route {
	if best, ok := known[n]; ok {
		return best
	}
	variable, children := w.Split(n)
	l, best := w.variables[variable], route{loss: math.Inf(1)}
	for i, child := range children {
		if child == mdd.False {
			continue
		}
		loss := w.route(child, known).loss + math.Log(lo.Max(l.weights)) - math.Log(l.weights[l.possible[i]])
		if loss < best.loss {
			best = route{i, loss}
		}
	}
	known[n] = best
	return best
}

// withWorld puts first, in the explanation of a mixed query, a value for every fact
// and choice: the likeliest, unless it has another.
func (w *worlds) withWorld(e Explanation) Explanation {
	var world []Drawn
	places := map[Variable]int{}
	for i, l := range lo.Drop(w.variables, 1) {
		most := slices.Max(l.weights)
		world, places[l.variable] = append(world, l.drawn(slices.Index(l.weights, most))), i
		e.LogProbability += math.Log(most)
	}
	e.Draws = slices.DeleteFunc(e.Draws, func(d Drawn) bool {
		i, isFact := places[d.Variable]
		if isFact {
			world[i] = d
		}
		return isFact
	})
	e.Draws = slices.Insert(e.Draws, 0, world...)
	return e
}
