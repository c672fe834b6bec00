// Package heap measures memory for tests.
package heap

import (
	"runtime"
	"testing"

	"github.com/ramify/ramify/internal/oracle/skip"
)

// Allocated returns the bytes that are allocated while f runs, by any goroutine.
func Allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// Allocations returns how many objects a call of f allocates. It takes the least of a few calls, since the
// count is the whole process's, and a collection may empty a pool. Under the race detector it skips the test.
func Allocations(t testing.TB, f func()) float64 {
	t.Helper()
	skip.IfRace(t)
	count := func() float64 { return testing.AllocsPerRun(1, f) } //nolint:forbidigo // This is the one place.
	return min(count(), count(), count())
}

// Live returns the bytes that are still in use.
func Live() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
