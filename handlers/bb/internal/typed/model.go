// Package typed is all of a search that is compiled anew for each type of solution and of
// cost. It is kept thin, since every package that has a Search pays for it. That is why its types
// embed nothing: Go would compile each promoted method four times.
package typed

import (
	"context"
	"encoding/json"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A Model is the sched.Model of solutions S with costs C.
type Model[S any, C backend.Number] struct {
	Direction backend.Direction
	Term      logic.Term[S]
	Cost      func(S) C
	// Errors makes and recognises a BoundError.
	Errors Errors[S, C]
}

// Errors is what a Model needs of package bb.
type Errors[S, C any] interface {
	New(solution S, cost, bound C) error
	Is(error) bool
}

// As returns a solution as what it is. The assertion fails only for a nil interface, which is the zero S.
func As[S any](solution any) S {
	typed, _ := solution.(S)
	return typed
}

// Solution implements sched.Model.
func (m *Model[S, C]) Solution() any { return m.Term }

// CostFunc implements sched.Model.
func (m *Model[S, C]) CostFunc() any { return m.Cost }

// Answer implements sched.Model.
func (m *Model[S, C]) Answer(solution any) logic.Goal {
	return logic.Eq(m.Term, logic.Val(As[S](solution)))
}

// With implements sched.Model.
func (m *Model[S, C]) With(f func(solution any) logic.Goal) logic.Goal {
	return logic.With(m.Term, func(solution S) logic.Goal { return f(solution) })
}

// Price implements sched.Model.
func (m *Model[S, C]) Price(solution any) (sched.Cost, error) {
	return price(m.Cost(As[S](solution)), m.Direction)
}

// Keep implements sched.Model.
func (m *Model[S, C]) Keep(solution any) (any, func() bool) {
	switch {
	case deep.Shares[S](): // an interface may hold a pointer too
		kept := deep.Copy(As[S](solution))
		return kept, deep.Snapshot(kept)
	case reflect.TypeFor[S]().Kind() == reflect.Pointer:
		return solution, deep.Snapshot(As[S](solution))
	}
	return solution, nil
}

// BoundError implements sched.Model.
func (m *Model[S, C]) BoundError(solution any, cost, bound sched.Cost) error {
	return m.Errors.New(As[S](solution), backend.NumberOf[C](cost, m.Direction), backend.NumberOf[C](bound, m.Direction))
}

// IsBoundError implements sched.Model.
func (m *Model[S, C]) IsBoundError(err error) bool { return m.Errors.Is(err) }

// ToJSON implements sched.Model.
func (m *Model[S, C]) ToJSON(solution any) json.RawMessage {
	return checkpoint.FaithfulJSON(As[S](solution))
}

// FromJSON implements sched.Model.
func (m *Model[S, C]) FromJSON(data json.RawMessage) (any, error) {
	var solution S
	err := json.Unmarshal(data, &solution)
	return solution, err
}

func (m *Model[S, C]) root() effect.Promise[C] {
	return effect.Promise[C]{Cost: backend.NumberOf[C](costs.ScaleOf[C](m.Direction).Ideal, m.Direction)}
}

// Branch implements sched.Model.
func (m *Model[S, C]) Branch(g logic.Goal, path explore.Path) sched.Branch {
	return &branch[C]{explore.NewBranch(g, m.root(), path), m.Direction}
}

// Pack implements sched.Model.
func (*Model[S, C]) Pack(branches []sched.Branch) ([]byte, error) {
	all := make([]explore.Branch[effect.Promise[C]], len(branches))
	for i, b := range branches {
		all[i] = b.(*branch[C]).of
	}
	return explore.PackPaths(all)
}

// Unpack implements sched.Model.
func (m *Model[S, C]) Unpack(g logic.Goal, packed []byte) (branches []sched.Branch, _ error) {
	all, err := explore.UnpackPaths(g, m.root(), packed)
	for _, b := range all {
		branches = append(branches, &branch[C]{b, m.Direction})
	}
	return branches, err
}

// NewExplorer implements sched.Model.
func (m *Model[S, C]) NewExplorer(ctx context.Context, p sched.Policy, limits []logic.Option) sched.Explorer {
	r := &reader[S, C]{x: explorer[C]{direction: m.Direction, root: m.root(), costFunc: m.Cost}, model: m}
	r.x.init(ctx, p, limits)
	return sched.Explorer{Runner: r.x.core, Labeled: &r.x, Reader: r}
}

type reader[S any, C backend.Number] struct {
	x        explorer[C]
	model    *Model[S, C]
	solution S
}

func (r *reader[S, C]) Solution() any { return r.solution }

func (r *reader[S, C]) Answer() (_ sched.Cost, err error) {
	if r.solution, err = explore.AnswerValue(r.x.core, r.model.Term); err != nil {
		return 0, err
	}
	r.x.last = r.model.Cost(r.solution)
	return price(r.x.last, r.x.direction)
}
