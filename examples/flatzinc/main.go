// Flatzinc is a MiniZinc solver for models over integers and Booleans.
//
//	flatzinc -install
//	flatzinc [-a] [-i] [-n N] [-f] [-p N] [-r SEED] [-s] [-t MS] [-watch ADDR] [-report FILE] FILE
//
// Read solve.go first, and then internal/model/builtins.go.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"time"

	"github.com/ramify/ramify/internal/cli"
)

const help = `usage: flatzinc [-a] [-i] [-n N] [-f] [-p N] [-r SEED] [-s] [-t MS] [-watch ADDR] [-report FILE] FILE
       flatzinc -install

Solves the FlatZinc model in FILE, which may have integer and Boolean variables.
After -install, "minizinc --solver ramify MODEL.mzn" runs it.

`

const maxWorkers = 4096

type options struct {
	all, improving, free, statistics, install bool
	solutions, workers                        int
	seed, milliseconds                        int64
	file                                      string
	display                                   *cli.Display
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	var o options
	flags := o.flags()
	switch err := o.parse(flags, args); {
	case errors.Is(err, flag.ErrHelp):
		_, _ = fmt.Fprint(stdout, help)
		flags.SetOutput(stdout)
		flags.PrintDefaults()
		return cli.ExitOK
	case err != nil:
		_, _ = fmt.Fprintf(stderr, "flatzinc: %v\nRun with -h for help.\n", err)
		return cli.ExitUsage
	}
	if err := o.run(stdout, stderr); err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return cli.ExitFailed
	}
	return cli.ExitOK
}

func (o options) run(stdout, stderr io.Writer) error {
	if o.install {
		return install(stdout)
	}
	if err := o.display.Open(o.file, stdout, stderr); err != nil {
		return err
	}
	timeout := cli.Timeout(time.Duration(min(o.milliseconds, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond)
	ctx, cancel := timeout.Interruptible()
	err := solve(ctx, o, o.display.Beside(stdout), stderr)
	cancel() // so that Ctrl-C does not wait for a reader of the page
	return o.display.Close(err)
}

// flags are those that MiniZinc passes to any solver, and our own.
func (o *options) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("flatzinc", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&o.all, "a", false, "print all solutions or, when optimising, each better one")
	flags.BoolVar(&o.improving, "i", false, "when optimising, print each better solution")
	flags.IntVar(&o.solutions, "n", 0, "print up to `N` solutions, and stop")
	flags.BoolVar(&o.free, "f", false, "search freely: learn from failures, and take the annotations only as advice")
	flags.IntVar(&o.workers, "p", 1, "search on `N` goroutines, or with 0 on every core")
	flags.Int64Var(&o.seed, "r", 0, "draw random choices from this `SEED`")
	flags.BoolVar(&o.statistics, "s", false, "print statistics")
	flags.Int64Var(&o.milliseconds, "t", 0, "stop after `MS` milliseconds, and print the best so far")
	flags.BoolVar(&o.install, "install", false, "register this program with MiniZinc as the solver ramify")
	o.display = cli.NewDisplay(flags)
	o.display.NoRows = true
	return flags
}

func (o *options) parse(flags *flag.FlagSet, args []string) error {
	var files []string
	for {
		if err := flags.Parse(args); err != nil {
			return err
		}
		if flags.NArg() == 0 {
			break
		}
		files, args = append(files, flags.Arg(0)), flags.Args()[1:]
	}
	switch {
	case o.install && (len(files) > 0 || o.display.HasPage()):
		return errors.New("-install takes no file, -watch or -report")
	case o.install:
		return nil
	case len(files) != 1:
		return fmt.Errorf("expected one FlatZinc file, got %d", len(files))
	case o.solutions < 0 || o.milliseconds < 0:
		return errors.New("-n and -t cannot be negative")
	case o.workers < 0 || o.workers > maxWorkers:
		return fmt.Errorf("-p must be from 0 to %d", maxWorkers)
	case o.workers == 0:
		o.workers = runtime.GOMAXPROCS(0)
	}
	o.file = files[0]
	return nil
}
