package cluster

import (
	"cmp"
	"context"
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
// outcome at once, until it is deleted.
func (j Job[S, C]) Solve(ctx context.Context, conn *nats.Conn) (bb.Outcome[S, C], error) {
	s, err := j.open(ctx, conn)
	c := &coordinator[S, C]{session: s, started: time.Now(), reason: bb.Canceled}
	if err == nil {
		err = c.run(ctx)
	}
	if err != nil && ctx != nil && errors.Is(err, context.Cause(ctx)) {
		err = nil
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
	best    incumbent[C]
	reason  bb.Reason
	// earlier is the nodes of the job when this process had read its ledger.
	earlier int64
}

// checkEvery is how often the coordinator looks for lost tasks.
const checkEvery = time.Second

func (c *coordinator[S, C]) run(ctx context.Context) error {
	if err := c.start(ctx); err != nil {
		return err
	}
	if c.Search.AbsoluteGap < c.AbsoluteGap.Cost || c.Search.RelativeGap < c.RelativeGap {
		return fmt.Errorf("%w: the job %s was started with a looser gap, and has not kept what that pruned", logic.ErrMisuse, c.Name)
	}
	if warm, ok := c.warmStart(); ok {
		if err := c.offer(ctx, incumbent[C]{bb.Place[C]{Cost: c.Search.Cost(warm), HasCost: true}, true}); err != nil {
			return err
		}
	}
	var report <-chan time.Time
	if c.Search.OnProgress != nil {
		report = time.NewTicker(cmp.Or(c.Search.ProgressEvery, time.Second)).C
	}
	for {
		if stopped, err := c.follow(ctx, report); stopped || err != nil {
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
func (c *coordinator[S, C]) follow(ctx context.Context, report <-chan time.Time) (stopped bool, err error) {
	watching, stop := context.WithCancel(ctx)
	defer stop()
	var watcher jetstream.KeyWatcher
	reconnects := c.conn.Stats().Reconnects
	if err := c.retry(ctx, "watching the bucket", func(context.Context) (err error) {
		watcher, err = c.bucket.WatchAll(watching, jetstream.IgnoreDeletes())
		return err
	}); err != nil {
		return false, err
	}
	defer drain(watcher)
	l, caughtUp, heard, check := newLedger(c.rootTask()), false, true, time.NewTicker(checkEvery).C
	for !caughtUp || !c.isDone() {
		select {
		case <-ctx.Done():
			return true, nil
		case <-report:
			if c.ledger != nil {
				c.Search.OnProgress(c.progress(false))
			}
		case entry, open := <-watcher.Updates():
			if heard = true; !open {
				return ctx.Err() != nil, nil
			}
			if entry != nil {
				err = c.read(ctx, l, entry)
			} else if caughtUp = true; len(l.open) > 0 {
				err = c.requeueIfLost(ctx, l)
			}
			if caughtUp || err != nil {
				c.earlier, c.ledger = lo.Ternary(c.ledger == nil, l.nodes, c.earlier), l
			}
			if err != nil {
				return false, err
			}
		case <-check:
			idle, err := c.queueIsEmpty(ctx)
			if err != nil || idle && !heard || c.conn.Stats().Reconnects != reconnects {
				return false, err
			}
			heard = false
		}
	}
	if len(l.open) > 0 {
		return true, nil
	}
	return true, c.end(ctx, nil)
}

// drain stops a watcher, whose goroutine may be waiting to deliver.
func drain(watcher jetstream.KeyWatcher) {
	_ = watcher.Stop() // it has stopped anyway if the connection has closed
	for len(watcher.Updates()) > 0 {
		<-watcher.Updates()
	}
}

func (c *coordinator[S, C]) isDone() bool {
	switch s := c.Search; {
	case len(c.ledger.open) == 0:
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

func (c *coordinator[S, C]) read(ctx context.Context, l *ledger[C], entry jetstream.KeyValueEntry) error {
	switch id, isRecord := strings.CutPrefix(entry.Key(), recordPrefix); {
	case isRecord:
		var r record[C]
		if err := c.decode(entry, &r); err != nil {
			return err
		}
		l.enter(id, r)
	case entry.Key() == endKey:
		var end ending
		return cmp.Or(c.decode(entry, &end), end.err())
	case entry.Key() == bestKey:
		var best incumbent[C]
		if err := c.decode(entry, &best); err != nil || c.best.At.HasCost && !c.better(best.At.Cost, c.best.At.Cost) {
			return err
		}
		if c.best = best; c.Search.OnSolution != nil && !best.Warm {
			solution, err := c.solution(ctx)
			if err != nil {
				return err
			}
			c.Search.OnSolution(solution, best.At.Cost)
		}
	}
	return nil
}

func (c *coordinator[S, C]) queueIsEmpty(ctx context.Context) (empty bool, err error) {
	err = c.retry(ctx, "counting the tasks", func(ctx context.Context) error {
		info, err := c.consumer.Info(ctx)
		empty = err == nil && info.NumPending == 0 && info.NumAckPending == 0
		return err
	})
	return empty, err
}

// requeueIfLost queues the open tasks if no message stands for any. That is so in
// a new job, and after a server has lost its last writes.
func (c *coordinator[S, C]) requeueIfLost(ctx context.Context, l *ledger[C]) error {
	if empty, err := c.queueIsEmpty(ctx); !empty {
		return err
	}
	for _, t := range l.open {
		if err := c.publish(ctx, newID(), t); err != nil {
			return err
		}
	}
	return nil
}
