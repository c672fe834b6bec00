package network

import (
	"errors"
	"slices"

	"github.com/samber/lo"
)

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
	t := q.network.tables(q.batches[0].parts, false, q.poll)
	t.weights, t.Logs = relative, true
	t.fillWithMaxima()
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

// fillWithMaxima gives each entry the greatest of its cells, and not their sum.
func (t *tables) fillWithMaxima() {
	t.clear(t.Values)
	for i := range t.variables {
		v := &t.variables[i]
		products := t.productsOf(v)
		for _, c := range v.cells {
			t.Values[v.start+c.entry] = max(t.Values[v.start+c.entry], products[c.pick+1])
		}
	}
	t.fillMasks()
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
