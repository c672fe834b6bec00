package network

import "slices"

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
