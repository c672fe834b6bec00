package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/cases"
	"github.com/ramify/ramify/internal/format/output"
	"github.com/ramify/ramify/internal/format/text"
)

// learning is the flags that fit the network to data.
type learning struct {
	data, out              string
	pseudoCount, tolerance float64
	rounds                 int
}

func learningFlags(flags *flag.FlagSet) *learning {
	l := new(learning)
	flags.StringVar(&l.data, "learn", "", "first fit the tables to the CSV `FILE`, whose header names variables; a blank or ? is missing")
	flags.StringVar(&l.out, "out", "", "write the learned network to `FILE` as BIF, packed if the name ends in .gz")
	flags.Float64Var(&l.pseudoCount, "pseudo-count", 0, "learn as if each state had been seen `C` more times in each row of its table")
	flags.IntVar(&l.rounds, "rounds", 1000, "stop learning after `N` rounds")
	flags.Float64Var(&l.tolerance, "tolerance", 1e-6, "stop learning after a round that moves no probability by more than `T`")
	return l
}

func (l *learning) check(flags *flag.FlagSet) (err error) {
	flags.Visit(func(f *flag.Flag) {
		if slices.Contains([]string{"learn", "out"}, f.Name) && f.Value.String() == "" {
			err = fmt.Errorf("the file name of -%s is empty", f.Name)
		} else if slices.Contains([]string{"out", "pseudo-count", "rounds", "tolerance"}, f.Name) && l.data == "" && err == nil {
			err = fmt.Errorf("-%s needs -learn", f.Name)
		}
	})
	isAmount := func(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
	switch {
	case err != nil:
		return err
	case !isAmount(l.pseudoCount):
		return errors.New("-pseudo-count must be a number from 0 up")
	case !isAmount(l.tolerance):
		return errors.New("-tolerance must be a number from 0 up")
	case l.rounds < 0:
		return errors.New("-rounds must be from 0 up")
	case sameFile(l.out, l.data):
		return errors.New("-out would overwrite the data of -learn")
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

// read returns the data, if there is any, once it is known that -out can be written.
func (l *learning) read(network bif.Network) (*cases.Table, error) {
	if l.out != "" {
		if err := output.Check(l.out); err != nil {
			return nil, fmt.Errorf("-out: %w", err)
		}
	}
	if l.data == "" {
		return nil, nil
	}
	return text.Load(l.data, func(name string, r io.Reader) (*cases.Table, error) { return cases.Read(name, r, network) })
}

// learn returns the network fitted to the data, if there is any, and says on notes
// how that goes.
func (l *learning) learn(ctx context.Context, network bif.Network, data *cases.Table, maxNodes int, seed uint64, notes io.Writer) (bif.Network, error) {
	if data == nil {
		return network, nil
	}
	_, _ = fmt.Fprintln(notes, summary(network, data))
	fitted, learned, err := fit(ctx, network, data.Cases, prob.Compiled(&prob.Diagram{MaxNodes: maxNodes}), prob.Seed(seed),
		prob.PseudoCount(l.pseudoCount), prob.Tolerance(l.tolerance), prob.MaxRounds(l.rounds), prob.OnRound(func(r prob.Round) {
			_, _ = fmt.Fprintf(notes, "round %d: log-likelihood %.6f\n", r.Number, r.LogLikelihood)
		}))
	var row *prob.ObservationError
	switch {
	case errors.Is(err, prob.ErrImpossible) && errors.As(err, &row):
		return nil, &text.Error{File: l.data, Line: data.Cases[row.Index].Line, Cause: errImpossibleRow}
	case errors.Is(err, prob.ErrTooLarge):
		return nil, fmt.Errorf("-learn: %s", tooLarge(err, maxNodes, "learn from fewer of its variables").Error())
	case err == nil && !learned.Converged:
		_, _ = fmt.Fprintf(notes, "stopped at -rounds %d, before the tables had settled\n", l.rounds)
	}
	return fitted, err
}

var errImpossibleRow = errors.New("this row is impossible in the network as it stands; mend it, or allow every row with -pseudo-count")

// summary names what is never observed and what is not used, since either may be a mistake.
func summary(network bif.Network, data *cases.Table) string {
	seen := make([]bool, len(network))
	for _, c := range data.Cases {
		for _, v := range c.Values {
			seen[v.Variable] = true
		}
	}
	line := fmt.Sprintf("rows with a value: %d, different: %d", lo.SumBy(data.Cases, func(c cases.Case) int { return c.Count }), len(data.Cases))
	if hidden := lo.FilterMap(network, func(v bif.Variable, i int) (string, bool) { return v.Name, !seen[i] }); len(hidden) > 0 {
		line += "; never observed: " + strings.Join(hidden, ", ")
	}
	if len(data.Unused) > 0 {
		line += "; columns that are no variables, and not used: " + strings.Join(data.Unused, ", ")
	}
	return line
}

func (l *learning) save(network bif.Network) error {
	if l.out == "" {
		return nil
	}
	data, err := bif.Marshal(network)
	if err == nil {
		err = output.Save(l.out, data)
	}
	if err != nil {
		return fmt.Errorf("-out: %w", err)
	}
	return nil
}
