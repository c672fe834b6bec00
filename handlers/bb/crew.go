package bb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// chores are what needs every worker at rest.
type chores struct {
	report, save chore
	account      bool
	give         int // with the account
}

func (c *chores) any() bool { return c.report.wanted || c.save.wanted || c.account }

type chore struct {
	wanted bool
	done   time.Time
}

// run works on the caller's goroutine, beside any others that are needed.
func (s *solver[S, C]) run() {
	var others sync.WaitGroup
	start := func(f func()) {
		others.Add(1)
		go func() {
			defer others.Done()
			s.guard(f)
		}()
	}
	done := make(chan struct{})
	if s.OnProgress != nil || s.saving() || s.Share != nil || s.Workers > 1 {
		start(func() { s.watch(done) })
	}
	others.Add(1)
	unwatch := context.AfterFunc(s.ctx, func() {
		defer others.Done()
		s.locked(func() { s.stop(Canceled) })
	})
	for _, w := range s.workers[1:] {
		start(w.work)
	}
	defer func() {
		s.locked(func() { s.stop(Failed) }) // matters only in a panic
		if close(done); unwatch() {
			others.Done()
		}
		others.Wait()
	}()
	s.workers[0].work()
}

// guard stops the search if f panics or exits its goroutine, and keeps that for
// the caller.
func (s *solver[S, C]) guard(f func()) {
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
		s.locked(func() {
			if again != nil && s.panicked == nil {
				s.panicked = again
				s.stop(Failed)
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

func (s *solver[S, C]) locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

func (s *solver[S, C]) unlocked(f func()) {
	s.mu.Unlock()
	defer s.mu.Lock()
	f()
}

// watch passes on the passing of time, and what a Share's scheduler says.
func (s *solver[S, C]) watch(done <-chan struct{}) {
	every := func(wanted bool, period time.Duration) <-chan time.Time {
		if !wanted {
			return nil
		}
		return time.NewTicker(period).C
	}
	report, save := every(s.OnProgress != nil, s.ProgressEvery), every(s.saving(), s.Checkpoint.Every)
	longRunning := every(s.Workers > 1, 100*time.Millisecond)
	var reserve []byte
	share := lo.FromPtr(s.Share)
	for {
		select {
		case <-done:
			runtime.KeepAlive(reserve)
			return
		case <-longRunning:
			reserve, longRunning = headroom(s.Workers), nil
		case rival, open := <-share.Rivals:
			if !open {
				share.Rivals = nil
				continue
			}
			s.locked(func() { s.hear(rival) })
		case n, open := <-share.Requests:
			if !open {
				share.Requests = nil
				continue
			}
			s.locked(func() { s.due.account, s.due.give = true, max(s.due.give, n); s.alert() })
		case <-report:
			s.locked(func() { s.request(&s.due.report, s.ProgressEvery) })
		case <-save:
			s.locked(func() { s.request(&s.due.save, s.Checkpoint.Every) })
		}
	}
}

// headroom returns memory that is never touched, to make garbage collections
// rarer. A depth-first search keeps so little that Go would collect after every
// 4 MB, and each collection stops all the workers.
func headroom(workers int) []byte {
	const each, mostWorkers = 32 << 20, 8
	if debug.SetMemoryLimit(-1) != math.MaxInt64 {
		return nil // the program manages its memory itself
	}
	return make([]byte, each*min(workers, mostWorkers))
}

// request asks for a chore, unless one that took long has only just been done.
func (s *solver[S, C]) request(c *chore, period time.Duration) {
	if time.Since(c.done) >= period/2 {
		if c.wanted = true; !s.repeatable() {
			s.alert()
		}
	}
}

// repeatable reports whether the Seed is to repeat the run. A pause changes the order
// and the count of a recursion's nodes, so chores then wait for the end of a stint.
func (s *solver[S, C]) repeatable() bool {
	return s.Workers == 1 && s.MaxNodes > 0 && (s.Neighborhood != nil || s.Order == Restarts)
}

// alert makes every worker look at the shared state.
func (s *solver[S, C]) alert() {
	for _, w := range s.workers {
		w.interrupt()
	}
	s.wake()
}

func (s *solver[S, C]) idle() int {
	return lo.CountBy(s.workers, func(w *worker[S, C]) bool { return w.task == nil })
}

func (s *solver[S, C]) wake() {
	for _, w := range s.workers {
		if w.resting {
			select {
			case w.wakeUp <- struct{}{}:
			default:
			}
		}
	}
}

// stop ends the search. The first reason stands.
func (s *solver[S, C]) stop(reason Reason) {
	if !s.stopped {
		s.stopped, s.reason = true, reason
		s.alert()
	}
}

func (s *solver[S, C]) fail(err error) {
	switch {
	case err == nil:
	case errors.Is(err, s.ctx.Err()):
		s.stop(Canceled)
	case s.err == nil:
		if errors.Is(err, logic.ErrReplay) && !errors.Is(err, ErrCheckpoint) && s.saving() {
			err = errors.Join(s.Checkpoint.refuse(err), s.putBack())
		}
		s.stop(Failed)
		s.err, s.reason = err, Failed
	}
}

func (s *solver[S, C]) doChores() {
	if s.due.report.wanted {
		s.OnProgress(s.progress(false))
		s.due.report = chore{done: time.Now()}
	}
	if s.due.save.wanted {
		s.fail(s.save())
		s.due.save = chore{done: time.Now()}
	}
	if s.due.account {
		s.account(s.due.give)
		s.due.account, s.due.give = false, 0
	}
	s.wake()
}
