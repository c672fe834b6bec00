package main

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// tick is the unit of the times in /proc.
const tick = 10 * time.Millisecond

// executeFor is execute, but interrupts c once it has used so much CPU time. Unlike a
// limit on wall time, that gives the same work on a busy machine.
func executeFor(c *exec.Cmd, budget time.Duration) (output string, cpu time.Duration, err error) {
	if _, err := cpuTime(os.Getpid()); err != nil {
		return "", 0, fmt.Errorf("a limit on CPU time needs Linux: %w", err)
	}
	var stdout, stderr strings.Builder
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Start(); err != nil {
		return "", 0, err
	}
	done := make(chan error)
	go func() { done <- c.Wait() }()
	for polls := time.Tick(2 * tick); ; {
		select {
		case <-polls:
			if used, err := cpuTime(c.Process.Pid); err == nil && used >= budget {
				_ = c.Process.Signal(os.Interrupt) // it may have just ended
				polls = nil
			}
		case err := <-done:
			if err != nil {
				return "", 0, fmt.Errorf("%s: %w\n%s", c, err, &stderr)
			}
			return stdout.String(), c.ProcessState.UserTime() + c.ProcessState.SystemTime(), nil
		}
	}
}

func cpuTime(pid int) (time.Duration, error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0, err
	}
	// The program's name, in brackets, may have spaces.
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	user, _ := strconv.Atoi(fields[11])
	system, _ := strconv.Atoi(fields[12])
	return time.Duration(user+system) * tick, nil
}
