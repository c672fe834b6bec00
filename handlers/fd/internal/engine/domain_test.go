package engine_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func rangesOf(values []int) (ranges []int) {
	for _, v := range values {
		if last := len(ranges) - 1; last > 0 && ranges[last] == v-1 {
			ranges[last] = v
		} else {
			ranges = append(ranges, v, v)
		}
	}
	return ranges
}

func drawSet(t *rapid.T, reach int) []int {
	kept := rapid.SampledFrom([]int{1, 2, 20}).Draw(t, "density")
	salt := rapid.IntRange(1, 1000).Draw(t, "salt")
	return lo.Filter(lo.RangeFrom(-reach, 2*reach), func(v, _ int) bool { return v == 0 || (v*v*salt+v)%23%kept == 0 })
}

// counter notes that it was woken.
type counter struct{ runs *int }

func (c counter) Propagate(*engine.Space) bool { *c.runs++; return true }

func TestADomainIsASet(t *testing.T) {
	proptest.Check(t, 1000, func(t *rapid.T) {
		reach := rapid.SampledFrom([]int{3, 32, 33, 100, 400}).Draw(t, "reach")
		s, values := engine.New(), drawSet(t, reach)
		if rapid.Bool().Draw(t, "far") { // so that it is never a bitmap
			values = slices.Concat([]int{-1 << 30}, values, []int{1 << 30})
		}
		x := s.Add(&engine.Variable{Ranges: rangesOf(values)}, 7)
		values = lo.Map(values, func(v, _ int) int { return v + 7 })
		events := []engine.Event{engine.Fixed, engine.Raised, engine.Lowered, engine.Changed}
		var runs [4]int
		for i, on := range events {
			s.Post(counter{&runs[i]}, engine.Posting{}, engine.Watch{View: x, On: on})
		}
		require.True(t, s.Propagate(t.Context()))
		var marks []lo.Tuple2[engine.Mark, []int]
		near := rapid.IntRange(-reach, reach+10)
		for range 25 {
			a, b := near.Draw(t, "a"), near.Draw(t, "b")
			var ok bool
			var keeps func(v int) bool
			switch rapid.IntRange(0, 11).Draw(t, "act") {
			case 0:
				ok, keeps = s.AtLeast(x, min(a, b)), func(v int) bool { return v >= min(a, b) }
			case 1:
				ok, keeps = s.AtMost(x, max(a, b)), func(v int) bool { return v <= max(a, b) }
			case 2:
				ok, keeps = s.Fix(x, a), func(v int) bool { return v == a }
			case 3, 4:
				ok, keeps = s.Remove(x, a), func(v int) bool { return v != a }
			case 5:
				last := a + b%rapid.SampledFrom([]int{9, 150}).Draw(t, "length")
				ok, keeps = s.RemoveRange(x, a, last), func(v int) bool { return v < a || v > last }
			case 6:
				set := rapid.Uint64().Draw(t, "bits")
				ok, keeps = s.RemoveBits(x, a, set), func(v int) bool { return set>>uint(v-a)&1 == 0 }
			case 7:
				set := drawSet(t, reach)
				ok, keeps = s.Keep(x, rangesOf(set)), func(v int) bool { return slices.Contains(set, v) }
			case 8, 9:
				marks = append(marks, lo.T2(s.Mark(), values))
				continue
			default:
				keeps = func(int) bool { return false }
			}
			left := lo.Filter(values, func(v, _ int) bool { return keeps(v) })
			require.Equal(t, len(left) > 0, ok)
			if last := len(marks) - 1; !ok && last < 0 {
				return
			} else if !ok {
				require.Equal(t, marks[last].B, slices.Collect(s.CloneAt(marks[last].A).Values(x)))
				s.Undo(marks[last].A)
				left, values, marks = marks[last].B, marks[last].B, marks[:last]
			}
			runs = [4]int{}
			require.True(t, s.Propagate(t.Context()))
			changed := len(left) != len(values)
			want := []bool{changed && len(left) == 1, left[0] != values[0], lo.Max(left) != lo.Max(values), changed}
			require.Equal(t, want, lo.Map(runs[:], func(n, _ int) bool { return n > 0 }))
			values = left
			requireSet(t, s, x, values, a)
		}
	})
}

func requireSet(t *rapid.T, s *engine.Space, x engine.View, values []int, v int) {
	require.Equal(t, values, slices.Collect(s.Values(x)))
	require.Equal(t, []int{values[0], lo.Max(values), len(values)}, []int{s.Min(x), s.Max(x), s.Size(x)})
	var ranges []int
	for first, last := range s.Ranges(x) {
		ranges = append(ranges, first, last)
	}
	require.Equal(t, rangesOf(values), ranges)
	i, has := slices.BinarySearch(values, v)
	require.Equal(t, has, s.Has(x, v))
	if i < len(values) {
		require.Equal(t, values[i], s.Next(x, v))
	}
	if has || i > 0 {
		require.Equal(t, values[lo.Ternary(has, i, i-1)], s.Previous(x, v))
	}
	require.Equal(t, lo.SumBy(values, func(n int) uint64 { return 1 << uint(n-v) }), s.Bits(x, v))
}

func TestHolesTakeRoomInProportion(t *testing.T) {
	for _, step := range []int{2, 100_000} {
		const holes = 5000
		s := engine.New()
		x := s.NewVariable(0, step*(holes+1))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		start := s.Mark()
		for i := range holes {
			s.Mark()
			s.Remove(x, step*(1+i*37%holes))
		}
		runtime.ReadMemStats(&after)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(2000*holes))
		require.Equal(t, step*(holes+1)+1-holes, s.Size(x))
		require.True(t, lo.EveryBy(lo.RangeFrom(1, holes), func(i int) bool { return !s.Has(x, step*i) && s.Has(x, step*i+1) }))
		s.Undo(start)
		require.Equal(t, step*(holes+1)+1, s.Size(x))
	}
}
