package bb

import (
	"context"
	"io"
	"math/rand/v2"
	"time"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/resume"
	"github.com/ramify/ramify/logic"
)

// A Search says what to optimise, and how. Cost is required, and so is Solution for
// any method that takes a goal. The zero value of each later field is a good default,
// and none needs a change to the model. For a time limit, give the context a deadline.
type Search[S any, C Number] struct {
	// Solution is read at each answer of the goal, and Cost returns its cost.
	Solution logic.Term[S]
	Cost     func(S) C

	// Keep is how many of the best solutions to keep; zero means one. Ties also keeps each that
	// costs the same as the last of those, up to [MaxTies] more. See [Outcome.Solutions].
	Keep int
	Ties bool

	// Order is the order in which nodes are searched.
	Order Order
	// Workers is the number of goroutines that search; zero means one. With
	// more, Cost and the model's functions are called concurrently. They may
	// share goals, terms and any data that they only read. The optimum's cost is
	// the same for any number, but which of several optima is found is not.
	Workers int
	// MaxQueue caps the nodes that wait in a best-first order. When the queue is
	// full, a node is searched depth first. Zero means [DefaultMaxQueue], or a
	// sixteenth of that with a Checkpoint, since resuming replays each node. For a
	// [Beam] it is the greatest width, which a Checkpoint does not lower.
	// The default is lowered once the nodes take 512 MB, or an eighth of Go's memory limit.
	MaxQueue int
	// MaxStates caps the states of each type that [Reached] remembers, and the values of
	// each [Dominance]; the oldest are forgotten. Zero means [DefaultMaxStates], or as
	// many as fit in the same memory as a queue.
	MaxStates int

	// Neighborhood, if set, returns a goal whose answers are solutions near best. It
	// binds Solution, and may use Bound and the rest as the model does. The search
	// spends from a tenth to nine tenths of its nodes on such goals: more while they find
	// better solutions. Each gets at most NeighborhoodNodes; zero means [DefaultNeighborhoodNodes].
	// They are searched depth first, but under [Beam] every other one is a beam. What
	// they find is trusted to be feasible, unless it is [Recheckable], and they prove nothing.
	Neighborhood      func(best S, random *rand.Rand) logic.Goal
	NeighborhoodNodes int64
	// Seed decides what is random in Neighborhood and [Restarts]. With one worker, and
	// Deterministic or MaxNodes, it repeats a run; reports and saves then wait for up to 1,024 nodes.
	Seed          uint64
	Deterministic bool

	// MaxNodes, unless zero, stops the search after that many nodes.
	MaxNodes int64
	// AbsoluteGap and RelativeGap prune what cannot beat the best solution by
	// more than that much, or that share of its cost, from 0 to 1: 0.01 is one percent.
	AbsoluteGap C
	RelativeGap float64
	// StopAtFirst stops the search at the first solution that it finds, which
	// must beat any that it started with.
	StopAtFirst bool
	// Limits apply to each worker. Reaching one is an error.
	Limits []logic.Option

	// WarmStart holds solutions known beforehand. They are trusted to be feasible,
	// unless they are [Recheckable]. One that beats a bound at the model's root is a [*BoundError].
	WarmStart []S
	// KnownBound, if set, is a cost that no solution beats, known beforehand. It holds
	// before the first node, and a solution that meets it ends the search. It is no
	// part of any path, so a checkpoint may be resumed with another, or with none.
	KnownBound *C
	// Checkpoint, if it names a file, makes the search resumable.
	Checkpoint Checkpoint
	// Share, if set, makes the search part of a larger one.
	Share *backend.Share[C]

	// OnInitialSolution is called first, with the best solution of the WarmStart and
	// the Checkpoint, if they have one. OnSolution is called with each solution that
	// beats all before it. OnProgress is called every ProgressEvery, by default each
	// second, and at the end; see [Log]. No two calls overlap, and the search waits for them.
	OnInitialSolution func(solution S, cost C)
	OnSolution        func(solution S, cost C)
	OnProgress        func(Progress[C])
	ProgressEvery     time.Duration
	// CountDepths adds [Depths] to each report.
	CountDepths bool

	// DOT, if set, gets a Graphviz picture of the first MaxDOTNodes nodes when
	// the search ends. Zero means [DefaultMaxDOTNodes].
	DOT         io.Writer
	MaxDOTNodes int
}

// A Checkpoint lets a search go on in another process, with any order, gap and
// number of workers. The file holds the path to each open subtree and to the
// best solution, and resuming replays them, so the model must make the same
// choices and give the same bounds each time that it runs.
type Checkpoint struct {
	// File is resumed from if it exists. It is replaced atomically, by way of
	// File+".tmp", at each interval and when the search stops without an error.
	// A finished search leaves a file from which it finishes at once. A running
	// search holds a lock on File+".lock", and a second one is refused.
	File string
	// Every is the interval. Zero means ten seconds.
	Every time.Duration
	// ID names the model and its input, say by a hash of both, and a file with another
	// is refused. A new file needs one. A file that an earlier release wrote without one is
	// checked by the model's first bounds, and takes the ID that it is resumed with.
	ID string
}

// ErrCheckpoint reports a checkpoint that is damaged, not this search's, or in
// use by another. The file is left as it was.
var ErrCheckpoint = resume.ErrCheckpoint

// The defaults of the caps in a [Search].
const (
	DefaultMaxQueue    = 1 << 18
	DefaultMaxStates   = 1 << 22
	DefaultMaxDOTNodes = 500
	// DefaultNeighborhoodNodes is the budget of each try.
	DefaultNeighborhoodNodes = 1000
)

// Minimize returns the solution of g with the least cost.
//
// A search that is stopped, also by its context, is a result and not an error:
// the Outcome has the best solution so far and what is proven. It has those
// after an error too, but nothing is proven once the model has shown itself wrong, as by
// a [*BoundError]. The search copies the slices and maps of each better solution, so the
// model may go on to change its own. A panic in any worker is raised again in the caller, and
// no goroutine outlives the call.
//
// A cut in g is local to it. As its meaning rests on the order, a search that
// meets one after it has split g ends with [logic.ErrMisuse]. So with another order or
// more workers, put the part of the model that cuts in a cut.Scope.
func (s Search[S, C]) Minimize(ctx context.Context, g logic.Goal) (Outcome[S, C], error) {
	return optimize(ctx, s, g, backend.Minimize)
}

// Maximize is Minimize for the greatest cost. Each [Bound] is then an upper one.
func (s Search[S, C]) Maximize(ctx context.Context, g logic.Goal) (Outcome[S, C], error) {
	return optimize(ctx, s, g, backend.Maximize)
}

// MinimizeWalk is Minimize for Recursive(s.Solution, root). It needs no Solution,
// unless there is a Neighborhood to bind it. With no setting but Cost, it starts no
// scheduler and allocates almost nothing.
func (s Search[S, C]) MinimizeWalk(ctx context.Context, root func(*Walk[S, C])) (Outcome[S, C], error) {
	return optimizeWalk(ctx, s, root, backend.Minimize)
}

// MaximizeWalk is MinimizeWalk for the greatest cost.
func (s Search[S, C]) MaximizeWalk(ctx context.Context, root func(*Walk[S, C])) (Outcome[S, C], error) {
	return optimizeWalk(ctx, s, root, backend.Maximize)
}

func optimizeWalk[S any, C Number](ctx context.Context, s Search[S, C], root func(*Walk[S, C]), d backend.Direction) (Outcome[S, C], error) {
	if s.isPlain() && root != nil && ctx != nil && ctx.Err() == nil {
		return solo(ctx, s.Cost, root, d)
	}
	if s.Neighborhood == nil {
		s.Solution = logic.Var[S]()
	}
	return optimize(ctx, s, Recursive(s.Solution, root), d)
}
