// Clique finds a largest clique of a graph, and proves that none is larger.
//
//	clique [-json] [-timeout D] [-workers N] [-order ORDER] [-gap GAP] [-seed N]
//		[-keep N] [-checkpoint FILE] [-dot FILE] [-watch ADDR] [-report FILE] [FILE]
//
// Read model/model.go first: it is the whole search.
package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/clique/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/dimacs"
	"github.com/ramify/ramify/internal/format/text"
)

const builtInVertices, builtInPercent, builtInSeed = 150, 75, 1

var about = fmt.Sprintf(`Finds a largest set of vertices of which every two are joined by an edge.

FILE is a DIMACS graph in text, of up to %d vertices and %d lines:
"p edge VERTICES EDGES", and then "e U V" for each edge. Weights are not used.
For a dense graph of much over 200 vertices a proof may take very long: give a
-timeout. With no FILE, a built-in graph of %d vertices is solved.`, dimacs.MaxVertices, text.MaxLines, builtInVertices)

type (
	search  = bb.Search[model.Clique, int]
	outcome = bb.Outcome[model.Clique, int]
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("clique", about)
	flags := command.SearchFlags(1)
	command.KeepFlag(&flags.Keep, "largest maximal cliques: those that no vertex can join")
	return flags.Run(args, stdout, stderr, func(ctx context.Context, path string) (fmt.Stringer, error) {
		return solve(ctx, path, flags)
	})
}

// load reads the file at path, or returns the built-in graph if path is "".
func load(path string) (dimacs.Graph, error) {
	if path == "" {
		edges := model.RandomEdges(builtInVertices, builtInPercent, builtInSeed)
		return dimacs.Graph{Vertices: builtInVertices, Edges: edges, First: 1}, nil
	}
	return text.Load(path, dimacs.Read)
}

func solve(ctx context.Context, path string, flags *cli.SearchFlags) (fmt.Stringer, error) {
	file, err := load(path)
	if err != nil {
		return nil, err
	}
	graph := model.New(file.Vertices, file.Edges)
	largest := search{Cost: model.Size, WarmStart: []model.Clique{graph.Greedy()}, KnownBound: lo.ToPtr(graph.Bound())}
	id := cli.ID("clique", file.Vertices, file.Edges)
	show := cli.Listed("clique", file.First, func(c model.Clique) []int { return c })
	out, err := cli.Optimize(flags, largest, id, cli.NewView[int](0, show), func(s search) (outcome, error) {
		return s.MaximizeWalk(ctx, lo.Ternary(flags.Keep > 1, graph.SearchMaximal, graph.Search))
	})
	return cli.NewRanking(out, flags.Keep, model.Size, 0, show), err
}
