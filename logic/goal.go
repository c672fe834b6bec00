package logic

import (
	"context"
	"fmt"
)

// A Goal is a search: it has zero or more answers, each a set of bindings.
// Goals are immutable, so one may be run many times, on many goroutines at once.
// The fmt package prints a goal as the calls that built it.
type Goal interface {
	// run takes one step, and returns the goal to run next. It returns nil to
	// stop the machine, having said why in its state.
	run(m *machine) Goal
	describe() description
	fmt.Stringer
}

// True has one answer, and binds nothing.
func True() Goal { return trueGoal{} }

type trueGoal struct{}

func (trueGoal) run(m *machine) Goal   { return m.proceed() }
func (g trueGoal) String() string      { return format(g) }
func (trueGoal) describe() description { return call("True") }

// Fail has no answer.
func Fail() Goal { return failGoal{} }

type failGoal struct{}

func (failGoal) run(m *machine) Goal   { return m.backtrack() }
func (g failGoal) String() string      { return format(g) }
func (failGoal) describe() description { return call("Fail") }

func isTrue(g Goal) bool {
	_, ok := g.(trueGoal)
	return ok
}

func isFail(g Goal) bool {
	_, ok := g.(failGoal)
	return ok
}

// When is [True] if cond holds, and [Fail] if not.
func When(cond bool) Goal {
	if cond {
		return trueGoal{}
	}
	return failGoal{}
}

// Error ends the run with err. No handler can stop it. An [ErrMisuse] or
// [ErrUnbound] from one of this module's handlers gains the line that called that.
func Error(err error) Goal {
	if err == nil {
		return misuse("a nil error passed to Error")
	}
	if wantsLocation(err) {
		return &errorGoal{err, callers()}
	}
	return &errorGoal{err: err}
}

type errorGoal struct {
	err   error
	built callStack
}

func (g *errorGoal) run(m *machine) Goal {
	m.err, m.goal = g.err, g // an Explorer still has this branch to do
	if g.built != nil {
		// The user's own error stays as it is, to be compared with ==.
		if at, direct := g.built.position(); !direct {
			m.err = located(g.err, at)
		}
	}
	return nil
}

func (g *errorGoal) String() string        { return format(g) }
func (g *errorGoal) describe() description { return call("Error", g.err) }

// Delay builds its goal each time it is entered. A function that returns a goal
// needs it around a call to itself, or it would recurse while building.
func Delay(f func() Goal) Goal {
	if f == nil {
		return nilFunc("Delay")
	}
	return delay(f)
}

type delay func() Goal

func (f delay) run(*machine) Goal   { return f() }
func (f delay) String() string      { return format(f) }
func (delay) describe() description { return call("Delay", elided) }

// WithContext hands the run's context to Go code that may take long.
func WithContext(f func(context.Context) Goal) Goal {
	if f == nil {
		return nilFunc("WithContext")
	}
	return withContext(f)
}

type withContext func(context.Context) Goal

func (f withContext) run(m *machine) Goal { return f(m.ctx) }
func (f withContext) String() string      { return format(f) }
func (withContext) describe() description { return call("WithContext", elided) }
