package audit

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// An event is a bound, or the cost of a solution.
type event[C any] struct {
	cost     C
	solution bool
}

func (e event[C]) String() string {
	if e.solution {
		return fmt.Sprintf("a solution of cost %v", e.cost)
	}
	return fmt.Sprintf("the bound %v", e.cost)
}

// A trace is the start of a run that prunes nothing. It ends before any Decide.
type trace[S any, C number.Number] struct {
	events      []event[C]
	under       []*node[S, C]
	room        int
	open, whole bool
}

func (t *trace[S, C]) add(e event[C], under *node[S, C]) {
	if t.open = t.open && len(t.events) < t.room; t.open {
		t.events, t.under = append(t.events, e), append(t.under, under)
	}
}

// Traced returns the number of bounds and solutions that Repeat compares.
func (a *Audit[S, C]) Traced() int { return len(a.trace.events) }

// A Difference is where a run has departed from the first.
type Difference struct {
	Path        []int
	First, Then string
}

func (d *Difference) Error() string {
	return fmt.Sprintf("beneath path %v, it gave %s, and then in its place %s", d.Path, d.First, d.Then)
}

// A rerun compares a run with the trace.
type rerun[S any, C number.Number] struct {
	*Audit[S, C]
	at    int
	ended error
}

const nothing = "nothing more"

func (r *rerun[S, C]) Bound(bound C) bool    { return r.see(event[C]{cost: bound}) }
func (r *rerun[S, C]) Found(solution S) bool { return r.see(event[C]{r.Cost(solution), true}) }

func (r *rerun[S, C]) see(e event[C]) bool {
	switch t := &r.trace; {
	case r.ended != nil:
	case r.at == len(t.events):
		r.ended = &Difference{[]int{}, nothing, e.String()}
	case e != t.events[r.at]:
		r.differ(e.String())
	default:
		if r.at++; r.at == len(t.events) && !t.whole {
			r.ended = errStopped
		}
	}
	return r.ended == nil
}

func (r *rerun[S, C]) differ(then string) {
	r.ended = &Difference{r.trace.under[r.at].path(), r.trace.events[r.at].String(), then}
}

// Repeat runs the goal again, and returns any *Difference from what Exhaust saw. That
// replayed each node of a Walk. With straight, a Walk runs as plain recursion instead.
func (a *Audit[S, C]) Repeat(ctx context.Context, straight bool) error {
	if len(a.trace.events) == 0 && !a.trace.whole {
		return nil
	}
	r := &rerun[S, C]{Audit: a}
	var x *explore.Explorer[*rerun[S, C]]
	x = explore.NewExplorer(ctx, explore.Policy[*rerun[S, C]]{
		Visit: func(_, label *rerun[S, C]) (*rerun[S, C], bool) { return label, true },
		Reply: func(effect any) logic.Goal {
			switch e := effect.(type) {
			case Effect:
				return r.answer(e)
			case Recursion[S, C]:
				if straight && e.Binds(a.Solution, a.Cost) {
					return r.unless(e.Straight(r, a.Maximize), logic.Fail())
				}
			case cut.Effect:
				return x.Commit()
			}
			return nil
		},
	}, a.Limits...)
	x.Start(explore.NewBranch(a.Goal, r, nil))
	for r.ended == nil {
		switch event, err := x.Next(); {
		case err != nil:
			r.ended = err
		case event == explore.Exhausted && r.at == len(a.trace.events):
			return nil
		case event == explore.Exhausted:
			r.differ(nothing)
		case event == explore.Answered:
			solution, err := explore.AnswerValue(x, a.Solution)
			if err != nil {
				return err
			}
			r.Found(solution)
		}
	}
	if errors.Is(r.ended, errStopped) || errors.Is(r.ended, logic.ErrStepLimit) {
		return nil
	}
	return r.ended
}

func (r *rerun[S, C]) answer(e Effect) logic.Goal {
	call, err := e.Audit(reflect.TypeFor[C]())
	if err == nil && call.Kind == Bound {
		r.Bound(call.Cost.(C))
	}
	return r.unless(err, logic.True())
}

// unless is g if the run is to go on.
func (r *rerun[S, C]) unless(err error, g logic.Goal) logic.Goal {
	switch {
	case r.ended != nil:
		return logic.Error(r.ended)
	case err != nil:
		return logic.Error(err)
	}
	return g
}
