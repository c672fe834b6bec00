// Problem runs fd.Problem, with no advice, on published instances and on a package resolver.
// Limits are in the processor's time, and each run is logged on standard error.
//
//	RAMIFY_DATA=DIR go run ./internal/bench/problem [-only REGEXP] [-time D] [-seed N] projects|shops|workers|resolver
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
	"runtime/pprof"
	"strconv"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/bench/cputime"
	"github.com/ramify/ramify/internal/format/jobshop"
	"github.com/ramify/ramify/internal/format/psplib"
	"github.com/ramify/ramify/internal/format/text"
)

type trial struct {
	data, only string
	limit      time.Duration
	seed       uint64
	table, log io.Writer
}

func main() {
	t := trial{data: os.Getenv("RAMIFY_DATA"), table: os.Stdout, log: os.Stderr}
	flag.StringVar(&t.only, "only", "", "run the instances that match this `REGEXP`")
	flag.DurationVar(&t.limit, "time", 0, "stop each after this long (default 3s for a project, and 10s for a shop)")
	flag.Uint64Var(&t.seed, "seed", 0, "draw random choices from seed `N`")
	profile := flag.String("cpuprofile", "", "write a profile to `FILE`")
	flag.Parse()
	if *profile != "" {
		lo.Must0(pprof.StartCPUProfile(lo.Must(os.Create(*profile))))
	}
	err := t.run(context.Background(), flag.Arg(0))
	if pprof.StopCPUProfile(); err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "problem:", err)
		os.Exit(1)
	}
}

func (t trial) run(ctx context.Context, work string) error {
	switch work {
	case "projects":
		t.limit = cmp.Or(t.limit, 3*time.Second)
		return t.each(ctx, "psplib", t.score)
	case "shops":
		t.limit, t.only = cmp.Or(t.limit, 10*time.Second), cmp.Or(t.only, "la(21|24|25|36|37|40)")
		return t.each(ctx, "jobshop", t.score)
	case "workers":
		t.limit = cmp.Or(t.limit, 10*time.Second)
		return t.each(ctx, "psplib", t.speedUp)
	case "resolver":
		return t.explain(ctx, resolver(600, 20))
	}
	return errors.New("name the work: projects, shops, workers or resolver")
}

// An instance is a problem, and the published bounds on its optimum.
type instance struct {
	name         string
	problem      fd.Problem
	lower, upper int
}

// each hands f the instances in a collection's optima.tsv, which has a name and one or two bounds in a row.
func (t trial) each(ctx context.Context, collection string, f func(context.Context, []instance) error) error {
	only, errOnly := regexp.Compile(t.only)
	file, errFile := text.Load(filepath.Join(t.data, collection, "optima.tsv"), text.Read)
	if err := errors.Join(errOnly, errFile); err != nil {
		return err
	}
	var all []instance
	for _, line := range lo.Drop(file.Lines, 1) {
		fields := text.Tokens(line.Text)
		if !only.MatchString(fields[0]) {
			continue
		}
		in, path := instance{name: fields[0]}, filepath.Join(t.data, collection, fields[0])
		var errs [3]error
		in.lower, errs[0] = strconv.Atoi(lo.NthOr(fields, 1, ""))
		in.upper, errs[1] = strconv.Atoi(lo.NthOr(fields, lo.Ternary(collection == "psplib", 2, 1), ""))
		in.problem, errs[2] = load(collection, path)
		if err := errors.Join(errs[:]...); err != nil {
			return err
		}
		all = append(all, in)
	}
	return f(ctx, all)
}

func load(collection, path string) (fd.Problem, error) {
	if collection == "psplib" {
		p, err := text.Load(path+".sm", psplib.Read)
		return project(p), err
	}
	jobs, err := text.Load(path, jobshop.Read)
	if err != nil {
		return fd.Problem{}, err
	}
	return shop(jobs), nil
}

// solve fails if the search has no schedule, or contradicts what is published.
func (t trial) solve(ctx context.Context, in instance, workers int) (bb.Outcome[fd.Solution, int], time.Duration, error) {
	began, used := time.Now(), cputime.Used()
	ctx, cancel := cputime.WithLimit(ctx, t.limit*time.Duration(workers))
	defer cancel()
	p := in.problem
	p.Search.Seed, p.Search.Workers, p.Statistics = t.seed, workers, new(fd.Statistics)
	out, err := p.Solve(ctx)
	_, _ = fmt.Fprintf(t.log, "%-8s %-8v value %5d  published %5d  bound %5d %8d nodes %7d failures %6.2f s\n",
		in.name, out.Status, out.Cost, in.upper, out.Bound, out.Nodes, p.Statistics.Failures.Load(), (cputime.Used() - used).Seconds())
	if err == nil && (!out.Found() || out.Bound > in.upper || out.Cost < in.lower) {
		err = fmt.Errorf("%s: the search ends %v from %d to %d, and the published optimum is from %d to %d", in.name, out.Status, out.Bound, out.Cost, in.lower, in.upper)
	}
	return out, time.Since(began), err
}

func (t trial) score(ctx context.Context, all []instance) error {
	proven, gaps := 0, []float64{}
	for _, in := range all {
		out, _, err := t.solve(ctx, in, 1)
		if err != nil {
			return err
		}
		proven, gaps = proven+lo.Ternary(out.Status == bb.Optimal, 1, 0), append(gaps, 100*float64(out.Cost-in.upper)/float64(in.upper))
	}
	_, err := fmt.Fprintf(t.table, "Of %d, in %v each: %d proven, and a mean gap of %.2f%% to the best known\n", len(all), t.limit, proven, lo.Mean(gaps))
	return err
}

// speedUp is by the clock, so it needs two idle processors.
func (t trial) speedUp(ctx context.Context, all []instance) error {
	var logs []float64
	for _, in := range all {
		out, one, err := t.solve(ctx, in, 1)
		if err == nil && out.Status == bb.Optimal && one > time.Second/2 {
			var two time.Duration
			_, two, err = t.solve(ctx, in, 2)
			logs = append(logs, math.Log(one.Seconds()/two.Seconds()))
		}
		if err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(t.table, "Of %d that take over half a second to prove, two workers are %.2f times as fast (geometric mean)\n", len(logs), math.Exp(lo.Mean(logs)))
	return err
}

func (t trial) explain(ctx context.Context, p fd.Problem) error {
	used := cputime.Used()
	conflict, err := p.Explain(ctx)
	if err != nil {
		return err
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	_, err = fmt.Fprintf(t.table, "Of %d rules, %d are to blame: %.2f s and %d MB\n", len(p.Rules), len(conflict), (cputime.Used() - used).Seconds(), memory.Sys>>20)
	return err
}
