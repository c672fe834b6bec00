package bb

import (
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A worker searches one task at a time. It looks at what the workers share only
// when its explorer is interrupted, so a node costs no lock.
type worker[S any, C Number] struct {
	_ [cacheLine]byte
	judge[S, C]
	task    *task[C] // nil when idle
	failed  bool     // its explorer may have lost the branch that it was on
	spent   bool     // it waits for credit
	resting bool
	wakeUp  chan struct{}
	_       [cacheLine]byte
}

const (
	cacheLine = 128 // keeps one worker's counters out of another's cache
	// An idle worker asks for work again after a pause that grows between these.
	firstPause, longestPause = 20 * time.Microsecond, 2 * time.Millisecond
)

func newWorker[S any, C Number](s *solver[S, C]) *worker[S, C] {
	w := &worker[S, C]{}
	w.forgone = s.worst
	if w.solver = s; s.Workers > 1 {
		w.wakeUp = make(chan struct{}, 1)
	}
	policy := logic.Policy[promise[C]]{Visit: w.visitor(), Reply: w.reply, Foresee: s.lookout.foresee}
	if s.needsPaths() {
		policy.Digest = digestOf[C]
	}
	w.explorer = logic.NewExplorer(s.ctx, policy, s.Limits...)
	return w
}

func (w *worker[S, C]) work() {
	event, err := logic.Exhausted, error(nil)
	for w.attend(event, err) {
		for event, err = w.explorer.Next(); event == logic.Answered; event, err = w.explorer.Next() {
			if err = w.offer(); err != nil {
				break
			}
		}
	}
}

// offer takes the answer that the explorer has found.
func (w *worker[S, C]) offer() error {
	s := w.solver
	solution, err := logic.AnswerValue(w.explorer, s.Solution)
	if err != nil {
		return err
	}
	cost := s.Cost(solution)
	if cost != cost {
		return errNaNCost
	}
	w.endDive()
	if !w.wants(cost) {
		return nil
	}
	better := &incumbent[S, C]{priced: priced[S, C]{solution, cost}}
	if s.needsPaths() {
		better.at = w.explorer.MarkHere(s.goal, s.rootLabel())
	}
	s.locked(func() {
		s.improve(better, w.explorer.Label().node)
		w.learn()
	})
	return nil
}

// attend deals with what stopped the explorer, and with the other workers. It
// returns when there is something to search, or false at the end.
func (w *worker[S, C]) attend(event logic.Event, err error) bool {
	s := w.solver
	s.mu.Lock()
	defer s.mu.Unlock()
	if w.task != nil {
		w.forgo(w.forgone)
		w.forgone, w.task.unseen = s.worst, true
	}
	if err != nil {
		s.fail(err)
		w.failed = s.err != nil
	} else if event == logic.Exhausted {
		w.goIdle()
	}
	w.setAside()
	s.fail(s.ctx.Err())
	for pause := firstPause; !s.stopped; {
		switch {
		case s.due.report.wanted || s.due.save.wanted || s.due.account:
			w.joinChores()
		case w.task == nil:
			if !w.take() {
				w.ask(pause)
				pause = min(2*pause, longestPause)
			}
		case w.credit == 0:
			w.claim()
		default:
			w.share()
			w.learn()
			return true
		}
	}
	return false
}

// rest releases the lock until the worker is woken, or the alarm rings.
func (w *worker[S, C]) rest(alarm <-chan time.Time) {
	w.resting = true
	w.solver.mu.Unlock()
	select {
	case <-w.wakeUp:
	case <-alarm:
	}
	w.solver.mu.Lock()
	w.resting = false
}

// joinChores waits for the others. The last to come does the chores.
func (w *worker[S, C]) joinChores() {
	if lo.EveryBy(w.solver.workers, func(other *worker[S, C]) bool { return other == w || other.resting }) {
		w.solver.doChores()
	} else {
		w.rest(nil)
	}
}

func (w *worker[S, C]) goIdle() {
	s := w.solver
	s.credit += w.credit
	w.claimed, w.credit, w.task = w.claimed-w.credit, 0, nil
	if s.MaxNodes > 0 {
		s.wake()
	}
}

// claim takes a share of the nodes that MaxNodes allows.
func (w *worker[S, C]) claim() {
	s := w.solver
	switch {
	case s.credit > 0:
		w.credit = max(1, s.credit/int64(2*s.Workers-1))
		s.credit, w.claimed, w.spent = s.credit-w.credit, w.claimed+w.credit, false
	case lo.EveryBy(s.workers, func(other *worker[S, C]) bool { return other == w || other.task == nil || other.spent }):
		s.stop(NodeLimit)
	default:
		w.spent = true
		w.rest(nil)
	}
}

// take starts the best queued task that is still worth searching.
func (w *worker[S, C]) take() bool {
	s := w.solver
	for s.queue.Len() > 0 {
		t := s.queue.take()
		switch {
		case !s.wanted(t.bound):
			s.picture.Drop(t.branch.Label().node)
		case s.incumbent != nil && s.withinGap(s.incumbent.cost, t.bound):
			s.picture.Drop(t.branch.Label().node)
			if s.forgone = s.best(s.forgone, t.bound); s.saving() && !t.covered {
				s.deferred = append(s.deferred, t.subtree())
			}
		default:
			w.task, w.covered, w.spent = t, t.covered, false
			w.explorer.Start(t.branch)
			w.begin(s.queue.Len()+len(s.deferred) < s.MaxQueue)
			return true
		}
	}
	return false
}

// ask waits for another worker to share, or ends the search if all are idle.
func (w *worker[S, C]) ask(pause time.Duration) {
	busy := false
	for _, other := range w.solver.workers {
		if other.task != nil {
			busy = true
			other.explorer.Interrupt()
		}
	}
	if !busy {
		w.solver.stop(Finished)
		return
	}
	w.rest(time.After(pause))
}

// share gives each idle worker some of this one's oldest alternatives.
func (w *worker[S, C]) share() {
	s := w.solver
	idle := lo.CountBy(s.workers, func(other *worker[S, C]) bool { return other.task == nil })
	if w.spare(idle); idle > 0 && s.queue.Len() > 0 {
		s.wake()
	}
}

// spare fills the queue up to n tasks, as far as it can.
func (w *worker[S, C]) spare(n int) {
	for w.task != nil && w.solver.queue.Len() < n {
		b, ok := w.explorer.Steal()
		if !ok {
			return
		}
		w.enqueue(b, true)
		w.task.unseen = true
	}
}

func (w *worker[S, C]) enqueue(b logic.Branch[promise[C]], unseen bool) {
	w.solver.split = true
	w.solver.queue.add(&task[C]{branch: b, bound: w.within(b.Label().cost), covered: w.covered, unseen: unseen})
}

// within tightens the bound of a part of the worker's task by that of the whole,
// which may be known from a look or from an earlier search.
func (w *worker[S, C]) within(bound C) C { return w.solver.tighter(bound, w.task.bound) }

// forgo notes the bound of a part of the task that the gap has pruned.
func (w *worker[S, C]) forgo(bound C) {
	w.solver.forgone = w.solver.best(w.solver.forgone, w.within(bound))
}

// setAside takes away the node that the judge has stopped at, if it can.
func (w *worker[S, C]) setAside() {
	s, intent := w.solver, w.intent
	switch w.intent = proceed; {
	case intent == reject:
		s.fail(errNaNBound)
	case intent == postpone && s.queue.Len()+len(s.deferred) >= s.MaxQueue:
		w.begin(false)
	case intent == postpone:
		if b, ok := w.explorer.Detach(); ok {
			w.enqueue(b, false)
		}
	case intent == forgo:
		if left, ok := w.remainder(); ok {
			s.deferred = append(s.deferred, left)
		}
		w.covered = true
		if b, ok := w.explorer.Detach(); ok {
			w.forgo(b.Label().cost)
			s.picture.Drop(b.Label().node)
		}
	}
}

// remainder returns all that is left of the worker's task, if it is still wanted.
func (w *worker[S, C]) remainder() (subtree[C], bool) {
	left := survey[C]{bound: w.solver.worst}
	if w.survey(&left); left.open == 0 {
		return subtree[C]{}, false
	}
	rest, ok := w.explorer.MarkRest(w.solver.goal, w.solver.rootLabel())
	return subtree[C]{rest, left.bound, w.covered}, ok
}
