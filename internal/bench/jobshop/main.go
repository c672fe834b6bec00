// Jobshop runs the example of that name on the published instances, on one worker, and
// prints two tables: the time to prove some of them, beside Gecode's, and how near it
// comes to each optimum within a limit. All times are the processor's, and each run is
// logged on standard error.
//
//	RAMIFY_DATA=DIR go run ./internal/bench/jobshop [-gecode PROGRAM] [-prove REGEXP] [-only REGEXP] [-time 10s]
//
// "PROGRAM jobshop-restart FILE" must begin its output with "complete" if it has proven
// the optimum. An empty REGEXP leaves out its table.
package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/jobshop/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/bench/cputime"
	"github.com/ramify/ramify/internal/format/jobshop"
	"github.com/ramify/ramify/internal/format/optima"
	"github.com/ramify/ramify/internal/format/text"
)

const proofLimit = time.Minute

type trial struct {
	data, gecode, prove, only string
	limit                     time.Duration
	seed                      uint64
	table, log                io.Writer
}

func main() {
	t := trial{data: os.Getenv("RAMIFY_DATA"), table: os.Stdout, log: os.Stderr}
	flag.StringVar(&t.gecode, "gecode", "", "time this `PROGRAM` beside each proof")
	flag.StringVar(&t.prove, "prove", "ft10|ft20|la16|la19|abz5|ta01", "prove the instances that match this `REGEXP`")
	flag.StringVar(&t.only, "only", ".", "score the instances that match this `REGEXP`")
	flag.DurationVar(&t.limit, "time", 10*time.Second, "score each instance after this long, its preparation included")
	flag.Uint64Var(&t.seed, "seed", 0, "draw random choices from seed `N`")
	flag.Parse()
	if err := t.run(context.Background()); err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "jobshop:", err)
		os.Exit(1)
	}
}

func (t trial) run(ctx context.Context) error {
	const none = "^$"
	proved, errProved := optima.Matching(t.data, "jobshop", cmp.Or(t.prove, none))
	scored, errScored := optima.Matching(t.data, "jobshop", cmp.Or(t.only, none))
	if err := lo.CoalesceOrEmpty(errProved, errScored); err != nil {
		return err
	}
	if err := t.printProofs(ctx, proved); err != nil {
		return err
	}
	return t.printScores(ctx, scored)
}

func (t trial) path(name string) string { return filepath.Join(t.data, "jobshop", name) }

func (t trial) printf(format string, args ...any) { _, _ = fmt.Fprintf(t.table, format, args...) }

func (t trial) printProofs(ctx context.Context, instances []optima.Optimum) error {
	if len(instances) == 0 {
		return nil
	}
	t.printf("| To prove | Nodes | ramify | Gecode | Ratio |\n|---|---|---|---|---|\n")
	for _, published := range instances {
		s, err := t.solve(ctx, published, proofLimit)
		if err != nil {
			return err
		}
		theirs, ratio := "", ""
		if t.gecode != "" {
			command := exec.CommandContext(ctx, t.gecode, "jobshop-restart", t.path(published.Name))
			out, err := command.Output()
			if err != nil {
				return fmt.Errorf("%s: %w", t.gecode, err)
			}
			used, proven := command.ProcessState.UserTime()+command.ProcessState.SystemTime(), bytes.HasPrefix(out, []byte("complete"))
			if theirs = seconds(used, proven); proven && s.proven {
				ratio = fmt.Sprintf("%.2f", s.used.Seconds()/used.Seconds())
			}
		}
		t.printf("| %s | %d | %s | %s | %s |\n", published.Name, s.nodes, seconds(s.used, s.proven), theirs, ratio)
	}
	t.printf("\n")
	return nil
}

func seconds(used time.Duration, proven bool) string {
	return fmt.Sprintf("%s%.2f s", lo.Ternary(proven, "", "over "), used.Seconds())
}

func (t trial) printScores(ctx context.Context, instances []optima.Optimum) error {
	if len(instances) == 0 {
		return nil
	}
	var scores []score
	var short []string
	for _, published := range instances {
		s, err := t.solve(ctx, published, t.limit)
		if err != nil {
			return err
		}
		if scores = append(scores, s); s.excess > 0 {
			short = append(short, fmt.Sprintf("%s %.1f%%", published.Name, s.excess))
		}
	}
	t.printf("| Of %d, in %v each | Proven optimal | At the optimum | Mean excess | Above the optimum |\n|---|---|---|---|---|\n", len(scores), t.limit)
	t.printf("| ramify | %d | %d | %.2f%% | %s |\n", lo.CountBy(scores, func(s score) bool { return s.proven }), len(scores)-len(short),
		lo.MeanBy(scores, func(s score) float64 { return s.excess }), strings.Join(short, ", "))
	return nil
}

type score struct {
	proven bool
	excess float64 // over the optimum, in percent
	nodes  int64
	used   time.Duration
}

// solve fails if the search has no schedule, or contradicts the published optimum.
func (t trial) solve(ctx context.Context, published optima.Optimum, limit time.Duration) (score, error) {
	start := cputime.Used()
	ctx, cancel := cputime.WithLimit(ctx, limit)
	defer cancel()
	jobs, errFile := text.Load(t.path(published.Name), jobshop.Read)
	want, errValue := strconv.Atoi(published.Value)
	if err := errors.Join(errFile, errValue); err != nil {
		return score{}, err
	}
	problem := model.New(jobs)
	search, err := problem.Search(ctx)
	if err != nil {
		return score{}, err
	}
	search.Seed = t.seed
	out, err := search.Minimize(ctx, problem.Schedules(search.Solution))
	if err != nil {
		return score{}, err
	}
	used := cputime.Used() - start
	_, _ = fmt.Fprintf(t.log, "%-6s %-8v value %5d  published %5d  bound %5d %8d nodes %6.2f s\n",
		published.Name, out.Status, out.Cost, want, out.Bound, out.Nodes, used.Seconds())
	if !out.Found() || out.Bound > want || out.Cost < want {
		return score{}, fmt.Errorf("%s: the search ends %v from %d to %d, and the published optimum is %d", published.Name, out.Status, out.Bound, out.Cost, want)
	}
	return score{out.Status == bb.Optimal, 100 * float64(out.Cost-want) / float64(want), out.Nodes, used}, nil
}
