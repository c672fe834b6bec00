package learn

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// A Model is a space with an objective, as a backend.Problem. Any number of searches may use it.
type Model struct {
	// Original is the frozen space that solutions are of. Learning is that with its propagators reformulated.
	Original, Learning *engine.Space
	Objective          engine.View
	Maximize           bool
	Hint               []engine.Atom
	Seed               uint64
	// NewAdvice, if set, is called once for each worker.
	NewAdvice func() Advice
	// Solutions turns the values of Original's variables into the search's solutions, and back.
	Solutions  Solutions
	Statistics func(failures, nogoods, restarts int64)

	exchange exchange
	workers  atomic.Uint64 // so far, each of which has random numbers of its own
	// What neighbourhoods are picked by.
	structure     structure
	structureOnce sync.Once
}

// Solutions is what a Model needs of package fd.
type Solutions interface {
	Binds(solution, costFunc any) bool
	Of(values []int) any
	Values(solution any) []int
}

// Binds implements backend.Problem.
func (m *Model) Binds(solution, costFunc any) bool { return m.Solutions.Binds(solution, costFunc) }

// Enter implements backend.Problem.
func (m *Model) Enter(root backend.Root) backend.Space { return entered{m, root.All} }

// An entered is a Model in one search.
type entered struct {
	*Model
	all bool // that lists every solution
}

func (m *Model) direction() backend.Direction {
	return lo.Ternary(m.Maximize, backend.Maximize, backend.Minimize)
}

// bound returns the best cost that a space leaves.
func (m *Model) bound(s *engine.Space) backend.Cost {
	return backend.CostOf(lo.Ternary(m.Maximize, s.Max(m.Objective), s.Min(m.Objective)), m.direction())
}

func (m *Model) costOf(values []int) backend.Cost {
	return backend.CostOf(values[m.Objective.ID]+m.Objective.Offset, m.direction())
}

// beats returns the atom that the objective is better than a cost.
func (m *Model) beats(cost backend.Cost) engine.Atom {
	value := min(max(backend.NumberOf[int](cost, m.direction()), -engine.Limit-1), engine.Limit+1)
	return lo.Ternary(m.Maximize, engine.Ge(m.Objective, value+1), engine.Le(m.Objective, value-1))
}

// A cube is the part of a model in which some atoms hold. They are absolute, so it means the
// same however strong the propagators are.
type cube struct {
	atoms []engine.Atom
	// If unless is set, the part in which all of those hold too is left out.
	unless []engine.Atom
	bound  backend.Cost
}

func (c cube) Bound() backend.Cost { return c.bound }

// A point is one solution, as a part.
type point struct {
	values []int
	cost   backend.Cost
}

func (p point) Bound() backend.Cost { return p.cost }

// Whole implements backend.Space.
func (m *Model) Whole() backend.Part { return cube{bound: m.bound(m.Learning)} }

// Engine implements backend.Space.
func (m entered) Engine(h backend.Host) backend.Engine {
	return h.Keep(m, func() backend.Engine { return &worker{entered: m, host: h} })
}

// Solution checks stored values against the model.
func (m *Model) Solution(ctx context.Context, part backend.Part) (any, error) {
	p, ok := part.(point)
	if !ok {
		return nil, backend.ErrNoSolution
	}
	s := m.Original.Clone()
	for id, value := range p.values {
		ok = ok && s.Fix(engine.View{ID: int32(id)}, value)
	}
	if !ok || !s.Propagate(ctx) {
		return nil, cmp.Or(s.Err, fmt.Errorf("%w: its solution breaks a constraint", logic.ErrReplay))
	}
	return m.Solutions.Of(p.values), nil
}
