package learn

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
)

// A circuit has the probabilities of observations as sums and products of weights.
// One pass up weighs them all, and one down finds how much each weight is used:
// over proofs, that is the inside-outside algorithm.
type circuit struct {
	operations []operation // each after its operands
	leaves     map[int]gate
	gates      map[part]gate
	roots      []root
	values     []weight.Weight
	uses       []float64
}

// A gate is the index of an operation, or a constant.
type gate int32

const never, always gate = -2, -1

type operation struct {
	kind operator
	a, b gate // for a leaf, a is the index of a weight
}

type operator uint8

const (
	leafGate operator = iota
	sumGate
	productGate
)

type root struct {
	gate        gate
	observation int
	times       float64
}

func (c *circuit) add(kind operator, a, b gate) gate {
	c.operations = append(c.operations, operation{kind, a, b})
	return gate(len(c.operations) - 1)
}

func newCircuit() circuit { return circuit{leaves: map[int]gate{}, gates: map[part]gate{{}: always}} }

func (c *circuit) leaf(index int) gate {
	if _, made := c.leaves[index]; !made {
		c.leaves[index] = c.add(leafGate, gate(index), 0)
	}
	return c.leaves[index]
}

// plus is for gates that exclude each other, so neither is always.
func (c *circuit) plus(a, b gate) gate {
	if a == never {
		return b
	}
	return c.add(sumGate, a, b)
}

func (c *circuit) times(a, b gate) gate {
	if a == always || b == always {
		return max(a, b)
	}
	return c.add(productGate, a, b)
}

// A part is a proof, or a set of them. The zero part needs nothing.
type part struct {
	step *proof.Step
	set  *proof.Set
}

// translate returns the gate of a set of proofs, given where each value's weight is. It
// builds each gate after its operands, and on no Go stack.
func (c *circuit) translate(proofs *proof.Set, place func(effect.Drawn) int) gate {
	for todo := []part{{set: proofs}}; len(todo) > 0; {
		p, waiting := todo[len(todo)-1], len(todo)
		if _, built := c.gates[p]; built {
			todo = todo[:waiting-1]
			continue
		}
		var operands []part
		if p.step != nil {
			operands = []part{{set: p.step.Set}, {step: p.step.Before}}
		} else {
			for _, step := range slices.Backward(p.set.Proofs) {
				operands = append(operands, part{step: step})
			}
		}
		for _, operand := range operands {
			if _, built := c.gates[operand]; !built {
				todo = append(todo, operand)
			}
		}
		if len(todo) == waiting {
			c.gates[p] = c.build(p, operands, place)
		}
	}
	return c.gates[part{set: proofs}]
}

func (c *circuit) build(p part, operands []part, place func(effect.Drawn) int) gate {
	if p.step == nil {
		return lo.Reduce(operands, func(sum gate, operand part, _ int) gate { return c.plus(sum, c.gates[operand]) }, never)
	}
	last := c.gates[operands[0]]
	if p.step.Draw != nil {
		last = c.leaf(place(effect.Drawn{Draw: p.step.Draw, Index: p.step.Index}))
	}
	return c.times(c.gates[operands[1]], last)
}

// expect returns the log-likelihood, and adds to counts.
func (c *circuit) expect(weights, counts []float64) (log float64, _ error) {
	if c.values == nil {
		c.values, c.uses = make([]weight.Weight, len(c.operations)), make([]float64, len(c.operations))
	}
	c.weigh(weights)
	clear(c.uses)
	for _, r := range c.roots {
		if c.values[r.gate].IsZero() {
			return 0, network.Impossible(r.observation)
		}
		log += r.times * c.values[r.gate].Log()
		c.uses[r.gate] += r.times
	}
	c.count(counts)
	return log, nil
}

func (c *circuit) weigh(weights []float64) {
	for i, o := range c.operations {
		switch o.kind {
		case leafGate:
			c.values[i] = weight.Of(weights[o.a])
		case sumGate:
			c.values[i] = c.values[o.a].Plus(c.values[o.b])
		case productGate:
			c.values[i] = c.values[o.a].Times(c.values[o.b])
		}
	}
}

// count hands down how often each gate is expected to be used. Unlike an outside
// probability, that is small only where it does not matter.
func (c *circuit) count(counts []float64) {
	for i := len(c.operations) - 1; i >= 0; i-- {
		switch o, uses := c.operations[i], c.uses[i]; {
		case uses == 0:
		case o.kind == leafGate:
			counts[o.a] += uses
		case o.kind == sumGate:
			c.uses[o.a] += uses * c.values[o.a].Over(c.values[i]).Float()
			c.uses[o.b] += uses * c.values[o.b].Over(c.values[i]).Float()
		default:
			c.uses[o.a] += uses
			c.uses[o.b] += uses
		}
	}
}
