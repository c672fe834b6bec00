package logic

import (
	"context"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Conj runs each goal for every answer of the ones before it. With no goals it
// is [True].
func Conj(goals ...Goal) Goal { return vm.Conj(goals...) }

// Disj gives the answers of each goal in turn: left to right, depth first. With
// no goals it is [Fail].
func Disj(goals ...Goal) Goal { return vm.Disj(goals...) }

// Range is the disjunction of f(i) for i from lo up to, but not including, hi.
// Each goal is built only when the search reaches it.
func Range(lo, hi int, f func(int) Goal) Goal {
	switch {
	case f == nil:
		return vm.NilFunc("Range")
	case lo >= hi:
		return vm.FailGoal{}
	}
	return &rangeGoal{lo, hi, f}
}

type rangeGoal struct {
	lo, hi int
	f      func(int) Goal
}

func (g *rangeGoal) Step(m *vm.Machine) Goal             { return m.ChooseLazily(g, g.Size()) }
func (g *rangeGoal) Size() uint64                        { return uint64(g.hi) - uint64(g.lo) }
func (g *rangeGoal) Branch(_ *vm.Machine, i uint64) Goal { return g.f(g.lo + int(i)) }
func (g *rangeGoal) String() string                      { return vm.Format(g) }
func (g *rangeGoal) Describe() term.Call                 { return vm.Call("Range", g.lo, g.hi, term.Elided) }

func (g *rangeGoal) Scan(m *vm.Machine, i, until uint64) (Goal, uint64) {
	for ; ; i++ {
		if found := g.f(g.lo + int(i)); !m.PassesOver(found, i+1 < until) {
			return found, i
		}
	}
}

// Each is the disjunction of f(x) for each x in xs, built as lazily as a
// [Range]. The slice is shared, and must not change afterwards.
func Each[T any](xs []T, f func(T) Goal) Goal {
	switch {
	case f == nil:
		return vm.NilFunc("Each")
	case len(xs) == 0:
		return vm.FailGoal{}
	}
	return &each[T]{xs, f}
}

type each[T any] struct {
	xs []T
	f  func(T) Goal
}

func (g *each[T]) Step(m *vm.Machine) Goal             { return m.ChooseLazily(g, g.Size()) }
func (g *each[T]) Size() uint64                        { return uint64(len(g.xs)) }
func (g *each[T]) Branch(_ *vm.Machine, i uint64) Goal { return g.f(g.xs[i]) }
func (g *each[T]) String() string                      { return vm.Format(g) }
func (g *each[T]) Describe() term.Call                 { return vm.Call("Each", Val(g.xs), term.Elided) }

func (g *each[T]) Scan(m *vm.Machine, i, until uint64) (Goal, uint64) {
	for ; ; i++ {
		if found := g.f(g.xs[i]); !m.PassesOver(found, i+1 < until) {
			return found, i
		}
	}
}

// A Goal is a search: it has zero or more answers, each a set of bindings.
// Goals are immutable, so one may be run many times, on many goroutines at once.
// The fmt package prints a goal as the calls that built it.
//
// Only this module implements Goal. Build one from the functions below.
type Goal = vm.Goal

// True has one answer, and binds nothing.
func True() Goal { return vm.TrueGoal{} }

// Fail has no answer.
func Fail() Goal { return vm.FailGoal{} }

// When is [True] if cond holds, and [Fail] if not.
func When(cond bool) Goal { return vm.When(cond) }

// Error ends the run with err. No handler can stop it. An [ErrMisuse] or
// [ErrUnbound] from one of this module's handlers gains the line that called that.
func Error(err error) Goal { return vm.Error(err) }

// Delay builds its goal each time it is entered. A function that returns a goal
// needs it around a call to itself, or it would recurse while building.
func Delay(f func() Goal) Goal {
	if f == nil {
		return vm.NilFunc("Delay")
	}
	return vm.DelayGoal(f)
}

// WithContext hands the run's context to Go code that may take long.
func WithContext(f func(context.Context) Goal) Goal {
	if f == nil {
		return vm.NilFunc("WithContext")
	}
	return withContext(f)
}

type withContext func(context.Context) Goal

func (f withContext) Step(m *vm.Machine) Goal { return f(m.Ctx) }
func (f withContext) String() string          { return vm.Format(f) }
func (withContext) Describe() term.Call       { return vm.Call("WithContext", term.Elided) }
