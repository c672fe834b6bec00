package vm

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/caller"
)

// A Machine is the state of one run. One loop steps the current goal; no
// goroutine, Go recursion or panic carries control.
type Machine struct {
	Bindings binding.Bindings

	Goal Goal // where a stopped machine goes on

	// The success continuation is Pending, from its last goal to its first, then frames, then
	// whatever follows each Scope. Goals move from Pending to the heap only when a choice point or
	// a capture must share them.
	Pending []Goal
	frames  *frame
	Scope   *Scope

	// The failure continuation. A delimiter is a choice point too, and Level is the position of the
	// innermost one that the current goal is inside.
	Choices []choice
	Level   int
	pooled  *[]choice // what Choices goes back to spareChoices in

	Scheduler scheduler // nil unless an Explorer runs this machine
	recorder

	Ctx     context.Context
	limits  Limits
	Fuel    int64       // steps until the next poll
	PollNow atomic.Bool // set from any goroutine, to force a poll
	State   state
	Err     error

	ports *ports // nil until the run meets a watch
	// Naming says that the names of goals must be tracked, for a Backtrace or a WatchPorts. A
	// continuation from another run can turn it on, by bringing a WatchPorts with it.
	Naming bool
}

const (
	// PollEvery is the most steps between two looks at the context and the limits.
	PollEvery = 1024
	// RootLevel is the level outside every delimiter.
	RootLevel = -1
)

// state says why the loop stopped, when it was not for an error.
type state uint8

// The states.
const (
	running state = iota
	Answered
	Exhausted
	interrupted
	switching // to the loop that observes
)

// New returns a machine with the given options.
func New(ctx context.Context, opts []Option) *Machine {
	m := new(Machine)
	m.Init(ctx, opts)
	return m
}

// Init makes the zero Machine ready. It must not be copied after that.
func (m *Machine) Init(ctx context.Context, opts []Option) {
	m.Ctx, m.Level, m.limits = ctx, RootLevel, limitsOf(opts)
	m.Naming = m.limits.Backtrace
	m.Bindings.Init(Host{})
}

// Advance runs to the next answer, the end, an interruption or an error.
func (m *Machine) Advance() {
	for again := true; again; again = m.State == switching {
		g := m.Goal
		m.Goal, m.State, m.Err = FailGoal{}, running, nil
		if !m.observed() {
			m.loop(g)
		} else if m.observe(g); m.Err != nil {
			m.Err = m.withBacktrace(m.Err)
		}
	}
}

func (m *Machine) loop(g Goal) {
	for {
		if m.Fuel--; m.Fuel < 0 || m.PollNow.Load() {
			if !m.Poll() {
				m.Goal = g
				return
			}
		}
		next := g.Step(m)
		if next == nil {
			m.checkStop(g)
			return
		}
		g = next
	}
}

// mayRunAhead reports whether a step may do the work of so many more, and charge for them: no poll
// falls among them, and nothing observes them.
func (m *Machine) mayRunAhead(steps int64) bool { return m.Fuel >= steps && !m.observed() }

func (m *Machine) observed() bool { return m.ports != nil || m.limits.Backtrace }

// checkStop reports a step that returned nil without saying why: the user's function in
// source must have returned a nil Goal.
func (m *Machine) checkStop(source any) {
	if m.State == running && m.Err == nil {
		m.Err = caller.Located(errNilReturned, caller.PositionOf(builderOf(source)))
	}
}

// Poll is the one place that checks limits. It reports whether the step that
// has been charged may be taken, and refunds it if not.
func (m *Machine) Poll() bool {
	if m.PollNow.Load() && m.PollNow.Swap(false) && m.Scheduler != nil {
		m.State = interrupted
	} else {
		m.Err = m.checkLimits()
	}
	if m.Err != nil || m.State == interrupted {
		m.Fuel++
		return false
	}
	return true
}

func (m *Machine) checkLimits() error {
	if err := m.Ctx.Err(); err != nil {
		return err
	}
	if m.Fuel < 0 {
		grant := min(PollEvery-m.Fuel, m.limits.Steps-m.limits.granted)
		if grant <= 0 {
			return fmt.Errorf("%w: %d steps", ErrStepLimit, m.limits.Steps)
		}
		m.limits.granted += grant
		m.Fuel += grant
	}
	m.reservePending()
	return m.CheckPending(len(m.Pending) + m.frames.count() + m.Scope.count() + len(m.Choices))
}

// CheckPending returns an error if that much pending work is over the limit.
func (m *Machine) CheckPending(work int) error {
	if work > m.limits.Pending {
		return fmt.Errorf("%w: over %d goals and choice points; endless recursion, or else raise MaxPending",
			ErrPendingLimit, m.limits.Pending)
	}
	return nil
}
