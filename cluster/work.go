package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

const (
	// A task that gives an error on its third delivery or later ends the job. So
	// does one that has had ten, since it may be killing its workers.
	mostFailures, mostDeliveries = 3, 10
	// An idle worker asks for work after a wait that grows between these.
	firstWait, longestWait = 20 * time.Millisecond, 500 * time.Millisecond
)

// Work searches the job's tasks until the job ends, and returns [ErrFailed] if it
// has failed. It waits for a job that has not been started. When ctx ends, it
// hands back what it has not finished, and returns nil.
//
// If the job is deleted or lost, Work waits up to Patience for another of its name,
// and then returns [ErrDeleted]. It works on that one if the model is the same.
// It waits as long for another model's job that has ended to be replaced.
func (j Job[S, C]) Work(ctx context.Context, conn *nats.Conn) error {
	s, err := j.open(ctx, conn)
	if err == nil {
		err = s.work(ctx)
	}
	if j.isFault(err) {
		return err
	}
	return unlessStopped(ctx, err, s != nil && s.joined)
}

func (s *session[S, C]) work(ctx context.Context) error {
	s.pool = s.newPool(false) // it is only for the cutoff, which has no ties
	err := s.await(ctx)
	for err == nil {
		if err = s.takeTasks(ctx); !errors.Is(err, errGone) {
			break
		}
		waiting, cancel := context.WithTimeoutCause(ctx, s.patience, fmt.Errorf("%w: %s", ErrDeleted, s.Name))
		pause(waiting, retryPause)
		err = s.await(waiting)
		cancel()
	}
	if errors.Is(err, ErrStorage) {
		s.reportFull(err)
	}
	return err
}

// reportFull tells the coordinator what a full store cannot. This worker returns
// the same error, so a report that fails is dropped.
func (s *session[S, C]) reportFull(cause error) {
	if data, err := json.Marshal(s.ending(cause, incumbent[C]{})); err == nil {
		_ = s.conn.Publish(s.fullSubject(), data)
		_ = s.conn.FlushTimeout(requestTimeout)
	}
}

func (s *session[S, C]) takeTasks(ctx context.Context) error {
	for wait := firstWait; ctx.Err() == nil; {
		if over, err := s.ended(ctx); over || err != nil {
			return err
		}
		message, err := s.consumer.Next(jetstream.FetchMaxWait(wait))
		switch {
		case err == nil:
			wait = firstWait
			if err := s.handle(ctx, message); err != nil {
				return err
			}
		case errors.Is(err, nats.ErrTimeout):
			wait = min(2*wait, longestWait)
			_ = s.conn.Publish(s.hungerSubject(), nil) // it asks again
		default:
			pause(ctx, retryPause)
			if err := s.openQueue(ctx); err != nil { // finds out whether it is gone for good
				return err
			}
		}
	}
	return nil
}

// await waits until the job has been started. If another model's job has the name
// and has ended, a coordinator is given Patience to replace it.
func (s *session[S, C]) await(ctx context.Context) error {
	var occupied error
	for deadline := time.Now().Add(s.patience); ; pause(ctx, retryPause) {
		err := s.openBucket(ctx)
		if err == nil {
			err = s.join(ctx)
		}
		if err == nil {
			err = s.openQueue(ctx)
		}
		switch {
		case errors.Is(err, ErrEnded) && !s.joined && s.checkMayStart() == nil && time.Now().Before(deadline):
			occupied = err
		case err != nil && ctx.Err() != nil:
			return cmp.Or(occupied, err)
		case !errors.Is(err, errGone):
			return err
		case s.checkMayStart() != nil:
			return ErrNoID
		default:
			occupied = nil
		}
	}
}

// handle acknowledges a message only once its task has a record, and all that
// the record leaves has been queued. An acknowledgement that is lost costs one
// more delivery, so those errors are dropped.
func (s *session[S, C]) handle(ctx context.Context, message jetstream.Msg) error {
	var from origin
	if json.Unmarshal(message.Data(), &from) == nil && from.Job != "" && from != s.origin() {
		return s.refuse(ctx, message)
	}
	t, err := decodeTask[C](message.Data())
	if err != nil {
		return s.fail(ctx, err)
	}
	var done record[C]
	recorded, _, err := s.read(ctx, recordPrefix+t.ID, &done)
	if err != nil {
		return err
	}
	metadata, err := message.Metadata()
	if err != nil {
		return err
	}
	switch {
	case recorded:
		err = s.queue(ctx, done.Left)
	case metadata.NumDelivered > mostDeliveries:
		return s.fail(ctx, fmt.Errorf("a task was delivered %d times, and no worker finished it", mostDeliveries))
	default:
		err = s.search(ctx, message, t)
	}
	var failed modelError
	switch {
	case err == nil:
		_ = message.Ack()
		return nil
	case errors.Is(err, ErrFailed):
		return err
	case errors.Is(err, errGone):
		return err // the message's number may by now be another's
	case errors.Is(err, ErrStorage):
		_ = message.Ack() // these deliveries must not count against it; a Solve queues it again
		return err
	case errors.Is(err, nats.ErrMaxPayload):
		return s.fail(ctx, err) // no other worker could send it either
	case errors.As(err, &failed) && metadata.NumDelivered >= mostFailures:
		return s.fail(ctx, fmt.Errorf("a task failed on delivery %d: %w", metadata.NumDelivered, failed.error))
	case errors.As(err, &failed):
		_ = message.Nak()
		pause(ctx, longestWait) // let another worker try
		return nil
	}
	_ = message.Nak()
	if errors.Is(err, errOver) || errors.Is(err, errRolledBack) {
		return nil
	}
	return err
}

// refuse deals with a task of another job: either it or this worker is left over.
func (s *session[S, C]) refuse(ctx context.Context, message jetstream.Msg) error {
	err := s.confirm(ctx)
	if err == nil {
		_ = message.Ack()
	} else {
		_ = message.Nak()
	}
	return err
}

// A modelError is one from the search, and not from the server.
type modelError struct{ error }

func (e modelError) Unwrap() error { return e.error }

func (s *session[S, C]) search(ctx context.Context, message jetstream.Msg, t task[C]) error {
	h := &holding[S, C]{session: s, message: message, id: t.ID, subtrees: t.Subtrees, rivals: make(chan C, 1), requests: make(chan int, 1)}
	search := bb.Search[S, C]{
		Solution: s.Search.Solution, Cost: s.Search.Cost, Order: s.Search.Order, Limits: s.Search.Limits,
		Keep: s.Keep, Ties: s.Ties,
		Workers:   cmp.Or(s.Search.Workers, runtime.GOMAXPROCS(0)),
		MaxQueue:  min(cmp.Or(s.Search.MaxQueue, mostQueued), mostQueued),
		MaxStates: s.Search.MaxStates, DOT: s.Search.DOT, MaxDOTNodes: s.Search.MaxDOTNodes,
		AbsoluteGap: s.AbsoluteGap.Cost, RelativeGap: s.RelativeGap,
		Share: &backend.Share[C]{Subtrees: t.Subtrees, Rivals: h.rivals, Requests: h.requests, OnSolution: h.found, OnAccount: h.account},
	}
	s.Search.DOT = nil
	return h.during(ctx, func(ctx context.Context) error {
		if _, err := s.optimize(ctx, search); err != nil {
			return modelError{err}
		}
		return nil
	})
}
