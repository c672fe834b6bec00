package sched

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/samber/lo"
)

// Run searches on the caller's goroutine, beside any others that are needed. It returns when
// they have all ended, and raises again a panic of any.
func (s *Scheduler) Run() {
	if s.HasToBeat {
		s.Initial = &Incumbent{Cost: s.ToBeat}
	}
	if s.hasKnown {
		s.Fail(s.boundAll(s.knownBound))
	}
	for range s.Workers {
		s.Pool = append(s.Pool, newWorker(s))
	}
	s.Strategy.Begin(s)
	if s.work(); s.panicked != nil {
		s.panicked()
	}
	if s.err == nil {
		s.Fail(s.confirm())
	}
}

func (s *Scheduler) work() {
	if s.Workers == 1 && len(s.services) == 0 && s.Ctx.Done() == nil {
		s.Pool[0].work()
		return
	}
	var others sync.WaitGroup
	start := func(f func()) {
		others.Add(1)
		go func() {
			defer others.Done()
			s.guard(f)
		}()
	}
	done := make(chan struct{})
	for _, serve := range s.services {
		start(func() { serve(done) })
	}
	others.Add(1)
	unwatch := context.AfterFunc(s.Ctx, func() {
		defer others.Done()
		s.Locked(func() { s.Stop(Canceled) })
	})
	for _, w := range s.Pool[1:] {
		start(w.work)
	}
	defer func() {
		s.Locked(func() { s.Stop(Failed) }) // matters only in a panic
		if close(done); unwatch() {
			others.Done()
		}
		others.Wait()
	}()
	s.Pool[0].work()
}

// guard stops the search if f panics or exits its goroutine, and keeps that for the caller.
func (s *Scheduler) guard(f func()) {
	again := runtime.Goexit
	defer func() {
		switch value := recover().(type) {
		case nil:
		case runtime.Error:
			traced := workerError{value, debug.Stack()}
			again = func() { panic(traced) }
		default:
			again = func() { panic(value) }
		}
		s.Locked(func() {
			if again != nil && s.panicked == nil {
				s.panicked = again
				s.Stop(Failed)
			}
		})
	}()
	f()
	again = nil
}

// A workerError is a runtime error with the stack that it came from.
type workerError struct {
	cause runtime.Error
	stack []byte
}

func (e workerError) Error() string { return fmt.Sprintf("%v, in a worker:\n%s", e.cause, e.stack) }
func (e workerError) Unwrap() error { return e.cause }
func (workerError) RuntimeError()   {}

// Serve runs f on a goroutine of its own while the search runs. It must return once done is closed.
func (s *Scheduler) Serve(f func(done <-chan struct{})) { s.services = append(s.services, f) }

// A Chore is work, such as a report or a save, for which every worker must be paused ("at rest").
type Chore struct {
	do   func()
	due  bool
	done time.Time
}

// NewChore returns one that is done when it is requested.
func (s *Scheduler) NewChore(do func()) *Chore {
	s.chores = append(s.chores, &Chore{do: do})
	return s.chores[len(s.chores)-1]
}

// Request asks for a chore.
func (s *Scheduler) Request(c *Chore) {
	if c.due = true; !s.Deterministic {
		s.Alert()
	}
}

// Every does a chore at each period. It skips a tick if the chore finished less than half a period
// ago.
func (s *Scheduler) Every(period time.Duration, do func()) {
	c := s.NewChore(do)
	s.Serve(func(done <-chan struct{}) {
		for ticks := time.NewTicker(period).C; ; {
			select {
			case <-done:
				return
			case <-ticks:
				s.Locked(func() {
					if time.Since(c.done) >= period/2 {
						s.Request(c)
					}
				})
			}
		}
	})
}

func (s *Scheduler) choresDue() bool {
	return slices.ContainsFunc(s.chores, func(c *Chore) bool { return c.due })
}

func (s *Scheduler) doChores() {
	for _, c := range s.chores {
		if c.due {
			c.do()
			c.due, c.done = false, time.Now()
		}
	}
	s.Wake()
}

// Alert makes every worker look at the shared state.
func (s *Scheduler) Alert() {
	for _, w := range s.Pool {
		w.interrupt()
	}
	s.Wake()
}

// Wake ends the rest of each worker that waits.
func (s *Scheduler) Wake() {
	for _, w := range s.Pool {
		if w.resting {
			select {
			case w.wakeUp <- struct{}{}:
			default:
			}
		}
	}
}

func (s *Scheduler) idle() int {
	return lo.CountBy(s.Pool, func(w *Worker) bool { return w.Task == nil })
}

// restart drops all that is left of a round whose nodes are spent.
func (s *Scheduler) restart() {
	if left := s.OpenWork(); left.Open > 0 {
		s.Drop(left.Bound)
	}
	s.Queue.Tasks = nil
	for _, w := range s.Pool {
		w.Explorer.Start(nil)
		w.inner = nil
		w.goIdle()
	}
	s.advance()
}

func (s *Scheduler) advance() {
	if s.Strategy.Advance() || s.anotherPass() {
		s.Wake()
	} else {
		s.finished = !s.Round.Active
		s.Stop(Exhausted)
	}
}
