package fd

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/internal/constrained"
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/logic"
)

// A store is an immutable state of a Space: one that is frozen, or else a point in
// the history of one that is being built.
type store struct {
	frozen *engine.Space
	draft  *draft
	mark   engine.Mark
	solved atomic.Bool // it is known to have a solution
}

// A draft is a Space that its newest store may extend in place, so that to post n
// constraints in a row does not copy it n times. An older store makes a copy.
type draft struct {
	sync.Mutex
	space  *engine.Space
	newest *store
}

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
func (s *store) space() *engine.Space {
	if s.frozen != nil {
		return s.frozen
	}
	s.draft.Lock()
	defer s.draft.Unlock()
	return s.draft.space.CloneAt(s.mark)
}

// extend returns s after change and propagation, or nil if that fails.
func (s *store) extend(ctx context.Context, change func(*engine.Space) bool) (*store, error) {
	d := s.draft
	if d == nil || !d.claim(s) {
		d = &draft{space: s.space()}
		if s.frozen != nil {
			d.space = d.space.Clone()
		}
		d.Lock()
	}
	defer d.Unlock()
	before, newest := d.space.Mark(), d.newest
	d.newest = nil // in case of a panic
	if change(d.space) && d.space.Propagate(ctx) {
		d.newest = &store{draft: d, mark: d.space.Mark()}
		return d.newest, nil
	}
	err := d.space.Err
	d.space.Undo(before)
	d.space.Err, d.newest = nil, newest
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
		space := s.space()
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
