package network

import (
	"slices"

	"github.com/samber/lo"
)

// A network is variables, each with a table of its probability given earlier ones.
type network struct {
	variables []variable
	entries   float64 // of all the tables
	tests     map[Formula]test
	masks     map[string]*mask
}

// A variable's own value changes fastest in its table, and then its first input's.
type variable struct {
	values int
	inputs []int32
	start  int
	// An entry is the sum of its cells. A cell is the product of the weights on the
	// way from a pick to the root of picks.
	cells []cell
	picks []pick
}

type cell struct {
	entry int
	pick  int32 // or -1
}

type pick struct{ before, weight int32 }

// A test holds if a variable has one of some values, which are in order.
type test struct {
	variable int32
	values   []int32
}

// An atom is an answer, with its cubes.
type atom struct {
	formula Formula
	cubes   [][]Formula
}

type builder struct {
	*Circuit
	network
	uses  []int32 // of each choice, in all the literals that the questions need
	local []int32 // scratch: the same in one definition
}

// build returns the network of all that the questions depend on.
func (c *Circuit) build(questions []question, poll func() error) (*network, error) {
	b := builder{Circuit: c, uses: make([]int32, len(c.choices)), local: make([]int32, len(c.choices))}
	b.tests, b.masks = map[Formula]test{}, map[string]*mask{}
	roots := lo.FlatMap(questions, func(q question, _ int) []Formula { return slices.Concat(q.given, q.wanted) })
	roots = lo.Without(lo.Uniq(roots), True)
	atoms := b.reach(roots)
	families := lo.GroupBy(atoms, func(a atom) int32 { return c.families[b.callOf(a)] })
	for len(atoms) > 0 {
		if err := poll(); err != nil {
			return nil, err
		}
		end := 1
		for end < len(atoms) && b.callOf(atoms[end]) == b.callOf(atoms[0]) {
			end++
		}
		call, family := atoms[:end], c.families[b.callOf(atoms[0])]
		if _, done := b.tests[call[0].formula]; !done && (len(families[family]) <= end || !b.define(families[family], true)) {
			b.defineCall(call)
		}
		atoms, families[family] = atoms[end:], nil
	}
	for _, root := range roots {
		b.tests[root] = b.testOf(root)
	}
	return &b.network, nil
}

func (b *builder) callOf(a atom) int32 { return b.nodes[a.formula].b }

// reach returns the answers that literals depend on, each after all that it needs.
func (b *builder) reach(literals []Formula) (atoms []atom) {
	seen := map[Formula]bool{}
	note := func(literals []Formula) {
		for _, literal := range literals {
			if f, _ := b.signed(literal); b.nodes[f].operator == is {
				b.uses[b.nodes[f].a]++
			} else if !seen[f] {
				seen[f], atoms = true, append(atoms, atom{formula: f})
			}
		}
	}
	note(literals)
	var all []Formula
	for i := 0; i < len(atoms); i++ {
		cubes := b.cubes(Formula(b.nodes[atoms[i].formula].a))
		atoms[i].cubes = make([][]Formula, len(cubes))
		for j, cube := range cubes {
			if cap(all)-len(all) < longestCube {
				all = make([]Formula, 0, min(2*cap(all)+longestCube, 1<<16))
			}
			start := len(all)
			all = b.appendLiterals(all, cube)
			atoms[i].cubes[j] = all[start:]
			note(all[start:])
		}
	}
	slices.SortFunc(atoms, func(x, y atom) int { return int(x.formula - y.formula) })
	return atoms
}

// defineCall makes one variable of a call's answers if it can, or else one of each,
// or else one of each step of their proofs.
func (b *builder) defineCall(answers []atom) {
	if len(answers) > 1 && b.define(answers, true) {
		return
	}
	for _, a := range answers {
		if !b.define([]atom{a}, true) {
			b.defineByGates(a)
		}
	}
}

func (b *builder) defineByGates(a atom) {
	var union Formula
	for i, cube := range b.cubes(Formula(b.nodes[a.formula].a)) {
		if b.defineCube(cube); i == 0 {
			union = cube
			continue
		}
		wider := b.add(or, int32(union), int32(cube))
		b.define([]atom{{wider, [][]Formula{{union}, {cube}}}}, false)
		union = wider
	}
	b.tests[a.formula] = b.testOf(union)
}

// defineCube makes a gate for each prefix of a cube that has none.
func (b *builder) defineCube(cube Formula) {
	var missing []Formula
	for ; b.nodes[cube].operator == and; cube, _ = b.split(cube) {
		if _, defined := b.tests[cube]; defined {
			break
		}
		missing = append(missing, cube)
	}
	for _, prefix := range slices.Backward(missing) {
		before, last := b.split(prefix)
		b.define([]atom{{prefix, [][]Formula{{before, last}}}}, false)
	}
}

// testOf makes a variable of a choice when that is first needed.
func (b *builder) testOf(literal Formula) test {
	if t, ok := b.tests[literal]; ok {
		return t
	}
	n := b.nodes[literal]
	if n.operator == not {
		t := b.testOf(Formula(n.a))
		return test{t.variable, others(t.values, b.variables[t.variable].values)}
	}
	c := b.choices[n.a]
	v := variable{values: c.values}
	for i := range int32(c.values) {
		v.cells, v.picks = append(v.cells, cell{int(i), i}), append(v.picks, pick{-1, b.nodes[c.first].b + i})
		b.tests[c.first+Formula(i)] = test{int32(len(b.variables)), []int32{i}}
	}
	b.addVariable(v)
	return b.tests[literal]
}

func others(values []int32, all int) []int32 {
	return lo.Without(lo.RangeFrom(int32(0), all), values...)
}

func (n *network) addVariable(v variable) {
	v.start = int(n.entries)
	n.variables, n.entries = append(n.variables, v), n.entries+n.rows(v.inputs)*float64(v.values)
}

func (n *network) rows(inputs []int32) float64 {
	return lo.ProductBy(inputs, func(in int32) float64 { return float64(n.variables[in].values) })
}
