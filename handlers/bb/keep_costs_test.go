package bb_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
)

// tiesAmong holds Ties to a plain filter, for each run of some ascending costs, with each cost
// offered twice beneath an exact bound. It stops each search once, and resumes it.
func tiesAmong[C bb.Number](t *testing.T, ascending ...C) {
	for _, run := range lo.CrossJoin2(lo.Range(len(ascending)), []int{1, 2, 3}) {
		once := lo.Slice(ascending, run.A, run.A+run.B)
		costs := slices.Concat(once, once)
		root := func(w *bb.Walk[int, C]) {
			for i, cost := range costs {
				for range w.Branch(cost) {
					w.Found(i)
				}
			}
		}
		for _, c := range lo.CrossJoin2([]bool{false, true}, []int{1, 3}) {
			maximize, keep := c.Unpack()
			s := bb.Search[int, C]{Cost: func(i int) C { return costs[i] }, Keep: keep, Ties: true}
			if run.B == 2 {
				s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "ties"), ID: "ties"}
			}
			var out bb.Outcome[int, C]
			for _, s.MaxNodes = range []int64{2, 0} {
				out = lo.Must(lo.Ternary(maximize, s.MaximizeWalk, s.MinimizeWalk)(t.Context(), root))
			}
			want := lo.Filter(lo.Range(len(costs)), func(i, _ int) bool {
				return lo.CountBy(costs, func(c C) bool { return c != costs[i] && c > costs[i] == maximize }) < keep
			})
			assert.Equal(t, bb.Optimal, out.Status, "%T %v, maximize %t, Keep %d", costs, costs, maximize, keep)
			assert.ElementsMatch(t, want, out.Solutions(), "%T %v, maximize %t, Keep %d", costs, costs, maximize, keep)
		}
	}
}

func TestTiesAtTheEndsOfACostType(t *testing.T) {
	tiesAmong[uint8](t, 0, 1, 254, 255)
	tiesAmong(t, math.MinInt, math.MinInt+1, math.MaxInt-1, math.MaxInt)
	tiesAmong(t, math.Inf(-1), -math.MaxFloat64, -1e300, 0, math.SmallestNonzeroFloat64, 1e300, math.MaxFloat64, math.Inf(1))
	tiesAmong(t, float32(math.Inf(-1)), -math.MaxFloat32, 0, 1, math.Nextafter32(1, 2), math.MaxFloat32, float32(math.Inf(1)))
}

// An edge is the same in either direction.
type edge [2]byte

func (e edge) SolutionKey() string { return string([]byte{min(e[0], e[1]), max(e[0], e[1])}) }

func TestSolutionsWithOneKeyCountAsOne(t *testing.T) {
	s := bb.Search[edge, int]{Cost: func(e edge) int { return int(e[0] + e[1]) }, Keep: 3, Ties: true, WarmStart: []edge{{3, 0}}}
	out, err := s.MinimizeWalk(t.Context(), func(w *bb.Walk[edge, int]) {
		for i := range byte(16) {
			if e := (edge{i / 4, i % 4}); e[0] != e[1] {
				for range w.Branch(s.Cost(e)) {
					w.Found(e)
				}
			}
		}
	})
	require.NoError(t, err)
	assert.Equal(t, []edge{{0, 1}, {0, 2}, {3, 0}, {1, 2}}, out.Solutions())
}
