// Jobshop finds the schedule of a job shop that ends soonest.
//
//	jobshop [-json] [-timeout D] [-workers N] [-order ORDER] [-seed N] [-gap GAP]
//		[-checkpoint FILE] [-dot FILE] [-watch ADDR] [-report FILE] [-svg FILE] [-instance NAME] [FILE]
//
// Read model/model.go first: it states the problem, and the library does the search.
//
// Jobs are numbered from 1 in the report and the chart, which has a row for each machine
// and a colour for each job.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/jobshop/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/jobshop"
	"github.com/ramify/ramify/internal/format/output"
	"github.com/ramify/ramify/internal/format/text"
)

const builtInJobs, builtInMachines, builtInSeed = 10, 8, 1

var about = fmt.Sprintf(`Finds the schedule that ends soonest, when the operations of a job run in order and
a machine runs one at a time. One of no duration still waits for its machine.

FILE has a line "JOBS MACHINES", and then for each job a line with "MACHINE DURATION"
for each of its operations, or is in Taillard's format. Beyond some 200 operations a
proof may take very long: give a -timeout or a -gap.
With no FILE, a built-in instance of %d jobs on %d machines is solved.`, builtInJobs, builtInMachines)

type (
	shop    = [][]model.Operation
	search  = bb.Search[fd.Solution, int]
	report  = cli.Result[[]int] // by job, when each of its operations starts
	outcome = bb.Outcome[fd.Solution, int]
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("jobshop", about)
	command.Order = bb.Restarts
	flags := command.SearchFlags(1)
	command.RefuseKeep("the next best schedules would differ only in idle time")
	svg := command.Flags.String("svg", "", "draw the schedule in `FILE`, as a Gantt chart")
	instance := command.Flags.String("instance", "", "solve the instance with this `NAME`, or number from 1, of a file that holds several")
	flags.Spare("the file of -svg", svg)
	return flags.Run(args, stdout, stderr, func(ctx context.Context, path string) (fmt.Stringer, error) {
		jobs, err := load(path, *instance)
		if err != nil {
			return nil, err
		}
		if *svg == "" {
			return solve(ctx, jobs, flags)
		}
		if err := output.Check(*svg); err != nil { // first, so that a wrong name wastes no search
			return nil, err
		}
		r, err := solve(ctx, jobs, flags)
		if err != nil {
			return nil, err
		}
		return r, output.Save(*svg, drawGantt(path, jobs, r))
	})
}

// load reads the file at path, or returns the built-in instance if path is "".
func load(path, instance string) (shop, error) {
	if path == "" && instance != "" {
		return nil, errors.New("-instance needs a FILE")
	}
	if path == "" {
		return model.Random(builtInJobs, builtInMachines, builtInSeed), nil
	}
	return text.Load(path, func(name string, r io.Reader) (shop, error) { return jobshop.ReadInstance(name, r, instance) })
}

func solve(ctx context.Context, jobs shop, flags *cli.SearchFlags) (report, error) {
	problem := model.New(jobs)
	settings, err := problem.Search(ctx)
	if err != nil {
		return report{}, err
	}
	show := func(s fd.Solution) ([][]int, string) {
		starts := problem.Starts(s)
		return starts, strings.Join(lo.Map(starts, func(times []int, j int) string { return fmt.Sprintf("job %-3d %s", j+1, cli.List(times)) }), "\n")
	}
	view := cli.View[fd.Solution, int]{Solution: func(s fd.Solution) string { return "when each operation starts\n" + lo.T2(show(s)).B }}
	out, err := cli.Optimize(flags, settings, cli.ID("jobshop", jobs), view, func(s search) (outcome, error) {
		return s.Minimize(ctx, problem.Schedules(s.Solution))
	})
	return cli.NewResult(out, 0, show), err
}
