// Tsptw finds the cheapest tour that reaches each stop within its time window.
//
//	tsptw [-json] [-timeout D] [-workers N] [-order ORDER] [-seed N] [-gap GAP]
//		[-keep N] [-checkpoint FILE] [-dot FILE] [-watch ADDR] [-report FILE] [FILE]
//
// Read model/model.go first: it is the whole search.
package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/ramify/ramify/examples/tsptw/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsptw"
)

const builtInStops, builtInSlack, builtInSeed = 30, 300, 1

var about = fmt.Sprintf(`Finds the tour of least travel cost that leaves the depot at time 0, reaches
every stop before its window closes, and returns. Waiting costs nothing.

FILE has the number of stops, up to %d with the depot, which is stop 0; then a
row of travel times from each stop; then "EARLIEST LATEST" for each stop.
With wide windows a proof may take very long: give a -timeout or a -gap.
With no FILE, a built-in instance of %d stops is solved.`, tsptw.MaxStops, builtInStops)

type (
	search  = bb.Search[model.Tour, int64]
	outcome = bb.Outcome[model.Tour, int64]
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("tsptw", about)
	command.Order = bb.Beam
	flags := command.SearchFlags(1)
	command.KeepFlag(&flags.Keep, "cheapest tours; a tour and its reverse are two")
	return flags.Run(args, stdout, stderr, func(ctx context.Context, path string) (fmt.Stringer, error) {
		return solve(ctx, path, flags)
	})
}

// load reads the file at path, or returns the built-in instance if path is "".
func load(path string) (tsptw.Instance, error) {
	if path == "" {
		in := model.Random(builtInStops, builtInSlack, builtInSeed)
		return tsptw.Instance{Travel: in.Travel, Windows: in.Windows}, nil
	}
	return text.Load(path, tsptw.Read)
}

func solve(ctx context.Context, path string, flags *cli.SearchFlags) (fmt.Stringer, error) {
	file, err := load(path)
	if err != nil {
		return nil, err
	}
	problem := model.New(model.Instance{Travel: file.Travel, Windows: file.Windows})
	show := cli.Listed("tour", 0, func(t model.Tour) []int { return t.Stops })
	settings := problem.Search()
	out, err := cli.Optimize(flags, settings, cli.ID("tsptw", file), cli.NewView[int64](file.Places, show), func(s search) (outcome, error) {
		return s.Minimize(ctx, problem.Tours(s.Solution))
	})
	return cli.NewRanking(out, flags.Keep, settings.Cost, file.Places, show), err
}
