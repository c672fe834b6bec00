package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ramify/ramify/logic"
)

// A server is a job's stream and bucket. Its calls outlast a restart.
type server struct {
	conn     *nats.Conn
	js       jetstream.JetStream
	name     string
	patience time.Duration
	bucket   jetstream.KeyValue
}

const (
	consumerName   = "workers"
	requestTimeout = 2 * time.Second
	retryPause     = 100 * time.Millisecond
)

func (s *server) streamName() string    { return "RAMIFY_" + s.name }
func (s *server) bucketName() string    { return "ramify_" + s.name }
func (s *server) taskSubject() string   { return "ramify." + s.name + ".tasks" }
func (s *server) hungerSubject() string { return "ramify." + s.name + ".idle" }

func connect(ctx context.Context, conn *nats.Conn, name string, patience time.Duration) (*server, error) {
	if conn == nil {
		return nil, fmt.Errorf("%w: a nil NATS connection", logic.ErrMisuse)
	}
	if err := checkName(name); err != nil {
		return nil, err
	}
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	// A server with no JetStream looks like one that is starting, so do not wait long.
	s := &server{conn: conn, js: js, name: name, patience: min(patience, 3*time.Second)}
	err = s.retry(ctx, "reaching JetStream", func(ctx context.Context) error {
		_, err := js.AccountInfo(ctx)
		return err
	})
	s.patience = patience
	return s, err
}

// retry repeats a request for as long as its failure may pass.
func (s *server) retry(ctx context.Context, doing string, request func(context.Context) error) error {
	for deadline := time.Now().Add(s.patience); ; {
		attempt, cancel := context.WithTimeout(ctx, requestTimeout)
		err := request(attempt)
		cancel()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case isFinal(err) || s.conn.IsClosed() || time.Now().After(deadline):
			// Not wrapped if a timeout, which would pass for the caller's own.
			if errors.Is(err, context.DeadlineExceeded) {
				err = nats.ErrTimeout
			}
			return fmt.Errorf("cluster: %s, for the job %s: %w", doing, s.name, err)
		}
		pause(ctx, retryPause)
	}
}

func isFinal(err error) bool {
	var api *jetstream.APIError
	return errors.As(err, &api) && api.Code != http.StatusServiceUnavailable ||
		errors.Is(err, jetstream.ErrBucketNotFound) || errors.Is(err, nats.ErrMaxPayload)
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

func (s *server) openBucket(ctx context.Context) error {
	return s.retry(ctx, "opening the bucket", func(ctx context.Context) (err error) {
		s.bucket, err = s.js.KeyValue(ctx, s.bucketName())
		return err
	})
}

// get decodes a key into v. The revision is 0 if there is no such key.
func (s *server) get(ctx context.Context, key string, v any) (revision uint64, err error) {
	var entry jetstream.KeyValueEntry
	err = s.retry(ctx, "reading "+key, func(ctx context.Context) (err error) {
		if entry, err = s.bucket.Get(ctx, key); errors.Is(err, jetstream.ErrKeyNotFound) {
			entry, err = nil, nil
		}
		return err
	})
	if err != nil || entry == nil {
		return 0, err
	}
	return entry.Revision(), s.decode(entry, v)
}

func (s *server) decode(entry jetstream.KeyValueEntry, v any) error {
	if err := json.Unmarshal(entry.Value(), v); err != nil {
		return fmt.Errorf("%w: the key %s of the job %s is malformed: %w", ErrFailed, entry.Key(), s.name, err)
	}
	return nil
}

// swap writes v if the key is still at that revision. A retry can find its own
// write and report false, so callers read the key again.
func (s *server) swap(ctx context.Context, key string, v any, revision uint64) (swapped bool, err error) {
	data, err := json.Marshal(v)
	if err != nil {
		return false, err
	}
	err = s.retry(ctx, "writing "+key, func(ctx context.Context) error {
		_, err := s.bucket.Update(ctx, key, data, revision)
		if swapped = err == nil; isStale(err) {
			return nil
		}
		return err
	})
	return swapped, err
}

func isStale(err error) bool {
	var api *jetstream.APIError
	return errors.As(err, &api) && (api.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence ||
		api.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequenceConstant)
}

// settle writes v unless the key has a value, and returns the value that stands.
func settle[T any](ctx context.Context, s *server, key string, v T) (standing T, err error) {
	for {
		if swapped, err := s.swap(ctx, key, v, 0); swapped || err != nil {
			return v, err
		}
		// A replica may not have the winner's write yet.
		if revision, err := s.get(ctx, key, &standing); revision > 0 || err != nil {
			return standing, err
		}
		pause(ctx, retryPause)
	}
}

// fits reports whether v can be one message, with room for its headers.
func (s *server) fits(v any) bool {
	data, err := json.Marshal(v)
	return err == nil && int64(len(data))+1024 <= s.conn.MaxPayload()
}

// publish queues a task. The server drops it if it has lately seen messageID.
func (s *server) publish(ctx context.Context, messageID string, task any) error {
	data, err := json.Marshal(task)
	if err != nil {
		return err
	}
	return s.retry(ctx, "queueing a task", func(ctx context.Context) error {
		_, err := s.js.Publish(ctx, s.taskSubject(), data, jetstream.WithMsgID(messageID))
		return err
	})
}

// ended returns whether the job has ended, and its error if it has failed.
func (s *server) ended(ctx context.Context) (bool, error) {
	var end ending
	revision, err := s.get(ctx, endKey, &end)
	if err != nil {
		return false, err
	}
	return revision > 0, end.err()
}

// Delete removes all that a server holds of the named job, if anything. Stop its
// workers first.
func Delete(ctx context.Context, conn *nats.Conn, name string) error {
	s, err := connect(ctx, conn, name, defaultPatience)
	if err != nil {
		return err
	}
	return s.retry(ctx, "deleting", func(ctx context.Context) error {
		if err := s.js.DeleteStream(ctx, s.streamName()); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
		if err := s.js.DeleteKeyValue(ctx, s.bucketName()); !errors.Is(err, jetstream.ErrBucketNotFound) {
			return err
		}
		return nil
	})
}
