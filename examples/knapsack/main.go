// Knapsack solves a 0/1 knapsack problem to proven optimality.
//
//	knapsack [-json] [-timeout D] [-workers N] [-order ORDER] [-gap GAP] [-seed N]
//		[-keep N] [-checkpoint FILE] [-dot FILE] [-watch ADDR] [-report FILE] [-dominance=false] [-instance N] [FILE]
//
// Read model/model.go first: it is the whole search.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ramify/ramify/examples/knapsack/problem"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/knapsack"
)

var about = fmt.Sprintf(`Chooses the items of greatest value that fit in a knapsack.

FILE has a line "n capacity", then n lines "value weight", for n up to %d.
Pisinger's, kplib's and Jooken's formats are read too. Decimals are exact.
With no FILE, a built-in instance of 50 items is solved.`, knapsack.MaxItems)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("knapsack", about)
	flags, dominance := command.SearchFlags(1), problem.DominanceFlag(command)
	command.KeepFlag(&flags.Keep, "best sets of items that fit, full or not")
	nth := command.Flags.Int("instance", 0, "solve instance `N`, from 1, of a file that holds several")
	command.Check = func() error {
		if *nth < 0 {
			return errors.New("-instance counts from 1")
		}
		return nil
	}
	return flags.Run(args, stdout, stderr, func(ctx context.Context, path string) (fmt.Stringer, error) {
		instance, err := problem.Load(path, *nth)
		if errors.Is(err, knapsack.ErrSeveral) {
			return nil, fmt.Errorf("%w, or choose one with -instance", err)
		}
		if err != nil {
			return nil, err
		}
		if *nth > 0 {
			flags.Title += fmt.Sprint(", instance ", *nth)
		}
		search, goal := instance.Search(*dominance)
		outcome, err := cli.Optimize(flags, search, instance.ID(), instance.View(), func(s problem.Search) (problem.Outcome, error) {
			return s.Maximize(ctx, goal)
		})
		return instance.Report(outcome, flags.Keep), err
	})
}
