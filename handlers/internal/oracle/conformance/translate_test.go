package conformance

import (
	"cmp"
	"maps"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/state"
	ref "github.com/ramify/ramify/internal/oracle/reference"
	"github.com/ramify/ramify/logic"
)

// The effects of shift/1 and ask/1.
type (
	shifted struct{ ball term }
	asked   struct{ reply term }
)

// An env is what the names in a goal stand for. It is copied, never changed.
type env struct {
	program ref.Program
	facts   map[string]prob.Fact
	vars    map[*ref.Term]term
	cells   map[string]*state.Cell[int]
	engines map[string]engine.Handle[value]

	// In the arm of a handler:
	ball          term
	alt           logic.Goal
	resume, again func(logic.Goal) logic.Goal
}

func extended[K comparable, V any](m map[K]V, key K, v V) map[K]V {
	more := map[K]V{}
	maps.Copy(more, m)
	more[key] = v
	return more
}

// translate returns the pattern and the goal of s.
func translate(s sample) (term, logic.Goal) {
	e := env{program: s.program, vars: map[*ref.Term]term{}}
	e.facts = lo.MapValues(ref.Facts(), func(p float64, name string) prob.Fact { return prob.NewFact(name, p) })
	for _, v := range ref.And(s.pattern, s.goal).Vars() {
		e.vars[v] = logic.Var[value]()
	}
	return e.term(s.pattern), e.goal(s.goal)
}

// term gives a ground g(x) as a plain Go value, so that both forms meet.
func (e env) term(t *ref.Term) term {
	switch {
	case t.IsVar():
		return e.vars[t]
	case t.Name == "effect":
		return e.ball
	case t.Name == "f":
		return binary.Of(e.term(t.Args[0]), e.term(t.Args[1]))
	case t.Name == "g":
		compound := unary.Of(e.term(t.Args[0]))
		if v, err := compound.Value(nil); err == nil {
			return logic.Val(v)
		}
		return compound
	}
	return atom(t.Name)
}

// operands flattens a chain of one operator, to reach Conj and Disj of any width.
func (e env) operands(t *ref.Term) []logic.Goal {
	if last := t.Args[1]; last.Name == t.Name {
		return append([]logic.Goal{e.goal(t.Args[0])}, e.operands(last)...)
	}
	return []logic.Goal{e.goal(t.Args[0]), e.goal(t.Args[1])}
}

func (e env) fresh(vars []*ref.Term, body func(env) logic.Goal) logic.Goal {
	if len(vars) == 0 {
		return body(e)
	}
	return logic.Fresh(func(x term) logic.Goal {
		inner := e
		inner.vars = extended(e.vars, vars[0], x)
		return inner.fresh(vars[1:], body)
	})
}

func (e env) goal(t *ref.Term) logic.Goal {
	switch a := t.Args; t.Name {
	case "true":
		return logic.True()
	case "fail":
		return logic.Fail()
	case "and":
		return logic.Conj(e.operands(t)...)
	case "or":
		return logic.Disj(e.operands(t)...)
	case "=":
		return logic.Eq(e.term(a[0]), e.term(a[1]))
	case "fresh":
		return e.fresh(a[:1], func(e env) logic.Goal { return e.goal(a[1]) })
	case "ground":
		return ground(e.term(a[0]))
	case "p", "q":
		return e.call(t)
	case "resume":
		return e.resume(e.goal(a[0]))
	case "again":
		return e.again(e.goal(a[0]))
	case "alt":
		return e.alt
	case "shift":
		return logic.Shift(shifted{e.term(a[0])})
	case "ask":
		return logic.Shift(asked{e.term(a[0])})
	case "cut":
		return cut.Cut()
	case "throw":
		return handlers.Throw(e.term(a[0]))
	case "bound":
		return bb.Bound(a[0].Int())
	case "fact":
		return e.facts[a[0].Name].Holds()
	case "return":
		return engine.Return(e.term(a[0]))
	case "next":
		return e.engines[a[0].Name].Get(e.term(a[1]))
	case "step":
		return e.cells[a[0].Name].Update(func(v int) int { return ref.Step(v, a[1].Int()) })
	case "get":
		return number(e.cells[a[0].Name].Get, e.term(a[1]))
	}
	return e.handler(t)
}

func number[N int | float64](into func(logic.Term[N]) logic.Goal, out term) logic.Goal {
	return logic.Fresh(func(n logic.Term[N]) logic.Goal {
		return logic.Conj(into(n), logic.Apply(func(n N) value { return value{Name: ref.Number(float64(n)).Name} }, n, out))
	})
}

func (e env) call(t *ref.Term) logic.Goal {
	args := e.term(ref.List(t.Args...))
	clauses := lo.Filter(e.program, func(c ref.Clause, _ int) bool { return c.Head.Name == t.Name })
	return logic.Each(clauses, func(c ref.Clause) logic.Goal {
		return env{program: e.program}.fresh(ref.And(c.Head, c.Body).Vars(), func(e env) logic.Goal {
			return logic.Conj(logic.Eq(e.term(ref.List(c.Head.Args...)), args), e.goal(c.Body))
		})
	})
}

func (e env) handler(t *ref.Term) logic.Goal {
	switch a := t.Args; t.Name {
	case "handle":
		return e.reset(t, e.goal(a[0]))
	case "nd_reset":
		return handlers.ConjReset(e.goal(a[0]), e.goal(a[1]), func(s shifted, resume func(logic.Goal) logic.Goal) logic.Goal {
			arm := e
			arm.ball, arm.resume = s.ball, resume
			return arm.goal(a[2])
		})
	case "serve":
		return serve(e.goal(a[0]), e.term(a[1]))
	case "scope":
		return cut.Scope(e.goal(a[0]))
	case "scope_by_reset":
		return scopeByReset(e.goal(a[0]))
	case "if_by_reset":
		return ifByReset(e.goal(a[0]), e.goal(a[1]), e.goal(a[2]))
	case "if":
		return cut.If(e.goal(a[0]), e.goal(a[1]), e.goal(a[2]))
	case "findall":
		return logic.Fresh(func(all logic.Term[[]value]) logic.Goal {
			return logic.Conj(findall.Into(e.term(a[0]), e.goal(a[1]), all), asList(all, e.term(a[2])))
		})
	case "best":
		cost := func(v value) int { return ref.Cost(v.String()) }
		return bb.Best(e.term(a[0]), e.goal(a[1]), cost, cmp.Compare[int], e.term(a[2]))
	case "catch":
		return handlers.Catch(e.goal(a[0]), func(ball term) logic.Goal {
			return logic.Conj(logic.Eq(e.term(a[1]), ball), e.goal(a[2]))
		})
	case "keep", "undo":
		cell := state.NewCell[int]()
		e.cells = extended(e.cells, a[0].Name, cell)
		return lo.Ternary(t.Name == "keep", cell.Keep, cell.Undo)(0, e.goal(a[1]))
	case "engine":
		return engine.With(e.term(a[1]), e.goal(a[2]), func(h engine.Handle[value]) logic.Goal {
			body := e
			body.engines = extended(e.engines, a[0].Name, h)
			return body.goal(a[3])
		})
	case "prob":
		return number(func(p logic.Term[float64]) logic.Goal { return prob.ProbabilityInto(e.goal(a[0]), p) }, e.term(a[1]))
	}
	panic("no translation of " + t.Name)
}

func (e env) reset(handle *ref.Term, g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[shifted]) logic.Goal {
		arm := e
		arm.ball, arm.alt, arm.resume = r.Effect().ball, r.Alt(), r.Resume
		arm.again = func(g logic.Goal) logic.Goal { return e.reset(handle, g) }
		return arm.goal(handle.Args[1+int(r.Kind())])
	})
}

func serve(g logic.Goal, reply term) logic.Goal {
	return handlers.ConjReset(g, logic.True(), func(a asked, resume func(logic.Goal) logic.Goal) logic.Goal {
		return serve(resume(logic.Eq(a.reply, reply)), reply)
	})
}
