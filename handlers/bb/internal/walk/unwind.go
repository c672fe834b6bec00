package walk

import (
	"context"
	"time"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
)

// A recursion whose context has ended computes, as it returns, the bound of every child that
// is left. This file keeps that from taking long.

const (
	// The recursion gets unwindTime to return, plus unwindStep for each call, since cheap calls are
	// no slower to make than to abandon.
	unwindTime, unwindStep = 10 * time.Millisecond, 2 * time.Microsecond
	// Below tooDeepToKeep, the way to a part is not worth the time to note it.
	tooDeepToKeep = 1 << 12
)

// An unwinding is the part of a host that keeps that time.
type unwinding struct {
	ctx      context.Context
	deadline time.Time
}

func (e *unwinding) canceled() bool { return e.ctx.Err() != nil }

func (e *unwinding) overdue() bool {
	switch {
	case !e.canceled():
		return false
	case e.deadline.IsZero():
		e.deadline = time.Now().Add(unwindTime)
	}
	e.deadline = e.deadline.Add(unwindStep)
	return time.Until(e.deadline) < 0
}

// keepCall saves the current call as a part. After a cancellation with no paths recorded, nothing
// will resume, so very deep calls are merged into one part that has only their best bound.
func (e *searcher) keepCall(kind calls.Kind, bound Cost) {
	switch last := len(e.kept) - 1; {
	case e.Depth < tooDeepToKeep || e.worker.Scheduler.Paths || !e.canceled():
		e.keep(e.here(kind, bound))
	case last >= 0 && e.kept[last].Parent == nil:
		e.kept[last].Label = min(e.kept[last].Label, bound)
	default:
		e.keep(&calls.Node{Label: bound})
	}
}
