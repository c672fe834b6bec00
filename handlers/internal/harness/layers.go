package harness

import (
	"io"
	"math"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/handlers/trace"
	"github.com/ramify/ramify/logic"
)

// A Body is the goal inside a Layer. It binds answer, and may run visit wherever
// it likes: an effect for that layer, which succeeds once and binds nothing.
type Body[T any] func(answer logic.Term[T], visit logic.Goal) logic.Goal

// A Layer is one of this module's handlers, put to work so that it gives the
// answers of its body, unless it Selects.
type Layer[T any] struct {
	Name   string
	Wrap   func(answer logic.Term[T], inside Body[T]) logic.Goal
	Traits Trait
}

// A Trait is something that a test must allow for.
type Trait uint

// The traits.
const (
	InPlace    Trait = 1 << iota // its body's effects and answers come as they would without it
	Orders                       // it is a strategy, whose effect is search.Step
	Limits                       // it leaves out branches that take too many steps
	Selects                      // it gives only the best answer
	SeeThrough                   // a step inside it does not hold up its alternatives
	Counts                       // it keeps something in bindings
	Pauses                       // it takes a step of its own before each answer
	Hides                        // it hides its caller's bindings
	Confines                     // it may refuse an effect that would leave it
)

// Layers lists the handlers. If one lets out a branch that it should have dropped,
// that has the answer forgery.
func Layers[T any](forgery T) []Layer[T] {
	f := forger[T]{logic.Val(forgery)}
	return []Layer[T]{
		{"nothing", around[T](func(g logic.Goal) logic.Goal { return g }), InPlace | SeeThrough},
		{"search.BreadthFirst", around[T](search.BreadthFirst), Orders},
		{"search.Interleave", around[T](search.Interleave), Orders},
		{"search.Deepening", around[T](search.Deepening), Orders},
		{"search.CheapestFirst", around[T](search.CheapestFirst), Orders | Counts | Pauses},
		{"search.Discrepancy", around[T](func(g logic.Goal) logic.Goal { return search.Discrepancy(math.MaxInt, g) }), Orders},
		{"cut.Scope", f.scoped, InPlace},
		{"handlers.Catch", f.caught, InPlace},
		{"handlers.ConjReset", ticking[T](serve), InPlace},
		{"state.Keep", counting[T]((*state.Cell[int]).Keep), InPlace},
		{"state.Undo", counting[T]((*state.Cell[int]).Undo), InPlace | SeeThrough | Counts},
		{"engine.With", drained[T], 0},
		{"logic.Apart", apart[T], Hides},
		{"findall.Into", gathered[T](), 0},
		{"logic.Reset", ticking[T](resumeTicks), InPlace},
		{"logic.Intercept", ticking[T](answerTicks), InPlace | SeeThrough},
		{"trace.To", traced[T], InPlace | SeeThrough},
		{"logic.WhenBound", f.waiting, InPlace | SeeThrough},
		{"table.Relation", tabled[T], Confines},
		{"prob.DistributionInto", weighed[T], Confines},
	}
}

// Best is the layer of bb.Best.
func Best[T, C any](cost func(T) C, compare func(a, b C) int) Layer[T] {
	return Layer[T]{"bb.Best", func(answer logic.Term[T], inside Body[T]) logic.Goal {
		return logic.Fresh(func(x logic.Term[T]) logic.Goal { return bb.Best(x, inside(x, logic.True()), cost, compare, answer) })
	}, Selects}
}

func around[T any](handler func(logic.Goal) logic.Goal) func(logic.Term[T], Body[T]) logic.Goal {
	return func(answer logic.Term[T], inside Body[T]) logic.Goal { return handler(inside(answer, logic.True())) }
}

type forger[T any] struct{ forgery logic.Term[T] }

// waiting passes each answer on by a goal that waits for it, and keeps a forged one out by a Dif.
func (f forger[T]) waiting(answer logic.Term[T], inside Body[T]) logic.Goal {
	return logic.Fresh(func(x logic.Term[T]) logic.Goal {
		either := logic.Disj(inside(x, logic.True()), logic.Eq(x, f.forgery))
		return logic.Conj(logic.Dif(x, f.forgery), logic.WhenBound(x, logic.Eq(answer, x)), either)
	})
}

func (f forger[T]) scoped(answer logic.Term[T], inside Body[T]) logic.Goal {
	return cut.Scope(logic.Disj(logic.Conj(cut.Cut(), inside(answer, logic.True())), logic.Eq(answer, f.forgery)))
}

func (f forger[T]) caught(answer logic.Term[T], inside Body[T]) logic.Goal {
	g := logic.Disj(inside(answer, logic.True()), handlers.Throw(logic.Val(tick{})), logic.Eq(answer, f.forgery))
	return handlers.Catch(g, func(logic.Term[tick]) logic.Goal { return logic.Fail() })
}

// A tick is a user's own effect.
type tick struct{}

func ticking[T any](handler func(logic.Goal) logic.Goal) func(logic.Term[T], Body[T]) logic.Goal {
	return func(answer logic.Term[T], inside Body[T]) logic.Goal {
		return handler(inside(answer, logic.Shift(tick{})))
	}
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

func counting[T any](handler func(*state.Cell[int], int, logic.Goal) logic.Goal) func(logic.Term[T], Body[T]) logic.Goal {
	return func(answer logic.Term[T], inside Body[T]) logic.Goal {
		visits := state.NewCell[int]()
		return handler(visits, 0, inside(answer, visits.Update(func(n int) int { return n + 1 })))
	}
}

func drained[T any](answer logic.Term[T], inside Body[T]) logic.Goal {
	return logic.Fresh(func(x logic.Term[T]) logic.Goal {
		return engine.With(x, inside(x, logic.True()), func(h engine.Handle[T]) logic.Goal { return drain(h, answer) })
	})
}

func drain[T any](h engine.Handle[T], answer logic.Term[T]) logic.Goal {
	return logic.Fresh(func(next logic.Term[T]) logic.Goal {
		return cut.If(h.Get(next), logic.Disj(logic.Eq(answer, next), drain(h, answer)), logic.Fail())
	})
}

func apart[T any](answer logic.Term[T], inside Body[T]) logic.Goal {
	return logic.Fresh(func(x logic.Term[T]) logic.Goal { return logic.Apart(x, answer, inside(x, logic.True())) })
}

func gathered[T any]() func(logic.Term[T], Body[T]) logic.Goal {
	// among is Member, as a relation whose body is built once.
	var among func(logic.Term[T], logic.Term[[]T]) logic.Goal
	among = logic.Define2("among", func(x logic.Term[T], list logic.Term[[]T]) logic.Goal {
		return logic.MatchList(list, logic.Fail(), func(head logic.Term[T], tail logic.Term[[]T]) logic.Goal {
			return logic.Disj(logic.Eq(x, head), among(x, tail))
		})
	})
	return func(answer logic.Term[T], inside Body[T]) logic.Goal {
		return logic.Fresh2(func(x logic.Term[T], all logic.Term[[]T]) logic.Goal {
			return logic.Conj(findall.Into(x, inside(x, logic.True()), all), among(answer, all))
		})
	}
}

// traced names all that is inside it, and each visit.
func traced[T any](answer logic.Term[T], inside Body[T]) logic.Goal {
	return trace.To(io.Discard, logic.Named("body", inside(answer, logic.Named("visit", logic.True()))))
}

func tabled[T any](answer logic.Term[T], inside Body[T]) logic.Goal {
	return table.Scope(table.Relation("body", func(x logic.Term[T]) logic.Goal { return inside(x, logic.True()) })(answer))
}

// weighed tosses a coin that makes no difference, so every answer is certain.
func weighed[T any](answer logic.Term[T], inside Body[T]) logic.Goal {
	toss := cut.If(prob.NewFact("heads", 0.5).Holds(), logic.True(), logic.True())
	return logic.Fresh2(func(x logic.Term[T], all logic.Term[[]prob.Outcome[T]]) logic.Goal {
		return logic.Conj(prob.DistributionInto(x, inside(x, toss), all), logic.With(all, func(all []prob.Outcome[T]) logic.Goal {
			return logic.Each(all, func(o prob.Outcome[T]) logic.Goal {
				return logic.Conj(logic.When(o.Probability > 0.75), logic.Eq(answer, logic.Val(o.Value)))
			})
		}))
	})
}
