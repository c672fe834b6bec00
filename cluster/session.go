package cluster

import (
	"cmp"
	"context"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ramify/ramify/handlers/bb"
)

// A session is one process's hold on a job.
type session[S any, C bb.Number] struct {
	Job[S, C]
	*server
	header[C]
	mine     identity // of this process's model
	joined   bool     // the header is, or was, that of a stored job
	consumer jetstream.Consumer
	pool     *pool[S, C] // used only if the job is for several solutions
}

func (j Job[S, C]) open(ctx context.Context, conn *nats.Conn) (*session[S, C], error) {
	mine, err := j.header(ctx)
	if err != nil {
		return nil, err
	}
	server, err := connect(ctx, conn, j.Name, cmp.Or(j.Patience, defaultPatience))
	return &session[S, C]{Job: j, server: server, header: mine, mine: mine.identity}, err
}

// decode fills v, unless the entry is another job's.
func (s *session[S, C]) decode(entry jetstream.KeyValueEntry, v any) (ours bool, err error) {
	var from origin
	if err := s.unmarshal(entry, &from); err != nil || !s.owns(from) {
		return false, err
	}
	err = s.unmarshal(entry, v)
	return err == nil, err
}

// read decodes a key into v. What an earlier job's worker has left there is not
// found, and a swap at that revision replaces it.
func (s *session[S, C]) read(ctx context.Context, key string, v any) (found bool, revision uint64, err error) {
	entry, err := s.get(ctx, key)
	if err != nil || entry == nil {
		return false, 0, err
	}
	if found, err = s.decode(entry, v); !found && err == nil {
		err = s.confirm(ctx) // or it is this process that is left over
	}
	return found, entry.Revision(), err
}

// settle writes v unless the key has a value, and returns the value that stands.
func settle[T, S any, C bb.Number](ctx context.Context, s *session[S, C], key string, v T) (standing T, err error) {
	for revision := uint64(0); ; {
		if swapped, err := s.swap(ctx, key, v, revision); swapped || err != nil {
			return v, err
		}
		var found bool
		if found, revision, err = s.read(ctx, key, &standing); found || err != nil {
			return standing, err
		}
		pause(ctx, retryPause) // a replica may not have the winner's write yet
	}
}

// A receipt identifies a record, as its revision cannot.
type receipt struct{ task, writer string }

// stands reports whether the store still has the record, or r is zero.
func (s *session[S, C]) stands(ctx context.Context, r receipt) (bool, error) {
	if r == (receipt{}) {
		return true, nil
	}
	var stored record[C]
	found, _, err := s.read(ctx, recordPrefix+r.task, &stored)
	return found && stored.Writer == r.writer, err
}

// offer posts best unless the store has one as good, and returns the better.
func (s *session[S, C]) offer(ctx context.Context, best incumbent[C]) (incumbent[C], error) {
	standing, err := post(ctx, s, bestKey, posting[C]{s.origin(), best}, func(p posting[C]) incumbent[C] { return p.incumbent })
	return standing.incumbent, err
}

// offerCutoff posts c unless the store has one as tight, and returns the tighter.
func (s *session[S, C]) offerCutoff(ctx context.Context, c cutoff[C]) (cutoff[C], error) {
	standing, err := post(ctx, s, cutoffKey, cutoffPosting[C]{s.origin(), c}, func(p cutoffPosting[C]) incumbent[C] { return p.Cutoff.last() })
	return standing.Cutoff, err
}

// post writes v unless the key has a value that ranks as well, and returns the better.
func post[T, S any, C bb.Number](ctx context.Context, s *session[S, C], key string, v T, rank func(T) incumbent[C]) (T, error) {
	for {
		var standing T
		_, revision, err := s.read(ctx, key, &standing)
		if err != nil || !s.improves(rank(v), rank(standing)) {
			return standing, err
		}
		if swapped, err := s.swap(ctx, key, v, revision); swapped || err != nil {
			return v, err
		}
	}
}

func (s *session[S, C]) queue(ctx context.Context, tasks []task[C]) error {
	for _, t := range tasks {
		if err := s.queueAs(ctx, t.ID, t); err != nil {
			return err
		}
	}
	return nil
}

func (s *session[S, C]) queueAs(ctx context.Context, messageID string, t task[C]) error {
	t.origin = s.origin()
	return s.publish(ctx, messageID, t)
}
