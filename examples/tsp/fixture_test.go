package main

import (
	"testing"

	"github.com/ramify/ramify/internal/oracle/program"
	"github.com/ramify/ramify/internal/oracle/skip"
)

// The files of testdata/checkpoint-v1 were written in mid-search by 93cd666, and those
// of checkpoint-v2 by f857546. Never regenerate one: every release must resume them.
func TestStoredCheckpointsResume(t *testing.T) {
	skip.IfShort(t)
	program.Main(run).Resume(t, "testdata/checkpoint-v1/depth", "5390", "-order", "depth", "testdata/stored.tsp")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/depth", "5390", "-order", "depth", "testdata/stored.tsp")
	program.Main(run).Resume(t, "testdata/checkpoint-v1/best", "5390", "-order", "best", "testdata/stored.tsp")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/best", "5390", "-order", "best", "testdata/stored.tsp")
}
