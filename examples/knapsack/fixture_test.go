package main

import (
	"testing"

	"github.com/ramify/ramify/internal/oracle/program"
)

// The files of testdata/checkpoint-v1 were written in mid-search by 93cd666, and those
// of checkpoint-v2 by f857546. Never regenerate one: every release must resume them.
func TestStoredCheckpointsResume(t *testing.T) {
	program.Main(run).Resume(t, "testdata/checkpoint-v1/depth", "1428", "-order", "depth", "testdata/stored.txt")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/depth", "1428", "-order", "depth", "testdata/stored.txt")
	program.Main(run).Resume(t, "testdata/checkpoint-v1/best", "1428", "-order", "best", "testdata/stored.txt")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/best", "1428", "-order", "best", "testdata/stored.txt")
}
