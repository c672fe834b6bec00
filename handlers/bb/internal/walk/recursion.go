package walk

import (
	"context"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

// A Recursion is a model, and a backend.Problem.
type Recursion struct {
	Model
	repeatable atomic.Bool // a run has called Walk.Repeatable
}

// A Model is all of a recursion that depends on its types of solution and cost.
type Model interface {
	Binds(solution, costFunc any) bool
	Scale(backend.Direction) costs.Scale
	// NewRun makes a Walk, which prices its solutions if costFunc is a search's Cost.
	NewRun(costFunc any) *Run
	// Call calls the recursion with the Walk of a Run.
	Call(*Run)

	// These return the goals that a Walk's calls mean. LastBound is of the Run's call in hand.
	LastBound(_ *Run, guide effect.Tag) logic.Goal
	WithBest(then func(recorded ...uint64) logic.Goal) logic.Goal
	Decide(n int, then func(int) logic.Goal) logic.Goal
	// Answer also returns the key that the solution has at any later time, if it has one.
	Answer(solution any) (_ logic.Goal, key func() (logic.Key, error))
	Copy(solution any) any
}

func (m *Recursion) newRun(h host, scale costs.Scale, costFunc any) *Run {
	r := m.NewRun(costFunc)
	r.host, r.scale, r.Direction = h, scale, scale.Direction
	return r
}

// Repeatable reports whether the user vouches that it repeats itself.
func (m *Recursion) Repeatable() bool { return m.repeatable.Load() }

// Enter returns the recursion beneath a root.
func (m *Recursion) Enter(root backend.Root) backend.Space {
	return &space{m, m.Scale(root.Direction), &calls.Node{Label: root.Bound, Tag: effect.Tag(root.Tag)}}
}

// A space has calls of a recursion as its parts.
type space struct {
	*Recursion
	scale costs.Scale
	top   *calls.Node
}

func (s *space) Whole() backend.Part { return s.top.Inside() }

func (s *space) Engine(h backend.Host) backend.Engine {
	type key struct{}
	e := h.Keep(key{}, func() backend.Engine { return engine{newSearcher(h.(*sched.Worker), s.Recursion)} }).(engine)
	e.space = s
	return e
}

func (s *space) Encode(parts []backend.Part) []uint64 { return calls.Encode(s.scale, Nodes(parts)) }

func (s *space) Decode(words []uint64) ([]backend.Part, error) {
	nodes, err := calls.Decode(s.scale, s.top, words)
	return asParts(nodes), err
}

// Nodes returns the parts of a recursion as what they are.
func Nodes(parts []backend.Part) []*calls.Node {
	return lo.Map(parts, func(p backend.Part, _ int) *calls.Node { return p.(*calls.Node) })
}

func asParts(nodes []*calls.Node) []backend.Part {
	return lo.Map(nodes, func(n *calls.Node, _ int) backend.Part { return n })
}

// Solution replays the way to a call of Found.
func (s *space) Solution(ctx context.Context, part backend.Part) (any, error) {
	call := part.(*calls.Node)
	if call.Kind != calls.Answer {
		return nil, backend.ErrNoSolution
	}
	f := &finder{ctx: ctx}
	f.model, f.Run = s.Recursion, s.newRun(f, s.scale, nil)
	f.parts = []*calls.Node{call}
	defer context.AfterFunc(ctx, f.interrupt)()
	f.run(s.Recursion, s.top)
	return f.solution, f.err
}

// A finder is the host that fetches a solution by its path.
type finder struct {
	expansion
	ctx      context.Context
	solution any
}

func (f *finder) poll()                      { f.Fail(f.ctx.Err()) }
func (f *finder) found(solution any, _ Cost) { f.solution = f.model.Copy(solution) }
