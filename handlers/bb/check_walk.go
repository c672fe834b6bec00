package bb

import (
	"cmp"

	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/logic"
)

// A straightRun is the host that enters every body in one run, as plain recursion
// would. A replay enters only those on its way, so it cannot see what one leaves
// behind for the next.
type straightRun[S any, C Number] struct {
	Walk[S, C]
	on      audit.Onlooker[S, C]
	noted   map[any]any
	aborted error
	toBeat  C
	prunes  bool
}

func (r *recursion[S, C]) Binds(solution any) bool { return solution == any(r.solution) }

func (r *recursion[S, C]) Straight(on audit.Onlooker[S, C], maximize bool) error {
	return r.straight(on, newSense[C](maximize), 0, false)
}

// straight runs r up to its first Decide. It prunes by best alone, if that is found.
func (r *recursion[S, C]) straight(on audit.Onlooker[S, C], direction sense[C], best C, found bool) error {
	s, top := &straightRun[S, C]{on: on, noted: map[any]any{}, toBeat: best, prunes: found}, new(calls.Node[C])
	s.host, s.sense, s.parts = s, direction, []*calls.Node[C]{top.Inside()}
	s.run(r, top)
	return cmp.Or(s.err, s.aborted)
}

func (s *straightRun[S, C]) visit(bound C, child bool) bool {
	s.paused = s.paused || !s.on.Bound(bound)
	passes := !s.paused && (!s.prunes || s.better(bound, s.toBeat))
	if passes && child {
		s.enter(bound, 0)
	}
	return passes
}

func (s *straightRun[S, C]) found(solution S) { s.paused = s.paused || !s.on.Found(solution) }

// states returns an empty table each time, so that every state passes.
func (s *straightRun[S, C]) states() lookup {
	return lookup{&memory.Set{Limit: 2}, new(memory.Cache), s.maximize}
}

func (s *straightRun[S, C]) abort(err error, _ turn)    { s.aborted = cmp.Or(s.aborted, err) }
func (s *straightRun[S, C]) notes() map[any]any         { return s.noted }
func (s *straightRun[S, C]) best() (C, bool)            { return s.toBeat, s.prunes }
func (*straightRun[S, C]) incumbent() (none S, ok bool) { return none, false }
func (*straightRun[S, C]) wants(C) bool                 { return true }
func (*straightRun[S, C]) overdue() bool                { return false }
func (s *straightRun[S, C]) decide(int)                 { s.paused = true }
func (*straightRun[S, C]) suspend(logic.Goal)           {}
func (*straightRun[S, C]) dominated()                   {}
func (*straightRun[S, C]) heed()                        {}
func (*straightRun[S, C]) keep(*calls.Node[C])          {}
