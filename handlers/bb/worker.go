package bb

import (
	"context"
	"runtime"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A worker searches one task at a time. It looks at what the workers share only
// when its explorer is interrupted, so a node costs no lock.
type worker[S any, C Number] struct {
	_ [cacheLine]byte
	judge[S, C]
	walker    walker[S, C]
	herder    *herder[C] // under Beam
	task      *task[C]   // nil when idle
	taken     int64      // the worker's nodes when it took that
	lastEntry *entry[C]  // the recursion that its gauge follows
	failed    bool       // its explorer may have lost the branch that it was on
	spent     bool       // it waits for credit
	resting   bool
	wakeUp    chan struct{}
	// It owes so many nodes to neighbourhoods, for those that it had claimed when it last reckoned.
	owed     float64
	reckoned int64
	_        [cacheLine]byte
}

const (
	cacheLine = 128 // keeps one worker's counters out of another's cache
	// An idle worker asks for work again after a pause that grows between these.
	firstPause, longestPause = 20 * time.Microsecond, 2 * time.Millisecond
	longestSpin              = 500 * time.Microsecond
)

func newWorker[S any, C Number](s *solver[S, C]) *worker[S, C] {
	w := &worker[S, C]{}
	w.forgone = s.worst
	w.walker.worker, w.walker.host, w.walker.sense = w, &w.walker, s.sense
	if w.solver = s; s.Workers > 1 {
		w.wakeUp = make(chan struct{}, 1)
	}
	policy := explore.Policy[promise[C]]{Visit: w.visitor(), Reply: w.reply, Foresee: s.lookout.foresee}
	if w.fitGauge(); w.gauge != nil {
		policy.Visit = w.gaugedVisitor()
	}
	if s.needsPaths() {
		policy.Digest = digestOf[C]
	}
	w.explorer = explore.NewExplorer(context.WithValue(s.ctx, replayedKey{}, &w.replayed), policy, s.Limits...)
	if s.Order == Beam {
		w.herder = w.newHerder()
	}
	return w
}

func (w *worker[S, C]) work() {
	event, err := explore.Exhausted, error(nil)
	for w.attend(event, err) {
		if w.walker.busy() {
			event, err = explore.Interrupted, w.walker.search()
			continue
		}
		if event == explore.Exhausted && w.herder.busy() {
			// Whether or not that has started a leaf, the explorer is the next to ask.
			event, err = explore.Interrupted, w.herder.batch.expand()
			continue
		}
		for event, err = w.explorer.Next(); event == explore.Answered; event, err = w.explorer.Next() {
			if err = w.offer(); err != nil {
				break
			}
		}
	}
}

func (w *worker[S, C]) interrupt() {
	w.explorer.Interrupt()
	w.walker.interrupt()
}

func (w *worker[S, C]) reply(effect any) logic.Goal {
	switch e := effect.(type) {
	case *recursion[S, C]:
		return w.enter(e)
	case flockable:
		if w.manner == layering && w.solver.picture == nil {
			return e()
		}
	case admitted[C]:
		if w.manner == layering && !w.explorer.Replaying() {
			return w.join(e)
		}
	}
	return w.judge.reply(effect)
}

// offer takes the answer that the explorer has found.
func (w *worker[S, C]) offer() error {
	s := w.solver
	solution, err := explore.AnswerValue(w.explorer, s.Solution)
	if err != nil {
		return err
	}
	cost := s.Cost(solution)
	if cost != cost {
		return errNaNCost
	}
	w.endDive()
	p, label := priced[S, C]{solution, cost}, w.explorer.Label()
	if w.atRoot = false; w.wants(cost) {
		better := s.newIncumbent(p)
		if p = better.priced; s.needsPaths() {
			better.at.branch = w.explorer.MarkHere(s.goal, s.rootLabel())
		}
		w.improve(better, label.tag.Drawn())
	}
	return w.refutes(p, label.cost)
}

func (w *worker[S, C]) improve(better *incumbent[S, C], under int32) {
	w.solver.locked(func() {
		w.solver.improve(better, under)
		w.learn()
	})
}

// attend deals with what stopped the explorer, and with the other workers. It
// returns when there is something to search, or false at the end.
func (w *worker[S, C]) attend(event explore.Event, err error) bool {
	s := w.solver
	s.mu.Lock()
	defer s.mu.Unlock()
	if w.flush(); err != nil {
		s.fail(err)
		w.failed = s.err != nil
	} else if event == explore.Exhausted && !w.herder.busy() {
		w.goIdle()
	}
	w.setAside()
	w.queueCalls()
	s.fail(s.ctx.Err())
	for pause := firstPause; !s.stopped; {
		switch {
		case s.due.any():
			w.joinChores()
		case w.task == nil:
			if w.take() {
				pause = firstPause
			} else {
				w.ask(pause)
				pause = min(2*pause, longestPause)
			}
		case w.credit == 0:
			w.claim()
		default:
			w.share()
			w.learn()
			w.walker.calm()
			return true
		}
	}
	return false
}

// flush tells the search what the worker has left out of its task.
func (w *worker[S, C]) flush() {
	if s := w.solver; w.task != nil {
		w.forgo(w.forgone)
		s.rounds.dropped = s.rounds.dropped || w.dropped
		w.forgone, w.dropped, w.task.unseen = s.worst, false, true
	}
}

// rest releases the lock until the worker is woken, or the alarm rings.
func (w *worker[S, C]) rest(alarm <-chan time.Time) {
	w.resting = true
	w.solver.mu.Unlock()
	// A beam's next layer mostly comes sooner than a sleeping thread would wake.
	for start := time.Now(); w.herder != nil && len(w.wakeUp) == 0 && time.Since(start) < longestSpin; {
		runtime.Gosched()
	}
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
	if w.task != nil && w.task.ofLayer && w.claimed-w.credit == w.taken {
		s.beam.room++ // it was dominated, or had no children
	}
	if w.task != nil && w.gauge != nil {
		w.finishTask()
	}
	s.credit += w.credit
	w.claimed, w.credit, w.task = w.claimed-w.credit, 0, nil
	if s.MaxNodes > 0 || s.order == Restarts {
		s.wake()
	}
}

// claim takes a share of the nodes that MaxNodes allows.
func (w *worker[S, C]) claim() {
	s := w.solver
	switch {
	case s.credit > 0 && w.owesTry():
		w.try()
	case s.credit > 0:
		w.credit = min(max(1, s.credit/int64(2*s.Workers-1)), w.stint())
		s.credit, w.claimed, w.spent = s.credit-w.credit, w.claimed+w.credit, false
	case lo.EveryBy(s.workers, func(other *worker[S, C]) bool { return other == w || other.task == nil || other.spent }):
		if s.reserve > 0 {
			s.restart()
		} else {
			s.stop(NodeLimit)
		}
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
		t.family.Take()
		switch {
		case !s.wanted(t.bound):
			s.picture.Drop(t.branch.Label().tag.Drawn())
		case s.incumbent != nil && s.withinGap(s.incumbent.cost, t.bound):
			s.picture.Drop(t.branch.Label().tag.Drawn())
			if s.forgone = s.best(s.forgone, t.bound); s.saving() && !t.covered {
				s.deferred = append(s.deferred, t.subtree())
			}
		default:
			w.start(t)
			return true
		}
		s.outlook.forget(t, 0)
	}
	if s.order == Beam {
		if t := w.takeFromLayer(); t != nil {
			w.start(t)
		}
	}
	return w.task != nil
}

func (w *worker[S, C]) start(t *task[C]) {
	w.task, w.covered, w.spent, w.taken = t, t.covered, false, w.claimed-w.credit
	w.explorer.Start(t.branch)
	w.walker.adopt(t.entry, t.calls)
	if w.begin(t); w.gauge != nil {
		w.gaugeTask(t)
	}
}

// ask waits for another worker to share, or ends the search if all are idle.
func (w *worker[S, C]) ask(pause time.Duration) {
	busy := false
	for _, other := range w.solver.workers {
		if other.task != nil {
			if busy = true; !other.task.ofFlock { // a run of a layer is too short to share
				other.interrupt()
			}
		}
	}
	if busy {
		w.rest(time.After(pause))
	} else if !w.solver.advance() {
		w.solver.stop(Finished)
	}
}
