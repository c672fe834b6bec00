// Package solve puts a search together from its settings, and runs it.
package solve

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/estimate"
	"github.com/ramify/ramify/handlers/bb/internal/keep"
	"github.com/ramify/ramify/handlers/bb/internal/neighborhood"
	"github.com/ramify/ramify/handlers/bb/internal/order"
	"github.com/ramify/ramify/handlers/bb/internal/picture"
	"github.com/ramify/ramify/handlers/bb/internal/resume"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Settings are those of a bb.Search, with no types.
type Settings struct {
	sched.Config
	Order        int
	Seed         uint64
	WarmStart    []any
	KnownBound   *sched.Cost
	Neighborhood *neighborhood.Search
	// Yield is the reader of a search for all solutions.
	Yield func(solution any) bool

	CheckpointFile, CheckpointID string
	CheckpointEvery              time.Duration
	// Join, if set, makes the search part of a larger one.
	Join func(*sched.Scheduler) (finish func())

	OnInitialSolution func(*sched.Incumbent)
	OnProgress        func(Report)
	ProgressEvery     time.Duration
	CountDepths       bool
	DOT               io.Writer
	MaxDOTNodes       int
}

// A Report is a bb.Progress, with no types.
type Report struct {
	sched.Outcome
	Elapsed time.Duration
	Done    bool
	Err     error
	// Searched is a share of the nodes, and Left a number of them.
	Searched, Left float64
	Estimated      bool
	// Step is zero unless the depths are counted.
	ByDepth, PrunedByDepth []int64
	Step                   int
}

type search struct {
	*sched.Scheduler
	settings  *Settings
	estimator *estimate.Estimator
	picture   *picture.Picture // or nil
	file      *resume.File     // or nil
	finish    func()           // or nil
}

// Run searches.
func Run(ctx context.Context, settings *Settings) (sched.Outcome, error) {
	s := assemble(ctx, settings)
	if s.file != nil {
		unlock, err := s.file.Lock()
		if err != nil {
			return sched.Outcome{}, err
		}
		defer unlock()
	}
	if err := s.prepare(); err != nil {
		s.Fail(err)
		return s.outcome(), s.Err()
	}
	if best := s.Incumbent; best != nil && !best.Rival && settings.OnInitialSolution != nil {
		settings.OnInitialSolution(best)
	}
	if s.Run(); s.file != nil && s.Err() == nil {
		s.Fail(s.file.Save())
	}
	if s.finish != nil && s.Err() == nil {
		s.finish()
	}
	out, err := s.outcome(), s.Err()
	if settings.OnProgress != nil {
		s.report(out, true)
	}
	if s.picture != nil {
		err = errors.Join(err, s.picture.Write(settings.DOT, out.Status == sched.Optimal))
	}
	return out, err
}

func assemble(ctx context.Context, settings *Settings) *search {
	c, o, near := settings.Config, Orders[settings.Order], settings.Neighborhood
	c.Strategy, c.Resumable, c.Partial = o.New(settings.Seed), settings.CheckpointFile != "", settings.Join != nil
	alone := near == nil && !c.Partial
	c.Paths = c.Resumable || c.Partial
	c.Sequential = c.Workers == 1 && c.Strategy == order.DepthFirst{} && alone
	c.Deterministic = c.Workers == 1 && (c.Deterministic || c.MaxNodes > 0) && (near != nil || o.Random)
	if c.Resumable && !o.Wide && !c.MaxQueue.Fixed {
		c.MaxQueue.Limit /= 16 // each queued node is replayed on resuming
	}
	s := &search{Scheduler: sched.New(ctx, c), settings: settings}
	if c.Wish.All {
		s.Keeper = &keep.Stream{Scheduler: s.Scheduler, Yield: settings.Yield}
	} else if !c.Wish.One() {
		s.Keeper = &keep.Several{Wish: c.Wish, Scale: c.Scale}
	}
	if near != nil {
		s.Heuristic, near.Seed = near, settings.Seed
		// Under a beam, every other try uses a beam too. The rest go depth first, in case the
		// budget is too small for a round.
		near.Strategy = func(try uint64) sched.Strategy { return lo.Ternary(o.Wide && try%2 == 0, o, Orders[0]).New(0) }
	}
	if settings.DOT != nil {
		s.picture = picture.New(settings.MaxDOTNodes)
		s.Observers = append(s.Observers, s.picture)
	}
	if settings.OnProgress != nil || c.Resumable {
		s.estimator = &estimate.Estimator{
			Scheduler: s.Scheduler, Sizes: !o.InRounds && alone, Watched: settings.OnProgress != nil,
			CountsDepths: settings.CountDepths, BestFirst: o.BestFirst,
		}
	}
	if settings.OnProgress != nil {
		if s.Every(settings.ProgressEvery, func() { s.report(s.Outcome(), false) }); s.estimator.Observes() {
			s.Observers = append(s.Observers, s.estimator)
		}
	}
	if c.Resumable {
		s.file = &resume.File{
			Scheduler: s.Scheduler, Name: settings.CheckpointFile, ID: settings.CheckpointID,
			WarmStart: settings.WarmStart, Estimator: s.estimator, Neighborhood: near,
		}
		s.OnError = s.file.OnError
		s.Every(settings.CheckpointEvery, func() { s.Fail(s.file.Save()) })
	}
	return s
}

// prepare loads what is known before the first node: the warm start, the share, the checkpoint and
// the known bound.
func (s *search) prepare() error {
	if known := s.settings.KnownBound; known != nil {
		defer s.SetKnownBound(*known)
	}
	for _, solution := range s.settings.WarmStart {
		cost, err := s.Model.Price(solution)
		if err != nil {
			return err
		}
		s.Offer(&sched.Incumbent{Solution: solution, Cost: cost, Warm: true})
	}
	if s.settings.Join != nil {
		s.finish = s.settings.Join(s.Scheduler)
	}
	if s.file != nil {
		return s.file.Resume()
	}
	return nil
}

func (s *search) report(out sched.Outcome, done bool) {
	r := Report{Outcome: out, Elapsed: time.Since(s.Began), Done: done, Err: s.Err()}
	switch {
	case r.Err != nil:
	case out.Open == 0:
		r.Searched, r.Estimated = 1, true
	default:
		r.Searched, r.Left, r.Estimated = s.estimator.Estimate()
	}
	if s.settings.CountDepths {
		r.ByDepth, r.PrunedByDepth, r.Step = s.estimator.Depths()
	}
	s.settings.OnProgress(r)
}

func (s *search) outcome() sched.Outcome {
	out := s.Outcome()
	if !s.Wish.One() {
		out.Kept = s.Keeper.Kept()
	}
	return out
}
