// Bench times ramify beside plain Go, SWI-Prolog and GNU Prolog, and prints a
// table of medians and ratios. It fails unless all sides give the same answer.
//
//	go run ./internal/bench [-only REGEXP] [-classics | -growth]
//
// A Prolog that is not installed is left out. With RAMIFY_DATA set, the nearest
// neighbours are those of usa13509, and otherwise of as many generated points.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/samber/lo"
)

func main() {
	only := flag.String("only", "", "measure only the rows that match this `REGEXP`")
	classic := flag.Bool("classics", false, "measure the classic Prolog programs, and the gain from GOGC")
	growth := flag.Bool("growth", false, "measure how time and memory grow at ten times the size")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	switch {
	case err != nil:
	case *growth:
		err = printGrowth(context.Background(), os.Stdout)
	case *classic:
		err = printClassics(context.Background(), os.Stdout, pattern)
	default:
		err = printTable(context.Background(), os.Stdout, pattern)
	}
	if err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func printRow(w io.Writer, cells ...string) {
	_, _ = fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | "))
}

func printHeader(w io.Writer, cells ...string) {
	printRow(w, cells...)
	_, _ = fmt.Fprintln(w, strings.Repeat("|---", len(cells))+"|")
}

func printTable(ctx context.Context, w io.Writer, only *regexp.Regexp) error {
	printHeader(w, "Work", "ramify", "Plain Go", "SWI-Prolog", "GNU Prolog")
	for _, work := range works() {
		if !only.MatchString(work.name) {
			continue
		}
		work, err := work.loaded(ctx)
		if err != nil {
			return err
		}
		times, err := work.measure(ctx)
		if err != nil {
			return fmt.Errorf("%s: %w", work.name, err)
		}
		cells := []string{work.name, duration(times[0])}
		for _, theirs := range times[1:] {
			cells = append(cells, compare(times[0], theirs))
		}
		printRow(w, cells...)
	}
	return nil
}

func duration(seconds float64) string {
	switch {
	case seconds >= 1:
		return fmt.Sprintf("%.3g s", seconds)
	case seconds >= 1e-3:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	}
	return fmt.Sprintf("%.3g µs", seconds*1e6)
}

// compare says how ramify stands to another side.
func compare(ours, theirs float64) string {
	switch {
	case theirs == 0:
		return "-"
	case math.Abs(ours/theirs-1) < 0.005:
		return duration(theirs) + " (we are level)"
	case ours > theirs:
		return fmt.Sprintf("%s (we take %.3g×)", duration(theirs), ours/theirs)
	}
	return fmt.Sprintf("%s (we are %.3g× as fast)", duration(theirs), theirs/ours)
}

// A side solves a piece of work, and returns its answer.
type side func(context.Context) (any, error)

// measure returns the median seconds of ramify, plain Go and each Prolog, or zero
// for a side that is missing.
func (w work) measure(ctx context.Context) ([]float64, error) {
	const rounds = 9
	answer, err := w.answer(ctx)
	if err != nil {
		return nil, err
	}
	// The Go sides take turns, so that a change in the machine's load hits both.
	var ours, plain []float64
	for range rounds {
		ours, plain = append(ours, sample(ctx, w.ours)), append(plain, sample(ctx, w.plain))
	}
	times := []float64{median(ours), median(plain)}
	for _, p := range prologs {
		samples, err := p.samples(ctx, w, answer)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.command, err)
		}
		times = append(times, median(samples))
	}
	return times, nil
}

// answer returns what all the Go sides agree on.
func (w work) answer(ctx context.Context) (string, error) {
	ours, err := w.ours(ctx)
	for name, s := range map[string]side{"plain Go": w.plain, "its defined relations": w.defined} {
		if err != nil || s == nil {
			continue
		}
		var other any
		if other, err = s(ctx); err == nil && fmt.Sprint(other) != fmt.Sprint(ours) {
			err = fmt.Errorf("ramify answers %v, and %s %v", ours, name, other)
		}
	}
	return fmt.Sprint(ours), err
}

// sample repeats s for a tenth of a second, and returns the seconds of one run.
func sample(ctx context.Context, s side) float64 {
	if s == nil {
		return 0
	}
	for start, runs := time.Now(), 1.0; ; runs++ {
		_, _ = s(ctx) // its answer has been checked
		if took := time.Since(start); took >= 100*time.Millisecond {
			return took.Seconds() / runs
		}
	}
}

// median is zero if there is no sample.
func median(samples []float64) float64 {
	slices.Sort(samples)
	return lo.NthOrEmpty(samples, len(samples)/2)
}
