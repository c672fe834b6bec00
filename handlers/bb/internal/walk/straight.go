package walk

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// An Onlooker is shown the calls of a straight run, for as long as it reports true.
type Onlooker interface {
	Bound(Cost) bool
	Found(solution any) bool
}

// A straight is the host that enters every body in one run, as plain recursion would. A
// replay enters only those on its way, so it cannot see what one leaves behind for the next.
type straight struct {
	aloneHost
	*Run
	on      Onlooker
	memory  map[any]any
	aborted error
	toBeat  *sched.Incumbent
}

// Straight runs the recursion up to its first Decide. It prunes by best alone, if that is set.
func (m *Recursion) Straight(on Onlooker, d backend.Direction, best *sched.Incumbent) error {
	s, top := &straight{on: on, memory: map[any]any{}, toBeat: best}, new(calls.Node)
	s.Run = m.newRun(s, m.Scale(d), nil)
	s.parts = []*calls.Node{top.Inside()}
	s.run(m, top)
	return cmp.Or(s.err, s.aborted)
}

func (s *straight) visit(bound Cost, child bool) bool {
	s.paused = s.paused || !s.on.Bound(bound)
	passes := !s.paused && (s.toBeat == nil || bound < s.toBeat.Cost)
	if passes && child {
		s.enter(bound, 0)
	}
	return passes
}

// states returns an empty table each time, so that every state passes.
func (s *straight) states() effect.Lookup {
	return effect.Lookup{States: &memory.Set{Limit: 2}, Last: new(memory.Cache), Maximize: s.Direction == backend.Maximize}
}

func (s *straight) found(solution any, _ Cost) { s.paused = s.paused || !s.on.Found(solution) }
func (s *straight) best(bool) (Cost, bool)     { return lo.FromPtr(s.toBeat).Cost, s.toBeat != nil }
func (s *straight) abort(err error, _ turn)    { s.aborted = cmp.Or(s.aborted, err) }
func (s *straight) scratch() map[any]any       { return s.memory }
func (s *straight) decide(int)                 { s.paused = true }
func (*straight) suspend(logic.Goal)           {}
func (*straight) keep(*calls.Node)             {}
