package bb_test

import (
	"bytes"
	"context"
	"encoding/json"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// misledSack has wares that are worth little first, so depth first stays stuck with them.
func misledSack(seed uint64) *sack {
	k := newSack(40, seed)
	for i := range 12 {
		k.wares[i] = ware{600, 1}
	}
	k.loose = true
	return k
}

func TestNeighborhoodsImproveTheBestWithinMaxNodes(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for _, workers := range []int{1, 3} {
			k, s := misledSack(seed), sackSearch{MaxNodes: 4000, NeighborhoodNodes: 200}
			alone := k.solve(t, s, f)
			var reported []int
			s.Neighborhood, s.Workers = k.near(f), workers
			s.OnSolution = func(l load, _ int) { reported = append(reported, l.Value) }
			out := k.solve(t, s, f)
			require.Greater(t, out.Solution.Value, alone.Solution.Value)
			require.Equal(t, lo.T3(bb.Feasible, bb.NodeLimit, s.MaxNodes), lo.T3(out.Status, out.Reason, out.Nodes))
			require.IsIncreasing(t, reported)
			require.Equal(t, out.Solution.Value, lo.LastOrEmpty(reported))
		}
	})
}

func TestNeighborhoodsGetNodesAsTheyPay(t *testing.T) {
	const budget, nodes = 10, 50_000
	for pays, share := range map[bool]float64{true: 0.9, false: 0.1} {
		s, x := costs[int]()
		tried := 0
		s.WarmStart, s.MaxNodes, s.NeighborhoodNodes = []int{1 << 20}, nodes, 2*budget
		s.Neighborhood = func(best int, _ *rand.Rand) logic.Goal {
			endless := logic.Range(0, 1<<30, func(int) logic.Goal { tried++; return logic.Conj(bb.Bound(0), logic.Fail()) })
			return logic.Disj(lo.Ternary(pays, is(x, best-1), logic.Fail()), endless)
		}
		_, err := s.Minimize(t.Context(), binary(1, 40, func(int) logic.Goal { return logic.Fail() }))
		require.NoError(t, err)
		require.InDelta(t, share, float64(tried)/nodes, 0.05)
	}
}

func TestANeighborhoodIsNeverAProof(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		// Its dominance is the model's own, and it reaches states that it does not search beneath.
		k := newSack(13, seed)
		k.dominance = k.byResources()
		for _, order := range allOrders {
			k.prove(t, sackSearch{Order: order, Neighborhood: k.near(f), NeighborhoodNodes: 15, WarmStart: []load{{}}}, f)
		}
	})
}

func TestWhatANeighborhoodFoundSurvivesACheckpoint(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for i, opaque := range []bool{false, true, true} {
			k := misledSack(seed)
			k.opaque, k.dominance = opaque, k.byResources()
			s := sackSearch{Neighborhood: k.near(f), NeighborhoodNodes: 200, Checkpoint: bb.Checkpoint{File: scratch(t), ID: "test"}}
			if i == 2 {
				s.WarmStart = []load{{opaque: true}}
			}
			for range 3 {
				s.MaxNodes = 700
				stopped := k.solve(t, s, f)
				s.MaxNodes = 1
				require.Equal(t, stopped.Solution, k.solve(t, s, f).Solution)
			}
			require.Equal(t, opaque, lo.Contains(keysOf(t, s.Checkpoint.File), "moves"))

			s.Neighborhood = nil
			if _, err := k.run(t.Context(), s, k.goal(f)); opaque {
				require.ErrorIs(t, err, bb.ErrCheckpoint)
				require.ErrorContains(t, err, "Neighborhood")
			} else {
				require.NoError(t, err)
			}
		}
	})
}

func keysOf(t *testing.T, file string) []string {
	_, body, _ := bytes.Cut(lo.Must(os.ReadFile(file)), []byte("\n"))
	var record map[string]any
	require.NoError(t, json.Unmarshal(body, &record))
	return lo.Keys(record)
}

func TestASeedRepeatsARunWhateverIsReported(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for _, order := range allOrders {
			k := misledSack(seed)
			run := func(s sackSearch) (found []load) {
				s.Order, s.MaxNodes, s.NeighborhoodNodes, s.WarmStart = order, 2500, 100, []load{{}}
				s.Neighborhood, s.OnSolution = k.near(f), func(l load, _ int) { found = append(found, l) }
				return append(found, k.solve(t, s, f).Solution)
			}
			first := run(sackSearch{Seed: 1})
			require.NotEqual(t, first, run(sackSearch{Seed: 2}), order)
			reports := 0
			k.expanding = func(l load) {
				if (l.Value+l.Next)%256 == 0 {
					time.Sleep(time.Microsecond) // lets the clock's goroutine run
				}
			}
			require.Equal(t, first, run(sackSearch{Seed: 1, ProgressEvery: 20 * time.Microsecond, OnProgress: func(bb.Progress[int]) { reports++ }}), order)
			require.Positive(t, reports)
		}
	})
}

func TestTroubleInsideANeighborhood(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for _, workers := range []int{1, 3} {
			k, s := misledSack(seed), sackSearch{Workers: workers}
			troubles(t, k, func(ctx context.Context, trouble func()) (sackOutcome, error) {
				inner := *k
				inner.expanding = after(300, trouble)
				s.Neighborhood = inner.near(f)
				return k.run(ctx, s, k.goal(f))
			})
			var endless logic.Goal
			endless = logic.Delay(func() logic.Goal { return endless })
			s.Limits = []logic.Option{logic.MaxSteps(200_000)}
			for want, g := range map[error]logic.Goal{errAtLeaf: logic.Error(errAtLeaf), logic.ErrMisuse: nil, logic.ErrStepLimit: endless} {
				s.Neighborhood = func(load, *rand.Rand) logic.Goal { return g }
				out, err := k.run(t.Context(), s, k.goal(f))
				require.ErrorIs(t, err, want)
				require.Equal(t, lo.T2(bb.Feasible, bb.Failed), lo.T2(out.Status, out.Reason))
				k.requireTrue(t, out)
			}
		}
	})
}

func TestMaximizeWalkTakesANeighborhood(t *testing.T) {
	k := misledSack(0)
	s, root := sackSearch{Cost: k.cost, MaxNodes: 4000}, func(w *bb.Walk[load, int]) { k.walk(w, load{}) }
	alone := lo.Must(s.MaximizeWalk(t.Context(), root))
	s.Neighborhood = k.near(asWalk)
	_, err := s.MaximizeWalk(t.Context(), root)
	require.ErrorIs(t, err, logic.ErrMisuse)
	require.ErrorContains(t, err, "Solution")
	s.Solution = k.found
	out, err := s.MaximizeWalk(t.Context(), root)
	require.NoError(t, err)
	require.Greater(t, out.Cost, alone.Cost)
}
