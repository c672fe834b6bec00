package composition

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

const casesPerPair = 5

// refusals lists the errors that a nesting may end with. A goal that is not
// refused when it runs unpruned may not be refused by any search.
var refusals = []struct {
	outer, inner trait
	err          error
}{
	{harness.Counts, harness.Hides, state.ErrHidden},
}

// checkpointFile is in memory if it can be, as each of thousands of saves waits for the disk.
func checkpointFile(t *testing.T) string {
	dir, err := os.MkdirTemp("/dev/shm", "composition")
	if err != nil {
		dir = t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return filepath.Join(dir, "checkpoint")
}

func TestEveryPairAgreesWithBruteForce(t *testing.T) {
	var total tally
	file := checkpointFile(t)
	for i, pair := range lo.CrossJoin2(layers, layers) {
		t.Run(pair.A.name+"/"+pair.B.name, func(t *testing.T) {
			proptest.Check(t, casesPerPair, func(t *rapid.T) {
				skipDraws(t, i)
				try(&trial{t: t, file: file, tally: &total}, nesting{pair.A, pair.B})
			})
		})
	}
	t.Logf("%+v", total)
}

// With no handler around it a model takes its fastest path, which a pair seldom tries.
func TestEveryModelAloneAgreesWithBruteForce(t *testing.T) {
	var total tally
	file := checkpointFile(t)
	proptest.Check(t, 10*casesPerPair*len(models), func(t *rapid.T) {
		try(&trial{t: t, file: file, tally: &total}, nesting{layers[0]})
	})
	t.Logf("%+v", total)
}

func TestDeeperNestingsAgreeWithBruteForce(t *testing.T) {
	var total tally
	file := checkpointFile(t)
	for i, outer := range layers {
		t.Run(outer.name, func(t *testing.T) {
			proptest.Check(t, casesPerPair, func(t *rapid.T) {
				skipDraws(t, i)
				inner := rapid.SliceOfN(rapid.SampledFrom(layers), 2, 3).Draw(t, "inner")
				try(&trial{t: t, file: file, tally: &total}, append(nesting{outer}, inner...))
			})
		})
	}
	t.Logf("%+v", total)
}

// skipDraws gives each nesting cases of its own, though all have one seed.
func skipDraws(t *rapid.T, n int) {
	rapid.Custom(func(t *rapid.T) int {
		for range n + 1 {
			rapid.Bool().Draw(t, "")
		}
		return n
	}).Draw(t, "nesting")
}

func try(tr *trial, n nesting) { tryAmong(models, tr, n) }

func tryAmong(models []named[model], tr *trial, n nesting) {
	t := tr.t
	tr.tally.Problems++
	tr.problem = drawProblem(t)
	m := rapid.SampledFrom(models).Draw(t, "model").is
	plan := rapid.SampledFrom(plans).Draw(t, "plan")
	if tr.wish = rapid.SampledFrom(wishes).Draw(t, "wish"); !m.stepless && (tr.wish.several() || plan.name == "listed") {
		tr.namedSteps = false // search.StepTo asks CheapestFirst for just one way to each state
	}
	around := n.draw(t, tr.problem)
	tr.goal = around(m.goal)

	answers, err := findall.All(t.Context(), tr.answer, around(m.unpruned))
	for _, r := range refusals {
		if errors.Is(err, r.err) && n.hasInside(r.outer, func(l layer) bool { return l.has(r.inner) }) {
			tr.tally.Refused++
			return
		}
	}
	require.NoError(t, err)
	tr.promised, tr.permitted = answers, answers

	if tr.selects = n.has(harness.Selects); tr.selects {
		// Pruning may change a strategy's order, and so which of a tie comes first.
		tr.permitted = lo.FlatMap(answers, func(a trip, _ int) []trip {
			return lo.Filter(tr.solutions(tr.charged(a.Toll).start), func(t trip, _ int) bool { return t.Cost == a.Cost })
		})
	}

	// The unpruned goal is itself held to plain Go.
	solutions := tr.solutions(trip{})
	require.Subset(t, routes(solutions), routes(answers))
	switch {
	case n.has(harness.Limits) && (!m.stepless || n.has(harness.Pauses)):
		// A limit abandons a handler inside it as a whole.
		if tr.saves = n.hasInside(harness.Limits, func(l layer) bool { return !l.has(harness.SeeThrough) }); tr.saves {
			tr.permitted = lo.FlatMap(lo.Range(len(n)), func(paid, _ int) []trip {
				return tr.solutions(tr.charged(paid * highToll).start)
			})
		}
	case n.has(harness.Selects):
		require.Equal(t, cheapest(solutions), cheapest(answers))
	default:
		require.ElementsMatch(t, routes(solutions), routes(answers))
	}
	plan.is(tr)
}

func routes(trips []trip) []string {
	return lo.UniqMap(trips, func(t trip, _ int) string { return t.Route })
}
