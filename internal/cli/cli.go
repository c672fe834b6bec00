// Package cli is what the example programs share: flags, exit codes and output.
//
// On a terminal, the progress line is redrawn five times a second and erased before the
// result. Its costs are in the units of the result. A narrow window gets fewer parts, and
// loses the best cost and the gap last. TERM=dumb is treated as a pipe.
//
// The page of -watch says Waiting while the instance is read and any warm start is found.
// If it has been read in the last 3 seconds, the program stays for 1.5 seconds after
// printing the result, so that the page gets the end.
//
// A -report that would replace the instance, the checkpoint, a picture or the file of
// standard output is an error before the instance is read. The report replaces its file
// whole or not at all. If that fails, the result is still printed, and the exit code is 1.
// A run whose checkpoint is refused leaves an earlier run's report and pictures as they
// were.
package cli

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/ramify/ramify/handlers/bb"
)

// The exit codes of every example.
const (
	ExitOK     = 0
	ExitFailed = 1 // a bad file, or a search that ended in an error
	ExitUsage  = 2 // bad flags or arguments
)

// A Command is a program that takes flags and at most one file, and prints a
// report as text or, with -json, as one JSON object.
type Command struct {
	// Flags is where the program declares its own flags, before Run.
	Flags *flag.FlagSet
	// Check, if set, refuses flags that do not go together.
	Check func() error
	// Order is the default of -order. Set it before SearchFlags.
	Order bb.Order

	about   string
	asJSON  *bool
	display *Display
}

// New returns the command with the given name. Its help begins with about.
func New(name, about string) *Command {
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	return &Command{Flags: flags, about: about, asJSON: flags.Bool("json", false, "print the result as JSON")}
}

// Display declares the flags of a [Display], which Run opens and closes.
func (c *Command) Display() *Display {
	c.display = NewDisplay(c.Flags)
	return c.display
}

// Run parses args, calls solve with the file's path, or "" if none is given,
// prints its report, if any, and returns the exit code.
func (c *Command) Run(args []string, stdout, stderr io.Writer, solve func(path string) (fmt.Stringer, error)) int {
	path, err := c.parse(args)
	if err == nil && c.Check != nil {
		err = c.Check()
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		_, _ = fmt.Fprint(stdout, c.help())
		return ExitOK
	case err != nil:
		_, _ = fmt.Fprintf(stderr, "%s: %v\n%s\nRun with -h for help.\n", c.Flags.Name(), err, c.synopsis())
		return ExitUsage
	}
	if err := c.execute(path, stdout, stderr, solve); err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return ExitFailed
	}
	return ExitOK
}

func (c *Command) execute(path string, stdout, stderr io.Writer, solve func(string) (fmt.Stringer, error)) (err error) {
	if c.display != nil {
		if err := c.display.Open(path, stdout, stderr); err != nil {
			return err
		}
		defer func() { err = c.display.Close(err) }()
	}
	report, err := solve(path)
	if err != nil || report == nil {
		return err
	}
	return c.print(stdout, report)
}

// parse goes on past the file name, where package flag would stop.
func (c *Command) parse(args []string) (path string, err error) {
	c.Flags.SetOutput(io.Discard) // Run reports the error itself
	for {
		if err := c.Flags.Parse(args); err != nil {
			return "", err
		}
		switch {
		case c.Flags.NArg() == 0:
			return path, nil
		case path != "":
			return "", fmt.Errorf("expected one file, got %q and %q", path, c.Flags.Arg(0))
		case c.Flags.Arg(0) == "":
			return "", errors.New("the file name is empty")
		}
		path, args = c.Flags.Arg(0), c.Flags.Args()[1:]
	}
}

func (c *Command) print(w io.Writer, report fmt.Stringer) error {
	if *c.asJSON {
		return json.NewEncoder(w).Encode(report)
	}
	_, err := fmt.Fprintln(w, report)
	return err
}

func (c *Command) synopsis() string {
	words := []string{"usage:", c.Flags.Name()}
	c.Flags.VisitAll(func(f *flag.Flag) {
		operand, _ := flag.UnquoteUsage(f)
		words = append(words, "[-"+strings.TrimSpace(f.Name+" "+operand)+"]")
	})
	return strings.Join(words, " ") + " [FILE]"
}

func (c *Command) help() string {
	var flags strings.Builder
	c.Flags.SetOutput(&flags)
	c.Flags.PrintDefaults()
	return c.synopsis() + "\n\n" + c.about + "\n\n" + flags.String()
}
