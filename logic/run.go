package logic

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
)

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
		err := search(ctx, g, opts, func(m *machine) bool {
			var v T
			v, unread = valueIn(m, x)
			return unread == nil && yield(v, nil)
		})
		if err == nil && unread != nil {
			if errors.Is(unread, ErrUnbound) {
				unread = fmt.Errorf("%w; Solve and Term.Copy read an answer that holds variables", unread)
			}
			at, _ := callers().position()
			err = located(unread, at)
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
		err := search(ctx, g, opts, func(m *machine) bool {
			answer := m.snapshot()
			m.bindings.Lend()
			more := yield(answer, nil)
			m.bindings.Reclaim()
			return more
		})
		if err != nil {
			yield(nil, err)
		}
	}
}

// search calls found at each answer, until that reports false.
func search(ctx context.Context, g Goal, opts []Option, found func(*machine) bool) error {
	if ctx == nil {
		return fmt.Errorf("%w: a nil context", ErrMisuse)
	}
	if g == nil {
		g = nilGoal("Run")
	}
	m := newMachine(ctx, opts)
	defer m.bindings.EndLease()
	if ctx.Done() != nil {
		// Polling alone would be late when callbacks are slow.
		defer context.AfterFunc(ctx, func() { m.attention.Store(true) })()
	}
	for m.goal = g; ; {
		if m.advance(); m.err != nil {
			return m.err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if m.state == exhausted || !found(m) {
			return nil
		}
	}
}

// An Option sets a limit on a run, or asks for a [Backtrace]. If a limit is given
// twice, the tighter holds.
type Option struct{ apply func(*limits) }

// DefaultMaxPending is the limit on pending work when [MaxPending] sets none.
const DefaultMaxPending = 1 << 22

// MaxSteps ends a run with [ErrStepLimit] after n steps, which is the same point
// on every run. A step is about one goal; the exact count may differ between
// releases. By default there is no limit.
func MaxSteps(n int64) Option {
	return Option{func(l *limits) { l.steps = min(l.steps, max(n, 0)) }}
}

// MaxPending ends a run with [ErrPendingLimit] when more than about n goals and
// choice points are waiting, which is how endless recursion shows.
func MaxPending(n int) Option {
	return Option{func(l *limits) {
		if n = min(max(n, 0), math.MaxInt32-pollEvery); l.pending < 0 || n < l.pending {
			l.pending = n
		}
	}}
}

type limits struct {
	steps, granted int64
	pending        int
	backtrace      bool
	asOf           uint64 // a version of paths, or 0 for the present one
}

func limitsOf(opts []Option) limits {
	if len(opts) == 0 {
		return limits{steps: math.MaxInt64, pending: DefaultMaxPending}
	}
	l := limits{steps: math.MaxInt64, pending: -1}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&l)
		}
	}
	if l.pending < 0 {
		l.pending = DefaultMaxPending
	}
	return l
}
