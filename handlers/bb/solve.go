package bb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/memory"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/resume"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/share"
	"github.com/ramify/ramify/handlers/bb/internal/solve"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/logic"
)

// This file checks a Search, and hands it to the scheduler. It has functions and no private methods,
// since Go compiles a method of Search four times, in every package that uses one.

func optimize[S any, C Number](ctx context.Context, s Search[S, C], g logic.Goal, d backend.Direction) (Outcome[S, C], error) {
	if err := validate(ctx, s, g); err != nil {
		return Outcome[S, C]{}, err
	}
	warm, err := checkedWarmStart(ctx, s, g, d)
	if err != nil {
		return Outcome[S, C]{}, explain(s, err)
	}
	settings := settingsOf(s, g, d)
	if settings.WarmStart = lo.ToAnySlice(warm); s.Neighborhood != nil {
		settings.Neighborhood = neighborhoodOf(ctx, s, g, d)
	}
	out, err := solve.Run(ctx, settings)
	return outcomeOf[S, C](out, d), explain(s, err)
}

func settingsOf[S any, C Number](s Search[S, C], g logic.Goal, d backend.Direction) *solve.Settings {
	settings := &solve.Settings{
		Config: configOf(s, g, d), Order: int(s.Order), Seed: s.Seed,
		CheckpointFile: s.Checkpoint.File, CheckpointID: s.Checkpoint.ID, CheckpointEvery: cmp.Or(s.Checkpoint.Every, 10*time.Second),
		OnInitialSolution: announce(s.OnInitialSolution, d), ProgressEvery: cmp.Or(s.ProgressEvery, time.Second),
		CountDepths: s.CountDepths, DOT: s.DOT, MaxDOTNodes: cmp.Or(s.MaxDOTNodes, DefaultMaxDOTNodes),
	}
	if s.KnownBound != nil {
		settings.KnownBound = lo.ToPtr(backend.CostOf(*s.KnownBound, d))
	}
	if with := s.Share; with != nil {
		settings.Join = func(search *sched.Scheduler) func() { return share.Join(search, with) }
	}
	if onProgress, partial := s.OnProgress, s.Share != nil; onProgress != nil {
		settings.OnProgress = func(r solve.Report) { onProgress(progressOf[C](r, d, partial)) }
	}
	return settings
}

func configOf[S any, C Number](s Search[S, C], g logic.Goal, d backend.Direction) sched.Config {
	scale := costs.ScaleOf[C](d)
	return sched.Config{
		Goal: g, Wish: sched.Wish{Keep: max(s.Keep, 1), Ties: s.Ties}, Scale: scale, Gap: costs.Gap{Absolute: float64(s.AbsoluteGap), Relative: s.RelativeGap},
		Model:   &typed.Model[S, C]{Direction: d, Term: s.Solution, Cost: s.Cost, Errors: boundErrors[S, C]{d == backend.Maximize}},
		Workers: cmp.Or(s.Workers, 1), MaxNodes: s.MaxNodes, StopAtFirst: s.StopAtFirst, Limits: s.Limits, Deterministic: s.Deterministic,
		MaxQueue:   memory.Cap{Limit: cmp.Or(s.MaxQueue, DefaultMaxQueue), Fixed: s.MaxQueue > 0},
		MaxStates:  memory.Cap{Limit: cmp.Or(s.MaxStates, DefaultMaxStates), Fixed: s.MaxStates > 0},
		OnSolution: announce(s.OnSolution, d),
	}
}

func announce[S any, C Number](to func(S, C), d backend.Direction) func(*sched.Incumbent) {
	if to == nil {
		return nil
	}
	return func(best *sched.Incumbent) { to(typed.As[S](best.Solution), backend.NumberOf[C](best.Cost, d)) }
}

// explain names the field that an error of misuse most likely comes from. An unset
// Solution is not refused beforehand, as a goal with no answer never reads it.
func explain[S any, C Number](s Search[S, C], err error) error {
	if errors.Is(err, logic.ErrMisuse) && s.Solution == (logic.Term[S]{}) {
		return fmt.Errorf("%w; bb.Search.Solution is unset: make it with logic.Var, and have the goal bind it", err)
	}
	return err
}

func validate[S any, C Number](ctx context.Context, s Search[S, C], g logic.Goal) error {
	if ctx == nil || g == nil {
		return fmt.Errorf("%w: a nil %s passed to a bb.Search", logic.ErrMisuse, lo.Ternary(g == nil, "Goal", "context"))
	}
	switch {
	case s.Cost == nil:
		return cannotBe("Cost", "nil")
	case s.Order < DepthFirst || int(s.Order) >= len(solve.Orders):
		return cannotBe("Order", s.Order)
	case s.Share != nil && solve.Orders[s.Order].InRounds:
		return cannotBe("Order", s.Order.String()+" with a Share")
	case s.Share != nil && s.Neighborhood != nil:
		return cannotBe("Neighborhood", "set with a Share")
	case s.Share != nil && s.Checkpoint.File != "":
		return cannotBe("Checkpoint.File", "set with a Share")
	case s.Neighborhood != nil && s.Solution == logic.Term[S]{}:
		return cannotBe("Solution", "unset with a Neighborhood")
	case s.AbsoluteGap < 0 || effect.IsNaN(s.AbsoluteGap):
		return cannotBe("AbsoluteGap", s.AbsoluteGap)
	case s.RelativeGap < 0 || s.RelativeGap > 1 || effect.IsNaN(s.RelativeGap):
		return cannotBe("RelativeGap", s.RelativeGap)
	case s.KnownBound != nil && effect.IsNaN(*s.KnownBound):
		return cannotBe("KnownBound", "NaN")
	}
	return cmp.Or(
		notNegative("NeighborhoodNodes", s.NeighborhoodNodes), notNegative("Keep", s.Keep), notNegative("Workers", s.Workers),
		notNegative("MaxQueue", s.MaxQueue), notNegative("MaxStates", s.MaxStates), notNegative("MaxNodes", s.MaxNodes),
		notNegative("Checkpoint.Every", s.Checkpoint.Every), notNegative("ProgressEvery", s.ProgressEvery), notNegative("MaxDOTNodes", s.MaxDOTNodes),
	)
}

func cannotBe(field string, value any) error {
	return fmt.Errorf("%w: bb.Search.%s cannot be %v", logic.ErrMisuse, field, value)
}

func notNegative[N ~int | ~int64](field string, value N) error {
	if value < 0 {
		return cannotBe(field, value)
	}
	return nil
}

// Model is for the scheduler of a Share, such as the cluster's.
func (s Search[S, C]) Model(g logic.Goal) backend.Model[S, C] { return &model[S, C]{s, g} }

type model[S any, C Number] struct {
	search Search[S, C]
	goal   logic.Goal
}

// replayer returns a scheduler that only replays paths. It prunes nothing, so its direction does
// not matter.
func (m *model[S, C]) replayer(ctx context.Context) *sched.Scheduler {
	return sched.New(ctx, configOf(m.search, m.goal, backend.Minimize))
}

func (m *model[S, C]) Fingerprint(ctx context.Context) (text string, err error) {
	if err := validate(ctx, m.search, m.goal); err != nil {
		return "", err
	}
	if text = m.search.Checkpoint.ID; text == "" {
		text, err = resume.Witness(m.replayer(ctx))
	}
	return number.Kind[C]() + " costs, " + text, err
}

func (m *model[S, C]) SolutionAt(ctx context.Context, at backend.Place[C]) (solution S, err error) {
	if err := validate(ctx, m.search, m.goal); err != nil {
		return solution, err
	}
	replayer := m.replayer(ctx)
	found, err := replayer.SolutionAt(replayer.Model.Branch(m.goal, at.Path))
	if solution = typed.As[S](found); err == nil && m.search.Cost(solution) != at.Cost {
		err = fmt.Errorf("%w: its solution cost %v, and now costs %v", logic.ErrReplay, at.Cost, m.search.Cost(solution))
	}
	return solution, err
}

func (m *model[S, C]) WarmStart(ctx context.Context, d backend.Direction) ([]S, error) {
	if len(m.search.WarmStart) == 0 {
		return nil, nil
	}
	if err := validate(ctx, m.search, m.goal); err != nil {
		return nil, err
	}
	return checkedWarmStart(ctx, m.search, m.goal, d)
}

func (m *model[S, C]) Keeper(d backend.Direction) backend.Keeper[S, C] {
	return share.NewKeeper[S, C](configOf(m.search, m.goal, d))
}
