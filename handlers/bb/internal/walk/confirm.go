package walk

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
)

const (
	mostStartRuns = 8
	// The start of a recursion is its first calls: at least so many, and more if they are cheap.
	shortestStart, longestStart = 32, 256
)

// Confirm is for a recursion under a handler. Its solutions may yet be rejected, so they are not priced.
func (m *Recursion) Confirm(s *sched.Scheduler, budget time.Duration) error {
	return m.compareStarts(s, budget, func(solution any) startCall {
		_, key := m.Answer(solution)
		call := startCall{found: true}
		call.key, _ = key() // one that contains itself has none
		return call
	})
}

// Confirm is for a recursion whose solutions are the search's own.
func (p *space) Confirm(s *sched.Scheduler, budget time.Duration) error {
	return p.compareStarts(s, budget, func(solution any) startCall {
		cost, err := s.Model.Price(solution)
		if err == nil {
			s.NoteUntaken(cost)
		}
		return startCall{cost: cost, found: true}
	})
}

// A startCall is a bound, or a solution by its cost or its key.
type startCall struct {
	cost  Cost
	key   logic.Key
	found bool
}

// A start is the Onlooker that lists the first calls of a run.
type start struct {
	ctx      context.Context
	describe func(any) startCall
	calls    []startCall
	length   int
	deadline time.Time // for the first run alone, which settles the length
}

func (s *start) Bound(bound Cost) bool   { return s.add(startCall{cost: bound}) }
func (s *start) Found(solution any) bool { return s.add(s.describe(solution)) }

func (s *start) add(call startCall) bool {
	s.calls = append(s.calls, call)
	if !s.deadline.IsZero() && len(s.calls)%shortestStart == 0 && time.Now().After(s.deadline) {
		s.length = len(s.calls)
	}
	return len(s.calls) < s.length && s.ctx.Err() == nil
}

func (m *Recursion) compareStarts(s *sched.Scheduler, budget time.Duration, describe func(any) startCall) error {
	run := start{ctx: s.Ctx, describe: describe, length: longestStart, deadline: time.Now().Add(budget / 2)}
	best := lo.Ternary(m.Scale(s.Direction).Go == s.Go, s.Initial, nil)
	list := func() []startCall {
		run.calls = nil
		_ = m.Straight(&run, s.Direction, best) // an error of the model's own ends each run alike
		run.deadline = time.Time{}
		return run.calls
	}
	first := list()
	return sched.Retry(mostStartRuns, budget, func() error {
		again := list()
		for i := 0; i < max(len(first), len(again)) && s.Ctx.Err() == nil; i++ {
			if i >= min(len(first), len(again)) || differ(first[i], again[i], first) {
				return fmt.Errorf("%w: two runs of the recursion differ in their call number %d. %s", logic.ErrReplay, i+1, sched.RepeatAdvice)
			}
		}
		return s.Ctx.Err()
	})
}

// differ reports whether two runs differ at a call. A solution that holds a time or a function has
// a new key in each run, so a changed key counts only if it occurs elsewhere in the first run.
func differ(was, is startCall, first []startCall) bool {
	return was.found != is.found || was.cost != is.cost || was.key != is.key && slices.Contains(first, is)
}
