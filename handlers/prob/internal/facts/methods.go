package facts

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/logic"
)

// What a node of a diagram is worth, in memory or in time.
const (
	entriesPerNode  = 8  // of elimination's tables
	formulasPerNode = 2  // of a grounding
	stepsPerNode    = 32 // of a grounding's run
	// This is several times too many, since a model that has outgrown a diagram seldom fits a larger one.
	productsPerNode  = 512
	nodesPerUnshared = 16 // a branch of a call that draws switches
)

type (
	onResult = func(method.Result) logic.Goal
	onError  = func(error) logic.Goal
)

// CompileSmall is the method of a decision diagram that has few nodes for the branches run.
func (d *Diagram) CompileSmall(q method.Query, done onResult, pass onError) logic.Goal {
	if q.Known(method.ErrSwitch) || q.Purpose == method.Learn { // elimination weighs many observations at once
		return pass(nil)
	}
	return d.compileMore(0, q, done, pass, logic.Delay(func() logic.Goal { return pass(nil) }))
}

// compileMore allows the diagram more nodes, and runs outgrown if it needs more still.
func (d *Diagram) compileMore(nodes int, q method.Query, done onResult, pass onError, outgrown logic.Goal) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		d.Use(ctx)
		d.Allow(nodes)
		d.Limit = d.allowed
		return d.compile(new(compiler), q, done, func(err error) logic.Goal {
			if errors.Is(err, effect.ErrTooLarge) {
				return outgrown
			}
			return passSwitch(err, pass)
		})
	})
}

func passSwitch(err error, pass onError) logic.Goal {
	if errors.Is(err, method.ErrSwitch) {
		return pass(err)
	}
	return logic.Error(err)
}

// Compile is the method of a decision diagram of any size, over facts and choices. It comes
// after elimination, whose reason it adds to its own.
func (d *Diagram) Compile(q method.Query, done onResult, pass onError) logic.Goal {
	if q.Known(method.ErrSwitch) {
		return pass(nil)
	}
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		d.Use(ctx)
		return d.compile(new(compiler), q, done, func(err error) logic.Goal {
			switch {
			case !errors.Is(err, effect.ErrTooLarge):
				return passSwitch(err, pass)
			case q.Known(effect.ErrTooLarge):
				return logic.Error(q.Reason())
			}
			return logic.Error(fmt.Errorf("%w; elimination does not suit, since %w", err, q.Reason()))
		})
	})
}

// CompileSwitches is Compile with a variable for each numbered draw of a switch. It takes
// any model that is small enough. If this one is not, the last reason stands.
func (d *Diagram) CompileSwitches(q method.Query, done onResult, pass onError) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		d.Use(ctx)
		plain := q.Known(method.ErrManyWorlds) // it may be endless, or have effects of its own
		return d.compile(&compiler{takesSwitches: true, limited: plain, most: d.MaxNodes / nodesPerUnshared}, q, done, func(err error) logic.Goal {
			if plain || errors.Is(err, effect.ErrTooLarge) || errors.Is(err, effect.ErrTooDeep) {
				return pass(nil)
			}
			return logic.Error(err)
		})
	})
}

func (d *Diagram) compile(c *compiler, q method.Query, done onResult, aborted onError) logic.Goal {
	c.Diagram = d
	e := &eval.Evaluation[mdd.Node]{Algebra: c, Memos: d.memos, OneAnswer: q.OneAnswer(), ByBranch: q.Purpose == method.Explain}
	return e.Run(q, func(m *Memo) logic.Goal {
		var result method.Result
		switch answers := m.Answers.Entries; {
		case len(answers) == 0:
		case q.Purpose == method.Explain:
			result = method.Result{Answers: make([]method.Answer, 1), Draws: d.likeliest(m)}
		case q.Purpose == method.Learn:
			result = method.Result{Answers: make([]method.Answer, 1), Proofs: d.Proofs(answers[0].Value.At)}
		default:
			for _, a := range answers {
				result.Answers = append(result.Answers, method.Answer{Value: a.Value.Term, Weight: d.count(a.Value.At)})
			}
		}
		if err := d.Failure(); err != nil {
			return aborted(err)
		}
		return done(result)
	}, aborted)
}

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
		if !total.IsZero() {
			result.Answers = append(result.Answers, method.Answer{Value: found.Answers.Entries[i].Value.Term, Weight: total})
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

// Batch plans elimination for observations that have come as formulas. It
// also returns the value that each of the plan's weights is of. If the plan is too wide, but a
// diagram may do, it returns none, and Eliminate passes from then on.
func (d *Diagram) Batch(ctx context.Context, observations []network.Observation) (*network.Data, []effect.Drawn, error) {
	g := d.grounding()
	data, err := g.Data(observations, d.maxEntries(), ctx.Err)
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
