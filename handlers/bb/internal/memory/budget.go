package memory

import (
	"runtime/debug"
	"runtime/metrics"
)

// Budget returns the bytes that one table or queue of a search may take by default.
func Budget() int {
	const most, shareOfLimit = 512 << 20, 8
	return int(min(most, debug.SetMemoryLimit(-1)/shareOfLimit))
}

// A Cap lowers the most nodes that may wait, so that they stay within the Budget. A node
// may be a closure, whose size cannot be asked, so it goes by how the heap has grown.
type Cap struct {
	// Limit is the most nodes for now. It never exceeds what it is set to at first.
	Limit int
	// Fixed says that the user has chosen Limit.
	Fixed bool

	most       int
	base, live uint64
}

// leastNodes may always wait.
const leastNodes = 64

// Update adjusts Limit, given how many nodes wait. It takes about a microsecond.
func (c *Cap) Update(nodes int) {
	if c.Fixed || nodes < leastNodes {
		return
	}
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(heap)
	live := heap[0].Value.Uint64()
	switch {
	case c.most == 0:
		// Garbage is counted in, so that the rest of the program is never taken for nodes.
		c.most, c.base = c.Limit, heap[1].Value.Uint64()
	case live == c.live: // there has been no collection
	case live <= c.base+uint64(Budget())/4: // there will be another before the Budget is spent
		c.Limit = c.most
	default:
		fit := float64(nodes) * float64(Budget()) / float64(live-c.base)
		c.Limit = int(min(float64(c.most), max(leastNodes, fit)))
	}
	c.live = live
}
