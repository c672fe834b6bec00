package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/walk"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// An event is a bound, or the cost of a solution.
type event struct {
	cost     Cost
	solution bool
}

func (a *Audit) describe(e event) string {
	if e.solution {
		return fmt.Sprintf("a solution of cost %v", a.Scale.Number(e.cost))
	}
	return fmt.Sprintf("the bound %v", a.Scale.Number(e.cost))
}

// A trace is the start of a run that prunes nothing. It ends before any Decide.
type trace struct {
	events      []event
	under       []*node
	room        int
	open, whole bool
}

func (t *trace) add(e event, under *node) {
	if t.open = t.open && len(t.events) < t.room; t.open {
		t.events, t.under = append(t.events, e), append(t.under, under)
	}
}

// Traced returns the number of bounds and solutions that Repeat compares.
func (a *Audit) Traced() int { return len(a.trace.events) }

// A Difference is where a run has departed from the first.
type Difference struct {
	Path        []int
	First, Then string
}

func (d *Difference) Error() string {
	return fmt.Sprintf("beneath path %v, it gave %s, and then in its place %s", d.Path, d.First, d.Then)
}

// A rerun compares a run with the trace.
type rerun struct {
	*Audit
	at    int
	ended error
}

const nothing = "nothing more"

func (r *rerun) Bound(bound Cost) bool { return r.see(event{cost: bound}) }

func (r *rerun) Found(solution any) bool { return r.found(r.Types.Price(solution)) }

func (r *rerun) found(cost Cost, err error) bool {
	r.ended = cmp.Or(r.ended, err)
	return r.see(event{cost, true})
}

func (r *rerun) see(e event) bool {
	switch t := &r.trace; {
	case r.ended != nil:
	case r.at == len(t.events):
		r.ended = &Difference{[]int{}, nothing, r.describe(e)}
	case e != t.events[r.at]:
		r.differ(r.describe(e))
	default:
		if r.at++; r.at == len(t.events) && !t.whole {
			r.ended = errStopped
		}
	}
	return r.ended == nil
}

func (r *rerun) differ(then string) {
	r.ended = &Difference{r.trace.under[r.at].path(), r.describe(r.trace.events[r.at]), then}
}

// Repeat runs the goal again, and returns any *Difference from what Exhaust saw. That
// replayed each node of a Walk. With straight, a Walk runs as plain recursion instead.
func (a *Audit) Repeat(ctx context.Context, straight bool) error {
	if len(a.trace.events) == 0 && !a.trace.whole {
		return nil
	}
	r := &rerun{Audit: a}
	x := r.explorer(ctx, straight)
	x.Start(a.Types.Branch(a.Goal, nil))
	for r.ended == nil {
		switch event, err := x.Next(); {
		case err != nil:
			r.ended = err
		case event == explore.Exhausted && r.at == len(a.trace.events):
			return nil
		case event == explore.Exhausted:
			r.differ(nothing)
		case event == explore.Answered:
			r.found(x.Answer())
		}
	}
	if errors.Is(r.ended, errStopped) || errors.Is(r.ended, logic.ErrStepLimit) {
		return nil
	}
	return r.ended
}

// explorer returns one that prunes nothing, and pauses once r has ended.
func (r *rerun) explorer(ctx context.Context, straight bool) (x sched.Explorer) {
	x = r.Types.NewExplorer(ctx, sched.Policy{
		Visit: func(own, inherited sched.Label) (sched.Label, bool) {
			if !r.Bound(own.Bound) {
				x.Interrupt()
			}
			return inherited, true
		},
		NaN:    func() { r.ended = cmp.Or(r.ended, effect.ErrNaNBound); x.Interrupt() },
		Arrive: func(effect.Arrival) logic.Goal { return logic.True() },
		Other: func(other any) logic.Goal {
			switch e := other.(type) {
			case *walk.Recursion:
				if straight && e.Binds(r.Types.Solution(), r.Types.CostFunc()) {
					return r.runStraight(e)
				}
			case cut.Effect:
				return x.Commit()
			}
			return nil
		},
	}, r.Limits)
	return x
}

func (r *rerun) runStraight(recursion *walk.Recursion) logic.Goal {
	if err := recursion.Straight(r, r.Scale.Direction, nil); r.ended != nil || err != nil {
		return logic.Error(cmp.Or(r.ended, err))
	}
	return logic.Fail()
}
