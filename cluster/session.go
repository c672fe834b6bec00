package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ramify/ramify/handlers/bb"
)

// A session is one process's hold on a job.
type session[S any, C bb.Number] struct {
	Job[S, C]
	*server
	header[C]
	consumer jetstream.Consumer
}

func (j Job[S, C]) open(ctx context.Context, conn *nats.Conn) (*session[S, C], error) {
	mine, err := j.header(ctx)
	if err != nil {
		return nil, err
	}
	server, err := connect(ctx, conn, j.Name, cmp.Or(j.Patience, defaultPatience))
	return &session[S, C]{Job: j, server: server, header: mine}, err
}

// start makes whatever the job lacks on the server. The header comes before the
// stream, so that a refused process changes nothing.
func (s *session[S, C]) start(ctx context.Context) error {
	err := s.openBucket(ctx)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		err = s.retry(ctx, "making the bucket", func(ctx context.Context) (err error) {
			s.bucket, err = s.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: s.bucketName(), Replicas: s.Replicas})
			return err
		})
	}
	if err != nil {
		return err
	}
	if _, err := s.swap(ctx, headerKey, s.header, 0); err != nil {
		return err
	}
	if err := s.join(ctx); err != nil {
		return err
	}
	return s.retry(ctx, "making the queue", func(ctx context.Context) error {
		_, err := s.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: s.streamName(), Subjects: []string{s.taskSubject()}, Retention: jetstream.WorkQueuePolicy, Replicas: s.Replicas,
		})
		if err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			return err
		}
		// The server never gives up on a task: workers do, and say so.
		s.consumer, err = s.js.CreateOrUpdateConsumer(ctx, s.streamName(), jetstream.ConsumerConfig{
			Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: s.header.Lease,
			MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: 1 << 16,
		})
		return err
	})
}

// join waits for the job's header, and takes it in place of its own if the model
// is the same.
func (s *session[S, C]) join(ctx context.Context) error {
	var theirs identity
	for {
		revision, err := s.get(ctx, headerKey, &theirs)
		if err != nil {
			return err
		}
		if revision > 0 {
			break
		}
		pause(ctx, retryPause)
	}
	switch mine := s.identity(); {
	case theirs.Version != version:
		return fmt.Errorf("cluster: the job %s has format version %d, and this release reads version %d", s.Name, theirs.Version, version)
	case theirs != mine:
		err := fmt.Errorf("%w: %s is %v, and this is %v", ErrOtherModel, s.Name, theirs, mine)
		if over, _ := s.ended(ctx); over {
			err = fmt.Errorf("%w; %w", err, ErrEnded)
		}
		return err
	}
	_, err := s.get(ctx, headerKey, &s.header)
	return err
}

func (id identity) String() string {
	if id.Maximize {
		return fmt.Sprintf("a maximum of %q", id.Model)
	}
	return fmt.Sprintf("a minimum of %q", id.Model)
}

// offer makes best the incumbent unless there is one as good, by compare-and-set.
func (s *session[S, C]) offer(ctx context.Context, best incumbent[C]) error {
	for {
		var standing incumbent[C]
		revision, err := s.get(ctx, bestKey, &standing)
		if err != nil || revision > 0 && !s.better(best.At.Cost, standing.At.Cost) {
			return err
		}
		if swapped, err := s.swap(ctx, bestKey, best, revision); swapped || err != nil {
			return err
		}
	}
}

func (s *session[S, C]) queue(ctx context.Context, tasks []task[C]) error {
	for _, t := range tasks {
		if err := s.publish(ctx, t.ID, t); err != nil {
			return err
		}
	}
	return nil
}

// end ends the job, unless it has ended, and returns the error that stands.
func (s *session[S, C]) end(ctx context.Context, cause error) error {
	var end ending
	if cause != nil {
		end.Error = fmt.Sprintf("%.4000s", cause)
	}
	end, err := settle(ctx, s.server, endKey, end)
	return cmp.Or(err, end.err())
}
