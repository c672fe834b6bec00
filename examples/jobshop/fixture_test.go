package main

import (
	"testing"

	"github.com/ramify/ramify/internal/oracle/program"
	"github.com/ramify/ramify/internal/oracle/skip"
)

// The files of testdata/checkpoint-v2 were written in mid-search by f857546. Never
// regenerate one: every release must resume them.
func TestStoredCheckpointsResume(t *testing.T) {
	skip.IfShort(t)
	program.Main(run).Resume(t, "testdata/checkpoint-v2/depth", "599", "-order", "depth", "testdata/stored.txt")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/best", "599", "-order", "best", "testdata/stored.txt")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/restarts", "599", "-order", "restarts", "testdata/stored.txt")
	program.Main(run).Resume(t, "testdata/checkpoint-v2/neighborhoods", "1300", "-order", "restarts", "testdata/stored-large.txt")
}
