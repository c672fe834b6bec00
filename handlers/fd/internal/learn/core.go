package learn

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// Core returns some of the assumptions that no solution of a frozen space satisfies together,
// or false if one satisfies them all. With minimal, none of those that it returns is spare.
func Core(ctx context.Context, frozen *engine.Space, assumptions []engine.Atom, minimal bool) (core []engine.Atom, found bool, err error) {
	z := newSolver(ctx, frozen)
	if core, found = z.refute(ctx, assumptions); !found || !minimal {
		return core, found, z.space.Err
	}
	// The first so many are needed, and so are in every smaller core.
	for needed := 0; needed < len(core) && z.space.Err == nil; {
		others := slices.Delete(slices.Clone(core), needed, needed+1)
		if smaller, still := z.refute(ctx, others); still {
			kept := lo.Keyify(smaller)
			core = lo.Filter(others, func(a engine.Atom, _ int) bool { return lo.HasKey(kept, a) })
		} else {
			needed++
		}
	}
	return core, true, z.space.Err
}

func (z *solver) refute(ctx context.Context, assumptions []engine.Atom) (core []engine.Atom, found bool) {
	goOn := func() bool { return ctx.Err() == nil || z.space.Refuse(ctx.Err()) }
	for run := int64(1); z.reset(ctx); run++ {
		outcome := refuted
		if z.assume(ctx, assumptions) {
			outcome = z.search(ctx, &episode{until: z.conflicts + restartUnit*luby(run)}, goOn)
		}
		switch {
		case z.space.Err != nil || outcome == solved:
			return nil, false
		case outcome == refuted:
			return z.core(), true
		}
	}
	return nil, z.space.Err == nil
}
