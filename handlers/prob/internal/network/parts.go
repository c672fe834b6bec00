package network

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/junction"
)

// A part is a piece of the network that what is given cuts off from the rest.
// Questions that leave the same piece share it.
type part struct {
	*junction.Plan
	share float64
	first int // the first question that has it
	// Where its sum is, if it is on a tape.
	sum   int
	taped bool
}

// A mask is a table that leaves a variable some of its values.
type mask struct {
	start int
	test
}

// A cutter divides questions into parts.
type cutter struct {
	*network
	parts []*part
	known map[string]*part
	size  junction.Size // of the largest part's tables, and of the work on all
	limit float64
	poll  func() error
}

func (n *network) cutter(limit float64, poll func() error) *cutter {
	return &cutter{network: n, known: map[string]*part{}, limit: limit, poll: poll}
}

// add adds the parts of question number i. It reports false if that is plainly impossible.
func (c *cutter) add(i int, q question, share float64) (bool, error) {
	allowed, relevant := map[int32][]int32{}, map[int32]bool{}
	var variables []int32
	include := func(v int32) {
		if !relevant[v] {
			relevant[v], variables = true, append(variables, v)
		}
	}
	for _, literal := range q.given {
		t := c.tests[literal]
		if before, ok := allowed[t.variable]; ok {
			t.values = both(before, t.values)
		}
		if allowed[t.variable] = t.values; len(t.values) == 0 {
			return false, nil
		}
		include(t.variable)
	}
	for _, literal := range q.wanted {
		if literal != True {
			include(c.tests[literal].variable)
		}
	}
	// The table of any variable but these and their ancestors sums to 1.
	for at := 0; at < len(variables); at++ {
		for _, in := range c.variables[variables[at]].inputs {
			include(in)
		}
	}
	slices.Sort(variables)
	for _, factors := range connected(c.factors(variables, allowed)) {
		p, err := c.partOf(factors, i)
		if err != nil {
			return false, err
		}
		p.share += share
	}
	return true, nil
}

// factors returns the variables' tables, less the variables that have one value left.
func (c *cutter) factors(variables []int32, allowed map[int32][]int32) []junction.Factor {
	factors := make([]junction.Factor, 0, len(variables))
	for _, v := range variables {
		f, stride := junction.Factor{Start: c.variables[v].start}, 1
		for _, w := range append([]int32{v}, c.variables[v].inputs...) {
			if values := allowed[w]; len(values) == 1 {
				f.Start += stride * int(values[0])
			} else if c.variables[w].values > 1 {
				f.Variables, f.Strides = append(f.Variables, w), append(f.Strides, stride)
			}
			stride *= c.variables[w].values
		}
		factors = append(factors, f)
		if values := allowed[v]; len(values) > 1 && len(values) < c.variables[v].values {
			factors = append(factors, junction.Factor{Start: c.maskOf(test{v, values}).start, Variables: []int32{v}, Strides: []int{1}})
		}
	}
	return factors
}

func (n *network) maskOf(t test) *mask {
	key := fmt.Sprint(t)
	if n.masks[key] == nil {
		n.masks[key] = &mask{int(n.entries), t}
		n.entries += float64(n.variables[t.variable].values)
	}
	return n.masks[key]
}

// connected groups the factors that variables join.
func connected(factors []junction.Factor) [][]junction.Factor {
	leader, firstWith := lo.Range(len(factors)), map[int32]int{}
	find := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	for i, f := range factors {
		for _, v := range f.Variables {
			if j, ok := firstWith[v]; ok {
				leader[find(i)] = find(j)
			} else {
				firstWith[v] = i
			}
		}
	}
	groups := make([][]junction.Factor, len(factors))
	for i, f := range factors {
		groups[find(i)] = append(groups[find(i)], f)
	}
	return slices.DeleteFunc(groups, func(group []junction.Factor) bool { return group == nil })
}

func (c *cutter) partOf(factors []junction.Factor, question int) (*part, error) {
	key := make([]byte, 0, 64)
	for _, f := range factors {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(f.Start)), uint64(len(f.Variables)))
		for _, v := range f.Variables {
			key = binary.AppendUvarint(key, uint64(v))
		}
	}
	if p := c.known[string(key)]; p != nil {
		return p, nil
	}
	var sizes []int
	numbers := map[int32]int32{}
	for _, f := range factors {
		for i, v := range f.Variables {
			if _, ok := numbers[v]; !ok {
				numbers[v], sizes = int32(len(sizes)), append(sizes, c.variables[v].values)
			}
			f.Variables[i] = numbers[v]
		}
	}
	plan, err := junction.NewPlan(sizes, factors, c.limit, c.poll)
	p := &part{Plan: plan, first: question}
	c.known[string(key)], c.parts = p, append(c.parts, p)
	c.size = junction.Size{Entries: max(c.size.Entries, plan.Entries), Work: c.size.Work + plan.Work}
	return p, err
}
