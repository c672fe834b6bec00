package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/internal/harness"
	. "github.com/ramify/ramify/internal/oracle/reference"
)

// A sample is a program, a query, and the term that its answers are read from.
type sample struct {
	program       Program
	pattern, goal *Term
}

func (s sample) String() string {
	clauses := lo.Map(s.program, func(c Clause, _ int) string { return T("clause", c.Head, c.Body).String() })
	return strings.Join(append(clauses, T("query", s.pattern, s.goal).String()), "\n")
}

// A generator draws the parts of one sample.
type generator struct {
	t       *rapid.T
	program Program
	outputs []*Term // query variables that each receive one result
	names   int
}

// A site says what a goal may use where it stands.
type site struct {
	vars    []*Term
	depth   *Term // what a call passes to bound its recursion; nil if there may be no call
	effects []effect
	handler func(g *generator, at site, size int) *Term
}

// An effect is a kind of goal that some handler around the site takes.
type effect struct {
	kind string
	draw func(at site) *Term
}

func (at site) with(effects ...effect) site {
	at.effects = slices.Concat(at.effects, effects)
	return at
}

func (at site) without(kinds ...string) site {
	at.effects = lo.Reject(at.effects, func(e effect, _ int) bool { return slices.Contains(kinds, e.kind) })
	return at
}

func (g *generator) below(n int) int { return harness.Below(g.t, n) }

func pick[X any](g *generator, xs ...X) X { return harness.Pick(g.t, xs...) }

func (g *generator) atom() *Term { return T(pick(g, "a", "b")) }

func (g *generator) number(n int) *Term { return Number(float64(g.below(n))) }

func (g *generator) name(prefix string) *Term {
	g.names++
	return T(fmt.Sprint(prefix, g.names))
}

func (g *generator) term(vars []*Term, depth int) *Term {
	switch n := g.below(8); {
	case n < 2 || n < 6 && len(vars) == 0:
		return g.atom()
	case n < 6 || depth == 0 && len(vars) > 0:
		return pick(g, vars...)
	case depth == 0:
		return g.atom()
	case n == 6:
		return T("g", g.argument(vars, depth-1))
	}
	return T("f", g.argument(vars, depth-1), g.argument(vars, depth-1))
}

// argument is often ground, or too many programs would build a cyclic term.
func (g *generator) argument(vars []*Term, depth int) *Term {
	return g.term(pick(g, nil, vars), depth)
}

func (g *generator) equation(at site) *Term {
	x, y := pick(g, at.vars...), pick(g, at.vars...)
	others := lo.Without(at.vars, x, y)
	if g.below(5) == 0 {
		return Eq(T("f", x, g.term(others, 1)), T("f", g.term(others, 1), y))
	}
	return Eq(x, g.term(others, 2))
}

func (g *generator) shift() effect {
	return effect{"shift", func(at site) *Term { return T("shift", g.term(at.vars, 1)) }}
}

func (g *generator) leaf(at site) *Term {
	switch n := g.below(16); {
	case n == 0:
		return T("true")
	case n == 1:
		return T("fail")
	case n < 4 && at.depth != nil:
		x := pick(g, at.vars...)
		return T(pick(g, "p", "q"), at.depth, x, g.term(lo.Without(at.vars, x), 1))
	case n >= 9 && len(at.effects) > 0:
		return pick(g, at.effects...).draw(at)
	}
	return g.equation(at)
}

// goal draws a goal with about size leaves.
func (g *generator) goal(at site, size int) *Term {
	if size <= 1 {
		return g.leaf(at)
	}
	left := 1 + g.below(size-1)
	switch n := g.below(12); {
	case n < 3:
		return And(g.goal(at, left), g.goal(at, size-left))
	case n < 5:
		local := Var()
		at.vars = append(slices.Clip(at.vars), local)
		return T("fresh", local, And(g.goal(at, left), g.goal(at, size-left)))
	case n >= 9 && at.handler != nil:
		return at.handler(g, at, size-1)
	}
	return Or(g.goal(at, left), g.goal(at, size-left))
}

// define draws p and q, which call each other with a first argument that shrinks.
func (g *generator) define(at site) {
	for _, name := range []string{"p", "q"} {
		x, y, depth := Var(), Var(), Var()
		at.vars, at.depth = []*Term{x, y, Var()}, nil
		base := Clause{Head: T(name, Var(), x, y), Body: g.goal(at, 1+g.below(2))}
		at.depth = depth
		call := T(pick(g, "p", "q"), depth, pick(g, at.vars...), pick(g, at.vars...))
		body := g.goal(at, 1+g.below(3))
		step := Clause{Head: T(name, T("g", depth), x, g.term(at.vars[1:], 1)), Body: pick(g, And(body, call), And(call, body))}
		g.program = append(g.program, pick(g, Program{base, step}, Program{step, base})...)
	}
}

// query returns the site of a query, which may call what define has drawn.
func (g *generator) query(at site) site {
	at.vars = []*Term{Var(), Var(), Var(), Var()}
	at.depth = pick(g, T("g", T("a")), T("g", T("g", T("a"))))
	return at
}

func (g *generator) sample(at site, goal *Term) sample {
	return sample{g.program, List(slices.Concat(at.vars, g.outputs)...), goal}
}

// drawProgram draws a sample whose clauses and query may use the same goals.
func drawProgram(t *rapid.T, shifts bool, handler func(*generator, site, int) *Term) sample {
	g, at := &generator{t: t}, site{handler: handler}
	if shifts {
		at = at.with(g.shift())
	}
	g.define(at)
	at = g.query(at)
	return g.sample(at, g.goal(at, 5+g.below(10)))
}

// drawReset draws handle(G, OnFailure, OnSuccess, OnShift). In the last two, alt
// and resume(G) are the continuations, effect is what was shifted, and again(G)
// is the same handler around G.
//
// No branch runs two continuations in conjunction. There the paper renames
// local variables apart, and the library by design does not.
func drawReset(g *generator, at site, size int) *Term {
	alt, cont := T("alt"), T("resume", T("true"))
	again := func(goals ...*Term) *Term { return T("again", Or(goals...)) }
	reply := func() *Term { return Eq(T("effect"), g.term(at.vars, 1)) }
	after := func(k *Term) *Term { return And(g.equation(at), k) }
	onSuccess := pick(g,
		Or(cont, again(alt)), Or(cont, alt), Or(again(alt), cont), cont,
		Or(after(cont), again(after(alt))), Or(And(cont, g.leaf(at)), after(alt), cont))
	onShift := pick(g,
		again(cont, alt), again(alt, cont), again(cont), Or(cont, again(alt)),
		again(T("resume", reply()), T("resume", reply()), alt),
		again(And(reply(), cont), after(alt)),
		again(T("resume", T("fail")), alt),
		Or(T("resume", T("shift", T("g", T("effect")))), alt),
		Or(after(cont), And(g.leaf(at), again(cont, alt))))
	return T("handle", g.goal(at, size+1), pick(g, T("fail"), g.leaf(at)), onSuccess, onShift)
}

// drawConjReset draws an nd_reset that resumes never, once, or twice.
func drawConjReset(g *generator, at site, size int) *Term {
	cont, reply := T("resume", T("true")), Eq(T("effect"), g.term(at.vars, 1))
	shifted := pick(g,
		cont, reply, T("resume", reply), And(reply, cont), And(cont, reply), And(cont, cont),
		Or(T("resume", g.leaf(at)), And(g.leaf(at), cont)))
	return T("nd_reset", g.goal(at, size+1), pick(g, T("true"), g.leaf(at)), shifted)
}
