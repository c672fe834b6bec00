package sched

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A stopped search still reports what its checkpoint holds, so the replays that recover and
// check it outlast the context. They do so for a limited time, since a model that has changed
// may never come to the end of a path.
const (
	SolutionGrace = 2 * time.Second
	CheckingGrace = time.Second
)

// Outlast returns a context that ends grace after ctx does.
func Outlast(ctx context.Context, grace time.Duration) (longer context.Context, release func()) {
	if ctx.Done() == nil {
		return ctx, func() {}
	}
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		defer cancel()
		select {
		case <-longer.Done():
		case <-ctx.Done():
			select {
			case <-longer.Done():
			case <-time.After(grace):
			}
		}
	}()
	return longer, func() { cancel(); <-ended }
}

// A Follower is an Explorer that prunes nothing, and whose context outlasts the search's.
type Follower struct {
	Explorer
	search, longer context.Context
}

// Follow returns a Follower at the start of b. After each bound, it pauses if stops says so.
func (s *Scheduler) Follow(longer context.Context, b Branch, paths bool, stops func() bool, limits ...logic.Option) *Follower {
	f := &Follower{search: s.Ctx, longer: longer}
	f.Explorer = s.Model.NewExplorer(longer, Policy{
		Visit: func(own, _ Label) (Label, bool) {
			if stops() {
				f.Interrupt()
			}
			return own, true
		},
		Arrive: func(effect.Arrival) logic.Goal { return logic.When(f.Decide(func() bool { return true })) },
		Other: func(other any) logic.Goal {
			switch e := other.(type) {
			case backend.Problem:
				return s.storedSolution(longer, e)
			case cut.Effect:
				return f.Commit()
			}
			return nil
		},
		Paths: paths,
	}, append(limits, s.Limits...))
	f.Start(b)
	return f
}

// storedSolution returns the goal that gives a problem's solution, if the path leads to one.
func (s *Scheduler) storedSolution(ctx context.Context, p backend.Problem) logic.Goal {
	if !p.Binds(s.Model.Solution(), s.Model.CostFunc()) {
		return nil
	}
	space := p.Enter(backend.Root{Direction: s.Direction, Bound: s.Ideal})
	return withStoredParts(space, func(parts []backend.Part) logic.Goal {
		if len(parts) > 1 {
			return logic.Fail()
		}
		switch solution, err := space.Solution(ctx, parts[0]); {
		case errors.Is(err, backend.ErrNoSolution):
			return logic.Fail()
		case err != nil:
			return logic.Error(err)
		default:
			return s.Model.Answer(solution)
		}
	})
}

// Next is Explorer.Next, except that when the longer context ends it returns the error of the
// search's context.
func (f *Follower) Next() (explore.Event, error) {
	if f.longer.Err() != nil {
		return explore.Interrupted, f.search.Err()
	}
	defer context.AfterFunc(f.longer, f.Interrupt)()
	event, err := f.Explorer.Next()
	if err != nil && errors.Is(err, f.longer.Err()) {
		err = f.search.Err()
	}
	return event, err
}

// SolutionAt returns the solution that b starts with.
func (s *Scheduler) SolutionAt(b Branch, limits ...logic.Option) (any, error) {
	ctx, release := Outlast(s.Ctx, SolutionGrace)
	defer release()
	var f *Follower
	strayed := false
	f = s.Follow(ctx, b, true, func() bool { strayed = !f.Replaying(); return strayed }, limits...)
	for {
		switch event, err := f.Next(); {
		case err != nil:
			return nil, err
		case strayed || event == explore.Exhausted:
			return nil, fmt.Errorf("%w: it does not lead to the best solution", logic.ErrReplay)
		case event == explore.Answered:
			_, err := f.Answer()
			return f.Solution(), err
		}
	}
}
