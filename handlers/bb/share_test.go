package bb_test

import (
	"context"
	"encoding/json"
	"math"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

func throughJSON[T any](t require.TestingT, v T) (back T) {
	require.NoError(t, json.Unmarshal(lo.Must(json.Marshal(v)), &back))
	return back
}

func TestSharesTogetherFindTheOptimum(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		d, m := direction[int]{rapid.Bool().Draw(t, "maximize")}, newModel[int]()
		root := d.drawTree(t, rapid.IntRange(-40, 40), "n", 4)
		g, requests := m.goal(rapid.SampledFrom(forms).Draw(t, "form"), root), make(chan int, 1)
		g = logic.Conj(g, logic.Delay(func() logic.Goal {
			select {
			case requests <- 2:
			default:
			}
			time.Sleep(10 * time.Microsecond)
			return logic.True()
		}))
		s := bb.Search[solution[int], int]{Solution: m.found, Cost: costOf[int]}
		var best backend.Place[int]
		for open, leg := []backend.Place[int]{{}}, 0; len(open) > 0; leg++ {
			drawLeg(t, &s, 6+leg)
			rivals, accepts := make(chan int, 1), rapid.Bool().Draw(t, "accepts")
			if best.HasCost {
				rivals <- best.Cost
			}
			var last backend.Account[int]
			s.Share = &backend.Share[int]{
				Subtrees: throughJSON(t, open[:1]), Rivals: rivals, Requests: requests,
				OnSolution: func(p backend.Place[int]) { best = p },
				OnAccount: func(a backend.Account[int]) bool {
					if last = a; accepts {
						open = append(open, a.Given...)
					}
					return accepts
				},
			}
			_, err := d.run(t.Context(), s, g)
			require.NoError(t, err)
			open = append(open[1:], last.Kept...)
		}
		want, feasible := d.optimum(root)
		require.Equal(t, feasible, best.HasCost)
		if feasible {
			got, err := s.Model(g).SolutionAt(t.Context(), throughJSON(t, best))
			require.NoError(t, err)
			require.Equal(t, want.Cost, got.Cost)
			best.Cost++
			require.ErrorIs(t, lo.T2(s.Model(g).SolutionAt(t.Context(), best)).B, logic.ErrReplay)
		}
	})
}

func TestARivalPrunesARunningSearch(t *testing.T) {
	s, x := costs[int]()
	rivals := make(chan int)
	s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}, Rivals: rivals}
	go func() { rivals <- 0; close(rivals) }()
	got, err := s.Minimize(t.Context(), wide(60, func(int) logic.Goal { return is(x, 5) }))
	require.NoError(t, err)
	require.Equal(t, bb.Optimal, got.Status)
}

func TestFingerprintsAndPlaces(t *testing.T) {
	s, x := costs[float64]()
	fingerprint := func(bound float64) string {
		return lo.Must(s.Model(logic.Conj(bb.Bound(bound), is(x, 3))).Fingerprint(context.Background()))
	}
	require.Equal(t, fingerprint(1), fingerprint(1))
	require.NotEqual(t, fingerprint(1), fingerprint(2))
	place := backend.Place[float64]{Path: explore.Path{1, 2}, Cost: math.Inf(-1), HasCost: true}
	require.Equal(t, place, throughJSON(t, place))
}
