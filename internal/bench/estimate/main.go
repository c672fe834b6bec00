// Estimate measures how near Progress.Searched is to the truth. It stops each search
// after a tenth, a third and two thirds of its nodes, and prints Markdown tables:
//
//	go run ./internal/bench/estimate [-data DIR]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/bench/lopsided"
)

var shares = []float64{1. / 10, 1. / 3, 2. / 3}

func main() {
	data := flag.String("data", os.Getenv("RAMIFY_DATA"), "the `directory` of the public instances; with none they are left out")
	trees := flag.Int("trees", 40, "random trees of each family")
	leaves := flag.Float64("leaves", 10_000, "rough size of each")
	flag.Parse()
	var err error
	if *trees > 0 {
		err = randomTrees(os.Stdout, *trees, *leaves)
	}
	if err == nil && *data != "" {
		err = publicInstances(os.Stdout, *data)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// ratios returns the estimate over the truth at each share, and the nodes of the whole search.
func ratios[S any, C bb.Number](search bb.Search[S, C], run func(bb.Search[S, C]) (bb.Outcome[S, C], error)) ([]float64, int64, error) {
	whole, err := run(search)
	if err != nil {
		return nil, 0, err
	}
	found, err := lo.MapErr(shares, func(share float64, _ int) (float64, error) {
		return lopsided.Ratio(share, whole.Nodes, search, func(s bb.Search[S, C]) error { _, err := run(s); return err })
	})
	return found, whole.Nodes, err
}

func randomTrees(w io.Writer, trees int, leaves float64) error {
	_, _ = fmt.Fprintln(w, "| Trees | Model | Order | Workers | At 1/10 | At 1/3 | At 2/3 |\n|---|---|---|---|---|---|---|")
	kinds := lopsided.Kinds()
	for _, family := range lopsided.Families() {
		for _, setting := range []struct {
			kind    lopsided.Kind
			order   bb.Order
			workers int
		}{{kinds[0], bb.DepthFirst, 1}, {kinds[1], bb.DepthFirst, 4}, {kinds[1], bb.BestFirst, 1}} {
			columns := make([][]float64, len(shares))
			for seed := uint64(1); len(columns[0]) < trees; seed++ {
				search := lopsided.Search()
				search.Order, search.Workers = setting.order, setting.workers
				g := setting.kind.Goal(family, lopsided.Root(seed, leaves), search.Solution)
				found, nodes, err := ratios(search, func(s bb.Search[int, int]) (bb.Outcome[int, int], error) { return s.Minimize(context.Background(), g) })
				if err != nil {
					return err
				}
				for i, ratio := range found {
					if nodes >= lopsided.LeastNodes {
						columns[i] = append(columns[i], ratio)
					}
				}
			}
			_, _ = fmt.Fprintf(w, "| %s | %s | %v | %d | %s | %s | %s |\n", family.Name, setting.kind.Name, setting.order, setting.workers,
				summary(columns[0]), summary(columns[1]), summary(columns[2]))
		}
	}
	return nil
}

// summary gives the share that is within a factor of 2, and the median ratio. No estimate is a miss.
func summary(ratios []float64) string {
	near := lo.CountBy(ratios, func(r float64) bool { return math.Abs(math.Log2(r)) <= 1 })
	slices.Sort(ratios)
	return fmt.Sprintf("%d%% (%s)", 100*near/len(ratios), text(ratios[len(ratios)/2]))
}

func text(ratio float64) string { return lo.Ternary(ratio == 0, "none", fmt.Sprintf("%.2g", ratio)) }
