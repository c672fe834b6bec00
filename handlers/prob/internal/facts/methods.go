package facts

import (
	"context"
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/method"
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
