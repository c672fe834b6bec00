package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

var (
	// ErrOtherModel reports a job of that name with another model or instance, or another
	// Keep or Ties.
	ErrOtherModel = errors.New("cluster: the job is of another model or instance")
	// ErrEnded comes with ErrOtherModel if that job has ended, so that a [Delete]
	// would interrupt nothing.
	ErrEnded = errors.New("it has ended, and can be deleted")
	// ErrNoID reports a new job with no ID. It is also a [logic.ErrMisuse].
	ErrNoID = fmt.Errorf("%w: a new cluster job needs an ID; set Job.Search.Checkpoint.ID in every process to text that "+
		"changes with the model and its input, such as a hash", logic.ErrMisuse)
	// ErrFailed reports a job that a malformed or failing task has ended. If the
	// model is at fault, it comes in every process with the [bb.BoundError],
	// [logic.ErrReplay], [logic.ErrMisuse] or [bb.ErrNaN] that showed it.
	ErrFailed = errors.New("cluster: the job failed")
	// ErrDeleted reports a job that has gone from the server while it was in use.
	ErrDeleted = errors.New("cluster: the job has been deleted")
	// ErrStorage reports that the server, the account or [Job.MaxBytes] leaves the
	// job no room. The job is unharmed, and can be taken up once there is some.
	ErrStorage = errors.New("cluster: no storage for the job")
)

// A Job is a search with a name. Its subtrees are replayed in other processes, so
// a model that is seen not to repeat itself fails it with [logic.ErrReplay].
type Job[S any, C bb.Number] struct {
	// Name is 1 to 64 letters, digits, hyphens and underscores.
	Name string
	// Search is as for one machine. Its Checkpoint.ID names the model and its input,
	// say by a hash; see [ErrNoID]. The job takes the place of the Checkpoint.File.
	//
	// Every process must have the same Keep and Ties.
	// Solve uses its gaps, WarmStart, KnownBound, MaxNodes, StopAtFirst and callbacks.
	// Work uses its Order, Limits, MaxQueue, MaxStates and Workers, where zero means
	// every core. A worker's DOT gets a picture of its first task.
	Search   bb.Search[S, C]
	Goal     logic.Goal
	Maximize bool

	// Lease is how long a silent worker keeps its task. Zero means five seconds.
	// Replicas is how many servers hold the job. Zero means one. Both are set by
	// the Solve that starts the job.
	Lease    time.Duration
	Replicas int
	// MaxBytes is the size of each of the job's two streams, which the server
	// reserves. Zero means no limit, which some accounts forbid. A later Solve can
	// raise it.
	MaxBytes int64
	// Patience is how long to wait for a server that is starting, busy or does not
	// answer. Zero means two minutes.
	Patience time.Duration
}

var validName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

func checkName(name string) error {
	if !validName.MatchString(name) {
		return fmt.Errorf("%w: the job name %q is not 1 to 64 letters, digits, hyphens and underscores", logic.ErrMisuse, name)
	}
	return nil
}

const defaultPatience = 2 * time.Minute

// header returns what the job is stored as.
func (j Job[S, C]) header(ctx context.Context) (header[C], error) {
	s := j.Search
	if j.Lease < 0 || j.Replicas < 0 || j.MaxBytes < 0 || j.Patience < 0 || s.Share != nil || s.Checkpoint.File != "" {
		return header[C]{}, fmt.Errorf("%w: a Job with a negative setting, a Share or a checkpoint file", logic.ErrMisuse)
	}
	if s.Order > bb.BestFirstDive {
		return header[C]{}, fmt.Errorf("%w: a cluster cannot search in the order %q, whose rounds it cannot divide; use depth, best or dive", logic.ErrMisuse, s.Order)
	}
	if s.Neighborhood != nil {
		return header[C]{}, fmt.Errorf("%w: a cluster cannot search a Neighborhood; search it on one machine, and give its best as the WarmStart", logic.ErrMisuse)
	}
	model, err := s.Model(j.Goal).Fingerprint(ctx)
	id := identity{Version: versionForOne, Model: model, Maximize: j.Maximize, Root: newID()}
	if s.Keep > 1 || s.Ties {
		id.Version, id.wish = version, wish{max(s.Keep, 1), s.Ties}
	}
	return header[C]{
		identity: id, Lease: cmp.Or(j.Lease, 5*time.Second),
		AbsoluteGap: backend.Place[C]{Cost: s.AbsoluteGap, HasCost: true}, RelativeGap: s.RelativeGap,
	}, err
}

func (j Job[S, C]) direction() backend.Direction {
	return lo.Ternary(j.Maximize, backend.Maximize, backend.Minimize)
}

func (j Job[S, C]) better(a, b C) bool { return j.Maximize && a > b || !j.Maximize && a < b }

func (j Job[S, C]) improves(a, b incumbent[C]) bool {
	return a.At.HasCost && (!b.At.HasCost || j.better(a.At.Cost, b.At.Cost))
}
