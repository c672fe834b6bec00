package model

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/points"
)

// storedPoints lie near a circle about the target, so that few are pruned.
func storedPoints() (set []points.Point, target points.Point) {
	for x := -30; x <= 30; x++ {
		for y := -30; y <= 30; y++ {
			if square := x*x + y*y; 800 <= square && square <= 900 {
				set = append(set, points.Point{X: float64(x) + float64(y)/64, Y: float64(y) + float64(x)/128})
			}
		}
	}
	return set, points.Point{X: -0.125, Y: 0.0625}
}

// The files of testdata/checkpoint-v1 were written in mid-search by 93cd666, and those
// of checkpoint-v2 by f857546. Never regenerate one: every release must resume them.
func TestStoredCheckpointsResume(t *testing.T) {
	for name, id := range map[string]string{"v1/with-id": "ring", "v1/no-id": "", "v2/with-id": "ring", "v2/no-id": ""} {
		t.Run(name, func(t *testing.T) {
			set, target := storedPoints()
			least := lo.Min(lo.Map(set, func(p points.Point, _ int) float64 { return SquaredDistance(target, p) }))
			s := Search(target)
			s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "copy"), ID: id}
			require.NoError(t, os.WriteFile(s.Checkpoint.File, lo.Must(os.ReadFile("testdata/checkpoint-"+name)), 0o600))
			var stored []float64
			s.OnInitialSolution = func(_ points.Point, cost float64) { stored = append(stored, cost) }
			out, err := s.Minimize(t.Context(), Nearest(target, Partition(set, X), s.Solution))
			require.NoError(t, err)
			require.Equal(t, []any{bb.Optimal, least}, []any{out.Status, out.Cost})
			require.Len(t, stored, 1, "the stored solution")
			require.Greater(t, stored[0], least, "the optimum lies in a stored subtree")
		})
	}
}
