package main

import (
	"testing"

	"github.com/ramify/ramify/internal/oracle/program"
)

// The files of testdata/checkpoint-v2 were written in mid-search by f857546. Never
// regenerate one: every release must resume them.
func TestStoredCheckpointsResume(t *testing.T) {
	program.Main(run).Resume(t, "testdata/checkpoint-v2/depth", "10", "-order", "depth", "testdata/stored.clq")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/best", "10", "-order", "best", "testdata/stored.clq")
}
