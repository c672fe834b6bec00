// Bayes prints the exact posterior of each variable of a Bayesian network.
//
//	bayes [-json] [-given A=a,B=b] [-learn CSV [-out BIF]] [-samples N] [-seed S] [-timeout D] [-max-nodes N] [FILE]
//
// Read model.go first: it states the network as goals, and package prob does
// the inference and the learning.
//
// In learning, a table's row that the data never reach is kept, or made uniform by
// pseudo-counts. A variable keeps its table if neither it nor a descendant is observed.
// Hidden variables are named on standard error.
//
// The file of -out is checked before the work begins, and is replaced whole or not at all.
// It reads back with the same names and exactly the same numbers. It is written even if the
// query then fails, unless it is the network's own file. A timeout during learning writes
// nothing, and no timeout interrupts the reading of the files.
//
// When -max-nodes refuses a network, the error gives the least that its tables would need,
// if N was enough to plan them.
package main

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/logic"
)

var about = fmt.Sprintf(`Prints the exact probability of each state of each variable of a Bayesian
network, given what is observed. With -learn it first fits the tables to data.
With -samples it estimates instead, and says on stderr how far to trust that.

FILE is in the Bayesian Interchange Format (BIF), packed by gzip or not, with
up to %d probabilities. Each row must sum to 1, to within its rounding.
With no FILE, a small network about baking is used: try
-given Loaf=flat,Foam=yes.`, bif.MaxProbabilities)

//go:embed bakery.bif
var bakery string

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("bayes", about)
	var given evidence
	command.Flags.Var(&given, "given", "the observed states, as `A=a,B=b`; may be repeated")
	var timeout cli.Timeout
	command.Flags.Var(&timeout, "timeout", "give up after `D`, such as 500ms or 2m")
	var diagram prob.Diagram
	command.Flags.IntVar(&diagram.MaxNodes, "max-nodes", prob.DefaultMaxNodes, "cap the memory at `N` nodes of a decision diagram, and 8N entries of elimination's tables")
	learning := learningFlags(command.Flags)
	sampling := samplingFlags(command.Flags)
	command.Check = func() error {
		if diagram.MaxNodes < 1 || diagram.MaxNodes > mostNodes {
			return fmt.Errorf("-max-nodes must be from 1 to %d", mostNodes)
		}
		return cmp.Or(learning.check(command.Flags), sampling.check(command.Flags))
	}
	explain := func(err error) error {
		switch {
		case errors.Is(err, prob.ErrImpossible):
			return fmt.Errorf("-given: the evidence %s is impossible in this network", &given)
		case errors.Is(err, prob.ErrTooLarge):
			return tooLarge(err, diagram.MaxNodes, "estimate with -samples N")
		case errors.Is(err, logic.ErrPendingLimit):
			return errors.New("the network is too deep: a variable has too long a chain of ancestors")
		case errors.Is(err, context.DeadlineExceeded):
			return fmt.Errorf("no result within the timeout of %s", &timeout)
		}
		return err
	}
	return command.Run(args, stdout, stderr, func(path string) (fmt.Stringer, error) {
		network, err := load(path)
		if err != nil {
			return nil, err
		}
		observations, err := given.resolve(network)
		if err != nil {
			return nil, fmt.Errorf("-given: %w", err)
		}
		data, err := learning.read(network)
		if err != nil {
			return nil, err
		}
		ctx, cancel := timeout.Start(context.Background())
		defer cancel()
		if network, err = learning.learn(ctx, network, data, diagram.MaxNodes, sampling.seed, stderr); err != nil {
			return nil, explain(err)
		}
		var probabilities [][]float64
		if sampling.worlds > 0 {
			probabilities, err = sampling.posteriors(ctx, network, observations, stderr)
		} else {
			probabilities, err = posteriors(ctx, network, observations, &diagram)
		}
		// A query that fails does not waste the learning, but nor does it cost the input.
		if err = explain(err); err == nil || !sameFile(learning.out, path) {
			err = errors.Join(err, learning.save(network))
		}
		return report{network: network, probabilities: probabilities, bars: isTerminal(stdout)}, err
	})
}

func load(path string) (bif.Network, error) {
	if path == "" {
		return bif.Read("bakery.bif", strings.NewReader(bakery))
	}
	return text.Load(path, bif.Read)
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
