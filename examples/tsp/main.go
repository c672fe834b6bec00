// Tsp solves a symmetric travelling salesman problem to proven optimality.
//
//	tsp [-json] [-timeout D] [-workers N] [-order ORDER] [-gap GAP] [-seed N]
//		[-checkpoint FILE] [-dot FILE] [-watch ADDR] [-report FILE] [FILE]
//
// Read model/model.go first: it is the whole search.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/tsplib"
)

var about = fmt.Sprintf(`Finds the shortest tour that visits every city once.

FILE is a symmetric TSPLIB instance of up to %d cities, with weights of type
EUC, MAN or MAX in 2D or 3D, CEIL_2D, GEO, ATT or EXPLICIT, and any fixed edges.
Much past 100 cities a proof may take very long: give a -timeout or a -gap.
With no FILE, a built-in instance of %d cities is solved.`, tsplib.MaxCities, builtInCities)

type (
	search  = bb.Search[model.Tour, int64]
	outcome = bb.Outcome[model.Tour, int64]
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("tsp", about)
	flags := command.SearchFlags(1)
	command.RefuseKeep("the model drops edges and tours that cannot be in the shortest")
	return flags.Run(args, stdout, stderr, func(ctx context.Context, path string) (fmt.Stringer, error) {
		return solve(ctx, path, flags)
	})
}

func solve(ctx context.Context, path string, flags *cli.SearchFlags) (fmt.Stringer, error) {
	file, err := load(path)
	if err != nil {
		return nil, err
	}
	instance := model.Instance{Weights: file.Weights, Fixed: file.Fixed}
	id := identify(instance)
	known := instance.ShortTour(ctx)
	cutShort := ctx.Err() != nil
	problem := instance.Problem(ctx, known)
	show := cli.Listed("tour", file.First, func(t model.Tour) []int { return t.Cities })
	// If ctx has cut the preparation short, the search visits no node, so a
	// checkpoint gets no path that another run could not replay.
	out, err := cli.Optimize(flags, problem.Search(), id, cli.NewView[int64](0, show), func(s search) (outcome, error) {
		return s.Minimize(ctx, problem.Tree(s.Solution).From(problem.Root()))
	})
	if cutShort && errors.Is(err, bb.ErrCheckpoint) {
		err = fmt.Errorf("%w\nthe run was stopped before it had repeated its warm start; resume with a longer -timeout", err)
	}
	return cli.NewResult(out, 0, show), err
}
