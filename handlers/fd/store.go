package fd

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/history"
	"github.com/ramify/ramify/handlers/internal/constrained"
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/logic"
)

// A store is an immutable state of a Space: one that is frozen, or else a point in
// the history of one that is being built.
type store struct {
	frozen *engine.Space
	draft  *draft
	depth  int         // in the draft's history
	solved atomic.Bool // it is known to have a solution
}

// A draft is a Space that its newest store may extend in place, so that to post n
// constraints in a row does not copy it n times. An older store makes a copy.
type draft struct {
	sync.Mutex
	history.History[change]
	newest *store
	// past stands at the last store that was read from beyond the trail. The next is mostly just before it.
	past *history.History[change]
}

// A change posts constraints.
type change func(*engine.Space) bool

func (c change) Apply(s *engine.Space) bool { return c(s) }

var emptyStore = &store{frozen: engine.New().Clone()}

type writer = register.Writer[*store]

// withStore hands f the branch's store, and the means to replace it with one that an
// answer must show to have a solution.
func withStore(f func(context.Context, *store, writer) logic.Goal) logic.Goal {
	return readStore(func(ctx context.Context, s *store, write register.Writer[constrained.Store]) logic.Goal {
		return f(ctx, s, func(next *store) logic.Goal { return logic.Conj(write(next), providedSolvable) })
	})
}

// readStore finds the store in the branch's bindings, with which it goes through every handler.
func readStore(f func(context.Context, *store, register.Writer[constrained.Store]) logic.Goal) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		return constrained.Stores.Read(
			func(s constrained.Store, write register.Writer[constrained.Store]) logic.Goal {
				return f(ctx, s.(*store), write)
			},
			logic.Delay(func() logic.Goal { return f(ctx, emptyStore, constrained.Stores.Start) }))
	})
}

// space returns the state of s, which is for reading and copying only.
func (s *store) space(ctx context.Context) (*engine.Space, error) {
	if s.frozen != nil {
		return s.frozen, nil
	}
	d := s.draft
	d.Lock()
	defer d.Unlock()
	if space, ok := d.CloneAt(s.depth); ok {
		return space, nil
	}
	past := d.past
	if d.past = nil; past == nil || len(past.Steps) < s.depth {
		past = d.Fork()
	}
	if !past.Back(ctx, s.depth) {
		return nil, past.Space.Err
	}
	d.past = past
	return past.Space.Clone(), nil
}

// extend returns s after post and propagation, or nil if that fails.
func (s *store) extend(ctx context.Context, post change) (*store, error) {
	d := s.draft
	if d == nil || !d.claim(s) {
		space, err := s.space(ctx)
		if err != nil {
			return nil, err
		}
		if s.frozen != nil {
			space = space.Clone()
		}
		d = new(draft)
		d.Start(space)
		d.Lock()
	}
	defer d.Unlock()
	before, newest := len(d.Steps), d.newest
	d.newest = nil // in case of a panic
	if d.Push(post); post(d.Space) && d.Space.Propagate(ctx) {
		d.newest = &store{draft: d, depth: len(d.Steps)}
		return d.newest, nil
	}
	err := d.Space.Err
	d.Back(ctx, before) // the trail always reaches the last step
	d.Space.Err, d.newest = nil, newest
	return nil, err
}

// claim locks d, if s is its newest store.
func (d *draft) claim(s *store) bool {
	if d.Lock(); d.newest == s {
		return true
	}
	d.Unlock()
	return false
}

// outcome returns the goal for what extend has returned.
func outcome(next *store, err error, then writer) logic.Goal {
	switch {
	case err != nil:
		return logic.Error(err)
	case next == nil:
		return logic.Fail()
	}
	return then(next)
}

// withViews hands f a frozen space that has xs, and their views.
func withViews(xs []Var, f func(context.Context, *engine.Space, []engine.View, writer) logic.Goal) logic.Goal {
	return withStore(func(ctx context.Context, s *store, write writer) logic.Goal {
		space, err := s.space(ctx)
		if err != nil {
			return logic.Error(err)
		}
		views, present := findAll(space, xs)
		if !present {
			space = space.Clone()
			var ok bool
			if views, ok = viewsOf(space, xs); !ok {
				return outcome(nil, space.Err, nil)
			}
			space = space.Clone()
		}
		return f(ctx, space, views, write)
	})
}

func findAll(s *engine.Space, xs []Var) ([]engine.View, bool) {
	views := make([]engine.View, len(xs))
	for i, x := range xs {
		var ok bool
		if views[i], ok = find(s, x); !ok {
			return nil, false
		}
	}
	return views, true
}

func find(s *engine.Space, x Var) (engine.View, bool) {
	if x.of == nil {
		return engine.View{}, false
	}
	id, ok := s.Find(x.of)
	return engine.View{ID: id, Offset: x.offset}, ok
}
