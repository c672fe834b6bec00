//go:build unix

package cputime

import (
	"syscall"
	"time"

	"github.com/samber/lo"
)

// Used returns what the process has used, the collector's share included.
func Used() time.Duration {
	var used syscall.Rusage
	lo.Must0(syscall.Getrusage(syscall.RUSAGE_SELF, &used))
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}
