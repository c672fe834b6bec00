package engine

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/ramify/ramify/logic"
)

// An Engine is a pull iterator over the answers of a goal. It runs on the
// goroutine that asks it, which may be another each time. Concurrent use is safe
// but never waits: a Next that overlaps another returns [ErrBusy]. To search on
// several goroutines, give each a [Engine.Fork].
type Engine[T any] struct {
	at     atomic.Pointer[position[T]]
	opts   []logic.Option
	busy   atomic.Bool
	runner *runner // owned by whoever set busy
}

// New returns an engine for g, which starts with no bindings and does nothing
// until it is asked. A budget of steps in opts is for all its answers together;
// it starts anew in a fork, and after a panic.
func New[T any](pattern logic.Term[T], g logic.Goal, opts ...logic.Option) *Engine[T] {
	e := &Engine[T]{opts: slices.Clone(opts)}
	e.at.Store(&position[T]{pattern, enclosed(g)})
	return e
}

// Next returns the next answer, or false, then and ever after, if none is left.
// The error is [logic.ErrUnbound] if the answer holds a variable.
//
// An error, or a callback's panic, leaves the engine just after its last answer.
// So it can go on after a cancellation, and does the interrupted work again.
func (e *Engine[T]) Next(ctx context.Context) (answer T, ok bool, err error) {
	var zero T
	if ctx == nil || e == nil || e.at.Load() == nil {
		return zero, false, misuse("Next needs a context, and an Engine from New")
	}
	if !e.busy.CompareAndSwap(false, true) {
		return zero, false, ErrBusy
	}
	defer e.busy.Store(false)

	from := e.at.Load()
	next := position[T]{from.pattern, logic.Fail()}
	err = e.run(ctx, from.advance(func(x logic.Term[T], in logic.Bindings, after position[T]) logic.Goal {
		v, err := x.Value(in)
		if err != nil {
			return logic.Error(err)
		}
		answer, ok, next = v, true, after
		return logic.True()
	}, logic.True()))
	if err != nil {
		return zero, false, err
	}
	e.at.Store(&next)
	return answer, ok, nil
}

func (e *Engine[T]) run(ctx context.Context, g logic.Goal) error {
	r := e.runner
	if r == nil {
		r = newRunner(e.opts)
	}
	e.runner = nil // one that a panic has gone through is not used again
	err := r.run(ctx, g)
	e.runner = r
	return err
}

// All yields the answers that are left, by calling [Engine.Next]. An error is
// yielded once, and ends the sequence. After a break, the engine can go on.
func (e *Engine[T]) All(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for {
			answer, ok, err := e.Next(ctx)
			if !ok && err == nil || !yield(answer, err) || err != nil {
				return
			}
		}
	}
}

// Fork returns an engine that stands just after e's last answer, and goes on
// independently. It may be called at any time, even while e runs.
func (e *Engine[T]) Fork() *Engine[T] {
	fork := new(Engine[T])
	if e != nil {
		fork.opts = e.opts
		fork.at.Store(e.at.Load())
	}
	return fork
}
