package network

import (
	"errors"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/junction"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
)

// A Query is a plan for weighing some formulas.
type Query struct {
	// Size is what it needs. If that is over its limit, it cannot be run.
	junction.Size

	*network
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
func (c Circuit) Query(formulas []Formula, limit float64, poll func() error) (*Query, error) {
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
func (n *network) Dense() bool {
	return lo.EveryBy(n.variables, func(v variable) bool {
		filled := lo.UniqBy(v.cells, func(c cell) int { return c.entry })
		return float64(len(filled)) == n.rows(v.inputs)*float64(v.values)
	})
}

func (q *Query) plan(asked question, limit float64) error {
	c := q.cutter(limit, q.poll)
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
	q.Size = junction.Size{Entries: max(q.Entries, c.size.Entries), Work: q.Work + c.size.Work}
	return nil
}

// Weigh returns the probability of each formula.
func (q *Query) Weigh(weights []float64) (totals []weight.Weight, _ error) {
	parts := lo.FlatMap(q.batches, func(b batch, _ int) []*part { return b.parts })
	goesBack := lo.SomeBy(q.batches, func(b batch) bool { return len(lo.Without(b.wanted, True)) > 0 })
	t := q.tables(parts, goesBack, q.poll)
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

func (t *tables) weigh(b batch) ([]weight.Weight, error) {
	t.Clear(t.Shares)
	given := weight.Of(lo.Ternary(b.possible, 1.0, 0))
	for _, p := range b.parts {
		sum, err := p.Sum(t.Tables, p.share)
		if err != nil {
			return nil, err
		}
		given = given.Times(sum)
	}
	marginals := map[int32][]float64{}
	return lo.Map(b.wanted, func(literal Formula, _ int) weight.Weight {
		if literal == True || given.IsZero() {
			return given
		}
		wanted, share := t.tests[literal], t.Zero()
		if marginals[wanted.variable] == nil {
			marginals[wanted.variable] = t.marginal(wanted.variable)
		}
		for _, value := range wanted.values {
			share = t.plus(share, marginals[wanted.variable][value])
		}
		return given.Times(lo.Ternary(t.Logs, weight.Exp2, weight.Of)(share))
	}), nil
}

// Likeliest returns the index of each choice's value in the likeliest world in which
// the query's one formula holds. It reports false if that has probability 0.
func (q *Query) Likeliest(weights []float64) (values []int, possible bool, err error) {
	if len(q.batches) != 1 || len(q.batches[0].wanted) != 1 {
		return nil, false, errors.New("network: Likeliest needs a plan for one formula")
	}
	relative, possible := q.relative(weights)
	if !possible || !q.batches[0].possible {
		return nil, false, nil
	}
	t := q.tables(q.batches[0].parts, false, q.poll)
	t.weights, t.Logs = relative, true
	t.fill(math.Max)
	chosen := make([]bool, len(t.Values))
	for _, p := range q.batches[0].parts {
		entries, possible, err := p.Max(t.Tables)
		if !possible {
			return nil, false, err
		}
		for _, entry := range entries {
			chosen[entry] = true
		}
	}
	picked := t.picksOf(chosen)
	for _, c := range q.choices {
		value := slices.Index(picked[:c.values], true)
		if value < 0 {
			value = slices.Index(relative[:c.values], 1)
		}
		values, picked, relative = append(values, value), picked[c.values:], relative[c.values:]
	}
	return values, true, nil
}

// relative divides each choice's weights by their greatest, and reports false if that
// is 0. A choice that is not drawn then counts as 1, and so does the greatest entry in
// each row of a table. So what a plan leaves out of a sum is rightly left out of a maximum.
func (q *Query) relative(weights []float64) (relative []float64, ok bool) {
	for _, c := range q.choices {
		own := weights[len(relative):][:c.values]
		most := lo.Max(own)
		if most == 0 {
			return nil, false
		}
		for _, w := range own {
			relative = append(relative, w/most)
		}
	}
	return relative, true
}

// picksOf marks the weights that make up the greatest cell of each chosen entry.
func (t *tables) picksOf(chosen []bool) []bool {
	picked := make([]bool, len(t.weights))
	for i := range t.variables {
		v := &t.variables[i]
		products := t.productsOf(v)
		best, found := lo.Find(v.cells, func(c cell) bool {
			return chosen[v.start+c.entry] && products[c.pick+1] == t.Values[v.start+c.entry]
		})
		for at := best.pick; found && at >= 0; at = v.picks[at].before {
			picked[v.picks[at].weight] = true
		}
	}
	return picked
}
