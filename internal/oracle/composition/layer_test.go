package composition

import (
	"cmp"
	"math"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/state"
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

type trait uint

const (
	limits     trait = 1 << iota // it leaves out branches that take too many steps
	selects                      // it gives only the best answer
	seeThrough                   // a step inside it does not hold up its alternatives
	counts                       // it keeps something in bindings
	pauses                       // it takes a step of its own before each answer
	hides                        // it hides its caller's bindings
)

var layers = []layer{
	{"nothing", around(func(g logic.Goal) logic.Goal { return g }), seeThrough},
	{"BreadthFirst", around(search.BreadthFirst), 0},
	{"Interleave", around(search.Interleave), 0},
	{"Deepening", around(search.Deepening), 0},
	{"CheapestFirst", around(search.CheapestFirst), counts | pauses},
	{"Discrepancy", around(func(g logic.Goal) logic.Goal { return search.Discrepancy(math.MaxInt, g) }), 0},
	{"FewDiscrepancies", limited(search.Discrepancy, 1, 0, 2), limits},
	{"DepthLimit", limited(search.DepthLimit, 3, 2, 4, 1), limits | counts},
	{"Scope", always(scoped), 0},
	{"Catch", always(caught), 0},
	{"ConjReset", ticking(serve), 0},
	{"Keep", counting((*state.Cell[int]).Keep), 0},
	{"Undo", counting((*state.Cell[int]).Undo), seeThrough | counts},
	{"Engine", always(drained), 0},
	{"Tables", tabled, 0},
	{"Apart", always(apart), hides},
	{"Best", always(best), selects},
	{"Findall", always(gathered), 0},
	{"Reset", ticking(resumeTicks), 0},
	{"Intercept", ticking(answerTicks), seeThrough},
	{"Trace", always(traced), seeThrough},
	{"Waiting", always(waiting), seeThrough},
}

func (l layer) has(t trait) bool { return l.traits&t != 0 }

func (l layer) GoString() string { return l.name }

func always(w wrapper) func(*rapid.T) wrapper { return func(*rapid.T) wrapper { return w } }

func around(handler func(logic.Goal) logic.Goal) func(*rapid.T) wrapper {
	return always(func(p problem, inside body) logic.Goal { return handler(inside(p)) })
}

func limited(handler func(int, logic.Goal) logic.Goal, choices ...int) func(*rapid.T) wrapper {
	return func(t *rapid.T) wrapper {
		n := rapid.SampledFrom(choices).Draw(t, "limit")
		return func(p problem, inside body) logic.Goal { return search.IfCutOff(handler(n, inside(p)), logic.Fail()) }
	}
}

// forgery is an answer that would beat all others, if a handler let it out.
var forgery = logic.Val(trip{Route: "forged", Cost: -1})

func forged(p problem) logic.Goal { return logic.Eq(p.answer, forgery) }

// waiting passes each answer on by a goal that waits for it, and keeps a forged one out by a Dif.
func waiting(p problem, inside body) logic.Goal {
	return logic.Fresh(func(x logic.Term[trip]) logic.Goal {
		return logic.Conj(logic.Dif(x, forgery), logic.WhenBound(x, logic.Eq(p.answer, x)), logic.Disj(inside(p.into(x)), forged(p.into(x))))
	})
}

func scoped(p problem, inside body) logic.Goal {
	return cut.Scope(logic.Disj(logic.Conj(cut.Cut(), inside(p)), forged(p)))
}

func caught(p problem, inside body) logic.Goal {
	g := logic.Disj(inside(p), handlers.Throw(logic.Val(0)), forged(p))
	return handlers.Catch(g, func(logic.Term[int]) logic.Goal { return logic.Fail() })
}

// A tick is a user's own effect.
type tick struct{}

func ticking(handler func(logic.Goal) logic.Goal) func(*rapid.T) wrapper {
	return always(func(p problem, inside body) logic.Goal { return handler(inside(p.visiting(logic.Shift(tick{})))) })
}

func serve(g logic.Goal) logic.Goal {
	return handlers.ConjReset(g, logic.True(), func(_ tick, resume func(logic.Goal) logic.Goal) logic.Goal {
		return serve(resume(logic.True()))
	})
}

func resumeTicks(g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[tick]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return logic.Disj(r.Cont(), resumeTicks(r.Alt()))
		case logic.Shifted:
			return resumeTicks(logic.Disj(r.Cont(), r.Alt()))
		default:
			return logic.Fail()
		}
	})
}

func answerTicks(g logic.Goal) logic.Goal {
	return logic.Intercept(g, func(tick) logic.Goal { return logic.True() })
}

func counting(handler func(*state.Cell[int], int, logic.Goal) logic.Goal) func(*rapid.T) wrapper {
	return always(func(p problem, inside body) logic.Goal {
		visits := state.NewCell[int]()
		return handler(visits, 0, inside(p.visiting(visits.Update(func(n int) int { return n + 1 }))))
	})
}

func drained(p problem, inside body) logic.Goal {
	return logic.Fresh(func(x logic.Term[trip]) logic.Goal {
		return engine.With(x, inside(p.into(x)), func(h engine.Handle[trip]) logic.Goal { return drain(h, p.answer) })
	})
}

func drain(h engine.Handle[trip], answer logic.Term[trip]) logic.Goal {
	return logic.Fresh(func(next logic.Term[trip]) logic.Goal {
		return cut.If(h.Get(next), logic.Disj(logic.Eq(answer, next), drain(h, answer)), logic.Fail())
	})
}

func apart(p problem, inside body) logic.Goal {
	return logic.Fresh(func(x logic.Term[trip]) logic.Goal { return logic.Apart(x, p.answer, inside(p.into(x))) })
}

func best(p problem, inside body) logic.Goal {
	return logic.Fresh(func(x logic.Term[trip]) logic.Goal {
		return bb.Best(x, inside(p.into(x)), p.price, func(a, b int) int { return p.sign * cmp.Compare(a, b) }, p.answer)
	})
}

func gathered(p problem, inside body) logic.Goal {
	return logic.Fresh2(func(x logic.Term[trip], all logic.Term[[]trip]) logic.Goal {
		return logic.Conj(findall.Into(x, inside(p.into(x)), all), among(p.answer, all))
	})
}

// among is Member, as a relation whose body is built once.
var among = func() (among func(logic.Term[trip], logic.Term[[]trip]) logic.Goal) {
	among = logic.Define2("among", func(x logic.Term[trip], list logic.Term[[]trip]) logic.Goal {
		return logic.MatchList(list, logic.Fail(), func(head logic.Term[trip], tail logic.Term[[]trip]) logic.Goal {
			return logic.Disj(logic.Eq(x, head), among(x, tail))
		})
	})
	return among
}()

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
