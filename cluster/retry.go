package cluster

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	requestTimeout = 2 * time.Second
	retryPause     = 100 * time.Millisecond
)

// errGone means that the server does not hold the job that this process joined,
// or not all of it.
var errGone = errors.New("cluster: the job is not on the server")

// JetStream's error codes, as in the server's errors.json.
const (
	codeAccountFull       = 10002
	codeNoPeers           = 10005 // the description says why none will do
	codeNotAssigned       = 10007
	codeNotLeader         = 10009
	codeNoConsumer        = 10014
	codeNoResources       = 10023 // to a write, the server is full; otherwise, peers are away
	codeTooManyConsumers  = 10026 // that of a dead coordinator's watcher soon expires
	codeRaft              = 10041
	codeNoStorage         = 10047
	codeNoStream          = 10059
	codeWrongSequence     = 10071
	codeStoreFailed       = 10077 // the description says why
	codeSizeRequired      = 10113
	codeStreamOffline     = 10118
	codeConsumerOffline   = 10119
	codeSizeTooLarge      = 10122
	codeDuplicateInFlight = 10158
	codeWriteInFlight     = 10164
	codeTooManyRequests   = 10167
)

// retry repeats a request for as long as its failure may pass.
func (s *server) retry(ctx context.Context, doing string, request func(context.Context) error) error {
	var last error
	for deadline := time.Now().Add(s.patience); ; {
		attempt, cancel := context.WithTimeout(ctx, requestTimeout)
		err := request(attempt)
		cancel()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil && last != nil:
			return stoppedWaiting{context.Cause(ctx), last}
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case isMissing(err):
			return fmt.Errorf("%w: %s: %w", errGone, s.name, err)
		case shortage(err) != "":
			return fmt.Errorf("%w: %s, for the job %s: %s: %w", ErrStorage, doing, s.name, shortage(err), err)
		}
		final := !mayPass(err) || s.conn.IsClosed() || time.Now().After(deadline)
		// Not wrapped if a timeout, which would pass for the caller's own.
		if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) {
			err = nats.ErrTimeout
		}
		if last = fmt.Errorf("cluster: %s, for the job %s: %w", doing, s.name, err); final {
			return last
		}
		pause(ctx, retryPause)
	}
}

// stoppedWaiting is the end of a context, while the server was failing a request.
type stoppedWaiting struct {
	error
	last error
}

func (e stoppedWaiting) Error() string { return fmt.Sprintf("%v, after: %v", e.error, e.last) }
func (e stoppedWaiting) Unwrap() error { return e.error }

// unlessStopped returns nil for the end of ctx, which is a result and not an error.
// But a process that the server kept from starting is told why.
func unlessStopped(ctx context.Context, err error, started bool) error {
	if err == nil || ctx == nil || ctx.Err() == nil || !errors.Is(err, context.Cause(ctx)) && !errors.Is(err, ctx.Err()) {
		return err
	}
	if waiting, ok := errors.AsType[stoppedWaiting](err); ok && !started {
		return waiting.last
	}
	return nil
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// refusal returns the server's answer, which is zero if err is not one. A watcher
// gives it in the type of the client's older API.
func refusal(err error) jetstream.APIError {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && api != nil {
		return *api
	}
	if api, ok := errors.AsType[*nats.APIError](err); ok && api != nil {
		return jetstream.APIError{Code: api.Code, ErrorCode: jetstream.ErrorCode(api.ErrorCode), Description: api.Description}
	}
	return jetstream.APIError{}
}

func mayPass(err error) bool {
	switch api := refusal(err); api.ErrorCode {
	case codeNotAssigned, codeNotLeader, codeRaft, codeStreamOffline, codeConsumerOffline, codeDuplicateInFlight, codeTooManyRequests, codeTooManyConsumers:
		return true
	case codeNoPeers:
		return strings.Contains(api.Description, "offline")
	default:
		if api.Code != 0 {
			return api.Code == http.StatusServiceUnavailable
		}
	}
	return !errors.Is(err, nats.ErrMaxPayload) && !errors.Is(err, jetstream.ErrBadBucket) && !errors.Is(err, errors.ErrUnsupported)
}

func isMissing(err error) bool {
	code := refusal(err).ErrorCode
	return code == codeNoStream || code == codeNoConsumer || errors.Is(err, jetstream.ErrBucketNotFound)
}

func isStale(err error) bool {
	code := refusal(err).ErrorCode
	return code == codeWrongSequence || code == codeWriteInFlight
}

// A serverFull is codeNoResources in answer to a write.
type serverFull struct{ error }

func (e serverFull) Unwrap() error { return e.error }

func writeError(err error) error {
	if refusal(err).ErrorCode == codeNoResources {
		return serverFull{err}
	}
	return err
}

// shortage says what storage is lacking, if that is what err means.
func shortage(err error) string {
	api := refusal(err)
	is := func(code jetstream.ErrorCode, why string) bool {
		return api.ErrorCode == code && strings.Contains(api.Description, why)
	}
	switch {
	case is(codeAccountFull, ""):
		return "the account's storage is full"
	case errors.As(err, new(serverFull)), is(codeStoreFailed, "no space left"):
		return "the server's storage is full"
	case is(codeStoreFailed, "maximum bytes"):
		return "a stream is full; raise Job.MaxBytes"
	case is(codeSizeRequired, ""):
		return "the account requires a size for each stream; set Job.MaxBytes"
	case is(codeSizeTooLarge, ""):
		return "the account allows no stream so large; lower Job.MaxBytes"
	case is(codeNoStorage, ""), is(codeNoPeers, "insufficient storage"):
		return "the storage is full, or has less room than Job.MaxBytes"
	}
	return ""
}
