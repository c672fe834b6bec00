package cluster

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// start makes whatever the job lacks on the server. The header comes before the
// queue, so that a refused process changes nothing.
func (s *session[S, C]) start(ctx context.Context) error {
	err := s.openBucket(ctx)
	if errors.Is(err, errGone) {
		if err = s.checkMayStart(); err == nil {
			err = s.makeBucket(ctx)
		}
	}
	if err != nil {
		return err
	}
	// A job that is there is joined without a write, for which there may be no room.
	for err = s.join(ctx); errors.Is(err, errGone); err = s.join(ctx) {
		if err := s.checkMayStart(); err != nil {
			return err
		}
		if swapped, err := s.swap(ctx, headerKey, s.header, 0); err != nil {
			return err
		} else if !swapped {
			pause(ctx, retryPause)
		}
	}
	if err != nil {
		return err
	}
	if err := s.retry(ctx, "sizing the bucket", func(ctx context.Context) error { return s.grow(ctx, s.bucketStream()) }); err != nil {
		return err
	}
	return s.makeQueue(ctx)
}

// makeBucket makes the stream that CreateKeyValue would, but leaves the window for
// duplicates to the server. That call asks for two minutes, which a server may forbid.
func (s *session[S, C]) makeBucket(ctx context.Context) error {
	err := s.retry(ctx, "making the bucket", func(ctx context.Context) error {
		_, err := s.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: s.bucketStream(), Subjects: []string{"$KV." + s.bucketName() + ".>"}, MaxMsgsPerSubject: 1,
			AllowRollup: true, DenyDelete: true, AllowDirect: true,
			Replicas: s.Replicas, MaxBytes: s.MaxBytes, Discard: jetstream.DiscardNew,
		})
		return err
	})
	if err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return err
	}
	return s.openBucket(ctx)
}

func (s *session[S, C]) makeQueue(ctx context.Context) error {
	return s.retry(ctx, "making the queue", func(ctx context.Context) error {
		err := s.grow(ctx, s.streamName())
		if isMissing(err) {
			// By default a full stream drops its oldest task, and tells nobody.
			_, err = s.js.CreateStream(ctx, jetstream.StreamConfig{
				Name: s.streamName(), Subjects: []string{s.taskSubject()}, Retention: jetstream.WorkQueuePolicy,
				Replicas: s.Replicas, MaxBytes: s.MaxBytes, Discard: jetstream.DiscardNew,
			})
		}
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

// grow raises a stream's size to MaxBytes. It never lowers one, which would drop
// what the stream holds.
func (s *session[S, C]) grow(ctx context.Context, name string) error {
	stream, err := s.js.Stream(ctx, name)
	if err != nil {
		return err
	}
	if config := stream.CachedInfo().Config; 0 < config.MaxBytes && config.MaxBytes < s.MaxBytes {
		config.MaxBytes = s.MaxBytes
		_, err = s.js.UpdateStream(ctx, config)
	}
	return err
}

func (s *session[S, C]) openQueue(ctx context.Context) error {
	return s.retry(ctx, "opening the queue", func(ctx context.Context) (err error) {
		s.consumer, err = s.js.Consumer(ctx, s.streamName(), consumerName)
		return err
	})
}
