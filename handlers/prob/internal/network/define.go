package network

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/samber/lo"
)

// A definition is worth one table only if it is small, and its proofs are much like
// the branches of a decision tree.
const (
	longestCube = 32
	fewRows     = 16
	leastWork   = 256
	workEach    = 8 // for each literal
)

// A tree finds which atoms hold by testing one thing at a time. A thing is a variable
// of the network, or a choice that nothing else draws. Each set of atoms that hold
// together is a value of the new variable.
type tree struct {
	*builder
	things  []thing
	checks  []check
	byValue map[string]int32
	holding [][]int32 // for each atom, the values in which it holds

	work, mostValues int
	steps            []step
	leaves           []leaf
	picks            []pick
}

type thing struct {
	values   int
	variable int32 // or -1
	weight   int32 // of a choice's first value
	value    int32 // on the way to the present node, or -1
	tested   bool
}

// A check is a test of a thing.
type check struct {
	thing  int32
	values []int32
}

type proof struct {
	atom   int32
	checks []int32
}

// A step gives a value to a thing that is a variable.
type step struct{ before, thing, value int32 }

type leaf struct{ step, pick, value int32 }

// define makes one variable of some atoms. If it is optional, it takes the choices
// that are theirs alone into the table, and reports false if that would be poor.
func (b *builder) define(atoms []atom, optional bool) bool {
	t := tree{builder: b, byValue: map[string]int32{}, holding: make([][]int32, len(atoms)), work: math.MaxInt, mostValues: len(atoms) + 1}
	if optional {
		literals, ok := b.countUses(atoms, 1)
		defer b.countUses(atoms, -1)
		if t.work = leastWork + workEach*literals; !ok {
			return false
		}
	}
	if !t.grow(t.proofs(atoms), nil, -1, -1) {
		return false
	}
	v := variable{values: len(t.byValue), picks: t.picks}
	for _, th := range t.things {
		if th.tested && th.variable >= 0 {
			v.inputs = append(v.inputs, th.variable)
		}
	}
	if optional && b.rows(v.inputs) > float64(max(fewRows, 2*len(t.leaves))) {
		return false
	}
	v.cells = t.cells(v.values)
	for i, a := range atoms {
		b.tests[a.formula] = test{int32(len(b.variables)), t.holding[i]}
	}
	b.addVariable(v)
	return true
}

// countUses adds to the local count of each choice. It returns the number of
// literals, and whether each cube is short and needs only what is defined.
func (b *builder) countUses(atoms []atom, by int32) (literals int, ok bool) {
	ok = true
	for _, a := range atoms {
		for _, cube := range a.cubes {
			literals, ok = literals+len(cube), ok && len(cube) <= longestCube
			for _, literal := range cube {
				if f, _ := b.signed(literal); b.nodes[f].operator == is {
					b.local[b.nodes[f].a] += by
				} else if f >= atoms[0].formula {
					ok = false
				}
			}
		}
	}
	return literals, ok
}

func (t *tree) proofs(atoms []atom) []proof {
	checks, things := map[Formula]int32{}, map[thing]int32{}
	checkOf := func(literal Formula) int32 {
		th, values := t.thingOf(literal)
		if _, known := things[th]; !known {
			things[th], t.things = int32(len(t.things)), append(t.things, th)
		}
		t.checks = append(t.checks, check{things[th], values})
		return int32(len(t.checks) - 1)
	}
	cubes := lo.SumBy(atoms, func(a atom) int { return len(a.cubes) })
	proofs, all := make([]proof, 0, cubes), make([]int32, 0, cubes*len(atoms[0].cubes[0]))
	for i, a := range atoms {
		for _, cube := range a.cubes {
			start := len(all)
			for _, literal := range cube {
				c, known := checks[literal]
				if !known {
					c = checkOf(literal)
					checks[literal] = c
				}
				all = append(all, c)
			}
			proofs = append(proofs, proof{int32(i), all[start:]})
		}
	}
	return proofs
}

func (t *tree) thingOf(literal Formula) (thing, []int32) {
	f, positive := t.signed(literal)
	if n := t.nodes[f]; n.operator == is && t.local[n.a] == t.uses[n.a] {
		c := t.choices[n.a]
		values := []int32{int32(f - c.first)}
		if !positive {
			values = others(values, c.values)
		}
		return thing{values: c.values, variable: -1, weight: t.nodes[c.first].b, value: -1}, values
	}
	known := t.testOf(literal)
	return thing{values: t.variables[known.variable].values, variable: known.variable, value: -1}, known.values
}

// grow makes the subtree in which proofs may yet hold, and some atoms are proven.
func (t *tree) grow(proofs []proof, proven []int32, lastStep, lastPick int32) bool {
	if t.work -= len(proofs); t.work < 0 {
		return false
	}
	proofs, proven = t.settle(proofs, proven)
	if len(proofs) == 0 {
		t.leaves = append(t.leaves, leaf{lastStep, lastPick, t.valueOf(proven)})
		return len(t.byValue) <= t.mostValues
	}
	next := t.checks[proofs[0].checks[0]].thing
	th := &t.things[next]
	defer func() { th.value = -1 }()
	th.tested = true
	for value, within := range t.partition(proofs, next) {
		toStep, toPick := lastStep, lastPick
		if th.value = int32(value); th.variable < 0 {
			toPick, t.picks = int32(len(t.picks)), append(t.picks, pick{lastPick, th.weight + th.value})
		} else {
			toStep, t.steps = int32(len(t.steps)), append(t.steps, step{lastStep, next, th.value})
		}
		if !t.grow(within, proven, toStep, toPick) {
			return false
		}
	}
	return true
}

// settle drops the proofs that have ended or are not needed, and the checks that
// each has passed at its start.
func (t *tree) settle(proofs []proof, proven []int32) ([]proof, []int32) {
	open, before := proofs[:0], len(proven)
	proven = slices.Clip(proven)
	for _, p := range proofs {
		for len(p.checks) > 0 && t.things[t.checks[p.checks[0]].thing].value >= 0 {
			p.checks = p.checks[1:]
		}
		if len(p.checks) > 0 {
			open = append(open, p)
		} else {
			proven = append(proven, p.atom)
		}
	}
	if len(proven) == before {
		return open, proven
	}
	slices.Sort(proven)
	proven = slices.Compact(proven)
	return slices.DeleteFunc(open, func(p proof) bool {
		_, isProven := slices.BinarySearch(proven, p.atom)
		return isProven
	}), proven
}

// partition returns, for each value of a thing, the proofs that allow it.
func (t *tree) partition(proofs []proof, thing int32) [][]proof {
	parts := make([][]proof, t.things[thing].values)
	each := len(proofs) / len(parts)
	room := make([]proof, each*len(parts))
	for value := range parts {
		parts[value] = room[value*each : value*each : (value+1)*each]
	}
	for _, p := range proofs {
		values, tests := t.allowed(p, thing)
		if !tests {
			values = lo.RangeFrom(int32(0), len(parts))
		}
		for _, value := range values {
			parts[value] = append(parts[value], p)
		}
	}
	return parts
}

func (t *tree) allowed(p proof, thing int32) (values []int32, tests bool) {
	for _, i := range p.checks {
		switch c := &t.checks[i]; {
		case c.thing != thing:
		case tests:
			values = both(values, c.values)
		default:
			values, tests = c.values, true
		}
	}
	return values, tests
}

// both returns the values in each of two ordered lists.
func both(a, b []int32) []int32 {
	return lo.Filter(a, func(value int32, _ int) bool {
		_, found := slices.BinarySearch(b, value)
		return found
	})
}

func (t *tree) valueOf(proven []int32) int32 {
	key := make([]byte, 0, 16)
	for _, a := range proven {
		key = binary.AppendUvarint(key, uint64(a))
	}
	value, known := t.byValue[string(key)]
	if !known {
		value = int32(len(t.byValue))
		t.byValue[string(key)] = value
		for _, a := range proven {
			t.holding[a] = append(t.holding[a], value)
		}
	}
	return value
}

// cells puts each leaf in every row that leads to it.
func (t *tree) cells(values int) []cell {
	var inputs []int
	strides, stride := make([]int, len(t.things)), values
	for i, th := range t.things {
		if th.tested && th.variable >= 0 {
			inputs, strides[i], stride = append(inputs, i), stride, stride*th.values
		}
	}
	cells, onWayTo := make([]cell, 0, len(t.leaves)), make([]int, len(t.things))
	for i, l := range t.leaves {
		entry, first := int(l.value), len(cells)
		for at := l.step; at >= 0; at = t.steps[at].before {
			s := t.steps[at]
			entry, onWayTo[s.thing] = entry+int(s.value)*strides[s.thing], i+1
		}
		cells = append(cells, cell{entry, l.pick})
		for _, in := range inputs {
			for value, sofar := 1, cells[first:]; onWayTo[in] != i+1 && value < t.things[in].values; value++ {
				for _, c := range sofar {
					cells = append(cells, cell{c.entry + value*strides[in], c.pick})
				}
			}
		}
	}
	return cells
}
