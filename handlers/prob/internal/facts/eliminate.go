package facts

import (
	"context"
	"errors"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

func (d *Diagram) maxEntries() float64 { return float64(d.MaxNodes) * entriesPerNode }

const firstSteps, stepsGrowBy = 1 << 23, 8

// Eliminate is the method of variable elimination. Grounding the query shows what that
// would cost, and a decision diagram may use a part of that first.
func (d *Diagram) Eliminate(q method.Query, done onResult, pass onError) logic.Goal {
	if q.Known(method.ErrSwitch) {
		return pass(nil)
	}
	if why := d.grounding().unsuited; why != nil {
		return pass(why)
	}
	return logic.Reset(logic.True(), func(here logic.Result[logic.None]) logic.Goal {
		steps := lo.Ternary(q.Purpose == method.Learn, d.mostSteps(), firstSteps)
		return elimination{d, q, done, pass, here.Answer()}.ground(steps)
	})
}

func (d *Diagram) mostSteps() int64 { return min(int64(d.MaxNodes), math.MaxInt32) * stepsPerNode }

type elimination struct {
	*Diagram
	query method.Query
	done  onResult
	pass  onError
	here  logic.Goal // makes the bindings that the query began with
}

func (e elimination) ground(steps int64) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		g := e.grounding()
		found, err := g.ground(ctx, e.here, e.query, steps)
		switch {
		case ctx.Err() != nil:
			return logic.Error(ctx.Err())
		case err == nil:
			return e.plan(ctx, found)
		case errors.Is(err, method.ErrSwitch):
			return e.pass(method.ErrSwitch)
		case !errors.Is(err, logic.ErrStepLimit):
			err = errors.New(err.Error()) // it may be of a branch that no world takes
		case steps < e.mostSteps():
			return e.compileMore(int(steps/stepsPerNode), e.query, e.done, e.pass, e.ground(steps*stepsGrowBy))
		default:
			err = errGroundSize
		}
		if e.query.Purpose == method.Learn {
			g.unsuited = err
		}
		return e.pass(err)
	})
}

func (e elimination) plan(ctx context.Context, found *grounded) logic.Goal {
	var formulas []network.Formula
	for _, a := range found.Answers.Entries {
		formulas = append(formulas, a.Value.At)
	}
	if len(formulas) == 0 || e.query.Purpose == method.Learn {
		return e.done(method.Result{Answers: make([]method.Answer, len(formulas)), Formula: lo.FirstOrEmpty(formulas)})
	}
	g := e.grounding()
	planned, err := g.Query(formulas, e.maxEntries(), ctx.Err)
	switch {
	case err != nil:
		return logic.Error(err)
	case planned.Entries > e.maxEntries() && planned.Dense():
		return logic.Error(e.tooWide(planned.Entries, e.maxEntries()))
	case planned.Entries > e.maxEntries(): // with many weights of 0, it may still fit a diagram
		return e.pass(e.tooWide(planned.Entries, e.maxEntries()))
	}
	eliminate := logic.Delay(func() logic.Goal {
		result, err := lo.Ternary(e.query.Purpose == method.Explain, g.explain, g.weigh)(planned, found)
		if err != nil {
			return logic.Error(err)
		}
		return e.done(result)
	})
	if more := int(planned.Work / productsPerNode); more > firstNodes {
		return e.compileMore(more, e.query, e.done, e.pass, eliminate)
	}
	return eliminate
}

func (g *grounding) weigh(planned *network.Query, found *grounded) (result method.Result, _ error) {
	totals, err := planned.Weigh(g.weights)
	for i, total := range totals {
		if total.Frac != 0 {
			result.Answers = append(result.Answers, method.Answer{Value: found.Answers.Entries[i].Value.Term, Weight: weight.Scaled(total.Frac, total.Exp)})
		}
	}
	return result, err
}

func (g *grounding) explain(planned *network.Query, found *grounded) (result method.Result, _ error) {
	values, possible, err := planned.Likeliest(g.weights)
	if err != nil || !possible {
		return result, err
	}
	return method.Result{Answers: make([]method.Answer, 1), Draws: lo.Map(drawnBeneath(found), func(number int32, _ int) effect.Drawn {
		return effect.Drawn{Draw: g.variables[number].Draw, Index: g.variables[number].possible[values[number]]}
	})}, nil
}

// Batch plans elimination for the Formulas of observations, each counted so many times. It
// also returns the value that each of the plan's weights is of. If the plan is too wide, but a
// diagram may do, it returns none, and Eliminate passes from then on.
func (d *Diagram) Batch(ctx context.Context, formulas []network.Formula, times []float64) (*network.Data, []effect.Drawn, error) {
	g := d.grounding()
	data, err := g.Data(formulas, times, d.maxEntries(), ctx.Err)
	if err != nil {
		return nil, nil, err
	}
	if data.Entries > d.maxEntries() {
		g.unsuited = d.tooWide(data.Entries, d.maxEntries())
		return nil, nil, lo.Ternary(data.Dense(), g.unsuited, nil)
	}
	return data, lo.FlatMap(g.variables, func(v variable, _ int) []effect.Drawn {
		return lo.Map(v.possible, func(index, _ int) effect.Drawn { return effect.Drawn{Draw: v.Draw, Index: index} })
	}), nil
}
