// Package network turns the ground form of a model into a Bayesian network, and
// weighs formulas on that in time exponential only in its treewidth.
//
// A [Circuit] says when each answer of each call holds. The answers of a call
// become one variable where they exclude each other, and a choice that only that
// call draws is summed into its table. So a model that states a network is given
// back that very network.
package network

import "slices"

// A Formula is a set of worlds in a [Circuit]. Unlike the nodes of a diagram,
// equal sets may be different Formulas.
type Formula int32

// True is every world.
const True Formula = 0

type operator uint8

// The first three make literals. An and has a literal on its right and no or on
// its left, so a definition is a disjunction of cubes.
const (
	is     operator = iota + 1 // choice a has the value whose weight is number b
	answer                     // a holds, in call b
	not
	and
	or
)

type node struct {
	operator
	a, b int32
}

// A Circuit holds formulas. The zero Circuit is ready. A plan works on a copy, so the
// formulas that it adds for its own use are dropped.
type Circuit struct {
	nodes    []node
	choices  []choice
	weights  int
	families []int32 // of each call: the first call that is like it
}

type choice struct {
	first  Formula // its values follow each other, as do their weights
	values int
}

// remembered is how far back in a cube a new literal is checked. What that misses
// costs only a branch that no world takes.
const remembered = 64

// Size returns the number of formulas.
func (c *Circuit) Size() int { return len(c.nodes) }

func (c *Circuit) add(op operator, a, b int32) Formula {
	if len(c.nodes) == 0 {
		c.nodes = append(c.nodes, node{}) // True
	}
	c.nodes = append(c.nodes, node{op, a, b})
	return Formula(len(c.nodes) - 1)
}

// AddChoice returns the formula that a new choice has its first value. Those of the
// other values follow it. Its weights are numbered on from the last choice's.
func (c *Circuit) AddChoice(values int) Formula {
	for range values {
		c.add(is, int32(len(c.choices)), int32(c.weights))
		c.weights++
	}
	first := Formula(len(c.nodes) - values)
	c.choices = append(c.choices, choice{first, values})
	return first
}

// AddCall returns the number of a new call. like is an earlier one that draws and
// calls just the same, and so may ask the same question in another way, or -1.
func (c *Circuit) AddCall(like int32) int32 {
	call := int32(len(c.families))
	if like < 0 {
		like = call
	}
	c.families = append(c.families, like)
	return call
}

// Answer returns a literal for an answer of the newest call, which holds where f does.
func (c *Circuit) Answer(f Formula) Formula {
	if f == True {
		return True
	}
	return c.add(answer, int32(f), int32(len(c.families)-1))
}

// literal returns f as one.
func (c *Circuit) literal(f Formula) Formula {
	if f == True || c.nodes[f].operator < and {
		return f
	}
	c.AddCall(-1)
	return c.Answer(f)
}

// And adds a literal, or True, to a cube. It reports false if they plainly conflict.
func (c *Circuit) And(cube, literal Formula) (Formula, bool) {
	if cube == True || literal == True {
		return max(cube, literal), true
	}
	if holds, known := c.decides(cube, literal); known {
		return cube, holds
	}
	return c.add(and, int32(cube), int32(literal)), true
}

// Or returns the union of two cubes, or of unions of them.
func (c *Circuit) Or(a, b Formula) Formula {
	if a == True || b == True {
		return True
	}
	return c.add(or, int32(a), int32(b))
}

// Unless returns the part of one cube that is outside another. It reports false if
// there plainly is none.
func (c *Circuit) Unless(cube, other Formula) (Formula, bool) {
	open := True
	for _, literal := range c.appendLiterals(nil, other) {
		holds, known := c.decides(cube, literal)
		if !known {
			open, holds = c.And(open, literal)
		}
		if !holds {
			return cube, true
		}
	}
	if open == True {
		return cube, false
	}
	if open = c.literal(open); c.nodes[open].operator == not {
		return c.And(cube, Formula(c.nodes[open].a))
	}
	return c.And(cube, c.add(not, int32(open), 0))
}

// decides says whether the newest literals of a cube settle another.
func (c *Circuit) decides(cube, literal Formula) (holds, known bool) {
	asked, wanted := c.signed(literal)
	for i := 0; cube != True && i < remembered; i++ {
		var last Formula
		cube, last = c.split(cube)
		switch given, positive := c.signed(last); {
		case given == asked:
			return positive == wanted, true
		case positive && c.nodes[given].operator == is && c.nodes[asked].operator == is && c.nodes[given].a == c.nodes[asked].a:
			return !wanted, true
		}
	}
	return false, false
}

func (c *Circuit) signed(literal Formula) (_ Formula, positive bool) {
	if n := c.nodes[literal]; n.operator == not {
		return Formula(n.a), false
	}
	return literal, true
}

// split returns the last literal of a cube other than True, and those before it.
func (c *Circuit) split(cube Formula) (before, last Formula) {
	if n := c.nodes[cube]; n.operator == and {
		return Formula(n.a), Formula(n.b)
	}
	return True, cube
}

func (c *Circuit) appendLiterals(to []Formula, cube Formula) []Formula {
	start := len(to)
	for cube != True {
		var last Formula
		cube, last = c.split(cube)
		to = append(to, last)
	}
	slices.Reverse(to[start:])
	return to
}

// cubes returns those that f is the union of, in order.
func (c *Circuit) cubes(f Formula) (cubes []Formula) {
	if f == True {
		return []Formula{True}
	}
	for todo := []Formula{f}; len(todo) > 0; {
		f, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if n := c.nodes[f]; n.operator == or {
			todo = append(todo, Formula(n.b), Formula(n.a))
		} else {
			cubes = append(cubes, f)
		}
	}
	return cubes
}

// A question is literals that all hold, and others that are each weighed with those.
type question struct{ given, wanted []Formula }

// ask takes out of some formulas what all their cubes begin with, such as evidence.
// To fix a variable cuts the network, where to test it in each formula would join
// it to all of them.
func (c *Circuit) ask(formulas []Formula) (q question) {
	cubes := make([][][]Formula, len(formulas))
	var common []Formula
	for i, f := range formulas {
		for j, cube := range c.cubes(f) {
			literals := c.appendLiterals(nil, cube)
			if cubes[i] = append(cubes[i], literals); i+j == 0 {
				common = literals
			}
			same := 0
			for same < min(len(common), len(literals)) && common[same] == literals[same] {
				same++
			}
			common = common[:same]
		}
	}
	for _, of := range cubes {
		rest := c.conjunction(of[0][len(common):])
		for _, literals := range of[1:] {
			rest = c.Or(rest, c.conjunction(literals[len(common):]))
		}
		q.wanted = append(q.wanted, c.literal(rest))
	}
	if len(formulas) == 1 {
		common, q.wanted[0] = append(slices.Clip(common), q.wanted[0]), True
	}
	q.given = c.unfold(common)
	return q
}

func (c *Circuit) conjunction(literals []Formula) (cube Formula) {
	for _, literal := range literals {
		if cube == True {
			cube = literal
		} else {
			cube = c.add(and, int32(cube), int32(literal))
		}
	}
	return cube
}

// unfold replaces each answer that has one proof by the literals of that.
func (c *Circuit) unfold(todo []Formula) (literals []Formula) {
	unfolded := map[Formula]bool{}
	for todo = slices.Clone(todo); len(todo) > 0; {
		f := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; f == True || unfolded[f] {
			continue
		}
		if n := c.nodes[f]; n.operator != answer || c.nodes[n.a].operator == or || c.guardsDraw(Formula(n.a)) {
			literals = append(literals, f)
			continue
		}
		unfolded[f], todo = true, c.appendLiterals(todo, Formula(c.nodes[f].a))
	}
	return literals
}

// guardsDraw reports whether a cube has both an answer and a draw. Unfolded, that draw
// would be a variable, which learning would count even where the answer does not hold.
func (c *Circuit) guardsDraw(cube Formula) bool {
	var draws, answers bool
	for _, literal := range c.appendLiterals(nil, cube) {
		f, _ := c.signed(literal)
		draws, answers = draws || c.nodes[f].operator == is, answers || c.nodes[f].operator != is
	}
	return draws && answers
}
