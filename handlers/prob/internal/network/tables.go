package network

import (
	"errors"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/junction"
)

// tables is a network's numbers, under some weights.
type tables struct {
	*network
	*junction.Tables
	weights  []float64
	products []float64 // scratch
}

func (n *network) tables(parts []*part, withShares bool, poll func() error) *tables {
	plans := lo.Map(parts, func(p *part, _ int) *junction.Plan { return p.Plan })
	return &tables{network: n, Tables: junction.NewTables(int(n.entries), plans, withShares, poll)}
}

// with runs f under the weights, and again with logarithms if it underflows.
func (t *tables) with(weights []float64, f func() error) error {
	t.weights, t.Logs = weights, false
	t.fill(t.plus)
	if err := f(); !errors.Is(err, junction.ErrUnderflow) {
		return err
	}
	t.Logs = true
	t.fill(t.plus)
	return f()
}

func (t *tables) one() float64 { return lo.Ternary(t.Logs, 0.0, 1.0) }

func (t *tables) plus(a, b float64) float64 {
	if t.Logs {
		return junction.AddLogs(a, b)
	}
	return a + b
}

// fill makes each entry of its cells, by their sum or their maximum.
func (t *tables) fill(combine func(a, b float64) float64) {
	t.Clear(t.Values)
	for i := range t.variables {
		v := &t.variables[i]
		products := t.productsOf(v)
		for _, c := range v.cells {
			t.Values[v.start+c.entry] = combine(t.Values[v.start+c.entry], products[c.pick+1])
		}
	}
	for _, m := range t.masks {
		for _, value := range m.values {
			t.Values[m.start+int(value)] = t.one()
		}
	}
}

// productsOf returns the weight of no pick, and then that of the way to each.
func (t *tables) productsOf(v *variable) []float64 {
	products := append(t.products[:0], t.one())
	for _, p := range v.picks {
		switch before, w := products[p.before+1], t.weights[p.weight]; {
		case t.Logs:
			products = append(products, before+math.Log2(w))
		case before == 0 || w == 0:
			products = append(products, 0)
		default:
			products = append(products, max(before*w, junction.Tiny/0x1p30)) // so that a sum sees the underflow
		}
	}
	t.products = products
	return products
}

// marginal returns the shares of a variable's values.
func (t *tables) marginal(variable int32) []float64 {
	v := &t.variables[variable]
	sums := make([]float64, v.values)
	t.Clear(sums)
	for i, share := range t.Shares[v.start:][:int(t.rows(v.inputs))*v.values] {
		sums[i%v.values] = t.plus(sums[i%v.values], share)
	}
	return sums
}

// count hands the share of each entry on to the weights that make it up.
func (t *tables) count(counts []float64) {
	var through []float64
	for i := range t.variables {
		v := &t.variables[i]
		products := t.productsOf(v)
		through = append(through[:0], make([]float64, len(products))...)
		for _, c := range v.cells {
			switch at := v.start + c.entry; {
			case t.Shares[at] == t.Zero():
			case t.Logs:
				through[c.pick+1] += math.Exp2(t.Shares[at] + products[c.pick+1] - t.Values[at])
			default:
				through[c.pick+1] += t.Shares[at] * (products[c.pick+1] / t.Values[at])
			}
		}
		for j := len(v.picks) - 1; j >= 0; j-- {
			counts[v.picks[j].weight] += through[j+1]
			through[v.picks[j].before+1] += through[j+1]
		}
	}
}
