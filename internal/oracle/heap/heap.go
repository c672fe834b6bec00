// Package heap measures memory for tests.
package heap

import "runtime"

// Allocated returns the bytes that are allocated while f runs, by any goroutine.
func Allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}
