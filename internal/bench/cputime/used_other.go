//go:build !unix

package cputime

import "time"

// Used is wall time here, which is no less.
func Used() time.Duration { return time.Duration(time.Now().UnixNano()) }
