package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/samber/lo"

	clique "github.com/ramify/ramify/examples/clique/model"
	knapsack "github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/examples/knapsack/problem"
	tsp "github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/dimacs"
	textfile "github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsplib"
	"github.com/ramify/ramify/logic"
)

// A measurement gives the ratios of a file in an order, and its nodes.
type measurement func(path string, order bb.Order) ([]float64, int64, error)

// publicInstances takes some that need from several hundred nodes to about a second.
func publicInstances(w io.Writer, dir string) error {
	_, _ = fmt.Fprintln(w, "\n| Instance | Nodes, depth first | At 1/10, 1/3, 2/3 | Nodes, diving | At 1/10, 1/3, 2/3 |\n|---|---|---|---|---|")
	for _, collection := range []struct {
		dir, files string
		measure    measurement
	}{
		{"knapsack", "f8_l-d_kp_23_10000 knapPI_1_10000_1000_1 knapPI_3_200_1000_1 knapPI_3_1000_1000_1", measureKnapsack},
		{"clique", "C125.9.clq brock200_1.clq brock200_4.clq hamming8-4.clq keller4.clq p_hat300-1.clq", measureClique},
		{"tsplib", "gr48.tsp kroA100.tsp", measureTour},
	} {
		for _, file := range strings.Fields(collection.files) {
			row := "| " + strings.TrimSuffix(strings.TrimSuffix(file, ".clq"), ".tsp")
			for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirstDive} {
				found, nodes, err := collection.measure(filepath.Join(dir, collection.dir, file), order)
				if err != nil {
					return err
				}
				row += fmt.Sprintf(" | %d | %s", nodes, strings.Join(lo.Map(found, func(r float64, _ int) string { return text(r) }), ", "))
			}
			_, _ = fmt.Fprintln(w, row+" |")
		}
	}
	return nil
}

func measureKnapsack(path string, order bb.Order) ([]float64, int64, error) {
	in, err := problem.Load(path, 0)
	if err != nil {
		return nil, 0, err
	}
	search, g := in.Search(false)
	search.Order = order
	return ratios(search, func(s bb.Search[knapsack.Packing, int64]) (problem.Outcome, error) {
		return s.Maximize(context.Background(), g)
	})
}

func measureClique(path string, order bb.Order) ([]float64, int64, error) {
	file, err := textfile.Load(path, dimacs.Read)
	if err != nil {
		return nil, 0, err
	}
	graph := clique.New(file.Vertices, file.Edges)
	search := bb.Search[clique.Clique, int]{Cost: clique.Size, WarmStart: []clique.Clique{graph.Greedy()}, Order: order}
	return ratios(search, func(s bb.Search[clique.Clique, int]) (bb.Outcome[clique.Clique, int], error) {
		return s.MaximizeWalk(context.Background(), graph.Search)
	})
}

func measureTour(path string, order bb.Order) ([]float64, int64, error) {
	file, err := textfile.Load(path, tsplib.Read)
	if err != nil {
		return nil, 0, err
	}
	ctx, in, tour := context.Background(), tsp.Instance{Weights: file.Weights, Fixed: file.Fixed}, logic.Var[tsp.Tour]()
	known := in.ShortTour(ctx)
	p := in.Problem(ctx, known)
	search := bb.Search[tsp.Tour, int64]{Solution: tour, Cost: func(t tsp.Tour) int64 { return t.Length }, WarmStart: []tsp.Tour{known}, Order: order}
	return ratios(search, func(s bb.Search[tsp.Tour, int64]) (bb.Outcome[tsp.Tour, int64], error) {
		return s.Minimize(ctx, p.Tree(tour).From(p.Root()))
	})
}
