package mdd

import (
	"cmp"
	"math"
)

// An order is the sequence in which variables are tested. A new variable can go
// anywhere in it, since no node mentions it yet. Variable 0 is that of the two
// leaves: it ends the sequence, and its next is the first.
type order struct {
	rank    []uint64 // rises along the sequence, with room between
	next    []int32
	last    int32
	deepest Notes[int32] // the last variable that a node depends on, once known
}

const spacing = 1 << 42

func newOrder() order { return order{rank: []uint64{math.MaxUint64}, next: []int32{0}} }

// Compare orders variables as they are tested.
func (o *order) Compare(a, b int32) int { return cmp.Compare(o.rank[a], o.rank[b]) }

// AddVariable returns a new variable with one value or more, numbered from 1. It
// goes just after all those that needed depends on or, if there are none, last.
func (d *Diagram) AddVariable(values int, needed Node) int32 {
	if len(d.arity) > maxVariables {
		d.Err = ErrFull
	}
	after := d.deepestOf(needed)
	if after == 0 {
		after = d.last
	}
	d.arity = append(d.arity, int32(values))
	return d.insert(after)
}

func (d *Diagram) deepestOf(n Node) int32 {
	known := d.deepest.At(n)
	if n <= True || *known != 0 {
		return *known
	}
	deepest, children := d.Split(n)
	for _, child := range children {
		if below := d.deepestOf(child); below != 0 && d.Compare(deepest, below) < 0 {
			deepest = below
		}
	}
	*known = deepest
	return deepest
}

func (o *order) insert(after int32) int32 {
	variable, next := int32(len(o.rank)), o.next[after]
	o.rank, o.next = append(o.rank, 0), append(o.next, next)
	o.next[after] = variable
	switch low := o.rank[after]; {
	case next == 0:
		o.last, o.rank[variable] = variable, uint64(variable)*spacing
	case o.rank[next]-low > 1:
		// Many often go after the same one, so leave most of the room there.
		o.rank[variable] = o.rank[next] - max(1, (o.rank[next]-low)/64)
	default:
		for v, rank := o.next[0], uint64(spacing); v != 0; v, rank = o.next[v], rank+spacing {
			o.rank[v] = rank
		}
	}
	return variable
}
