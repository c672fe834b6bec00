package bb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/bb/internal/picture"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

var errCutAfterSplit = fmt.Errorf("%w: a cut outside any cut.Scope, in a search that has been split", logic.ErrMisuse)

// A solver is what the workers of one search share.
type solver[S any, C Number] struct {
	Search[S, C]
	sense[C]
	ctx        context.Context
	goal       logic.Goal
	started    time.Time
	workers    []*worker[S, C]
	states     memory.Set
	picture    *picture.Picture
	lookout    lookout[C]
	paths      bool   // are recorded
	witness    string // identifies the model in a checkpoint
	resumed    []byte // the checkpoint as it was found
	needsWhole bool   // the goal cuts, so a checkpoint of a split search is no use
	// provesNothing says that it is a try in a neighbourhood.
	provesNothing bool
	solutionKind  solutionKind
	initial       *incumbent[S, C] // that it started with

	// mu guards the rest, and the explorer of each resting worker.
	mu        sync.Mutex
	queue     queue[C]
	incumbent *incumbent[S, C]
	rootBound C    // holds for every solution
	begun     bool // a task has been started, and gone past the root
	scale     rounding.Scale[C]
	// bestSighted is the best cost that the model has given and the search has not taken, if sighted.
	bestSighted C
	sighted     bool
	maxQueue    memory.Cap
	// forgone is the best bound that the gap has pruned. With a checkpoint, all
	// that it pruned lies in the deferred subtrees, for a later, stricter search.
	forgone   C
	deferred  []subtree[C]
	order     Order // in force: a beam may give way to depth first
	rounds    rounds[C]
	beam      beam[C]
	neighbors neighbors
	outlook   outlook[C]
	reserve   int64 // of MaxNodes, beyond the credit of a round of Restarts
	split     bool  // the goal has been divided among tasks
	credit    int64 // the nodes that workers may yet claim
	due       chores
	stopped   bool
	reason    Reason
	err       error
	panicked  func() // raises a worker's panic again
}

// A subtree is a part of the search to be stored, or that has been.
type subtree[C Number] struct {
	part[C]
	bound   C
	covered bool
	course  *checkpoint.Course
}

func newSolver[S any, C Number](ctx context.Context, search Search[S, C], g logic.Goal, direction sense[C], paths bool) *solver[S, C] {
	s := &solver[S, C]{Search: search, sense: direction, ctx: ctx, goal: g, started: time.Now(), order: search.Order, paths: paths}
	s.queue.sense, s.forgone, s.credit = direction, direction.worst, cmp.Or(s.MaxNodes, math.MaxInt64)
	s.lookout.sense, s.rootBound, s.solutionKind = direction, direction.ideal, solutionKindOf[S]()
	s.states.Limit, s.states.Fixed, s.states.Shared = cmp.Or(s.MaxStates, DefaultMaxStates), s.MaxStates > 0, s.Workers > 1
	s.maxQueue = memory.Cap{Limit: cmp.Or(s.MaxQueue, s.defaultMaxQueue()), Fixed: s.MaxQueue > 0}
	if s.DOT != nil {
		s.picture = picture.New(s.MaxDOTNodes)
	}
	if s.estimating() {
		s.outlook.stored = map[*task[C]]*checkpoint.Course{}
	}
	for range s.Workers {
		s.workers = append(s.workers, newWorker(s))
	}
	return s
}

func (s *solver[S, C]) solve() (Outcome[S, C], error) {
	s.enqueue(subtree[C]{part: part[C]{branch: s.branchAt(nil)}, bound: s.ideal})
	if err := s.prepare(); err != nil {
		s.fail(err)
		return s.outcome(), s.err
	}
	s.initial = s.incumbent
	s.fail(s.boundAll(lo.FromPtrOr(s.KnownBound, s.ideal)))
	if best := s.incumbent; best != nil && !best.rival && s.OnInitialSolution != nil {
		s.OnInitialSolution(best.solution, best.cost)
	}
	if s.Order.inRounds() {
		s.startRounds()
	}
	s.run()
	if s.panicked != nil {
		s.panicked()
	}
	if errors.Is(s.err, errCutAfterSplit) {
		return Outcome[S, C]{}, s.err
	}
	if s.err == nil {
		s.fail(s.confirm())
	}
	if s.saving() && s.err == nil {
		s.fail(s.save())
	}
	if s.Share != nil && s.err == nil {
		s.account(0)
	}
	out := s.outcome()
	if s.OnProgress != nil {
		last := s.progress(true)
		last.Status, last.Reason = out.Status, out.Reason
		s.OnProgress(last)
	}
	if s.picture != nil {
		s.err = errors.Join(s.err, s.picture.Write(s.DOT, out.Status == Optimal))
	}
	return out, s.err
}

func (s *solver[S, C]) prepare() error {
	defer s.applyKnownBound()
	for _, solution := range s.WarmStart {
		cost := s.Cost(solution)
		if cost != cost {
			return errNaNCost
		}
		if s.wanted(cost) {
			s.incumbent = &incumbent[S, C]{priced: priced[S, C]{solution, cost}, warm: true}
		}
	}
	if s.Share != nil {
		s.takeShare()
	}
	if s.saving() {
		return s.resume()
	}
	return nil
}

func (s *solver[S, C]) saving() bool { return s.Checkpoint.File != "" }

func (s *solver[S, C]) needsPaths() bool { return s.paths }

func (s *solver[S, C]) branchAt(path explore.Path) explore.Branch[promise[C]] {
	return explore.NewBranch(s.goal, s.rootLabel(), path)
}

func (s *solver[S, C]) rootLabel() promise[C] { return promise[C]{cost: s.ideal} }

func (s *solver[S, C]) enqueue(t subtree[C]) { s.queue.add(t.task()) }

func (s *solver[S, C]) wanted(cost C) bool {
	return s.incumbent == nil || s.better(cost, s.incumbent.cost)
}

func (s *solver[S, C]) hasGap() bool { return s.AbsoluteGap > 0 || s.RelativeGap > 0 }

// withinGap reports whether a bound that beats best does so by too little.
func (s *solver[S, C]) withinGap(best, bound C) bool {
	return s.hasGap() && (distance(best, bound) <= float64(s.AbsoluteGap) || relativeGap(best, bound) <= s.RelativeGap)
}
