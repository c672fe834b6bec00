package bb

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
)

// walkRoutes is the model of testdata/checkpoint-v2/walk, and like that file must
// NEVER change. The file was written with a firstLane that counted its calls.
func walkRoutes(w *Walk[route, int], r route, firstLane func() int) {
	if r.Taken == len(laneTolls) {
		w.Found(r)
		return
	}
	if !w.Bound(r.bound()) {
		return
	}
	first := w.Decide(firstLane)
	for i := range 3 {
		next := r.take((first + i) % 3)
		if best, found := w.Best(); found && next.bound() >= best {
			continue
		}
		for range w.Branch(next.bound()) {
			walkRoutes(w, next, firstLane)
		}
	}
}

func TestAStoredWalkResumesWhole(t *testing.T) {
	data, file := fixture(t, 2, "walk"), filepath.Join(t.TempDir(), "copy")
	s := Search[route, int]{Cost: func(r route) int { return r.Paid }, Checkpoint: Checkpoint{File: file, ID: "lanes"}}
	resume := func() Outcome[route, int] {
		require.NoError(t, os.WriteFile(file, data, 0o600))
		out, err := s.MinimizeWalk(t.Context(), func(w *Walk[route, int]) { walkRoutes(w, route{}, func() int { return 0 }) })
		require.NoError(t, err)
		return out
	}
	s.MaxNodes = 1 // too few to find a solution afresh
	stored := resume()
	require.Equal(t, lo.T2(Feasible, 114), lo.T2(stored.Status, stored.Solution.Paid))
	require.Greater(t, stored.Cost, cheapestRoute(route{}))

	s.MaxNodes = 0
	for _, s.Order = range []Order{DepthFirst, BestFirst, BestFirstDive} {
		for _, s.Workers = range []int{1, 3} {
			out := resume()
			require.Equal(t, lo.T2(Optimal, cheapestRoute(route{})), lo.T2(out.Status, out.Cost))
		}
	}
}
