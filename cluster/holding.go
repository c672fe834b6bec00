package cluster

import (
	"context"
	"encoding/base64"
	"errors"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

const (
	// A search is first accounted for after leastRun, which also keeps tasks from
	// being much shorter than the cost of one. The time doubles up to longestRun,
	// which is the most that a dead worker loses.
	leastRun, longestRun = 50 * time.Millisecond, 10 * time.Second
	// pollEvery is how often a busy worker exchanges the best cost.
	pollEvery = 200 * time.Millisecond
	// mostQueued keeps what a best-first search holds within one message.
	mostQueued = 64
	// mostLatest allows for the solutions that other goroutines find as a search stops.
	mostLatest = 64
	// farewell is how long a worker that is told to stop tries to hand back.
	farewell = 3 * time.Second
)

var (
	errOver       = errors.New("cluster: the job has ended")
	errOvertaken  = errors.New("cluster: another worker has accounted for the task")
	errRolledBack = errors.New("cluster: the store has lost a record that led to the task")
	errUnrecorded = errors.New("what is left of it is too large for one message")
)

// A holding is a message whose task is being searched. Each account replaces the
// task by a new one, for all that the search keeps, and by those given away. The
// search goes on, with its table of states, and the one message stands for all:
// whoever gets it again follows the records.
type holding[S any, C bb.Number] struct {
	*session[S, C]
	message  jetstream.Msg
	rivals   chan C
	requests chan int

	mu   sync.Mutex
	best incumbent[C] // as good as any solution that the search has found or heard of
	// cutoff is as tight as any that the search has heard of, in a job for several solutions.
	cutoff cutoff[C]
	// latest has the last few that it found. One that refutes a bound is among them.
	latest []backend.Place[C]

	io       context.Context // outlasts the caller's, to hand back
	abort    context.CancelCauseFunc
	id       string             // of the task that is being searched, until nothing is left
	subtrees []backend.Place[C] // of that task
	kept     *task[C]           // that task, if it is in no message; nil if nothing is left
	last     receipt            // of the record that left it, if this worker wrote that
	nodes    int64              // that records have counted
	lost     error              // why the task is no longer this worker's to account for
	stale    bool               // the last account was not recorded
}

// during runs search, keeps the message meanwhile, and queues what is left.
func (h *holding[S, C]) during(ctx context.Context, search func(context.Context) error) error {
	io, stopIO := context.WithCancel(context.WithoutCancel(ctx))
	defer stopIO()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(farewell, stopIO) })()
	searching, abort := context.WithCancelCause(ctx)
	h.io, h.abort = io, abort
	if err := h.exchange(ctx); err != nil {
		abort(nil)
		return err
	}

	var tending sync.WaitGroup
	tending.Go(func() { abort(h.tend(searching)) })
	defer tending.Wait()
	defer abort(nil)
	err := search(searching)
	if err == nil && h.isFault(h.lost) {
		err = h.lost
	}
	switch cause := context.Cause(searching); {
	case h.isFault(err):
		end := h.ending(err, h.known(), h.latest...)
		return errors.Join(failure{end.Error, err}, h.refute(io, end))
	case errors.Is(h.lost, errOvertaken):
		return nil
	case h.lost != nil:
		return lo.CoalesceOrEmpty(context.Cause(ctx), h.lost)
	case cause != nil && !errors.Is(cause, context.Cause(ctx)):
		return cause
	case err != nil:
		return err
	case h.stale:
		return lo.CoalesceOrEmpty(context.Cause(ctx), error(modelError{errUnrecorded}))
	case h.kept != nil:
		return h.queue(io, []task[C]{*h.kept})
	}
	return nil
}

// tend keeps the lease, exchanges the best cost, and asks the search for accounts.
func (h *holding[S, C]) tend(ctx context.Context) error {
	hungry := make(chan *nats.Msg, 1)
	// Of all the busy workers, one hears each idle one.
	subscription, err := h.conn.QueueSubscribe(h.hungerSubject(), consumerName, func(m *nats.Msg) { replace(hungry, m) })
	if err != nil {
		return err
	}
	defer func() { _ = subscription.Unsubscribe() }() // fails only if the connection has closed
	poll, run := time.NewTicker(min(pollEvery, h.header.Lease/4+1)), leastRun
	due, ripe := time.After(run), time.After(leastRun)
	for listening := (chan *nats.Msg)(nil); ; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-poll.C:
			_ = h.message.InProgress() // a lease that lapses costs only work done twice
			if err := h.exchange(ctx); err != nil {
				return err
			}
		case <-ripe:
			listening = hungry
		case <-listening:
			replace(h.requests, 2)
			listening, ripe = nil, time.After(leastRun)
		case <-due:
			if run = min(2*run, longestRun); len(h.requests) == 0 {
				h.requests <- 0
			}
			due = time.After(run)
		}
	}
}

// replace sends on a channel with room for one, whose only sender it is.
func replace[T any](ch chan T, v T) {
	select {
	case <-ch:
	default:
	}
	ch <- v
}

func (h *holding[S, C]) found(at backend.Place[C]) {
	h.latest = append(h.latest[max(0, len(h.latest)-mostLatest):], at)
	h.learn(incumbent[C]{At: at})
}

// learn returns the best solution so far, with this one counted.
func (h *holding[S, C]) learn(solution incumbent[C]) incumbent[C] {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.improves(solution, h.best) {
		h.best = solution
	}
	return h.best
}

func (h *holding[S, C]) known() incumbent[C] { return h.learn(incumbent[C]{}) }

// tighten returns the tightest cutoff so far, with this one counted.
func (h *holding[S, C]) tighten(c cutoff[C]) cutoff[C] {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.cutoff = h.tighter(h.cutoff, c)
	return h.cutoff
}

// exchange gives the store the best solution, again if it has lost it, or gives
// the search the store's. It does the same with the cutoff.
func (h *holding[S, C]) exchange(ctx context.Context) error {
	if over, err := h.ended(ctx); over || err != nil {
		return lo.CoalesceOrEmpty(err, errOver)
	}
	standing, err := h.offer(ctx, h.known())
	if err != nil {
		return err
	}
	// Each is noted for the next record before the search can prune by it.
	if h.learn(standing); h.several() {
		var posted cutoff[C]
		posted, err = h.offerCutoff(ctx, h.tighten(nil))
		standing = h.tighten(posted).last()
	}
	if standing.At.HasCost {
		replace(h.rivals, standing.At.Cost)
	}
	return err
}

// account records what is left of the task, and queues what is given away.
func (h *holding[S, C]) account(a backend.Account[C]) bool {
	if h.id == "" {
		return false
	}
	given := lo.Map(a.Given, func(p backend.Place[C], _ int) task[C] { return h.newTask(p) })
	mine := record[C]{origin: h.origin(), Left: given, Best: h.known(), Nodes: a.Nodes - h.nodes, SkippedBound: a.SkippedBound, Writer: newID()}
	mine.Cutoff = h.tighten(nil)
	var kept *task[C]
	if len(a.Kept) > 0 {
		kept = new(h.newTask(a.Kept...))
		mine.Left = append(mine.Left, *kept)
	}
	// A record of no progress would give a task that always fails new tries for ever.
	idle := mine.Nodes == 0 && len(given) == 0 && kept != nil
	if h.stale = idle || !h.fits(mine); h.stale {
		return false
	}
	var err error
	if h.several() {
		mine.Solutions, err = h.recordSurplus(mine, a.Solutions)
	}
	if err == nil {
		err = h.record(mine, given)
	}
	if err == nil && h.several() {
		err = h.shareCutoff(a.Solutions)
	}
	if err != nil {
		h.id, h.lost = "", err
		h.abort(err)
		return false
	}
	h.id, h.subtrees, h.kept, h.nodes = lo.FromPtr(kept).ID, lo.FromPtr(kept).Subtrees, kept, a.Nodes
	return true
}

// recordSurplus returns as many of the solutions as mine has room for. The others go
// first, in records that each leave the whole task to do, and so are true alone.
func (h *holding[S, C]) recordSurplus(mine record[C], solutions []backend.Place[C]) ([]backend.Place[C], error) {
	for h.roomIn(mine, solutions) < len(solutions) {
		again := h.newTask(h.subtrees...)
		part := record[C]{origin: h.origin(), Left: []task[C]{again}, Best: mine.Best, Writer: newID()}
		n := max(1, h.roomIn(part, solutions)) // the server refuses one that is too large alone
		part.Solutions, solutions = solutions[:n], solutions[n:]
		if err := h.record(part, nil); err != nil {
			return nil, err
		}
		h.id = again.ID
	}
	return solutions, nil
}

// roomIn returns how many of the solutions can be added to r.
func (h *holding[S, C]) roomIn(r record[C], solutions []backend.Place[C]) int {
	const mostBesidePath = 64 // the cost, and JSON's names and marks
	room := h.mostBytes() - sizeOf(r) - int64(len(`,"solutions":[]`))
	for n, at := range solutions {
		if room -= int64(base64.StdEncoding.EncodedLen(len(at.Path)) + mostBesidePath); room < 0 {
			return n
		}
	}
	return len(solutions)
}

// shareCutoff posts the cutoff that these solutions make with those of other tasks and
// workers. It replays them, so it is called only while the search is paused.
func (h *holding[S, C]) shareCutoff(solutions []backend.Place[C]) error {
	if len(solutions) == 0 {
		return nil
	}
	h.pool.hear(solutions...)
	h.pool.hear(h.tighten(nil).places()...)
	if err := h.pool.sift(h.io); err != nil {
		return modelError{err}
	}
	_, err := h.offerCutoff(h.io, h.tighten(h.poolCutoff()))
	return err
}

func (h *holding[S, C]) record(mine record[C], given []task[C]) error {
	// Workers read no records, so this is how a task that ends before its first poll passes its solution on.
	if _, err := h.offer(h.io, mine.Best); err != nil {
		return err
	}
	// No ledger will ever reach what follows a lost record, so the work would be wasted.
	if stands, err := h.stands(h.io, h.last); !stands {
		return lo.CoalesceOrEmpty(err, errRolledBack)
	}
	standing, err := settle(h.io, h.session, recordPrefix+h.id, mine)
	if err != nil {
		return err
	}
	if standing.Writer == mine.Writer {
		h.last = receipt{h.id, mine.Writer}
		return h.queue(h.io, given)
	}
	return lo.CoalesceOrEmpty(h.queue(h.io, standing.Left), errOvertaken)
}
