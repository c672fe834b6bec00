package logic

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/ramify/ramify/logic/internal/binding"
)

// A machine is the state of one run. One loop steps the current goal; no
// goroutine, Go recursion or panic carries control.
type machine struct {
	bindings binding.Bindings

	goal Goal // where a stopped machine goes on

	// The success continuation is pending, from its last goal to its first,
	// then frames, then whatever follows each scope. Goals move from pending to
	// the heap only when a choice point or a capture must share them.
	pending []Goal
	frames  *frame
	scope   *scope

	// The failure continuation. A delimiter is a choice point too, and level is
	// the position of the innermost one that the current goal is inside.
	choices []choice
	level   int

	explorer supervisor // nil unless an Explorer runs this machine
	tracer

	ctx       context.Context
	limits    limits
	fuel      int64       // steps until the next poll
	attention atomic.Bool // set from any goroutine, to force a poll
	state     state
	err       error

	ports *ports // nil until the run meets a watch
	// naming says that a name may be wanted: there is a Backtrace or a watch, which
	// a continuation may have brought in from another run.
	naming bool
}

const (
	pollEvery = 1024
	rootLevel = -1
)

// state says why the loop stopped, when it was not for an error.
type state uint8

const (
	running state = iota
	answered
	exhausted
	interrupted
	switching // to the loop that observes
)

func newMachine(ctx context.Context, opts []Option) *machine {
	m := &machine{ctx: ctx, level: rootLevel, limits: limitsOf(opts)}
	m.naming = m.limits.backtrace
	m.bindings.Init(host{})
	return m
}

// advance runs to the next answer, the end, an interruption or an error.
func (m *machine) advance() {
	for again := true; again; again = m.state == switching {
		g := m.goal
		m.goal, m.state, m.err = failGoal{}, running, nil
		if m.ports == nil && !m.limits.backtrace {
			m.loop(g)
		} else if m.observe(g); m.err != nil {
			m.err = m.withBacktrace(m.err)
		}
	}
}

func (m *machine) loop(g Goal) {
	for {
		if m.fuel--; m.fuel < 0 || m.attention.Load() {
			if !m.poll() {
				m.goal = g
				return
			}
		}
		next := g.run(m)
		if next == nil {
			m.checkStop(g)
			return
		}
		g = next
	}
}

// checkStop blames a step that gave no goal, and no reason, on the function in source.
func (m *machine) checkStop(source any) {
	if m.state == running && m.err == nil {
		m.err = located(errNilReturned, positionOf(builderOf(source)))
	}
}

// poll is the one place that checks limits. It reports whether the step that
// has been charged may be taken, and refunds it if not.
func (m *machine) poll() bool {
	if m.attention.Load() && m.attention.Swap(false) && m.explorer != nil {
		m.state = interrupted
	} else {
		m.err = m.checkLimits()
	}
	if m.err != nil || m.state == interrupted {
		m.fuel++
		return false
	}
	return true
}

func (m *machine) checkLimits() error {
	if err := m.ctx.Err(); err != nil {
		return err
	}
	if m.fuel < 0 {
		grant := min(pollEvery-m.fuel, m.limits.steps-m.limits.granted)
		if grant <= 0 {
			return fmt.Errorf("%w: %d steps", ErrStepLimit, m.limits.steps)
		}
		m.limits.granted += grant
		m.fuel += grant
	}
	m.reservePending()
	return m.checkPending(len(m.pending) + m.frames.count() + m.scope.count() + len(m.choices))
}

func (m *machine) checkPending(work int) error {
	if work > m.limits.pending {
		return fmt.Errorf("%w: over %d goals and choice points; endless recursion, or else raise MaxPending",
			ErrPendingLimit, m.limits.pending)
	}
	return nil
}
