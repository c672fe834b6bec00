package prob

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/logic"
)

// What a node of a diagram is worth, in memory or in time.
const (
	entriesPerNode  = 8  // of elimination's tables
	formulasPerNode = 2  // of a grounding
	stepsPerNode    = 32 // of a grounding's run
	// This is several times too many, since a model that has outgrown a diagram
	// seldom fits a larger one.
	productsPerNode = 512
)

const (
	firstSteps  = 1 << 23
	stepsGrowBy = 8
	allNodes    = -1
)

// A race finds the method that suits a query over facts and choices. The diagram
// goes first, and keeps on for as long as its nodes are few for the branches run.
// If not, the query is grounded, which shows what elimination would cost, and the
// diagram may use a part of that before it gives way.
type race[T any] struct {
	*Diagram
	query    source
	oneValue bool
	limits   []logic.Option
	unfit    logic.Goal
	done     func([]weighed[T]) logic.Goal
}

func (r race[T]) start() logic.Goal {
	return logic.Reset(logic.True(), func(here logic.Result[logic.None]) logic.Goal {
		return r.compile(0, r.ground(here.Answer(), firstSteps))
	})
}

// compile gives the diagram more nodes, and runs outgrown if it needs more still.
func (r race[T]) compile(more int, outgrown logic.Goal) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		e := r.evaluation(ctx)
		if more != allNodes {
			r.worlds.allow(more)
		}
		e.oneValue, e.unfit, e.outgrown = r.oneValue, r.unfit, outgrown
		e.done = func(m *memo[mdd.Node]) logic.Goal { return r.done(weighAnswers[T](m, r.worlds.count)) }
		return e.evaluate(r.query)
	})
}

// compileFully is for a query that elimination cannot take, for the given reason.
func (r race[T]) compileFully(why error) logic.Goal {
	return r.compile(allNodes, logic.Delay(func() logic.Goal {
		return logic.Error(fmt.Errorf("%w; elimination does not suit, since %w", r.worlds.failure(), why))
	}))
}

func (r race[T]) ground(here logic.Goal, steps int64) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		g := r.grounding()
		found, err := g.ground(ctx, here, r.query, r.oneValue, append(slices.Clip(r.limits), logic.MaxSteps(steps)))
		switch {
		case ctx.Err() != nil:
			return logic.Error(ctx.Err())
		case errors.Is(err, logic.ErrStepLimit) && steps/stepsPerNode < int64(r.maxNodes()):
			return r.compile(int(steps/stepsPerNode), r.ground(here, steps*stepsGrowBy))
		case errors.Is(err, logic.ErrStepLimit):
			return r.compileFully(errGroundSize)
		case err != nil:
			return r.compileFully(errors.New(err.Error())) // it may be of a branch that no world takes
		}
		return r.plan(ctx, found)
	})
}

func (r race[T]) plan(ctx context.Context, found *memo[network.Formula]) logic.Goal {
	if len(found.answers) == 0 {
		return r.done(nil)
	}
	g := r.grounding()
	formulas := lo.Map(found.answers, func(a answer[network.Formula], _ int) network.Formula { return a.at })
	q, err := g.Query(formulas, r.maxEntries(), ctx.Err)
	switch {
	case err != nil:
		return logic.Error(err)
	case q.Entries > r.maxEntries() && q.Dense():
		return logic.Error(r.tooWide(q.Size))
	case q.Entries > r.maxEntries():
		return r.compile(allNodes, logic.Error(r.tooWide(q.Size)))
	}
	eliminate := logic.Delay(func() logic.Goal {
		totals, err := q.Weigh(g.weights)
		if err != nil {
			return logic.Error(err)
		}
		all := weighAnswers[T](found, func(network.Formula) weight { return weight{} })
		for i, total := range totals {
			all[i].weight = scaled(total.Frac, total.Exp)
		}
		return r.done(slices.DeleteFunc(all, func(w weighed[T]) bool { return w.weight.isZero() }))
	})
	if more := int(q.Work / productsPerNode); more > firstNodes {
		return r.compile(more, eliminate)
	}
	return eliminate
}

func (d *Diagram) maxEntries() float64 { return float64(d.maxNodes()) * entriesPerNode }

func (d *Diagram) tooWide(size network.Size) error {
	return &SizeError{Entries: size.Entries, Limit: d.maxEntries()}
}
