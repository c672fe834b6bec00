//go:build !unix

package main

import "time"

// cpuTime is wall time here, which is no less.
func cpuTime() time.Duration { return time.Duration(time.Now().UnixNano()) }
