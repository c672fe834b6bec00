package exhaust

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
)

// A Machine is a state machine whose states are plain values. It is searched breadth first, and
// each state once, with no replay.
type Machine[S comparable] struct {
	Start S
	// Next calls step for each action that is possible in a state, always in the same order.
	Next func(s S, step func(action string, next S))
	// Invariant returns an error for a state that must not be reached.
	Invariant func(S) error
	MaxStates int // zero means 2^24
}

// A Trace is what the search of a [Machine] has found.
type Trace[S comparable] struct {
	// Checked counts the states, nearest first. Complete says that there are no others.
	Checked  int
	Complete bool
	// Broken is the error of the invariant, or a panic. States is then a shortest way to it, from
	// the start, and Actions has the action before each.
	Broken  error
	States  []S
	Actions []string
}

// String gives the steps, a line each, and then what is broken.
func (t Trace[S]) String() string {
	return fmt.Sprint(strings.Join(lo.Map(t.States, func(s S, i int) string { return fmt.Sprintf("%s: %+v\n", t.Actions[i], s) }), ""), t.Broken)
}

// Run searches until a state is broken. The end of ctx stops it as MaxStates does, and neither is an error.
func (m Machine[S]) Run(ctx context.Context) (trace Trace[S], _ error) {
	if ctx == nil || m.Next == nil || m.Invariant == nil || m.MaxStates < 0 || reflect.TypeFor[S]().Kind() == reflect.Pointer {
		return trace, misuse("a Machine needs a context, Next, an Invariant, and states that are not pointers")
	}
	states, parents, seen := []S{m.Start}, []int32{-1}, map[S]struct{}{m.Start: {}}
	at, most, full := 0, min(cmp.Or(m.MaxStates, 1<<24), math.MaxInt32), false
	step := func(_ string, next S) {
		if _, known := seen[next]; !known {
			if full = len(states) == most; !full {
				states, parents, seen[next] = append(states, next), append(parents, int32(at)), struct{}{}
			}
		}
	}
	func() {
		defer func() {
			if value := recover(); value != nil {
				trace.Broken = fmt.Errorf("%s: panic: %v", new(log).place(), value)
			}
		}()
		for ; at < len(states) && ctx.Err() == nil; at++ {
			if trace.Broken = m.Invariant(states[at]); trace.Broken != nil {
				return
			}
			m.Next(states[at], step)
		}
	}()
	for trace.Checked, trace.Complete = at, at == len(states) && !full; trace.Broken != nil && at >= 0; at = int(parents[at]) {
		action := lo.Ternary(at == 0, "start", "")
		if at > 0 {
			m.Next(states[parents[at]], func(name string, next S) { action = cmp.Or(action, lo.Ternary(next == states[at], name, "")) })
		}
		trace.States, trace.Actions = append(trace.States, states[at]), append(trace.Actions, action)
	}
	slices.Reverse(trace.States)
	slices.Reverse(trace.Actions)
	return trace, nil
}

// Check calls Run, and fails t with the trace if a state is broken.
func (m Machine[S]) Check(t testing.TB) Trace[S] {
	t.Helper()
	ctx, cancel := beforeDeadline(t)
	defer cancel()
	trace, err := m.Run(ctx)
	switch {
	case err != nil:
		t.Error(err)
	case trace.Broken != nil:
		t.Errorf("exhaust: the shortest way to a broken state:\n%v", trace)
	default:
		t.Logf(lo.Ternary(trace.Complete, "exhaust: passed every state, %d in all", "exhaust: passed the %d nearest states; others are untried"), trace.Checked)
	}
	return trace
}
