package walk

import (
	"context"
	"slices"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// An expansion is the host that makes a goal of a node's calls, as far as the first whose
// answer only a handler can give. It is what bb.Recursive means.
type expansion struct {
	aloneHost
	*Run
	model *Recursion
	goals []logic.Goal
	// changed reports whether each solution has, since it was found.
	changed []func() bool
}

// NodeByNode returns the goal that replays the recursion for each node, and tells the search so.
func (m *Recursion) NodeByNode() logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		sched.NoteReplayed(ctx, m)
		return m.from(new(calls.Node).Inside(), m.Scale(backend.Minimize))
	})
}

// from returns the goal of the rest of a node. No bound is compared, so either direction will do.
func (m *Recursion) from(rest *calls.Node, scale costs.Scale) logic.Goal {
	return logic.Delay(func() logic.Goal {
		e := &expansion{model: m}
		e.Run = m.newRun(e, scale, nil)
		e.parts, e.thorough = []*calls.Node{rest}, true
		e.Stack, e.extras = make([]Frame, rest.Depth), make([]frameExtra, rest.Depth)
		e.route.To(rest)
		if e.run(m, e.route[0]); slices.ContainsFunc(e.changed, func(changed func() bool) bool { return changed() }) {
			e.Fail(sched.ErrSolutionChanged)
		}
		if e.err != nil {
			return logic.Error(e.err)
		}
		return logic.Disj(e.goals...)
	})
}

func (e *expansion) add(g logic.Goal) { e.goals, e.paused = append(e.goals, g), true }

// end makes g the last alternative. The node's later calls are spent.
func (e *expansion) end(g logic.Goal) {
	e.add(g)
	e.At |= replayed
}

func (e *expansion) visit(bound Cost, child bool) bool {
	if child {
		e.add(logic.Conj(e.model.LastBound(e.Run, e.Guide), e.model.from(e.here(calls.Child, bound).Inside(), e.scale)))
	} else {
		e.suspend(e.model.LastBound(e.Run, 0))
	}
	return false
}

func (e *expansion) suspend(test logic.Goal) {
	rest := e.here(calls.Rest, 0)
	rest.Call++
	e.end(logic.Conj(test, e.model.from(rest, e.scale)))
}

func (e *expansion) found(solution any, _ Cost) {
	g, key := e.model.Answer(e.model.Copy(solution))
	if before, err := key(); err == nil { // or else it contains itself, and goes unchecked
		e.changed = append(e.changed, func() bool { now, _ := key(); return now != before })
	}
	e.add(g)
}

func (e *expansion) best(bool) (Cost, bool) {
	if e.At >= 0 && e.err == nil {
		m, scale, rest := e.model, e.scale, e.here(calls.Rest, 0)
		e.end(m.WithBest(func(recorded ...uint64) logic.Goal { return m.from(rest.With(recorded...), scale) }))
	}
	return 0, false
}

func (e *expansion) decide(n int) {
	m, scale, rest := e.model, e.scale, e.here(calls.Rest, 0)
	e.end(m.Decide(n, func(n int) logic.Goal { return m.from(rest.With(uint64(n)), scale) }))
}

func (e *expansion) abort(err error, at turn) {
	switch at {
	case live:
		e.add(logic.Error(err))
	case before, arrived:
		e.Fail(err)
	}
}

func (e *expansion) keep(rest *calls.Node) { e.add(e.model.from(rest, e.scale)) }
