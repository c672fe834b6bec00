package sched

import (
	"context"
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/logic/explore"
)

// A Worker searches one task at a time. It looks at what the workers share only when it is
// interrupted, so a node costs no lock.
type Worker struct {
	_ [CacheLine]byte
	FastPath
	// Due is the node count at which the worker must next leave the fast path, for an observer to
	// sample it.
	Due int64
	// Judge gives the verdict on any node. Visitor is what the Explorer asks: an observer that
	// replaces it takes over the fast path too.
	Judge, Visitor Visitor
	// Counted, if set, is told of the nodes that an engine counts by Visit alone.
	Counted func(depth int, passes bool)
	// Tagged says that an observer needs the Tag of every node, and so closes the fast path.
	Tagged bool

	Scheduler *Scheduler
	Explorer  Explorer
	// inner searches a Problem that the Explorer has reached, and runs to its end before the
	// Explorer goes on. outer feeds the Explorer goals, as a beam does, and runs each time the
	// Explorer has finished one.
	inner, outer backend.Engine
	Entry        *Entry // of the inner engine
	engines      map[any]backend.Engine

	Task      *Task // nil when idle
	Placement *Placement
	Action    Action // for the node that the worker has stopped at
	// Taken is the worker's node count when it took the task. Claimed is the total credit that it
	// has been given, in nodes.
	Taken, Claimed int64
	// ToBeat is the scheduler's, as this worker last saw it.
	ToBeat    Cost
	HasToBeat bool
	known     *Incumbent
	// AtRoot says that the model has made no choice yet, so its bounds hold for every solution. A
	// solution from a warm start or a neighbourhood is checked against them.
	AtRoot bool
	// Replayed is a model that the worker has had to run again, if there is one.
	Replayed Replayed

	covered      bool // a deferred subtree holds the task
	skippedBound Cost // the best bound that the gap or the round has pruned in it
	dropped      bool
	misses       int // nodes pruned in a row
	states       memory.Cache
	rounding     costs.Rounding

	alarm       atomic.Bool
	onInterrupt func()
	failed      bool // its Explorer may have lost the branch that it was on
	spent       bool // it waits for credit
	resting     bool
	wakeUp      chan struct{}
	_           [CacheLine]byte
}

// CacheLine is the padding that keeps one worker's counters out of another's cache.
const CacheLine = 128

const (
	// An idle worker asks for work again after a pause that grows between these.
	firstPause, longestPause = 20 * time.Microsecond, 2 * time.Millisecond
	longestSpin              = 500 * time.Microsecond
	// longestStint is the most nodes between two turns of a Heuristic, or two Deterministic pauses.
	longestStint = 1024
)

func newWorker(s *Scheduler) *Worker {
	w := &Worker{Scheduler: s, Due: math.MaxInt64, skippedBound: s.Worst, rounding: s.NewRounding()}
	if w.Judge = w.judge; s.Workers > 1 {
		w.wakeUp = make(chan struct{}, 1)
	}
	for _, o := range s.Observers {
		o.Attach(w)
	}
	p := Policy{
		Visit: w.Visitor, NaN: func() { w.stopAt(reject) }, Best: w.AskBest, Arrive: w.arrive, Other: w.reply,
		Undirected: s.Wish.All,
		Foresee:    s.foresee, Paths: s.Paths,
	}
	if w.Visitor == nil {
		p.Fast, p.Visit = &w.FastPath, w.Judge
	}
	w.Explorer = s.Model.NewExplorer(context.WithValue(s.Ctx, workerKey{}, w), p, s.Limits)
	return w
}

// Nodes returns how many the worker has visited.
func (w *Worker) Nodes() int64 { return w.Claimed - w.Credit }

func (w *Worker) work() {
	event, err := explore.Exhausted, error(nil)
	for w.attend(event, err) {
		switch {
		case w.inner != nil:
			event, err = explore.Interrupted, run(&w.inner)
		case w.outer != nil && event == explore.Exhausted:
			event, err = explore.Interrupted, run(&w.outer)
		default:
			for event, err = w.Explorer.Next(); event == explore.Answered; event, err = w.Explorer.Next() {
				if err = w.takeAnswer(); err != nil {
					break
				}
			}
		}
	}
}

func run(e *backend.Engine) error {
	done, err := (*e).Run()
	if done {
		*e = nil
	}
	return err
}

func (w *Worker) interrupt() {
	w.Explorer.Interrupt()
	if w.alarm.Store(true); w.onInterrupt != nil {
		w.onInterrupt()
	}
}

// attend handles the event that stopped the worker, then does chores, takes a task or shares work
// as needed. It returns true when there is something to search, and false when the search is over.
func (w *Worker) attend(event explore.Event, err error) bool {
	s := w.Scheduler
	s.mu.Lock()
	defer s.mu.Unlock()
	if w.flush(); err != nil {
		s.Fail(err)
		w.failed = s.err != nil
	} else if event == explore.Exhausted && w.outer == nil {
		w.goIdle()
	}
	w.setAside()
	s.Fail(s.Ctx.Err())
	for pause := firstPause; !s.stopped; {
		switch {
		case s.choresDue():
			w.joinChores()
		case w.Task == nil:
			if w.take() {
				pause = firstPause
			} else {
				w.askForWork(pause)
				pause = min(2*pause, longestPause)
			}
		case w.Credit == 0:
			w.claim()
		default:
			w.share()
			w.learn()
			w.alarm.Store(false)
			return true
		}
	}
	return false
}

// flush tells the scheduler what the worker has left out of its task.
func (w *Worker) flush() {
	if s := w.Scheduler; w.Task != nil {
		w.noteSkipped(w.skippedBound)
		s.Round.Dropped = s.Round.Dropped || w.dropped
		w.skippedBound, w.dropped, w.Task.loose = s.Worst, false, true
	}
}

// rest releases the lock until the worker is woken, or the timer fires.
func (w *Worker) rest(timer <-chan time.Time) {
	w.resting = true
	w.Scheduler.mu.Unlock()
	// The next layer mostly comes sooner than a sleeping thread would wake.
	for start := time.Now(); w.Scheduler.Layered && len(w.wakeUp) == 0 && time.Since(start) < longestSpin; {
		runtime.Gosched()
	}
	select {
	case <-w.wakeUp:
	case <-timer:
	}
	w.Scheduler.mu.Lock()
	w.resting = false
}

// joinChores waits for the others. The last to come does the chores.
func (w *Worker) joinChores() {
	if lo.EveryBy(w.Scheduler.Pool, func(other *Worker) bool { return other == w || other.resting }) {
		w.Scheduler.doChores()
	} else {
		w.rest(nil)
	}
}

func (w *Worker) goIdle() {
	s := w.Scheduler
	if t := w.Task; t != nil {
		if t.IfEmpty != nil && w.Nodes() == w.Taken {
			t.IfEmpty()
		}
		s.Notify(Event{Kind: Finished, Worker: w, Task: t})
	}
	s.Credit += w.Credit
	w.Claimed, w.Credit, w.Task = w.Nodes(), 0, nil
	if s.MaxNodes > 0 || s.Reserve > 0 {
		s.Wake()
	}
}

// claim takes a share of the nodes that may yet be visited.
func (w *Worker) claim() {
	s := w.Scheduler
	switch w.spent = false; {
	case s.Credit > 0 && s.Heuristic != nil && s.Heuristic.TakeTurn(w):
	case s.Credit > 0:
		if w.Credit = max(1, s.Credit/int64(2*s.Workers-1)); s.Heuristic != nil || s.Deterministic {
			w.Credit = min(w.Credit, max(w.Claimed, 2), longestStint)
		}
		s.Credit, w.Claimed = s.Credit-w.Credit, w.Claimed+w.Credit
	case !lo.EveryBy(s.Pool, func(other *Worker) bool { return other == w || other.Task == nil || other.spent }):
		w.spent = true
		w.rest(nil)
	case s.Reserve > 0:
		s.restart()
	default:
		s.Stop(NodeLimit)
	}
}

// take starts the best task that is still worth searching.
func (w *Worker) take() bool {
	s := w.Scheduler
	for s.Queue.Len() > 0 {
		t := s.Queue.Take()
		if s.Wants(t.Bound) {
			if !s.WithinGap(t.Bound) {
				w.start(t)
				return true
			}
			if s.SkippedBound = min(s.SkippedBound, t.Bound); s.Resumable && !t.Covered {
				s.Deferred = append(s.Deferred, t.Subtree)
			}
		}
		s.Notify(Event{Kind: Discarded, Task: t, Label: t.Label()})
	}
	if t := s.Strategy.Next(w); t != nil {
		w.start(t)
	}
	return w.Task != nil
}

func (w *Worker) start(t *Task) {
	s := w.Scheduler
	w.Task, w.covered, w.spent, w.Taken, w.misses = t, t.Covered, false, w.Nodes(), 0
	if w.Explorer.Start(t.Branch); t.Entry != nil {
		w.startEngine(t.Entry, t.Parts)
	}
	w.AtRoot = !s.pastRoot && !s.ProvesNothing && (s.Incumbent != nil || s.Heuristic != nil) && !w.Explorer.Replaying()
	s.pastRoot, w.Placement = true, s.Strategy.Placement(w, t)
	s.Notify(Event{Kind: Started, Worker: w, Task: t})
}

// askForWork waits for another worker to share, or moves the search on if all are idle.
func (w *Worker) askForWork(pause time.Duration) {
	busy := false
	for _, other := range w.Scheduler.Pool {
		if other.Task != nil {
			if busy = true; !other.Task.Short {
				other.interrupt()
			}
		}
	}
	if busy {
		w.rest(time.After(pause))
	} else {
		w.Scheduler.advance()
	}
}
