package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/logic"
)

// sampling is the flags that ask for an estimate.
type sampling struct {
	worlds int
	seed   uint64
}

func samplingFlags(flags *flag.FlagSet) *sampling {
	s := new(sampling)
	flags.IntVar(&s.worlds, "samples", 0, "estimate from `N` weighted samples, for a network that is too large to solve exactly")
	flags.Uint64Var(&s.seed, "seed", 0, "the seed `S` of the random numbers of -samples and -learn")
	return s
}

func (s *sampling) check(flags *flag.FlagSet) error {
	set := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { set[f.Name] = true })
	switch {
	case set["samples"] && s.worlds < 1:
		return errors.New("-samples must be at least 1")
	case set["seed"] && !set["samples"] && !set["learn"]:
		return errors.New("-seed needs -samples or -learn")
	}
	return nil
}

// posteriors estimates what the function of that name finds, and says on notes how
// far to trust that.
func (s *sampling) posteriors(ctx context.Context, network bif.Network, given []observation, notes io.Writer) ([][]float64, error) {
	outcomes, err := s.estimate(ctx, network, given)
	if errors.Is(err, prob.ErrImpossible) {
		return nil, fmt.Errorf("-given: the evidence held in none of %d samples: it is impossible, or needs more -samples", s.worlds)
	} else if err != nil {
		return nil, err
	}
	result := lo.Map(network, func(v bif.Variable, _ int) []float64 { return make([]float64, len(v.States)) })
	var effective, worst float64
	for _, o := range outcomes {
		result[o.Value.variable][o.Value.state] = o.Probability
		effective, worst = o.EffectiveSamples, max(worst, o.StandardError)
	}
	_, _ = fmt.Fprintf(notes, "%d samples, effective sample size %.0f, largest standard error %.2g\n", s.worlds, effective, worst)
	if effective < fewestTrusted {
		_, _ = fmt.Fprintln(notes, "that is too few to trust the estimates or their error: raise -samples")
	}
	return result, nil
}

const fewestTrusted = 100

// estimate draws the variables parents first: the observed ones and their ancestors
// as the evidence, and then the rest. A world has one state of each, so it needs none
// of the sharing in relation, which would take most of the time.
func (s *sampling) estimate(ctx context.Context, network bif.Network, given []observation) ([]prob.EstimatedOutcome[observation], error) {
	rows, states := tables(network), lo.Times(len(network), func(int) logic.Term[int] { return logic.Var[int]() })
	drawn := make([]bool, len(network))
	var draws []logic.Goal
	var draw func(v int)
	draw = func(v int) {
		if !drawn[v] {
			drawn[v] = true
			for _, parent := range network[v].Parents {
				draw(parent)
			}
			draws = append(draws, drawFromTable(network, rows, v, states))
		}
	}
	observed := lo.Map(given, func(o observation, _ int) logic.Goal {
		draw(o.variable)
		return logic.Eq(states[o.variable], logic.Val(o.state))
	})
	evidence := logic.Conj(append(observed, draws...)...)
	draws = nil
	for v := range network {
		draw(v)
	}
	answer := logic.Var[observation]()
	each := logic.Disj(lo.Map(states, func(state logic.Term[int], v int) logic.Goal {
		return logic.Apply(func(s int) observation { return observation{v, s} }, state, answer)
	})...)
	return prob.EstimateDistribution(ctx, s.worlds, answer, logic.Conj(append(draws, each)...),
		prob.Given(evidence), prob.Weighted(), prob.Seed(s.seed))
}

// drawFromTable draws the state of v from the row that its parents' states pick.
func drawFromTable(network bif.Network, rows prob.Family[tableRow, prob.Choice[int]], v int, states []logic.Term[int]) logic.Goal {
	var after func(parents []int, row int) logic.Goal
	after = func(parents []int, row int) logic.Goal {
		if len(parents) == 0 {
			return rows.At(tableRow{v, row}).Draw(states[v])
		}
		count := len(network[parents[0]].States)
		next := make([]logic.Goal, count) // each is built once, when a world first needs it
		return logic.With(states[parents[0]], func(s int) logic.Goal {
			if next[s] == nil {
				next[s] = after(parents[1:], row*count+s)
			}
			return next[s]
		})
	}
	return after(network[v].Parents, 0)
}
