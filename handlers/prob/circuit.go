package prob

// A circuit has the probabilities of observations as sums and products of weights.
// One pass up weighs them all, and one down finds how much each weight is used:
// over derivations, that is the inside-outside algorithm.
type circuit struct {
	operations []operation // each after its operands
	leaves     map[int]gate
	roots      []root
	values     []weight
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

func (c *circuit) weight(index int) gate {
	if c.leaves == nil {
		c.leaves = map[int]gate{}
	}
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

func (c *circuit) observe(g gate, observation int, times float64) {
	if g != always {
		c.roots = append(c.roots, root{g, observation, times})
	}
}

// translate returns the gate of a node in a graph with no cycle. It builds each
// that is not among gates after its parts, and on no Go stack.
func translate[N comparable](from N, gates map[N]gate, parts func(N) []N, build func(N) (gate, error)) (gate, error) {
	type visit struct {
		node  N
		ready bool
	}
	for todo := []visit{{from, false}}; len(todo) > 0; {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if v.ready {
			g, err := build(v.node)
			if err != nil {
				return never, err
			}
			gates[v.node] = g
		} else if _, built := gates[v.node]; !built {
			todo = append(todo, visit{v.node, true})
			for _, part := range parts(v.node) {
				todo = append(todo, visit{part, false})
			}
		}
	}
	return gates[from], nil
}

// expect returns the log-likelihood and adds to counts, or else returns the first
// observation that is impossible. That is otherwise -1.
func (c *circuit) expect(weights, counts []float64) (log float64, impossible int) {
	if c.values == nil {
		c.values, c.uses = make([]weight, len(c.operations)), make([]float64, len(c.operations))
	}
	c.weigh(weights)
	clear(c.uses)
	for _, r := range c.roots {
		if c.values[r.gate].isZero() {
			return 0, r.observation
		}
		log += r.times * c.values[r.gate].log()
		c.uses[r.gate] += r.times
	}
	c.count(counts)
	return log, -1
}

func (c *circuit) weigh(weights []float64) {
	for i, o := range c.operations {
		switch o.kind {
		case leafGate:
			c.values[i] = weightOf(weights[o.a])
		case sumGate:
			c.values[i] = c.values[o.a].plus(c.values[o.b])
		case productGate:
			c.values[i] = c.values[o.a].times(c.values[o.b])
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
			c.uses[o.a] += uses * c.values[o.a].over(c.values[i]).float()
			c.uses[o.b] += uses * c.values[o.b].over(c.values[i]).float()
		default:
			c.uses[o.a] += uses
			c.uses[o.b] += uses
		}
	}
}
