package prob

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// chart adds derivations to the circuit.
func (l *lesson) chart(ctx context.Context, d *Diagram, all []int) error {
	c, memos, gates := new(chart), map[subgoal]*memo[score]{}, map[*derivation]gate{nil: always}
	for _, i := range all {
		found, err := l.checkedScore(ctx, d, c, memos, l.query(i))
		if err != nil {
			return l.about(i, err)
		}
		g, err := l.gateOfDerivation(found.draws, gates)
		if err != nil {
			return l.about(i, err)
		}
		l.circuit.observe(g, i, l.observations[i].times)
	}
	return nil
}

// checkedScore holds the chart to what enumeration finds, where a query would rely
// on that: it sees every overlap, and takes a cut anywhere.
func (l *lesson) checkedScore(ctx context.Context, d *Diagram, c *chart, memos map[subgoal]*memo[score], q *asked[bool]) (score, error) {
	want, known, err := l.enumerated(ctx, q.goal, enumerate)
	if err != nil {
		return score{}, err
	}
	found, err := l.score(ctx, d, c, memos, q)
	if known && errors.Is(err, errCutAfterDraw) {
		found, err = l.score(ctx, d, c, memos, &asked[bool]{q.x, cut.Scope(q.goal)})
	}
	if err == nil && !known && c.doubt {
		want, known, err = l.enumerated(ctx, q.goal, func(q query[bool], g logic.Goal, done func([]weighed[bool], weight) logic.Goal, otherwise logic.Goal) logic.Goal {
			return enumerateUnshared(q, g, d, done, otherwise)
		})
	}
	if err == nil && known && !(math.Abs(found.sum.over(want).float()-1) <= tolerance) {
		err = notExclusive(fmt.Sprintf("they sum to %.12g, and the probability is %.12g", found.sum.float(), want.float()))
	}
	return found, err
}

type enumerator func(q query[bool], g logic.Goal, done func([]weighed[bool], weight) logic.Goal, otherwise logic.Goal) logic.Goal

// enumerated returns the probability of g, if that takes only a little work.
func (l *lesson) enumerated(ctx context.Context, g logic.Goal, by enumerator) (p weight, known bool, err error) {
	q := unit
	q.floor, q.allowance = weight{0.5, math.MinInt32}, &allowance{mostUnshared}
	_, err = solve(ctx, q.x, by(q, g, func(found []weighed[bool], _ weight) logic.Goal {
		p, known = lo.FirstOrEmpty(found).weight, true
		return logic.True()
	}, logic.True()), l.settings)
	return p, known, err
}

func (l *lesson) score(ctx context.Context, d *Diagram, c *chart, memos map[subgoal]*memo[score], q source) (score, error) {
	c.err = nil
	e := c.evaluation()
	e.memos = memos
	found, err := answerOf(ctx, e, q, l.settings)
	if err == nil && found == nil {
		_, err = solve(ctx, unit.x, c.mixture(d, q, true, func(m *memo[score]) logic.Goal {
			found = m
			return logic.True()
		}), l.settings)
	}
	if err = lo.CoalesceOrEmpty(err, c.excess); err != nil {
		return score{}, err
	}
	if len(found.answers) == 0 {
		return score{}, errNoWorld
	}
	return found.answers[0].at, nil
}

func (l *lesson) gateOfDerivation(root *derivation, gates map[*derivation]gate) (gate, error) {
	parts := func(d *derivation) []*derivation { return []*derivation{d.first, d.then, d.or} }
	return translate(root, gates, parts, func(d *derivation) (gate, error) {
		switch {
		case d.step != nil:
			first, err := l.firstWeight(d.step.draw)
			return l.circuit.weight(first + d.step.index), err
		case d.or != nil:
			return l.circuit.plus(gates[d.first], gates[d.or]), nil
		}
		return l.circuit.times(gates[d.first], gates[d.then]), nil
	})
}
