package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// Solve starts the job, or takes it up where it stands, and waits for the
// workers. It searches nothing itself. Outcome.Nodes counts the whole job's.
//
// As on one machine, being stopped is a result and not an error. The job then
// stays on the server, and the workers go on. A job that has ended gives its
// outcome at once, until it is deleted. If that happens while Solve waits, the
// error is [ErrDeleted], or [ErrOtherModel] if another has taken its name.
//
// An outcome that comes with an error has the best solution, and claims no proof.
// If any process has seen that the model is wrong, the job has failed for good.
func (j Job[S, C]) Solve(ctx context.Context, conn *nats.Conn) (bb.Outcome[S, C], error) {
	warm, err := j.Search.Model(j.Goal).WarmStart(ctx, j.direction())
	if err != nil {
		return bb.Outcome[S, C]{}, err
	}
	j.Search.WarmStart = warm
	s, err := j.open(ctx, conn)
	c := &coordinator[S, C]{session: s, started: time.Now(), reason: bb.Canceled}
	if err == nil {
		s.pool = s.newPool(j.Search.Ties)
		if out, err := j.holdToBounds(ctx, j.Search.WarmStart, j.Search.KnownBound); err != nil {
			return c.report(out), err
		}
		err = c.run(ctx)
	}
	if !j.isFault(err) {
		err = unlessStopped(ctx, err, c.ledger != nil)
	}
	if c.ledger == nil {
		return bb.Outcome[S, C]{Reason: lo.Ternary(err == nil, bb.Canceled, bb.Failed)}, err
	}
	return c.conclude(context.WithoutCancel(ctx), err)
}

type coordinator[S any, C bb.Number] struct {
	*session[S, C]
	started time.Time
	ledger  *ledger[C]
	// best is as good as that of every record in the ledger, which is what makes
	// the two a proof.
	best, announced, verified incumbent[C]
	reason                    bb.Reason
	// posted is the last cutoff that this process has offered the store.
	posted cutoff[C]
	// earlier is the nodes of the job when this process had read its ledger.
	earlier int64
	// reconnects is the connection's count when the job was last seen.
	reconnects uint64
	reportDue  <-chan time.Time
	full       chan *nats.Msg
}

// checkEvery is how often the coordinator looks for what the store has lost.
const checkEvery = time.Second

func (c *coordinator[S, C]) run(ctx context.Context) error {
	if c.Search.OnProgress != nil {
		c.reportDue = time.NewTicker(cmp.Or(c.Search.ProgressEvery, time.Second)).C
	}
	if warm, ok := c.warmStart(); ok && c.Search.OnInitialSolution != nil {
		c.Search.OnInitialSolution(warm, c.Search.Cost(warm))
	}
	c.full = make(chan *nats.Msg, 1)
	subscription, err := c.conn.Subscribe(c.fullSubject(), func(m *nats.Msg) { replace(c.full, m) })
	if err != nil {
		return err
	}
	defer func() { _ = subscription.Unsubscribe() }() // fails only if the connection has closed
	for {
		c.reconnects = c.conn.Stats().Reconnects
		if err := c.coordinate(ctx); !errors.Is(err, errGone) {
			return err
		}
		if err := c.checkNotDeleted(ctx); err != nil {
			return err
		}
	}
}

// checkNotDeleted tells a job that was deleted, and must stay so, from one that a
// server has lost in a restart, which is started again.
func (c *coordinator[S, C]) checkNotDeleted(ctx context.Context) error {
	pause(ctx, checkEvery/2) // a deletion takes two steps, and a server that is stopping denies its streams
	err := c.openBucket(ctx)
	if err == nil {
		err = c.join(ctx)
	}
	switch {
	case !errors.Is(err, errGone):
		return err
	case c.conn.Stats().Reconnects == c.reconnects:
		return fmt.Errorf("%w: %s", ErrDeleted, c.Name)
	}
	return nil
}

func (c *coordinator[S, C]) coordinate(ctx context.Context) error {
	if err := c.start(ctx); err != nil {
		return err
	}
	if c.Search.AbsoluteGap < c.AbsoluteGap.Cost || c.Search.RelativeGap < c.RelativeGap {
		return fmt.Errorf("%w: the job %s was started with a looser gap, and has not kept what that pruned", logic.ErrMisuse, c.Name)
	}
	for {
		if stopped, err := c.follow(ctx); stopped || err != nil {
			return err
		}
	}
}

func (c *coordinator[S, C]) warmStart() (S, bool) {
	cost := c.Search.Cost
	return lo.MinBy(c.Search.WarmStart, func(a, b S) bool { return c.better(cost(a), cost(b)) }), len(c.Search.WarmStart) > 0
}

// follow reads the ledger from the start, and keeps up with it. It returns false
// if it may have missed something, and must start again.
func (c *coordinator[S, C]) follow(ctx context.Context) (stopped bool, err error) {
	reconnects := c.conn.Stats().Reconnects
	updates, stop, err := c.watch(ctx)
	if err != nil {
		return false, err
	}
	defer stop()
	l, caughtUp, heard, check := newLedger(c.rootTask()), false, true, time.NewTicker(checkEvery).C
	for !caughtUp || !c.isDone() {
		select {
		case <-ctx.Done():
			return true, nil
		case <-c.reportDue:
			if c.ledger != nil {
				c.Search.OnProgress(c.progress(c.outcome(), false))
			}
		case m := <-c.full:
			var notice ending[C]
			if json.Unmarshal(m.Data, &notice) == nil && notice.origin == c.origin() {
				return false, fmt.Errorf("%w, says a worker%s", ErrStorage, strings.TrimPrefix(notice.Error, ErrStorage.Error()))
			}
		case entry, open := <-updates:
			if heard = true; !open {
				return ctx.Err() != nil, nil
			}
			if entry != nil {
				err = c.enter(ctx, l, entry)
			} else {
				caughtUp, err = true, c.takeUp(ctx, l)
			}
			if caughtUp || err != nil {
				c.earlier, c.ledger = lo.Ternary(c.ledger == nil, l.nodes, min(c.earlier, l.nodes)), l
				err = cmp.Or(err, c.announce(ctx))
			}
			if caughtUp && err == nil {
				err = c.gather(ctx)
			}
			if err != nil {
				return false, err
			}
		case <-check:
			if current, err := c.isCurrent(ctx, l, reconnects); !current {
				return false, err
			}
			if idle, err := c.queueIsEmpty(ctx); err != nil || idle && !heard {
				return false, err
			}
			heard = false
		}
	}
	if len(l.open) > 0 {
		return true, nil
	}
	// The workers are needed for as long as the store lacks a part of the proof.
	if current, err := c.isCurrent(ctx, l, reconnects); !current {
		return false, err
	}
	return true, c.finish(ctx)
}

// takeUp joins in a job whose ledger has been read to its end.
func (c *coordinator[S, C]) takeUp(ctx context.Context, l *ledger[C]) error {
	if err := c.adopt(ctx); err != nil {
		return err
	}
	if err := c.takeWarmStart(ctx, l); err != nil {
		return err
	}
	if c.posted = nil; c.several() {
		c.pool.takeWarm(c.Search.WarmStart)
	}
	if len(l.open) == 0 {
		return nil
	}
	return c.restore(ctx, l)
}

// isCurrent reports whether the store still seems to hold all that l has read. A
// watcher that outlives a roll-back skips the revisions that are given out again.
func (c *coordinator[S, C]) isCurrent(ctx context.Context, l *ledger[C], reconnects uint64) (bool, error) {
	now := c.conn.Stats().Reconnects
	if err := c.confirm(ctx); err != nil {
		return false, err
	}
	if c.reconnects = now; now != reconnects {
		return false, nil
	}
	return c.stands(ctx, l.last)
}

func (c *coordinator[S, C]) isDone() bool {
	switch s := c.Search; {
	case len(c.ledger.open) == 0:
		c.reason = bb.Finished
	case s.KnownBound != nil && !c.wants(*s.KnownBound):
		c.reason = bb.Finished
	case s.StopAtFirst && c.best.At.HasCost && !c.best.Warm:
		c.reason = bb.FirstSolution
	case s.MaxNodes > 0 && c.ledger.nodes-c.earlier >= s.MaxNodes:
		c.reason = bb.NodeLimit
	default:
		return false
	}
	return true
}

func (c *coordinator[S, C]) enter(ctx context.Context, l *ledger[C], entry jetstream.KeyValueEntry) error {
	switch id, isRecord := strings.CutPrefix(entry.Key(), recordPrefix); {
	case isRecord:
		var r record[C]
		if ours, err := c.decode(entry, &r); !ours {
			return err
		}
		c.learn(r.Best)
		if l.enter(id, r); c.several() {
			c.pool.hear(r.Solutions...)
			c.pool.hear(r.Cutoff.places()...)
			l.cutoff = c.tighter(l.cutoff, r.Cutoff)
		}
	case entry.Key() == bestKey:
		var best posting[C]
		if ours, err := c.decode(entry, &best); !ours {
			return err
		}
		c.learn(best.incumbent)
	case entry.Key() == endKey:
		var end ending[C]
		if ours, err := c.decode(entry, &end); !ours || end.Error != "" || len(l.open) == 0 {
			c.learn(lo.Ternary(ours, end.Best, incumbent[C]{}))
			return cmp.Or(err, c.errorOf(ctx, end))
		}
		// It has outlived some records, and would send away the workers that must redo them.
		return c.remove(ctx, entry)
	}
	return nil
}

func (c *coordinator[S, C]) learn(solution incumbent[C]) {
	if !c.improves(solution, c.best) {
		return
	}
	if c.best = solution; c.several() && !solution.Warm {
		c.pool.hear(solution.At)
	}
}

// wants reports whether a subtree with that bound may hold a solution that is missing.
func (c *coordinator[S, C]) wants(bound C) bool {
	if c.several() {
		return c.pool.Wants(bound)
	}
	return !c.best.At.HasCost || c.better(bound, c.best.At.Cost)
}

// gather replays the solutions that it has heard of, and posts the cutoff that they make.
func (c *coordinator[S, C]) gather(ctx context.Context) error {
	if !c.several() {
		return nil
	}
	if err := c.pool.sift(ctx); err != nil || c.ledger != nil && len(c.ledger.open) == 0 {
		return err
	}
	if !c.improves(c.pool.cutoff.last(), c.posted.last()) {
		return nil
	}
	_, err := c.offerCutoff(ctx, c.poolCutoff())
	c.posted = c.pool.cutoff
	return err
}

func (c *coordinator[S, C]) announce(ctx context.Context) error {
	if c.Search.OnSolution == nil || c.best.Warm || !c.improves(c.best, c.announced) {
		return nil
	}
	c.announced = c.best
	solution, err := c.solution(ctx)
	if err == nil {
		c.Search.OnSolution(solution, c.best.At.Cost)
	}
	return err
}

func (c *coordinator[S, C]) queueIsEmpty(ctx context.Context) (empty bool, err error) {
	err = c.retry(ctx, "counting the tasks", func(ctx context.Context) error {
		info, err := c.consumer.Info(ctx)
		empty = err == nil && info.NumPending == 0 && info.NumAckPending == 0
		return err
	})
	return empty, err
}

// restore gives the store the best solution and the cutoff, and queues the open tasks if no
// message stands for any. That is so in a new job, and after a server has lost its
// last writes.
func (c *coordinator[S, C]) restore(ctx context.Context, l *ledger[C]) error {
	if _, err := c.offer(ctx, c.best); err != nil {
		return err
	}
	if err := c.gather(ctx); err != nil {
		return err
	}
	if empty, err := c.queueIsEmpty(ctx); !empty {
		return err
	}
	for _, t := range l.open {
		// The server may remember the task's own ID, and drop it as a duplicate.
		if err := c.queueAs(ctx, newID(), t); err != nil {
			return err
		}
	}
	return nil
}
