package prob

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A lesson is observations in a form that can be weighed again and again. The
// weights of all its variables are in one list, and so are their counts.
type lesson struct {
	settings
	observations []Observation
	isFixed      map[Variable]struct{}

	parameters []parameter
	numbers    map[Variable]int
	start      []float64

	eliminated *eliminated // or nil
	circuit    circuit     // has the other observations
}

// A parameter is a variable that the observations reach.
type parameter struct {
	*draw
	first int // of its weights
	fixed bool
}

func (p parameter) in(all []float64) []float64 { return all[p.first:][:len(p.weights)] }

// reweigh gives a draw its starting weights.
func (l *lesson) reweigh(d *draw) (weights []float64, err error) {
	if weights = d.weights; l.using != nil {
		weights, err = l.using.reweigh(d)
	}
	if l.pseudoCount == 0 || !slices.Contains(weights, 0) || l.keepsFixed(d.variable) {
		return weights, err
	}
	const spread = 1e-6
	return lo.Map(weights, func(w float64, _ int) float64 { return w*(1-spread) + spread/float64(len(weights)) }), err
}

func (l *lesson) keepsFixed(v Variable) bool {
	return lo.HasKey(l.isFixed, v) || lo.HasKey(l.isFixed, everyMember(v.declared))
}

// query returns the ith observation, under the starting weights.
func (l *lesson) query(i int) *asked[bool] {
	g := l.observations[i].goal
	if l.using != nil || l.pseudoCount > 0 {
		g = reweighed(g, l)
	}
	return &asked[bool]{unit.x, g}
}

// firstWeight returns where the weights of d's variable are.
func (l *lesson) firstWeight(d *draw) (int, error) {
	number, known := l.numbers[d.variable]
	if !known {
		number = len(l.parameters)
		l.numbers[d.variable] = number
		l.parameters = append(l.parameters, parameter{d, len(l.start), l.keepsFixed(d.variable)})
		l.start = append(l.start, d.weights...)
	}
	p := l.parameters[number]
	return p.first, d.agreesWith(p.weights)
}

// expect returns the log-likelihood, and adds to counts how often each weight is
// expected to have been used.
func (l *lesson) expect(weights, counts []float64) (_ float64, err error) {
	log, impossible := l.circuit.expect(weights, counts)
	if impossible < 0 && l.eliminated != nil {
		var more float64
		more, impossible, err = l.eliminated.expect(weights, counts)
		log += more
	}
	if err == nil && impossible >= 0 {
		err = l.about(impossible, errNoWorld)
	}
	return min(log, 0), err
}

var errNoWorld = fmt.Errorf("%w: it holds in no world", ErrImpossible)

// about names the observation that an error is of.
func (l *lesson) about(i int, err error) error {
	return &ObservationError{i, err, l.observations[i].goal}
}

func (l *lesson) tableOf(weights []float64) *table {
	variables := lo.Map(l.parameters, func(p parameter, _ int) Variable { return p.variable })
	return l.using.with(variables, func(i int) []float64 { return l.parameters[i].in(weights) })
}

// newLesson gives each observation to the first method that takes it: elimination,
// a decision diagram, or a chart.
func newLesson(ctx context.Context, observations []Observation, s settings) (*lesson, error) {
	l := &lesson{settings: s, observations: observations, numbers: map[Variable]int{}}
	l.isFixed = lo.Keyify(lo.Map(s.fixed, func(d Declared, _ int) Variable { return d.identity() }))
	d := &Diagram{MaxNodes: lo.FromPtr(s.diagram).MaxNodes}
	left := lo.Filter(lo.Range(len(observations)), func(i, _ int) bool { return observations[i].times > 0 })
	left, tooWide, err := l.eliminate(ctx, d, left)
	if err == nil {
		left, err = l.compile(ctx, d, left, tooWide)
	}
	if err == nil {
		err = l.chart(ctx, d, left)
	}
	return l, lo.CoalesceOrEmpty(ctx.Err(), err)
}

// answerOf runs an evaluation. It finds nil if q draws what that does not take.
func answerOf[W any](ctx context.Context, e *evaluation[W], q source, s settings) (found *memo[W], err error) {
	e.oneValue, e.unfit = true, logic.True()
	e.done = func(m *memo[W]) logic.Goal {
		found = m
		return logic.True()
	}
	_, err = solve(ctx, unit.x, e.evaluate(q), s)
	return found, err
}
