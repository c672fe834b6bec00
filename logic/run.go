package logic

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/ramify/ramify/logic/internal/caller"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Backtrace makes an error of this package say where the run was, innermost first.
// It lists the [Named] goals and the calls of defined relations that were open, and
// the file and line of each function, such as one given to [Delay], [Fresh] or [With],
// whose goal was running. As on a Prolog stack, a function is not listed once it has
// made its last call.
//
// Answers are the same. The run is several times slower, and each open named goal
// counts as pending work, so use it to look into an error.
func Backtrace() Option { return Option{Apply: func(l *vm.Limits) { l.Backtrace = true }} }

// Run yields the value of x in each answer of g, searching only as far as the
// caller ranges. An error is yielded once, and ends the run; it is [ErrUnbound]
// if an answer leaves x without a value, which [Solve] and [Term.Copy] can read. A
// run that a limit or the context has cut short always ends with an error.
//
// The search runs on the caller's goroutine, so a callback's panic is the
// caller's. Each range over the sequence is a new run.
func Run[T any](ctx context.Context, x Term[T], g Goal, opts ...Option) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var unread error
		err := search(ctx, g, opts, func(m *vm.Machine) bool {
			var v T
			v, unread = valueIn(m, x)
			return unread == nil && yield(v, nil)
		})
		if err == nil && unread != nil {
			if errors.Is(unread, ErrUnbound) {
				unread = fmt.Errorf("%w; Solve and Term.Copy read an answer that holds variables", unread)
			}
			at, _ := caller.Capture(1).Position()
			err = caller.Located(unread, at)
		}
		if err != nil {
			var zero T
			yield(zero, err)
		}
	}
}

// Solve is [Run] for any number of query variables: it yields the bindings of
// each answer, to be read with [Term.Value] or [Term.Copy].
func Solve(ctx context.Context, g Goal, opts ...Option) iter.Seq2[Bindings, error] {
	return func(yield func(Bindings, error) bool) {
		err := search(ctx, g, opts, func(m *vm.Machine) bool {
			answer := snapshotOf(m)
			m.Bindings.Lend()
			more := yield(answer, nil)
			m.Bindings.Reclaim()
			return more
		})
		if err != nil {
			yield(nil, err)
		}
	}
}

// search calls found at each answer, until that reports false.
func search(ctx context.Context, g Goal, opts []Option, found func(*vm.Machine) bool) error {
	if ctx == nil {
		return fmt.Errorf("%w: a nil context", ErrMisuse)
	}
	if g == nil {
		g = vm.NilGoal("Run")
	}
	m := vm.New(ctx, opts)
	defer m.Bindings.EndLease()
	if ctx.Done() != nil {
		// Polling alone would be late when callbacks are slow.
		defer context.AfterFunc(ctx, func() { m.PollNow.Store(true) })()
	}
	for m.Goal = g; ; {
		if m.Advance(); m.Err != nil {
			return m.Err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if m.State == vm.Exhausted || !found(m) {
			return nil
		}
	}
}

// An Option sets a limit on a run, or asks for a [Backtrace]. If a limit is given
// twice, the tighter holds.
type Option = vm.Option

// DefaultMaxPending is the limit on pending work when [MaxPending] sets none: 4,194,304.
const DefaultMaxPending = vm.DefaultMaxPending

// MaxSteps ends a run with [ErrStepLimit] after n steps, which is the same point
// on every run. A step is about one goal; the exact count may differ between
// releases. By default there is no limit.
func MaxSteps(n int64) Option {
	return Option{Apply: func(l *vm.Limits) { l.Steps = min(l.Steps, max(n, 0)) }}
}

// MaxPending ends a run with [ErrPendingLimit] when more than about n goals and
// choice points are waiting, which is how endless recursion shows.
func MaxPending(n int) Option {
	return Option{Apply: func(l *vm.Limits) {
		if n = min(max(n, 0), math.MaxInt32-vm.PollEvery); l.Pending < 0 || n < l.Pending {
			l.Pending = n
		}
	}}
}
