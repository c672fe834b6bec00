// Package typed is all of a search that is compiled anew for each type of solution and of
// cost. It is kept thin, since every program pays for it.
package typed

import (
	"context"
	"encoding/json"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A Model is the sched.Model of solutions S with costs C.
type Model[S any, C backend.Number] struct {
	Costs[C]
	Term logic.Term[S]
	Cost func(S) C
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

// Price implements sched.Model.
func (m *Model[S, C]) Price(solution any) (sched.Cost, error) {
	return m.price(m.Cost(As[S](solution)))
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
	return m.Errors.New(As[S](solution), m.number(cost), m.number(bound))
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

// NewExplorer implements sched.Model.
func (m *Model[S, C]) NewExplorer(ctx context.Context, p sched.Policy, limits []logic.Option) sched.Explorer {
	x := &solutionExplorer[S, C]{model: m}
	x.costFunc = m.Cost
	x.init(ctx, m.Costs, p, limits)
	return x
}

type solutionExplorer[S any, C backend.Number] struct {
	explorer[C]
	model    *Model[S, C]
	solution S
}

func (x *solutionExplorer[S, C]) Solution() any { return x.solution }

func (x *solutionExplorer[S, C]) Answer() (_ sched.Cost, err error) {
	if x.solution, err = explore.AnswerValue(x.Explorer, x.model.Term); err != nil {
		return 0, err
	}
	x.last = x.model.Cost(x.solution)
	return x.price(x.last)
}
