package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/nearest/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/bench/puzzle"
	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/internal/format/points"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/logic"
)

// A work is a row of the table.
type work struct {
	name        string
	ours, plain side
	defined     side // ours, with relations made by logic.Define2 and its like
	// program is a file that defines run/1, given the facts.
	program, facts string
	onlySWI        bool
	// load, if set, fills in the sides and the facts. Data that only one row needs
	// would otherwise slow the garbage collector in every row.
	load func(context.Context, *work) error
}

func (w work) loaded(ctx context.Context) (work, error) {
	if w.load == nil {
		return w, nil
	}
	err := w.load(ctx, &w)
	return w, err
}

func works() []work {
	return []work{
		knapsackWork("Knapsack, `Walk`", (*workload.Knapsack).Walk),
		knapsackWork("Knapsack, `Tree`", (*workload.Knapsack).Tree),
		knapsackWork("Knapsack, combinators", (*workload.Knapsack).Combinators),
		knapsackWork("Knapsack, a `Reset` at every bound", (*workload.Knapsack).Best),
		{name: "TSP, 80 cities, 1-tree bound", load: loadSalesman},
		{name: "Clique, 150 vertices, colouring bound, `Walk`", load: loadClique},
		{name: "Grid of 100 by 100, `CheapestFirst`", load: loadGrid},
		{name: "A `Walk` with one `Found`", ours: func(ctx context.Context) (any, error) { return workload.OneFound(ctx) }},
		randomNearestWork("Nearest of 20,000 random points, 1,000 targets, `Walk`", workload.Nearest.Walks),
		randomNearestWork("Nearest of 20,000 random points, 1,000 targets, goals", workload.Nearest.Goals),
		{name: "Nearest neighbour, 1,000 targets", program: "nearest.pl", onlySWI: true, load: loadNearest},
		{
			name: "10 queens, all solutions", program: "queens.pl",
			ours: func(ctx context.Context) (any, error) {
				return findall.Count(ctx, puzzle.Queens(10, logic.Var[[]int]()))
			},
			plain: func(context.Context) (any, error) { return workload.PlainQueens(10), nil },
		},
		{name: "SEND+MORE", program: "money.pl", ours: onlyAnswer(puzzle.SendMore, func(s puzzle.Sum) any { return s.Money })},
		{name: "Zebra", program: "zebra.pl", ours: onlyAnswer(puzzle.Zebra, func(street []puzzle.House) any {
			return lo.FindOrElse(street, puzzle.House{}, func(h puzzle.House) bool { return h.Pet == "zebra" }).Nation
		})},
		factsWork("Facts: 300,000 lookups among 100,000", "lookups", census.lookups),
		factsWork("Facts: grandparents, a join of three", "grandparents", census.grandparents),
		factsWork("Facts: twins, a join of four", "twins", census.twins),
		{
			name: "Tabled closure, ring of 500", program: "closure.pl", onlySWI: true,
			ours: func(ctx context.Context) (any, error) { return workload.Closure(ctx, 500) },
		},
	}
}

// onlyAnswer searches a puzzle to the end, as its Prolog does.
func onlyAnswer[T any](puzzle func(logic.Term[T]) logic.Goal, summary func(T) any) side {
	return func(ctx context.Context) (any, error) {
		x := logic.Var[T]()
		found, err := findall.All(ctx, x, puzzle(x))
		if len(found) != 1 {
			return nil, fmt.Errorf("%d answers, and error %w", len(found), err)
		}
		return summary(found[0]), err
	}
}

func knapsackWork(name string, solve func(*workload.Knapsack, context.Context) (workload.Result, error)) work {
	k := workload.StandardKnapsack()
	items := lo.Map(k.Items, func(item workload.Item, _ int) string { return fmt.Sprintf("%d-%d", item.Value, item.Weight) })
	return work{
		name: name, program: "knapsack.pl", facts: fmt.Sprintf("items([%s]).\ncapacity(%d).\n", strings.Join(items, ","), k.Capacity),
		ours: func(ctx context.Context) (any, error) {
			result, err := solve(k, ctx)
			return result.Value, err
		},
		plain: func(context.Context) (any, error) { return k.Plain().Value, nil },
	}
}

func loadSalesman(ctx context.Context, w *work) error {
	salesman := workload.NewSalesman(ctx, 80, 1)
	w.ours = func(ctx context.Context) (any, error) { return salesman.Tree(ctx) }
	w.plain = func(context.Context) (any, error) { return salesman.Plain(), nil }
	return nil
}

func loadClique(_ context.Context, w *work) error {
	clique := workload.RandomClique(150, 75)
	w.ours = func(ctx context.Context) (any, error) { return clique.Walk(ctx, bb.Search[[]int, int]{}) }
	w.plain = func(context.Context) (any, error) { return clique.Plain(), nil }
	return nil
}

func loadGrid(_ context.Context, w *work) error {
	grid := workload.RandomGrid(100)
	w.ours = func(ctx context.Context) (any, error) { return grid.CheapestFirst(ctx) }
	w.plain = func(context.Context) (any, error) { return grid.Plain(), nil }
	return nil
}

func randomPoints(n int) []points.Point {
	random := rand.New(rand.NewPCG(1, 1))
	return lo.Times(n, func(int) points.Point { return points.Point{X: 1e6 * random.Float64(), Y: 1e6 * random.Float64()} })
}

func randomNearestWork(name string, solve func(workload.Nearest, context.Context) (int, error)) work {
	return work{name: name, load: func(_ context.Context, w *work) error {
		n := workload.NewNearest(randomPoints(20_000), 1000)
		w.ours = func(ctx context.Context) (any, error) { return solve(n, ctx) }
		w.plain = func(context.Context) (any, error) { return n.Plain(), nil }
		return nil
	}}
}

func loadNearest(_ context.Context, w *work) error {
	name, set := "13,509 generated points", randomPoints(13509)
	if data := os.Getenv("RAMIFY_DATA"); data != "" {
		var err error
		if set, err = text.Load(filepath.Join(data, "points", "usa13509.tsp"), points.Read); err != nil {
			return err
		}
		name = "usa13509"
	}
	n := workload.NewNearest(set, 1000)
	targets := lo.Map(n.Targets, func(p points.Point, _ int) string { return fmt.Sprintf("%.17e - %.17e", p.X, p.Y) })
	w.name += " in " + name
	w.facts = fmt.Sprintf("tree(%s).\ntargets([%s]).\n", treeTerm(n.Tree), strings.Join(targets, ","))
	w.ours = func(ctx context.Context) (any, error) { return n.Goals(ctx) }
	w.plain = func(context.Context) (any, error) { return n.Plain(), nil }
	return nil
}

func treeTerm(t *model.BSP) string {
	if t == nil {
		return "leaf"
	}
	return fmt.Sprintf("%c(%.17e,%.17e,%s,%s)", "xy"[t.Axis], t.Point.X, t.Point.Y, treeTerm(t.Below), treeTerm(t.Above))
}
