package prob

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/learn"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/logic"
)

// A training turns the observations of a Learn into a training set, by the plan.
type training struct {
	settings
	observations []Observation
	isFixed      map[Variable]struct{}
	set          *learn.TrainingSet
}

func newTraining(observations []Observation, s settings) *training {
	s.diagram = &Diagram{MaxNodes: lo.FromPtr(s.diagram).MaxNodes}
	t := &training{settings: s, observations: observations}
	t.isFixed = lo.Keyify(lo.Map(s.fixed, func(d Declared, _ int) Variable { return d.identity() }))
	t.set = learn.NewTrainingSet(t.keepsFixed)
	return t
}

func (t *training) keepsFixed(v effect.Variable) bool {
	return lo.HasKey(t.isFixed, Variable{v}) || lo.HasKey(t.isFixed, everyMember(v.Declared))
}

// Reweigh gives a draw its starting weights.
func (t *training) Reweigh(d *effect.Draw) (weights []float64, err error) {
	if weights = d.Weights; t.using != nil {
		weights, err = t.using.Reweigh(d)
	}
	if t.PseudoCount == 0 || !slices.Contains(weights, 0) || t.keepsFixed(d.Variable) {
		return weights, err
	}
	const spread = 1e-6
	return lo.Map(weights, func(w float64, _ int) float64 { return w*(1-spread) + spread/float64(len(weights)) }), err
}

// observe adds each observation. Those that elimination takes are planned together and, if
// that is too wide, go to the plan again.
func (t *training) observe(ctx context.Context) error {
	p := t.plan()
	all := lo.Filter(lo.Range(len(t.observations)), func(i, _ int) bool { return t.observations[i].times > 0 })
	grounded, err := t.addProofs(ctx, p, all)
	if err != nil || len(grounded) == 0 {
		return err
	}
	data, values, err := p.diagram.Batch(ctx, grounded)
	if data != nil {
		return t.set.AddBatch(data, values)
	}
	if err == nil {
		_, err = t.addProofs(ctx, p, lo.Map(grounded, func(o network.Observation, _ int) int { return o.Number }))
	}
	return err
}

// addProofs returns the observations that come as formulas instead.
func (t *training) addProofs(ctx context.Context, p plan, all []int) (grounded []network.Observation, _ error) {
	for _, i := range all {
		o := t.observations[i]
		if t.using != nil || t.PseudoCount > 0 {
			o.goal = effect.Reweighed(o.goal, t)
		}
		result, err := p.result(ctx, method.Query{Parts: []logic.Goal{o.goal}, Purpose: method.Learn, Limits: t.limits})
		switch {
		case err != nil:
		case len(result.Answers) == 0:
			err = errNoWorld
		case result.Proofs != nil:
			err = t.set.AddProofs(result.Proofs, i, o.times)
		default:
			grounded = append(grounded, network.Observation{Formula: result.Formula, Number: i, Times: o.times})
		}
		if err != nil {
			return nil, &ObservationError{i, err, t.observations[i].goal}
		}
	}
	return grounded, nil
}

var errNoWorld = fmt.Errorf("%w: it holds in no world", ErrImpossible)

func (t *training) fit(ctx context.Context) (result Learned, _ error) {
	weights, err := t.set.Fit(ctx, t.Settings, t.seed, func(round learn.Round, converged bool) {
		if result.Rounds, result.Converged = append(result.Rounds, Round(round)), converged; t.onRound != nil {
			t.onRound(Round(round))
		}
	})
	if i := network.Impossible(0); errors.As(err, &i) {
		err = &ObservationError{int(i), errNoWorld, t.observations[i].goal}
	}
	variables := lo.Map(t.set.Parameters, func(p learn.Parameter, _ int) Variable { return Variable{p.Variable} })
	result.table = t.using.with(variables, func(i int) []float64 { return t.set.Parameters[i].In(weights) })
	return result, err
}
