package bb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/logic"
)

// A Search says what to optimise, and how. Cost is required, and so is Solution for
// any method that takes a goal. The zero value of each later field is a good default,
// and none needs a change to the model. For a time limit, give the context a deadline.
type Search[S any, C Number] struct {
	// Solution is read at each answer of the goal, and Cost prices it.
	Solution logic.Term[S]
	Cost     func(S) C

	// Order is the order in which nodes are searched.
	Order Order
	// Workers is the number of goroutines that search; zero means one. With
	// more, Cost and the model's functions are called concurrently. They may
	// share goals, terms and any data that they only read. The optimum's cost is
	// the same for any number, but which of several optima is found is not.
	Workers int
	// MaxQueue caps the nodes that wait in a best-first order. When the queue is
	// full, a node is searched depth first. Zero means [DefaultMaxQueue], or a
	// sixteenth of that with a Checkpoint, from which each node is replayed. For a
	// [Beam] it is the greatest width. The default is lowered once the nodes take 512 MB,
	// or an eighth of Go's memory limit.
	MaxQueue int
	// MaxStates caps the states of each type that [Reached] remembers, and the values of
	// each [Dominance]; the oldest are forgotten. Zero means [DefaultMaxStates], or as
	// many as fit in the same memory as a queue.
	MaxStates int

	// Neighborhood, if set, returns a goal whose answers are solutions near best. It
	// binds Solution, and may use Bound and the rest as the model does. The search
	// gives such goals a share of its nodes, from a tenth to nine tenths as they pay,
	// and each at most NeighborhoodNodes; zero means [DefaultNeighborhoodNodes]. What
	// they find is trusted to be feasible, unless it is [Recheckable], and they prove nothing.
	Neighborhood      func(best S, random *rand.Rand) logic.Goal
	NeighborhoodNodes int64
	// Seed decides what is random in Neighborhood and [Restarts]. With one worker and
	// MaxNodes, it repeats a run; reports and saves then wait for up to 1,024 nodes.
	Seed uint64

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
	Share *Share[C]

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

// The defaults of the caps in a [Search].
const (
	DefaultMaxQueue    = 1 << 18
	DefaultMaxStates   = 1 << 22
	DefaultMaxDOTNodes = 500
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
// meets one after it has split g starts again, depth first on one worker. Until
// then it may take solutions that the cut excludes, so with another order or more
// workers, put the part of the model that cuts in a cut.Scope.
func (s Search[S, C]) Minimize(ctx context.Context, g logic.Goal) (Outcome[S, C], error) {
	return s.optimize(ctx, g, newSense[C](false))
}

// Maximize is Minimize for the greatest cost. Each [Bound] is then an upper one.
func (s Search[S, C]) Maximize(ctx context.Context, g logic.Goal) (Outcome[S, C], error) {
	return s.optimize(ctx, g, newSense[C](true))
}

// MinimizeWalk is Minimize for Recursive(s.Solution, root). It needs no Solution,
// unless there is a Neighborhood to bind it.
func (s Search[S, C]) MinimizeWalk(ctx context.Context, root func(*Walk[S, C])) (Outcome[S, C], error) {
	return s.optimizeWalk(ctx, root, newSense[C](false))
}

// MaximizeWalk is MinimizeWalk for the greatest cost.
func (s Search[S, C]) MaximizeWalk(ctx context.Context, root func(*Walk[S, C])) (Outcome[S, C], error) {
	return s.optimizeWalk(ctx, root, newSense[C](true))
}

func (s Search[S, C]) optimizeWalk(ctx context.Context, root func(*Walk[S, C]), direction sense[C]) (Outcome[S, C], error) {
	if s.Neighborhood == nil {
		s.Solution = logic.Var[S]()
	}
	return s.optimize(ctx, Recursive(s.Solution, root), direction)
}

func (s Search[S, C]) optimize(ctx context.Context, g logic.Goal, direction sense[C]) (Outcome[S, C], error) {
	if err := s.validate(ctx, g); err != nil {
		return Outcome[S, C]{}, err
	}
	s = s.withDefaults()
	warm, err := s.CheckedWarmStart(ctx, g, direction.maximize)
	if err != nil {
		return Outcome[S, C]{Reason: Failed}, s.explain(err)
	}
	s.WarmStart = warm
	if s.Checkpoint.File != "" {
		s.Checkpoint.File = checkpoint.FollowLink(s.Checkpoint.File)
		unlock, err := s.Checkpoint.lock()
		if err != nil {
			return Outcome[S, C]{}, err
		}
		defer unlock()
	}
	paths := s.Checkpoint.File != "" || s.Share != nil
	out, err := newSolver(ctx, s, g, direction, paths).solve()
	if errors.Is(err, errCutAfterSplit) && s.Share == nil {
		s.Order, s.Workers = DepthFirst, 1
		again := newSolver(ctx, s, g, direction, paths)
		again.needsWhole = true
		return again.solve()
	}
	return out, s.explain(err)
}

// explain names the field that an error of misuse most likely comes from. An unset
// Solution is not refused beforehand, as a goal with no answer never reads it.
func (s Search[S, C]) explain(err error) error {
	if errors.Is(err, logic.ErrMisuse) && s.Solution == (logic.Term[S]{}) {
		return fmt.Errorf("%w; bb.Search.Solution is unset: make it with logic.Var, and have the goal bind it", err)
	}
	return err
}

func (s Search[S, C]) validate(ctx context.Context, g logic.Goal) error {
	if ctx == nil || g == nil {
		return fmt.Errorf("%w: a nil %s passed to a bb.Search", logic.ErrMisuse, lo.Ternary(g == nil, "Goal", "context"))
	}
	for _, field := range []struct {
		name  string
		value any
		ok    bool
	}{
		{"Cost", "nil", s.Cost != nil},
		{"Order", s.Order, s.Order >= DepthFirst && s.Order <= Restarts},
		{"Order", s.Order.String() + " with a Share", !s.Order.inRounds() || s.Share == nil},
		{"Neighborhood", "set with a Share", s.Neighborhood == nil || s.Share == nil},
		{"Solution", "unset with a Neighborhood", s.Neighborhood == nil || s.Solution != logic.Term[S]{}},
		{"NeighborhoodNodes", s.NeighborhoodNodes, s.NeighborhoodNodes >= 0},
		{"Workers", s.Workers, s.Workers >= 0},
		{"MaxQueue", s.MaxQueue, s.MaxQueue >= 0},
		{"MaxStates", s.MaxStates, s.MaxStates >= 0},
		{"MaxNodes", s.MaxNodes, s.MaxNodes >= 0},
		{"AbsoluteGap", s.AbsoluteGap, s.AbsoluteGap >= 0},
		{"RelativeGap", s.RelativeGap, s.RelativeGap >= 0 && s.RelativeGap <= 1},
		{"KnownBound", "NaN", s.KnownBound == nil || !isNaN(*s.KnownBound)},
		{"Checkpoint.Every", s.Checkpoint.Every, s.Checkpoint.Every >= 0},
		{"Checkpoint.File", "set with a Share", s.Checkpoint.File == "" || s.Share == nil},
		{"ProgressEvery", s.ProgressEvery, s.ProgressEvery >= 0},
		{"MaxDOTNodes", s.MaxDOTNodes, s.MaxDOTNodes >= 0},
	} {
		if !field.ok {
			return fmt.Errorf("%w: bb.Search.%s cannot be %v", logic.ErrMisuse, field.name, field.value)
		}
	}
	return nil
}

func (s Search[S, C]) withDefaults() Search[S, C] {
	s.NeighborhoodNodes = cmp.Or(s.NeighborhoodNodes, DefaultNeighborhoodNodes)
	s.Workers = cmp.Or(s.Workers, 1)
	s.Checkpoint.Every = cmp.Or(s.Checkpoint.Every, 10*time.Second)
	s.ProgressEvery = cmp.Or(s.ProgressEvery, time.Second)
	s.MaxDOTNodes = cmp.Or(s.MaxDOTNodes, DefaultMaxDOTNodes)
	return s
}

func (s *Search[S, C]) defaultMaxQueue() int {
	if s.Checkpoint.File != "" && s.Order != Beam {
		return DefaultMaxQueue / 16
	}
	return DefaultMaxQueue
}
