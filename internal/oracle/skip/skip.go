// Package skip leaves out tests that do not suit a run.
package skip

import (
	"runtime/debug"
	"slices"
	"testing"
)

// IfShort skips a test under -short, which the race detector's run uses. It is for tests that take
// seconds there, and whose goroutines, if they have any, other tests also start.
func IfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}

// IfRace skips a test that counts allocations, since code that is built for the race detector makes more,
// and its sync.Pool drops values at random.
func IfRace(t testing.TB) {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector changes allocations")
	}
}
