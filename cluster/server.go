package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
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

const consumerName = "workers"

// The least server that package jetstream works with is 2.9.0.
const leastMajor, leastMinor = 2, 9

func (s *server) streamName() string    { return "RAMIFY_" + s.name }
func (s *server) bucketName() string    { return "ramify_" + s.name }
func (s *server) taskSubject() string   { return "ramify." + s.name + ".tasks" }
func (s *server) hungerSubject() string { return "ramify." + s.name + ".idle" }
func (s *server) fullSubject() string   { return "ramify." + s.name + ".full" }

// bucketStream is the stream that holds the bucket.
func (s *server) bucketStream() string { return "KV_" + s.bucketName() }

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
	s := &server{conn: conn, js: js, name: name, patience: patience}
	return s, s.retry(ctx, "reaching JetStream", func(ctx context.Context) error {
		_, err := js.AccountInfo(ctx)
		if errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
			err = fmt.Errorf("%w; start the server with -js, and enable JetStream for the account", err)
		}
		// Only now is a connection that was still being made sure to know its server.
		return cmp.Or(checkServer(conn.ConnectedServerVersion()), err)
	})
}

func checkServer(release string) error {
	var major, minor int
	if n, _ := fmt.Sscanf(release, "%d.%d", &major, &minor); n == 2 && cmp.Or(major-leastMajor, minor-leastMinor) < 0 {
		return fmt.Errorf("%w: the NATS server is version %s, and must be %d.%d.0 or later", errors.ErrUnsupported, release, leastMajor, leastMinor)
	}
	return nil
}

func (s *server) openBucket(ctx context.Context) error {
	return s.retry(ctx, "opening the bucket", func(ctx context.Context) error {
		bucket, err := s.js.KeyValue(ctx, s.bucketName())
		if err == nil {
			s.bucket = bucket
		}
		return err
	})
}

// use is retry for a request to a stream. One that has been deleted is as silent
// as one that is restarting, so it asks which this is.
func (s *server) use(ctx context.Context, stream, doing string, request func(context.Context) error) error {
	return s.retry(ctx, doing, func(ctx context.Context) error {
		err := request(ctx)
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrNoStreamResponse) {
			if _, missing := s.js.Stream(ctx, stream); isMissing(missing) {
				return missing
			}
		}
		return err
	})
}

// get returns nil if there is no such key.
func (s *server) get(ctx context.Context, key string) (entry jetstream.KeyValueEntry, err error) {
	err = s.use(ctx, s.bucketStream(), "reading "+key, func(ctx context.Context) (err error) {
		if entry, err = s.bucket.Get(ctx, key); errors.Is(err, jetstream.ErrKeyNotFound) {
			entry, err = nil, nil
		}
		return err
	})
	return entry, err
}

func (s *server) unmarshal(entry jetstream.KeyValueEntry, v any) error {
	if err := json.Unmarshal(entry.Value(), v); err != nil {
		return fmt.Errorf("%w: the key %s of the job %s is malformed: %w", ErrFailed, entry.Key(), s.name, err)
	}
	return nil
}

// swap writes v if the key is still at that revision, or for 0 has no value. A
// retry can find its own write and report false, so callers read the key again.
//
// A store that is rolled back or made anew gives out the same revisions again, so
// a swap can replace a value that the caller never saw. No proof may depend on it.
func (s *server) swap(ctx context.Context, key string, v any, revision uint64) (swapped bool, err error) {
	data, err := json.Marshal(v)
	if err != nil {
		return false, err
	}
	err = s.use(ctx, s.bucketStream(), "writing "+key, func(ctx context.Context) (err error) {
		if revision == 0 {
			_, err = s.bucket.Create(ctx, key, data)
		} else {
			_, err = s.bucket.Update(ctx, key, data, revision)
		}
		if swapped = err == nil; isStale(err) {
			return nil
		}
		return writeError(err)
	})
	return swapped, err
}

// remove deletes an entry, unless it has been replaced.
func (s *server) remove(ctx context.Context, entry jetstream.KeyValueEntry) error {
	return s.use(ctx, s.bucketStream(), "removing "+entry.Key(), func(ctx context.Context) error {
		if err := s.bucket.Delete(ctx, entry.Key(), jetstream.LastRevision(entry.Revision())); !isStale(err) {
			return writeError(err)
		}
		return nil
	})
}

// watch returns every key's value, then nil, then each change, until stop.
func (s *server) watch(ctx context.Context) (updates <-chan jetstream.KeyValueEntry, stop func(), err error) {
	err = s.retry(ctx, "watching the bucket", func(attempt context.Context) error {
		// The one context bounds both the request and the watcher.
		watching, cancel := context.WithCancel(ctx)
		defer context.AfterFunc(attempt, cancel)()
		watcher, err := s.bucket.WatchAll(watching, jetstream.IgnoreDeletes())
		if err != nil {
			cancel()
			return err
		}
		updates, stop = watcher.Updates(), func() {
			_ = watcher.Stop() // it has stopped anyway if the connection has closed
			cancel()
			for len(updates) > 0 { // its goroutine may be waiting to deliver
				<-updates
			}
		}
		return nil
	})
	return updates, stop, err
}

// mostBytes is the size of the largest value that leaves a message room for its headers.
func (s *server) mostBytes() int64 { return s.conn.MaxPayload() - 1024 }

func (s *server) fits(v any) bool { return sizeOf(v) <= s.mostBytes() }

func sizeOf(v any) int64 {
	data, _ := json.Marshal(v) // a write of v reports the error
	return int64(len(data))
}

// publish queues a task. The server drops it if it has lately seen messageID.
func (s *server) publish(ctx context.Context, messageID string, task any) error {
	data, err := json.Marshal(task)
	if err != nil {
		return err
	}
	return s.use(ctx, s.streamName(), "queueing a task", func(ctx context.Context) error {
		_, err := s.js.Publish(ctx, s.taskSubject(), data, jetstream.WithMsgID(messageID))
		return writeError(err)
	})
}

// Delete removes all that a server holds of the named job, if anything. A Solve
// that is waiting for it returns [ErrDeleted]; see [Job.Work] for its workers.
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
