// Package mdd is a reduced, ordered, multi-valued decision diagram: a canonical
// form for sets of assignments to variables that each have a few values.
package mdd

import "errors"

// ErrFull reports that a diagram has reached its limit.
var ErrFull = errors.New("mdd: too many nodes")

// A Node is a set of assignments. Equal sets are equal Nodes.
type Node int32

// The empty set, and the set of all assignments.
const (
	False Node = 0
	True  Node = minWidth
)

const (
	// A node takes a cell for its variable and one for each of its children.
	minWidth = 3
	// An operation recurses once for each variable, on Go's stack.
	maxVariables = 1 << 20
	maxCache     = 1 << 16
	pollEvery    = 1 << 16
)

// A Diagram holds nodes, and never frees one. It is not safe for concurrent use.
type Diagram struct {
	// Limit caps the nodes.
	Limit int
	// Poll, if set, is called now and then. An error from it stops the operation.
	Poll func() error
	// Err is why an operation stopped. Results mean nothing until it is cleared,
	// but the nodes made before stay valid.
	Err error

	order
	arity   []int32
	cells   []Node // the nodes, end to end
	size    int
	unique  []slot // by hash, with open addressing
	cache   []cached
	scratch []Node // children in the making
	steps   int
}

type operation int32

const (
	and operation = iota + 1
	or
	andNot
)

// A cached result may be overwritten at any time.
type cached struct {
	op           operation
	a, b, result Node
}

// New returns a diagram with no variables.
func New(limit int) *Diagram {
	return &Diagram{
		Limit:  limit,
		cells:  make([]Node, 2*minWidth),
		arity:  []int32{0},
		order:  newOrder(),
		unique: make([]slot, 1<<8),
		cache:  make([]cached, 1<<8),
	}
}

// Size returns the number of nodes that have been made.
func (d *Diagram) Size() int { return d.size }

// Is returns the assignments in which a variable has the given value.
func (d *Diagram) Is(variable int32, value int) Node {
	children := make([]Node, d.arity[variable])
	children[value] = True
	return d.node(variable, children)
}

// Split returns the variable that n tests, and the node for each of its values.
// n must be neither True nor False.
func (d *Diagram) Split(n Node) (variable int32, children []Node) {
	variable = int32(d.cells[n])
	return variable, d.cells[n+1:][:d.arity[variable]]
}

// And returns the intersection.
func (d *Diagram) And(a, b Node) Node { return d.apply(and, a, b) }

// Or returns the union.
func (d *Diagram) Or(a, b Node) Node { return d.apply(or, a, b) }

// AndNot returns the difference.
func (d *Diagram) AndNot(a, b Node) Node { return d.apply(andNot, a, b) }

// trivial returns the result if that takes no search.
func (op operation) trivial(a, b Node) (Node, bool) {
	low, high := min(a, b), max(a, b)
	switch {
	case low > True && a != b, op == andNot && a == True && b > True:
		return False, false
	case op == andNot && b == False:
		return a, true
	case op == andNot:
		return False, true
	case op == and && low == True, op == or && low == False:
		return high, true
	}
	return low, true
}

func (c cached) hash() uint64 { return mix(mix(uint64(c.a)<<2|uint64(c.op)) ^ uint64(c.b)) }

func (d *Diagram) apply(op operation, a, b Node) Node {
	if result, ok := op.trivial(a, b); ok {
		return result
	}
	if op != andNot && a > b {
		a, b = b, a
	}
	hash := cached{op: op, a: a, b: b}.hash()
	if c := &d.cache[hash&uint64(len(d.cache)-1)]; c.a == a && c.b == b && c.op == op {
		return c.result
	}
	if d.steps++; d.steps%pollEvery == 0 && d.Poll != nil && d.Err == nil {
		d.Err = d.Poll()
	}
	if d.Err != nil {
		return False
	}
	level, base := d.cells[a], len(d.scratch)
	if other := d.cells[b]; d.rank[other] < d.rank[level] {
		level = other
	}
	inA, inB := d.cells[a] == level, d.cells[b] == level
	for i := range Node(d.arity[level]) {
		x, y := a, b
		if inA {
			x = d.cells[a+1+i]
		}
		if inB {
			y = d.cells[b+1+i]
		}
		child := d.apply(op, x, y)
		d.scratch = append(d.scratch, child)
	}
	result := d.node(int32(level), d.scratch[base:])
	if d.scratch = d.scratch[:base]; d.Err == nil {
		d.cache[hash&uint64(len(d.cache)-1)] = cached{op, a, b, result}
	}
	return result
}

func mix(x uint64) uint64 {
	x *= 0x9E3779B97F4A7C15
	return x ^ x>>32
}

// Notes holds a T for each node, zero at first. Most nodes are intermediate and
// never get one, so room is made a page at a time.
type Notes[T any] struct{ pages []*[pageSize]T }

const pageSize = 128

// At returns the place of n's note.
func (notes *Notes[T]) At(n Node) *T {
	page := int(n) / minWidth / pageSize
	if missing := page + 1 - len(notes.pages); missing > 0 {
		notes.pages = append(notes.pages, make([]*[pageSize]T, missing)...)
	}
	if notes.pages[page] == nil {
		notes.pages[page] = new([pageSize]T)
	}
	return &notes.pages[page][int(n)/minWidth%pageSize]
}
