package bb

import (
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/deep"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic"
)

// An expansion is the host that makes a goal of a node's calls, as far as the
// first whose answer only a handler can give. It is what Recursive means.
type expansion[S any, C Number] struct {
	Walk[S, C]
	*recursion[S, C]
	goals     []logic.Goal
	solutions []foundSolution[S]
}

// A foundSolution has the key that it had when it was given.
type foundSolution[S any] struct {
	term logic.Term[S]
	key  logic.Key
}

// from returns the goal of the rest of a node.
func (r *recursion[S, C]) from(rest *calls.Node[C]) logic.Goal {
	return logic.Delay(func() logic.Goal {
		e := &expansion[S, C]{recursion: r}
		e.host, e.parts, e.thorough = e, []*calls.Node[C]{rest}, true
		e.stack, e.sides = make([]frame[C], rest.Depth), make([]side[C], rest.Depth)
		e.route.To(rest)
		return e.expand(e.route[0])
	})
}

func (e *expansion[S, C]) expand(top *calls.Node[C]) logic.Goal {
	e.run(e.recursion, top)
	for _, s := range e.solutions {
		if key, _ := s.term.Key(nil); key != s.key {
			e.fail(errSolutionChanged)
		}
	}
	if e.err != nil {
		return logic.Error(e.err)
	}
	return logic.Disj(e.goals...)
}

func (e *expansion[S, C]) add(g logic.Goal) { e.goals, e.paused = append(e.goals, g), true }

// end makes g the last alternative. The node's later calls are spent.
func (e *expansion[S, C]) end(g logic.Goal) {
	e.add(g)
	e.at |= replayed
}

func (e *expansion[S, C]) visit(bound C, child bool) bool {
	if child {
		e.add(logic.Conj(logic.Shift(promise[C]{bound, e.guide}), e.from(e.here(calls.Child, bound).Inside())))
	} else {
		e.suspend(Bound(bound))
	}
	return false
}

func (e *expansion[S, C]) suspend(test logic.Goal) {
	rest := e.here(calls.Rest, 0)
	rest.Call++
	e.end(logic.Conj(test, e.from(rest)))
}

func (e *expansion[S, C]) found(solution S) {
	term := logic.Val(deep.Copy(solution))
	if key, err := term.Key(nil); err == nil { // or else it contains itself, and goes unchecked
		e.solutions = append(e.solutions, foundSolution[S]{term, key})
	}
	e.add(logic.Eq(e.solution, term))
}

func (e *expansion[S, C]) best() (C, bool) {
	if e.at >= 0 && e.err == nil {
		r, rest := e.recursion, e.here(calls.Rest, 0)
		e.end(WithBest(func(cost C, found bool) logic.Goal {
			if found {
				return r.from(rest.With(1, number.Bits(cost)))
			}
			return r.from(rest.With(0))
		}))
	}
	return 0, false
}

func (e *expansion[S, C]) decide(n int) {
	r, rest := e.recursion, e.here(calls.Rest, 0)
	e.end(Decide(func() int { return n }, func(n int) logic.Goal { return r.from(rest.With(uint64(n))) }))
}

func (e *expansion[S, C]) abort(err error, at turn) {
	switch at {
	case live:
		e.add(logic.Error(err))
	case before, arrived:
		e.fail(err)
	}
}

func (e *expansion[S, C]) keep(rest *calls.Node[C])   { e.add(e.from(rest)) }
func (*expansion[S, C]) states() lookup               { return lookup{} }
func (*expansion[S, C]) wants(C) bool                 { return true }
func (*expansion[S, C]) dominated()                   {}
func (*expansion[S, C]) heed()                        {}
func (*expansion[S, C]) overdue() bool                { return false }
func (*expansion[S, C]) notes() map[any]any           { return nil }
func (*expansion[S, C]) incumbent() (none S, ok bool) { return none, false }
