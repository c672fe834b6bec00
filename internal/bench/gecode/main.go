// Gecode times package fd on some classic models beside Gecode, with the same
// propagation and branching and one thread each. It prints the medians of CPU time,
// their ratios and the geometric mean of those, and fails unless the answers agree.
//
//	go run ./internal/bench/gecode [-gecode DIR] [-squares FILE] [-only REGEXP] [-rounds N]
//
// DIR has the reference program, models, or its source, models.cpp. Without it only our
// times are printed. "models NAME ARG" must print for each search a line such as
//
//	complete solutions=10 best=55 nodes=39875 cpu_ms=230
//
// where best is for one that minimises, and the first word is stopped if it gave up.
// The quasigroups are those of FILE, or else of DIR/quasigroups.txt, and are left out
// if there is neither.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/bench/cputime"
)

type trial struct {
	dir, squares, only string
	rounds             int
}

func main() {
	var t trial
	flag.StringVar(&t.dir, "gecode", "", "take or build the reference program from this `DIR`")
	flag.StringVar(&t.squares, "squares", "", "complete the Latin squares in this `FILE`")
	flag.StringVar(&t.only, "only", "", "measure only the rows that match this `REGEXP`")
	flag.IntVar(&t.rounds, "rounds", 3, "take the median of `N` runs")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	if err := t.run(context.Background(), os.Stdout); err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "gecode:", err)
		os.Exit(1)
	}
}

// A work is a row of the table. The reference knows it by its model and argument.
type work struct {
	model, argument string
	solve           func(context.Context) (answer int, err error)
}

func (w work) String() string { return w.model + " " + filepath.Base(w.argument) }

type result struct {
	answer  int
	took    time.Duration
	stopped bool // so it would have taken longer, and has no answer
}

func sized(name string, n int, build func(int) model, solve func(model, context.Context) (int, error)) work {
	return work{name, fmt.Sprint(n), func(ctx context.Context) (int, error) { return solve(build(n), ctx) }}
}

func (t trial) works() ([]work, error) {
	only, err := regexp.Compile(t.only)
	if err != nil {
		return nil, err
	}
	works := []work{
		sized("queens", 12, queens, model.count),
		sized("golomb", 10, golomb, model.shortest),
		sized("sequence", 200, sequence, model.count),
		sized("sequence-reified", 200, reifiedSequence, model.count),
		sized("square", 4, square, model.count),
	}
	if t.squares != "" || t.dir != "" {
		file := cmp.Or(t.squares, filepath.Join(t.dir, "quasigroups.txt"))
		if squares, err := readSquares(file); err == nil {
			works = append(works, work{"quasigroup", file, func(ctx context.Context) (int, error) { return complete(ctx, squares) }})
		} else if t.squares != "" || !errors.Is(err, os.ErrNotExist) {
			return nil, err
		}
	}
	return lo.Filter(works, func(w work, _ int) bool { return only.MatchString(w.String()) }), nil
}

func (t trial) run(ctx context.Context, table io.Writer) (err error) {
	works, err := t.works()
	switch {
	case err != nil:
		return err
	case len(works) == 0:
		return fmt.Errorf("no row matches %q", t.only)
	case t.rounds < 1:
		return errors.New("-rounds must be at least 1")
	case t.dir == "":
		return t.print(ctx, table, works, "")
	}
	scratch, err := os.MkdirTemp("", "gecode")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	peer, err := findReference(ctx, t.dir, scratch)
	if err != nil {
		return err
	}
	return t.print(ctx, table, works, peer)
}

func (t trial) print(ctx context.Context, table io.Writer, works []work, peer reference) error {
	_, _ = fmt.Fprintln(table, "| Work | Answer | ramify | Gecode | Ratio |\n|---|---|---|---|---|")
	product, mean := 1.0, ""
	for _, w := range works {
		ours, theirs, err := t.measure(ctx, w, peer)
		if err != nil {
			return fmt.Errorf("%v: %w", w, err)
		}
		beside := "- | -"
		if peer != "" {
			ratio := ours.took.Seconds() / theirs.took.Seconds()
			if beside = fmt.Sprintf("%d ms | %.2f", theirs.took.Milliseconds(), ratio); theirs.stopped {
				beside, mean = fmt.Sprintf("stopped at %d ms | under %.2f", theirs.took.Milliseconds(), ratio), "under "
			}
			product *= ratio
		}
		_, _ = fmt.Fprintf(table, "| %v | %d | %d ms | %s |\n", w, ours.answer, ours.took.Milliseconds(), beside)
	}
	if peer != "" {
		_, _ = fmt.Fprintf(table, "| Geometric mean | | | | %s%.2f |\n", mean, math.Pow(product, 1/float64(len(works))))
	}
	return nil
}

// measure lets the two take turns, so that a change in the machine's load hits both.
func (t trial) measure(ctx context.Context, w work, peer reference) (ours, theirs result, err error) {
	allOurs, allTheirs := make([]result, t.rounds), make([]result, t.rounds)
	for i := range t.rounds {
		runtime.GC()
		start := cputime.Used()
		ours.answer, err = w.solve(ctx)
		if ours.took = cputime.Used() - start; err == nil && peer != "" {
			theirs, err = peer.run(ctx, w)
			if err == nil && !theirs.stopped && theirs.answer != ours.answer {
				err = fmt.Errorf("ramify answers %d, and Gecode %d", ours.answer, theirs.answer)
			}
		}
		if err != nil {
			return ours, theirs, err
		}
		allOurs[i], allTheirs[i] = ours, theirs
	}
	return median(allOurs), median(allTheirs), nil
}

func median(results []result) result {
	slices.SortFunc(results, func(a, b result) int { return cmp.Compare(a.took, b.took) })
	return results[len(results)/2]
}
