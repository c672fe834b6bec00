package conformance

import (
	"slices"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	. "github.com/ramify/ramify/internal/oracle/reference"
)

// layers names each place where a handler runs a goal. "running" is the goal of
// an engine and "engine" the body that asks it; "serve" is an nd_reset that
// resumes under itself.
var layers = []string{"scope", "if", "findall", "best", "catch", "keep", "undo", "engine", "running", "prob", "serve"}

// barred lists the effects that have no direct meaning across a layer, which
// the generator therefore keeps from crossing it.
var barred = map[string][]string{
	// Worlds share the work before their first draw, in no promised order.
	"prob": {"shift", "keep", "next", "return", "bound", "ask", "throw"},
	// A throw rewinds the engine, which a coroutine cannot do.
	"running": {"throw"},
	// A cut spares the alternatives of a Reset that it passes.
	"serve": {"cut"},
}

func (g *generator) output() *Term {
	g.outputs = append(g.outputs, Var())
	return g.outputs[len(g.outputs)-1]
}

// result draws where a value goes: mostly to a variable that shows it.
func (g *generator) result(at site) *Term {
	if g.below(4) == 0 {
		return pick(g, at.vars...)
	}
	return g.output()
}

func (g *generator) cut() effect { return effect{"cut", func(site) *Term { return T("cut") }} }

func (g *generator) fact() effect {
	return effect{"fact", func(site) *Term { return T("fact", T(pick(g, "a", "b", "c"))) }}
}

// nest draws a goal that goes through the given layers, outermost first, with
// choices and effects before, beside and after each.
func (g *generator) nest(at site, order []string) *Term {
	if len(order) == 0 {
		if g.below(4) == 0 {
			return Or(append(lo.Map(at.effects, func(e effect, _ int) *Term { return e.draw(at) }), g.goal(at, 2))...)
		}
		return Or(And(g.goal(at, 2), g.someEffect(at)), And(g.someEffect(at), g.goal(at, 2)), g.goal(at, 2))
	}
	inner := g.layer(at, order[0], func(inside site) *Term { return g.nest(inside, order[1:]) })
	if g.below(2) == 0 {
		inner = And(Or(g.leaf(at), T("true")), inner)
	}
	if g.below(2) == 0 {
		inner = And(inner, Or(g.someEffect(at), g.leaf(at)))
	}
	if g.below(2) == 0 {
		local := Var()
		inner = T("fresh", local, And(inner, Eq(local, g.term(at.vars, 1)), Eq(g.output(), local)))
	}
	return pick(g, inner, Or(inner, g.goal(at, 2)), Or(g.goal(at, 2), inner))
}

func (g *generator) someEffect(at site) *Term {
	if len(at.effects) == 0 {
		return g.leaf(at)
	}
	return pick(g, at.effects...).draw(at)
}

// layer draws one handler around what body draws.
func (g *generator) layer(at site, name string, body func(site) *Term) *Term {
	in := at.without(barred[name]...)
	withCut := in.without("cut").with(g.cut())
	// watched also returns a term that shows all that the goal has bound.
	watched := func(inside site) (pattern, goal *Term) {
		from := len(g.outputs)
		goal = body(inside)
		pattern = List(slices.Concat(at.vars[:2], g.outputs[from:])...)
		g.outputs = g.outputs[:from]
		return pattern, goal
	}
	switch name {
	case "scope":
		return T(name, body(withCut))
	case "if":
		return T(name, body(withCut), g.goal(at, 2), g.goal(at, 2))
	case "findall":
		pattern, goal := watched(withCut)
		return T(name, pattern, goal, g.output())
	case "best":
		pattern, goal := watched(withCut.with(effect{"bound", func(site) *Term { return T("bound", g.number(5)) }}))
		return T(name, pattern, And(goal, T("ground", pattern)), g.output())
	case "catch":
		throw := effect{"throw", func(at site) *Term { return T("throw", g.term(at.vars, 1)) }}
		return T(name, body(withCut.with(throw)), g.result(at), g.goal(at, 2))
	case "keep", "undo":
		cell := g.name("cell")
		access := effect{name, func(at site) *Term {
			return And(T("step", cell, Number(float64(1+g.below(3)))), T("get", cell, g.result(at)))
		}}
		return T(name, cell, And(body(in.with(access)), T("get", cell, g.output())))
	case "prob":
		_, goal := watched(withCut.with(g.fact(), g.fact()))
		return T(name, And(goal, g.fact().draw(at)), g.output())
	case "serve":
		ask := effect{"ask", func(at site) *Term { return T("ask", g.result(at)) }}
		return T(name, body(in.with(ask)), g.term(nil, 1))
	}

	engine := g.name("engine")
	next := effect{"next", func(at site) *Term { return T("next", engine, g.result(at)) }}
	running := at.without("cut").without(barred["running"]...).with(g.cut(),
		effect{"return", func(at site) *Term { return T("return", g.term(at.vars, 1)) }})
	if name == "engine" {
		goal := Or(g.goal(running, 3), g.goal(running, 2), T("true"), T("true"))
		return T("engine", engine, List(at.vars[:2]...), goal, body(at.with(next)))
	}
	pattern, goal := watched(running)
	return T("engine", engine, pattern, goal, Or(And(g.equation(at), next.draw(at)), And(next.draw(at), next.draw(at)), next.draw(at)))
}

// anyLayer is a site's handler for programs that mix all of them freely.
func anyLayer(g *generator, at site, size int) *Term {
	return g.layer(at, pick(g, layers...), func(inside site) *Term { return g.goal(inside, size+1) })
}

// drawNesting draws a sample in which the layers stand in the given order.
func drawNesting(t *rapid.T, order []string) sample {
	g := &generator{t: t}
	g.define(site{})
	at := g.query(site{}).with(g.shift())
	goal := g.nest(at, order)
	return g.sample(at, goal)
}
