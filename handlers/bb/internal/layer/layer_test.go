package layer_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

type point struct{ serial, key, x, y int }

type item = layer.Item[point]

func covers(a, b point) bool { return a.key == b.key && a.x <= b.x && a.y <= b.y }

func byCover(old, arriving *point) (bool, bool) {
	return covers(*old, *arriving), covers(*arriving, *old)
}

func drawItems(t *rapid.T) []item {
	keys, ranks := rapid.IntRange(1, 40).Draw(t, "keys"), rapid.SampledFrom([]float64{0, 1, 2, 3, 4, 5.5, -1, math.Inf(1), math.Inf(-1)})
	return lo.Times(rapid.IntRange(0, 300).Draw(t, "items"), func(i int) item {
		n := rapid.IntRange(0, 64*keys-1).Draw(t, "point")
		p := point{i, n / 64, n / 8 % 8, n % 8}
		return item{Rank: ranks.Draw(t, "rank"), Hash: uint32(p.key/2) * 31, Node: p} // keys collide
	})
}

// gather uses l again, as a beam does.
func gather(t *rapid.T, l *layer.Layer[point], width int, items []item) (kept, dropped []point) {
	l.Drop = func(p *point) { dropped = append(dropped, *p) }
	l.Reset(width)
	for _, it := range items {
		l.Add(&it)
	}
	require.LessOrEqual(t, len(slices.Collect(l.All)), 4*width+32)
	return nodesOf(l.Finish()), dropped
}

func nodesOf(items []item) []point {
	return lo.Map(items, func(it item, _ int) point { return it.Node })
}

func TestALayerKeepsWhatAStableSortPutsFirst(t *testing.T) {
	var l layer.Layer[point]
	proptest.Check(t, 100, func(t *rapid.T) {
		items, width := drawItems(t), rapid.IntRange(1, 60).Draw(t, "width")
		kept, dropped := gather(t, &l, width, items)
		slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(a.Rank, b.Rank) })
		width = min(width, len(items))
		require.ElementsMatch(t, nodesOf(items[:width]), kept)
		require.ElementsMatch(t, nodesOf(items[width:]), dropped)
	})
}

func TestAWideLayerKeepsWhatAQuadraticFilterDoes(t *testing.T) {
	l := layer.Layer[point]{Compare: byCover}
	proptest.Check(t, 100, func(t *rapid.T) {
		items := drawItems(t)
		all := nodesOf(items)
		kept, dropped := gather(t, &l, len(items)+1, items)
		require.Empty(t, dropped)
		require.ElementsMatch(t, lo.Reject(all, func(p point, _ int) bool {
			return lo.SomeBy(all, func(q point) bool { return covers(q, p) && (q.serial < p.serial || !covers(p, q)) })
		}), kept)
	})
}

// A beam's bound rests on this.
func TestANarrowLayerAccountsForEveryNode(t *testing.T) {
	l := layer.Layer[point]{Compare: byCover}
	proptest.Check(t, 200, func(t *rapid.T) {
		items, width := drawItems(t), rapid.IntRange(1, 12).Draw(t, "width")
		kept, dropped := gather(t, &l, width, items)
		require.LessOrEqual(t, len(kept), width)
		known := slices.Concat(kept, dropped)
		require.Empty(t, lo.FindDuplicates(known))
		for _, p := range nodesOf(items) {
			require.True(t, lo.SomeBy(known, func(q point) bool { return covers(q, p) }), "%v is lost", p)
			require.False(t, slices.Contains(kept, p) && lo.SomeBy(kept, func(q point) bool { return q != p && covers(q, p) }), "%v is dominated", p)
		}
	})
}
