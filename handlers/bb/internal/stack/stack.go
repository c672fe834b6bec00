// Package stack tells when a recursion is about to overflow its goroutine's stack, which
// Go would answer by ending the program.
package stack

import (
	"math"
	"math/bits"
	"runtime/debug"
	"sync"
	"unsafe"
)

// A Meter adds up the stack that a recursion uses, from the addresses of its frames.
// The zero Meter is ready to use.
type Meter struct {
	address  uintptr
	depth    int     // of the last sample
	perLevel uintptr // between that sample and the one before; zero if unknown
	counted  int     // the levels that are in used
	used     int
	room     int
}

// Sample is called on the recursion's goroutine at ever greater depths, no more than a
// small part apart. It reports whether the recursion may go deeper.
func (m *Meter) Sample(depth int) bool {
	var local byte
	address, perLevel := uintptr(unsafe.Pointer(&local)), uintptr(0)
	if address < m.address && depth > m.depth {
		perLevel = (m.address - address) / uintptr(depth-m.depth)
	}
	// Go moves a stack when it grows. That spoils one difference, but not two in a row.
	if least := min(perLevel, m.perLevel); least > 0 && least < mostPerLevel {
		m.used, m.counted = m.used+int(least)*(depth-m.counted), depth
	}
	m.address, m.depth, m.perLevel = address, depth, perLevel
	if m.used < 1<<20 {
		return true
	}
	if m.room == 0 {
		m.room = room()
	}
	return m.used < m.room
}

// mostPerLevel is more than any level takes, since Go keeps large variables on the heap.
const mostPerLevel = 1 << 25

var reading sync.Mutex

// room returns the bytes that can safely be used. A stack's size is a power of two.
func room() int {
	reading.Lock()
	defer reading.Unlock()
	limit := debug.SetMaxStack(math.MaxInt) // setting it is the only way to read it
	debug.SetMaxStack(limit)
	return 1 << (bits.Len(uint(limit)) - 1) / 8 * 7
}
