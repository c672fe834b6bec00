// Tsptw runs the example of that name on the published instances, on one worker, and
// prints for each order how many it finds a tour for, proves, and brings to the
// published value. Each run is logged on standard error.
//
//	RAMIFY_DATA=DIR go run ./internal/bench/tsptw [-orders beam,depth] [-time 10s] [-only REGEXP] [-near=false]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/tsptw/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/optima"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsptw"
)

type trial struct {
	data, orders, only string
	limit              time.Duration
	near               bool
}

func main() {
	t := trial{data: os.Getenv("RAMIFY_DATA")}
	flag.StringVar(&t.orders, "orders", "beam,depth,best,dive,discrepancy,restarts", "print a row for each of these `ORDERS`")
	flag.StringVar(&t.only, "only", "", "run only the instances that match this `REGEXP`")
	flag.DurationVar(&t.limit, "time", 10*time.Second, "give each instance this long, its preparation included")
	flag.BoolVar(&t.near, "near", true, "search neighbourhoods too, as the example does")
	flag.Parse()
	if err := t.run(context.Background(), os.Stdout, os.Stderr); err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "tsptw:", err)
		os.Exit(1)
	}
}

func (t trial) run(ctx context.Context, table, log io.Writer) error {
	instances, err := optima.Matching(t.data, "tsptw", t.only)
	if err != nil {
		return err
	}
	names := strings.Split(t.orders, ",")
	orders := make([]bb.Order, len(names))
	for i, name := range names {
		if err := orders[i].UnmarshalText([]byte(name)); err != nil {
			return err
		}
	}
	_, _ = fmt.Fprintf(table, "| Of %d, in %v each | A feasible tour | Proven optimal | At the published value |\n|---|---|---|---|\n", len(instances), t.limit)
	for _, order := range orders {
		var scores []score
		for _, published := range instances {
			s, err := t.solve(ctx, published, order, log)
			if err != nil {
				return fmt.Errorf("%s, %v: %w", published.Name, order, err)
			}
			scores = append(scores, s)
		}
		_, _ = fmt.Fprintf(table, "| `%v` | %d | %d | %d |\n", order, lo.CountBy(scores, func(s score) bool { return s.feasible }),
			lo.CountBy(scores, func(s score) bool { return s.proven }), lo.CountBy(scores, func(s score) bool { return s.published }))
	}
	return nil
}

type score struct{ feasible, proven, published bool }

// solve fails if the search claims to have ruled out the published value.
func (t trial) solve(ctx context.Context, published optima.Optimum, order bb.Order, log io.Writer) (score, error) {
	const rounding = 0.00501 // the values have two decimals
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, t.limit)
	defer cancel()
	file, errFile := text.Load(filepath.Join(t.data, "tsptw", published.Name), tsptw.Read)
	want, errValue := strconv.ParseFloat(published.Value, 64)
	if err := errors.Join(errFile, errValue); err != nil {
		return score{}, err
	}
	problem := model.New(model.Instance{Travel: file.Travel, Windows: file.Windows})
	search := problem.Search()
	if search.Order = order; !t.near {
		search.Neighborhood = nil
	}
	out, err := search.Minimize(ctx, problem.Tours(search.Solution))
	if err != nil {
		return score{}, err
	}
	value, bound := float64(out.Cost)/math.Pow10(file.Places), float64(out.Bound)/math.Pow10(file.Places)
	_, _ = fmt.Fprintf(log, "%-11v %-16s %-8v value %8.2f  published %8.2f  bound %8.2f %10d nodes %6.2f s\n",
		order, published.Name, out.Status, value, want, bound, out.Nodes, time.Since(start).Seconds())
	if out.Status == bb.Infeasible || bound > want+rounding {
		return score{}, fmt.Errorf("the search has ruled out the published value, %v", want)
	}
	return score{out.Found(), out.Status == bb.Optimal, out.Found() && value <= want+rounding}, nil
}
