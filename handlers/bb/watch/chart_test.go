package watch

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
)

func TestThinningKeepsTheShape(t *testing.T) {
	const steps = 50_000
	truth := func(at time.Duration) int { return -int(at) - lo.Ternary(at >= 12_345, steps, 0) }
	var s series[int]
	for at := range time.Duration(steps) {
		s.add(at, truth(at))
	}
	assert.Contains(t, s, step[int]{12_345, truth(12_345)}, "the one large step")
	for i, step := range s[1:] {
		assert.Equal(t, truth(step.at), step.cost)
		assert.Less(t, step.at-s[i].at, time.Duration(steps/50))
	}
}

func TestAnEarlyTerribleSolutionIsOffTheScale(t *testing.T) {
	s, _ := scaleFor(100, series[int]{{0, 1e9}, {1, 130}, {2, 110}, {60, 105}}, series[int]{{0, 100}})
	assert.Equal(t, scale[int]{100, 130}, s)
	s, _ = scaleFor(100, series[int]{{0, 1e9}, {1, 103}, {2, 101}, {3, 100}})
	assert.Equal(t, scale[int]{100, 103}, s)
}

func TestMarksAreRound(t *testing.T) {
	assert.Equal(t, []int{-10, 0, 10, 20}, scale[int]{-13, 29}.marks())
	assert.Equal(t, []int8{-100, -50, 0, 50, 100}, scale[int8]{-128, 127}.marks())
	assert.Equal(t, []int64{1<<62 + 1, 1<<62 + 2}, scale[int64]{1<<62 + 1, 1<<62 + 2}.marks())
	assert.Equal(t, []float64{0.5, 1, 1.5, 2}, scale[float64]{0.1, 2.2}.marks())
	assert.Equal(t, []mark{{0, "0"}, {40, "1 min"}, {80, "2 min"}}, timeMarks(150*time.Second))
}

func anyReportsCanBeDrawn[C bb.Number](t *testing.T, costs *rapid.Generator[C]) {
	rapid.Check(t, func(t *rapid.T) {
		var page Page[int, C]
		counts := rapid.SliceOfN(rapid.Int64(), 0, 4)
		for _, elapsed := range slices.Sorted(slices.Values(counts.Draw(t, "times"))) {
			page.Progress(bb.Progress[C]{
				Elapsed: time.Duration(elapsed), Best: costs.Draw(t, "best"), Found: true, Bound: costs.Draw(t, "bound"), Bounded: true,
				Left: time.Duration(elapsed), Estimated: true,
				Depths: &bb.Depths{Nodes: counts.Draw(t, "nodes"), Pruned: counts.Draw(t, "pruned"), Step: rapid.IntRange(0, 1<<20).Draw(t, "step")},
			})
		}
		require.NotContains(t, saved(t, &page), "NaN")
		for _, c := range lo.Compact([]*chart{page.reading().costChart(), page.reading().depthChart()}) {
			require.NotEmpty(t, c.Y)
			for _, m := range slices.Concat(c.X, c.Y) {
				require.InDelta(t, 50, m.At, 50.001)
			}
		}
	})
}

func TestAnyReportsCanBeDrawn(t *testing.T) {
	anyReportsCanBeDrawn(t, rapid.Int64())
	anyReportsCanBeDrawn(t, rapid.Uint8())
	anyReportsCanBeDrawn(t, rapid.Float64Range(math.Inf(-1), math.Inf(1)))
}

func TestRoundingNeverFlatters(t *testing.T) {
	assert.Equal(t, []string{"0%", "0.01%", "7.00%", "1.2k%"}, []string{gapText(0), gapText(1e-18), gapText(0.07), gapText(12)})
	assert.Equal(t, []string{"under 0.1%", "2.5%", "99%"}, []string{shareText(1e-9), shareText(0.0259), shareText(0.9999)})
	assert.Equal(t, []string{"about 90 s", "about 3 h", "centuries"}, []string{leftText(90 * time.Second), leftText(170 * time.Minute), leftText(math.MaxInt64)})
	assert.Equal(t, []string{"59.9 s", "1h 01m"}, []string{elapsedText(time.Minute - 1), elapsedText(3661 * time.Second)})
	assert.Equal(t, []string{"1M", "-123,456"}, []string{compact(999_999), grouped(-123456)})
}
