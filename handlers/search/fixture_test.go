package search_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/logic"
)

// The files of testdata/checkpoint-v1 were written in mid-search by 93cd666, and those
// of checkpoint-v2 by f857546. Never regenerate a file or change its model: every
// release must resume them.

// storedFares has the fare of each lane on each leg of a trip. To stay in a lane costs 5 more.
var storedFares = [][3]int{{9, 6, 2}, {8, 7, 3}, {7, 2, 6}, {9, 4, 5}, {6, 8, 1}}

// A storedTrip may end early, at 12 for each leg that is left.
type storedTrip struct{ Legs, Lane, Paid int }

func (p storedTrip) take(lane int) storedTrip {
	return storedTrip{p.Legs + 1, lane, p.Paid + storedFares[p.Legs][lane] + lo.Ternary(lane == p.Lane, 5, 0)}
}

func (p storedTrip) cost() int { return p.Paid + 12*(len(storedFares)-p.Legs) }

func (p storedTrip) bruteForce() int {
	if p.Legs == len(storedFares) {
		return p.cost()
	}
	return min(p.cost(), p.take(0).bruteForce(), p.take(1).bruteForce(), p.take(2).bruteForce())
}

type storedModel struct {
	name     string
	strategy func(logic.Goal) logic.Goal
	move     func(from, to storedTrip) logic.Goal
	noID     bool
}

func storedModels() (models []storedModel) {
	bound := func(to storedTrip) logic.Goal { return bb.Bound(to.Paid + len(storedFares) - to.Legs) }
	moves := map[string]func(from, to storedTrip) logic.Goal{
		"step-bound": func(_, to storedTrip) logic.Goal { return logic.Conj(search.Step(), bound(to)) },
		"bound-step": func(_, to storedTrip) logic.Goal {
			return logic.Conj(bound(to), search.StepCost(float64(3-to.Lane), 0))
		},
		"states": func(from, to storedTrip) logic.Goal {
			state := [2]int{to.Legs, to.Lane}
			step := search.StepTo(state, float64(to.Paid-from.Paid), float64(len(storedFares)-to.Legs))
			return logic.Conj(step, bound(to), bb.Reached(state, to.Paid))
		},
	}
	accept := func(g logic.Goal) logic.Goal { return search.IfCutOff(g, logic.Fail()) }
	for name, strategy := range map[string]func(logic.Goal) logic.Goal{
		"breadth-first":     search.BreadthFirst,
		"interleave":        search.Interleave,
		"deepening":         search.Deepening,
		"cheapest-first":    search.CheapestFirst,
		"discrepancy":       func(g logic.Goal) logic.Goal { return search.Discrepancy(math.MaxInt, g) },
		"discrepancy-limit": func(g logic.Goal) logic.Goal { return accept(search.Discrepancy(5, g)) },
		"depth-limit":       func(g logic.Goal) logic.Goal { return accept(search.DepthLimit(5, g)) },
		"nested":            func(g logic.Goal) logic.Goal { return search.Interleave(search.CheapestFirst(search.DepthLimit(5, g))) },
	} {
		for kind, move := range moves {
			models = append(models, storedModel{name + "-" + kind, strategy, move, kind == "bound-step"})
		}
	}
	for name, strategy := range map[string]func(logic.Goal) logic.Goal{
		"deepening":      search.Deepening,
		"cheapest-first": search.CheapestFirst,
		"discrepancy":    func(g logic.Goal) logic.Goal { return search.Discrepancy(math.MaxInt, g) },
	} {
		scoped := func(from, to storedTrip) logic.Goal { return cut.Scope(moves["bound-step"](from, to)) }
		models = append(models, storedModel{name + "-scoped", strategy, scoped, false}, storedModel{name + "-scoped-no-id", strategy, scoped, true})
	}
	return models
}

func (m storedModel) trips(from storedTrip, trip logic.Term[storedTrip]) logic.Goal {
	end := logic.Eq(trip, logic.Val(from))
	if from.Legs == len(storedFares) {
		return end
	}
	return logic.Disj(end, logic.Each([]int{0, 1, 2}, func(lane int) logic.Goal {
		to := from.take(lane)
		return logic.Conj(m.move(from, to), logic.Delay(func() logic.Goal { return m.trips(to, trip) }))
	}))
}

func (m storedModel) solve(t *testing.T, s bb.Search[storedTrip, int]) bb.Outcome[storedTrip, int] {
	t.Helper()
	s.Solution, s.Cost = logic.Var[storedTrip](), storedTrip.cost
	if s.Checkpoint.File != "" && !m.noID {
		s.Checkpoint.ID = m.name
	}
	out, err := s.Minimize(t.Context(), m.strategy(m.trips(storedTrip{}, s.Solution)))
	require.NoError(t, err)
	return out
}

func TestStoredCheckpointsResume(t *testing.T) {
	optimum := storedTrip{}.bruteForce()
	for _, m := range storedModels() {
		for _, name := range []string{"checkpoint-v1/" + m.name, "checkpoint-v2/" + m.name} {
			t.Run(name, func(t *testing.T) {
				file := filepath.Join(t.TempDir(), "copy")
				require.NoError(t, os.WriteFile(file, lo.Must(os.ReadFile("testdata/"+name)), 0o600))
				var stored []int
				out := m.solve(t, bb.Search[storedTrip, int]{
					Checkpoint:        bb.Checkpoint{File: file},
					OnInitialSolution: func(_ storedTrip, cost int) { stored = append(stored, cost) },
				})
				require.Equal(t, []any{bb.Optimal, optimum}, []any{out.Status, out.Cost})
				require.Len(t, stored, 1, "the stored solution")
				require.Greater(t, stored[0], optimum, "the optimum lies in a stored subtree")
			})
		}
	}
}
