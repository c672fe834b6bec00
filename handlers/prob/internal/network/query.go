package network

import (
	"github.com/samber/lo"
)

// A Query is a plan for weighing some formulas.
type Query struct {
	// Size is what it needs. If that is over its limit, it cannot be run.
	Size

	network *network
	choices []choice
	batches []batch
	poll    func() error
}

// A batch is literals that one pass weighs.
type batch struct {
	wanted   []Formula
	possible bool
	parts    []*part
}

// Query plans one pass for all the formulas, or several if that needs more than
// limit entries: each formula alone needs only its own ancestors.
func (c *Circuit) Query(formulas []Formula, limit float64, poll func() error) (*Query, error) {
	defer c.forget(c.mark())
	asked := c.ask(formulas)
	n, err := c.build([]question{asked}, poll)
	if err != nil {
		return nil, err
	}
	q := &Query{network: n, choices: c.choices, poll: poll}
	if n.entries <= limit {
		err = q.plan(asked, limit-n.entries)
	}
	q.Entries += n.entries
	return q, err
}

// Dense reports whether no table has a zero, and so nothing that a diagram could gain from.
func (q *Query) Dense() bool { return q.network.dense() }

func (n *network) dense() bool {
	return lo.EveryBy(n.variables, func(v variable) bool {
		filled := lo.UniqBy(v.cells, func(c cell) int { return c.entry })
		return float64(len(filled)) == n.rows(v.inputs)*float64(v.values)
	})
}

func (q *Query) plan(asked question, limit float64) error {
	c := q.network.cutter(limit, q.poll)
	possible, err := c.add(0, asked, 1)
	if err != nil {
		return err
	}
	if half := len(asked.wanted) / 2; c.size.Entries > limit && half > 0 {
		if err := q.plan(question{asked.given, asked.wanted[:half]}, limit); err != nil || q.Entries > limit {
			return err
		}
		return q.plan(question{asked.given, asked.wanted[half:]}, limit)
	}
	q.batches = append(q.batches, batch{asked.wanted, possible, c.parts})
	q.Size = Size{Entries: max(q.Entries, c.size.Entries), Work: q.Work + c.size.Work}
	return nil
}

// Weigh returns the probability of each formula.
func (q *Query) Weigh(weights []float64) (totals []Total, _ error) {
	parts := lo.FlatMap(q.batches, func(b batch, _ int) []*part { return b.parts })
	goesBack := lo.SomeBy(q.batches, func(b batch) bool { return len(lo.Without(b.wanted, True)) > 0 })
	t := q.network.tables(parts, goesBack, q.poll)
	err := t.with(weights, func() error {
		totals = nil
		for _, b := range q.batches {
			found, err := t.weigh(b)
			if err != nil {
				return err
			}
			totals = append(totals, found...)
		}
		return nil
	})
	return totals, err
}

func (t *tables) weigh(b batch) ([]Total, error) {
	t.clear(t.Shares)
	given := Total{Frac: lo.Ternary(b.possible, 1.0, 0)}
	for _, p := range b.parts {
		sum, err := p.Sum(t.Tables, p.share)
		if err != nil {
			return nil, err
		}
		given = given.Times(sum)
	}
	marginals := map[int32][]float64{}
	return lo.Map(b.wanted, func(literal Formula, _ int) Total {
		if literal == True || given.Frac == 0 {
			return given
		}
		wanted, share := t.tests[literal], t.Zero()
		if marginals[wanted.variable] == nil {
			marginals[wanted.variable] = t.marginal(wanted.variable)
		}
		for _, value := range wanted.values {
			share = t.plus(share, marginals[wanted.variable][value])
		}
		return given.Times(t.total(share))
	}), nil
}
