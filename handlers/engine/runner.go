package engine

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A runner runs one goal after another on the same Explorer. A new logic.Run for
// each answer would rebuild the engine's bindings every time, which is quadratic.
type runner struct {
	explorer *explore.Explorer[unused]
	ctx      relay
}

// unused is the effect that an Explorer must have. Nothing shifts it.
type unused struct{}

func newRunner(opts []logic.Option) *runner {
	r := new(runner)
	never := func(_, label unused) (unused, bool) { return label, false }
	r.explorer = explore.NewExplorer(&r.ctx, explore.Policy[unused]{Visit: never}, opts...)
	return r
}

// run takes g to its first answer.
func (r *runner) run(ctx context.Context, g logic.Goal) error {
	r.ctx.current.Store(&ctx)
	if ctx.Done() != nil {
		// Polling alone would be late when callbacks are slow.
		defer context.AfterFunc(ctx, r.explorer.Interrupt)()
	}
	r.explorer.Start(explore.NewBranch(g, unused{}, nil))
	// An interruption may be a late one, from the context of an earlier call.
	for ctx.Err() == nil {
		event, err := r.explorer.Next()
		if err != nil {
			return err
		}
		if event != explore.Interrupted {
			break
		}
	}
	return ctx.Err()
}

// A relay is the context of the latest call, for an Explorer that takes only one.
type relay struct {
	current atomic.Pointer[context.Context]
}

func (r *relay) latest() context.Context     { return *r.current.Load() }
func (r *relay) Deadline() (time.Time, bool) { return r.latest().Deadline() }
func (r *relay) Done() <-chan struct{}       { return r.latest().Done() }
func (r *relay) Err() error                  { return r.latest().Err() }
func (r *relay) Value(key any) any           { return r.latest().Value(key) }
