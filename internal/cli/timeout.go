package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A Timeout is a limit on the time of a search. Zero means none.
type Timeout time.Duration

// Timeout declares the -timeout flag.
func (c *Command) Timeout() *Timeout {
	t := new(Timeout)
	c.Flags.Var(t, "timeout", "stop after `D`, such as 500ms or 2m, and print the best so far")
	return t
}

// Start returns a context that ends when the time is up.
func (t *Timeout) Start(ctx context.Context) (context.Context, context.CancelFunc) {
	if *t == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(*t))
}

// Interruptible returns a context that ends when the time is up, at Ctrl-C or at
// SIGTERM. A second Ctrl-C ends the program at once.
func (t *Timeout) Interruptible() (context.Context, context.CancelFunc) {
	interrupted, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(interrupted, stop)
	ctx, cancel := t.Start(interrupted)
	return ctx, func() { cancel(); stop() }
}

// Set implements [flag.Value].
func (t *Timeout) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("expected a duration with its unit, such as 500ms, 10s or 2m")
	}
	*t = Timeout(d)
	return nil
}

// String implements [flag.Value].
func (t *Timeout) String() string { return time.Duration(*t).String() }
