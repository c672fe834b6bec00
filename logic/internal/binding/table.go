package binding

import (
	"math/bits"
	"unsafe"

	"github.com/ramify/ramify/logic/internal/term"
)

// A table maps variables to bindings by open addressing. Entries leave in the
// reverse of the order they came in, as a trail undoes them, so removal needs
// no tombstone. That makes it several times faster than a Go map here.
type table struct {
	slots []slot
	used  int
	shift uint
}

type slot struct {
	v     *term.Variable
	value term.Node
}

// find returns v's slot, or the empty one where it belongs.
func (t *table) find(v *term.Variable) *slot {
	// Variables live on the heap, where addresses are stable.
	i := uint64(uintptr(unsafe.Pointer(v))) * 0x9E3779B97F4A7C15 >> t.shift
	for {
		if s := &t.slots[i]; s.v == v || s.v == nil {
			return s
		}
		i = (i + 1) & uint64(len(t.slots)-1)
	}
}

func (t *table) get(v *term.Variable) term.Node {
	if t.used == 0 {
		return nil
	}
	return t.find(v).value
}

func (t *table) full() bool { return 4*t.used >= len(t.slots) }

func (t *table) put(v *term.Variable, value term.Node) {
	*t.find(v) = slot{v, value}
	t.used++
}

func (t *table) remove(v *term.Variable) {
	*t.find(v) = slot{}
	t.used--
}

// larger returns an empty table with four times the room.
func (t *table) larger() table {
	size := max(8, 4*len(t.slots))
	return table{slots: make([]slot, size), shift: uint(64 - bits.TrailingZeros(uint(size)))}
}
