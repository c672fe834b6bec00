package main

import (
	"math"
	"sync"

	"github.com/ramify/ramify/examples/flatzinc/internal/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

func (s solver) view() cli.View[fd.Solution, int] {
	return cli.View[fd.Solution, int]{
		Solution: func(found fd.Solution) string { return string(s.appendValues(nil, found.Values(s.outputs))) },
		Amend:    onlyProven(s.model),
	}
}

// onlyProven takes from a report what holds only within a default range, and the
// optimum of a problem that has no objective.
func onlyProven(m *model.Model) func(bb.Progress[int]) bb.Progress[int] {
	proven := func(best int, found bool) bool {
		_, unproven := m.Unproven(best, found)
		return !unproven
	}
	provenForAnyBest := sync.OnceValue(func() bool { return proven(0, false) }) // too slow for each report
	return func(p bb.Progress[int]) bb.Progress[int] {
		satisfied := p.Found && m.File.Solve.Method == flatzinc.Satisfy
		if !satisfied && (provenForAnyBest() || p.Done && proven(p.Best, p.Found)) {
			return p
		}
		p.Bound, p.Bounded, p.Gap = 0, false, math.Inf(1)
		switch p.Status {
		case bb.Optimal:
			p.Status = bb.Feasible
		case bb.Infeasible:
			p.Status = bb.Unknown
		}
		return p
	}
}
