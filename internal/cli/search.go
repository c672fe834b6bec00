package cli

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/output"
)

// SearchFlags are the flags of every program that runs a [bb.Search].
type SearchFlags struct {
	*Display
	command *Command
	timeout *Timeout
	workers int
	order   bb.Order
	seed    uint64
	gap     float64
	// Keep is how many solutions to keep. A program offers it by [Command.KeepFlag].
	Keep int
	// Checkpoint and DOT are the files that were named, if any.
	Checkpoint, DOT string
}

const maxWorkers = 4096

// SearchFlags declares -timeout, -workers, -order, -seed, -gap, -checkpoint and -dot,
// and those of a [Display]. workers is the default of its flag.
func (c *Command) SearchFlags(workers int) *SearchFlags {
	f := &SearchFlags{Display: c.Display(), command: c, timeout: c.Timeout(), workers: workers}
	c.Flags.Func("workers", fmt.Sprintf("search on `N` goroutines, or with 0 on every core (default %d)", workers), f.setWorkers)
	c.Flags.TextVar(&f.order, "order", c.Order, "search in this `ORDER`: depth, best, dive, beam, discrepancy or restarts")
	c.Flags.Uint64Var(&f.seed, "seed", 0, "draw the search's random choices, such as those of restarts, from seed `N`")
	c.Flags.Func("gap", "stop within a relative `GAP` of the optimum, such as 0.01 or 1%", f.setGap)
	c.Flags.StringVar(&f.Checkpoint, "checkpoint", "", "save to `FILE` each second and on stopping; resume if it exists")
	c.Flags.StringVar(&f.DOT, "dot", "", "draw the first nodes in `FILE`, for Graphviz")
	f.Spare("the checkpoint", &f.Checkpoint)
	f.Spare("the file of -dot", &f.DOT)
	return f
}

func (f *SearchFlags) setWorkers(input string) (err error) {
	if f.workers, err = strconv.Atoi(input); err != nil || f.workers < 0 || f.workers > maxWorkers {
		return fmt.Errorf("expected a number from 0 to %d", maxWorkers)
	}
	return nil
}

func (f *SearchFlags) setGap(input string) (err error) {
	number, percent := strings.CutSuffix(input, "%")
	if f.gap, err = strconv.ParseFloat(number, 64); percent {
		f.gap /= 100
	}
	if err != nil || !(f.gap >= 0 && f.gap <= 1) {
		return errors.New("expected a fraction from 0 to 1, or a percentage such as 5%")
	}
	return nil
}

// Run is [Command.Run] with a context that ends at the timeout or at an interrupt.
func (f *SearchFlags) Run(args []string, stdout, stderr io.Writer, solve func(ctx context.Context, path string) (fmt.Stringer, error)) int {
	return f.command.Run(args, stdout, stderr, func(path string) (fmt.Stringer, error) {
		ctx, cancel := f.timeout.Interruptible()
		defer cancel()
		return solve(ctx, path)
	})
}

// ID returns a checkpoint's ID for a model and all that its search depends on.
func ID(model string, input ...any) string {
	digest := sha256.New()
	_, _ = fmt.Fprintln(digest, input...) // a hash cannot fail
	return fmt.Sprintf("%s %x", model, digest.Sum(nil)[:12])
}

// Optimize sets s as the flags say, and shows it while it runs through
// optimize. id identifies the instance in a checkpoint.
func Optimize[S any, C bb.Number](f *SearchFlags, s bb.Search[S, C], id string, view View[S, C],
	optimize func(bb.Search[S, C]) (bb.Outcome[S, C], error),
) (bb.Outcome[S, C], error) {
	s.Workers, s.Order, s.Seed, s.RelativeGap = cmp.Or(f.workers, runtime.GOMAXPROCS(0)), f.order, f.seed, f.gap
	s.Keep, s.Checkpoint = f.Keep, bb.Checkpoint{File: f.Checkpoint, Every: time.Second, ID: id}
	f.command.Flags.Visit(func(given *flag.Flag) { s.Deterministic = s.Deterministic || given.Name == "seed" })
	if f.DOT == "" {
		return Show(f.Display, s, view, optimize)
	}
	if err := output.Check(f.DOT); err != nil {
		return bb.Outcome[S, C]{}, err
	}
	var picture bytes.Buffer
	s.DOT = &picture
	outcome, err := Show(f.Display, s, view, optimize)
	if picture.Len() == 0 || errors.Is(err, bb.ErrCheckpoint) { // it did not search, so an earlier picture stays
		return outcome, err
	}
	return outcome, errors.Join(err, output.Save(f.DOT, picture.Bytes()))
}
