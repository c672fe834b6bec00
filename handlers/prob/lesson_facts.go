package prob

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/logic"
)

// eliminated is the observations that elimination weighs. It numbers them, and the
// weights, in its own way.
type eliminated struct {
	*network.Data
	observations, places []int
	weights, counts      []float64
}

func (e *eliminated) expect(weights, counts []float64) (log float64, impossible int, err error) {
	for i, place := range e.places {
		e.weights[i], e.counts[i] = weights[place], 0
	}
	if log, impossible, err = e.Expect(e.weights, e.counts); impossible >= 0 {
		impossible = e.observations[impossible]
	}
	for i, place := range e.places {
		counts[place] += e.counts[i]
	}
	return log, impossible, err
}

// eliminate returns the observations that it leaves, and their size if that is why.
// It leaves the errors of a model too, which may be of branches that no world takes.
func (l *lesson) eliminate(ctx context.Context, d *Diagram, all []int) (left []int, tooWide, _ error) {
	g, e := newGrounding(), new(eliminated)
	g.mostNodes = d.maxNodes() * formulasPerNode
	limits := append([]logic.Option{logic.MaxSteps(min(int64(d.maxNodes()), math.MaxInt32) * stepsPerNode)}, l.limits...)
	var formulas []network.Formula
	for n, i := range all {
		found, err := g.ground(ctx, logic.True(), l.query(i), true, limits)
		if errors.Is(err, errGroundSwitch) {
			left = append(left, i)
			continue
		}
		if err != nil {
			left = append(left, all[n:]...)
			break
		}
		if len(found.answers) == 0 {
			return nil, nil, l.about(i, errNoWorld)
		}
		formulas, e.observations = append(formulas, found.answers[0].at), append(e.observations, i)
	}
	if len(formulas) == 0 {
		return left, nil, nil
	}
	times := lo.Map(e.observations, func(i, _ int) float64 { return l.observations[i].times })
	data, err := g.Data(formulas, times, d.maxEntries(), ctx.Err)
	switch {
	case err != nil:
		return nil, nil, err
	case data.Entries > d.maxEntries() && data.Dense():
		return nil, nil, d.tooWide(data.Size)
	case data.Entries > d.maxEntries():
		return all, d.tooWide(data.Size), nil
	}
	for _, level := range g.levels {
		first, err := l.firstWeight(level.draw)
		if err != nil {
			return nil, nil, err
		}
		e.places = append(e.places, lo.Map(level.possible, func(index, _ int) int { return first + index })...)
	}
	e.Data, e.weights, e.counts, l.eliminated = data, g.weights, slices.Clone(g.weights), e
	return left, nil, nil
}

// compile adds decision diagrams to the circuit, and returns the observations that
// draw a switch.
func (l *lesson) compile(ctx context.Context, d *Diagram, all []int, tooWide error) (left []int, _ error) {
	gates := map[mdd.Node]gate{mdd.True: always}
	for _, i := range all {
		found, err := answerOf(ctx, d.evaluation(ctx), l.query(i), l.settings)
		switch {
		case errors.Is(err, ErrTooLarge) && tooWide != nil:
			return nil, tooWide
		case err != nil:
			return nil, l.about(i, err)
		case found == nil:
			left = append(left, i)
			continue
		case len(found.answers) == 0:
			return nil, l.about(i, errNoWorld)
		}
		g, err := l.gateOfWorlds(&d.worlds, found.answers[0].at, gates)
		if err != nil {
			return nil, l.about(i, err)
		}
		l.circuit.observe(g, i, l.observations[i].times)
	}
	return left, nil
}

func (l *lesson) gateOfWorlds(w *worlds, root mdd.Node, gates map[mdd.Node]gate) (gate, error) {
	parts := func(n mdd.Node) []mdd.Node {
		_, children := w.Split(n)
		return lo.Without(children, mdd.False)
	}
	return translate(root, gates, parts, func(n mdd.Node) (gate, error) {
		variable, children := w.Split(n)
		level, sum := w.variables[variable], never
		first, err := l.firstWeight(level.draw)
		for i, child := range children {
			if child != mdd.False {
				sum = l.circuit.plus(sum, l.circuit.times(l.circuit.weight(first+level.possible[i]), gates[child]))
			}
		}
		return sum, err
	})
}
