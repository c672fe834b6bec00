package mdd

import (
	"math"
	"math/bits"
	"slices"
)

// A slot of the table of nodes holds the hash too, so that a search and a rehash
// touch no node but the one that is sought.
type slot struct {
	hash uint32
	node Node
}

func hashOf(variable int32, children []Node) uint32 {
	hash := uint64(variable)
	for _, child := range children {
		hash = mix(bits.RotateLeft64(hash, 29) ^ uint64(child))
	}
	return uint32(hash)
}

// home takes the high bits, so that a rehash writes the new table in order.
func (d *Diagram) home(hash uint32) int { return int(uint64(hash) * uint64(len(d.unique)) >> 32) }

// node returns the one node with the given children.
func (d *Diagram) node(variable int32, children []Node) Node {
	if !slices.ContainsFunc(children, func(child Node) bool { return child != children[0] }) {
		return children[0]
	}
	hash := hashOf(variable, children)
	i := d.home(hash)
	for ; d.unique[i].node != False; i = (i + 1) & (len(d.unique) - 1) {
		if s := d.unique[i]; s.hash == hash && d.cells[s.node] == Node(variable) && slices.Equal(d.cells[s.node+1:][:len(children)], children) {
			return s.node
		}
	}
	if d.Err == nil && (d.size >= d.Limit || len(d.cells)+len(children) >= math.MaxInt32) {
		d.Err = ErrFull
	}
	if d.Err != nil {
		return False
	}
	n := Node(len(d.cells))
	if len(d.cells)+len(children) >= cap(d.cells) {
		d.cells = append(make([]Node, 0, 4*len(d.cells)+len(children)), d.cells...)
	}
	d.cells = append(append(d.cells, Node(variable)), children...)
	d.unique[i] = slot{hash, n}
	if d.size++; 8*d.size > 7*len(d.unique) {
		d.grow()
	}
	return n
}

func (d *Diagram) grow() {
	old := d.unique
	d.unique = make([]slot, 2*len(old))
	for _, s := range old {
		if s.node == False {
			continue
		}
		i := d.home(s.hash)
		for d.unique[i].node != False {
			i = (i + 1) & (len(d.unique) - 1)
		}
		d.unique[i] = s
	}
	if size := min(len(d.unique)/2, maxCache); size > len(d.cache) {
		cache := make([]cached, size)
		for _, c := range d.cache {
			cache[c.hash()&uint64(size-1)] = c
		}
		d.cache = cache
	}
}
