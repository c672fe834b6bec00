package deep

import (
	"math"
	"reflect"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type link struct {
	value int
	next  *link
}

// ring is a cycle of n links, which DeepEqual cannot tell from one of another length.
func ring(n, value int) *link {
	links := make([]link, n)
	for i := range links {
		links[i] = link{value, &links[(i+1)%n]}
	}
	return &links[0]
}

func TestHashAgreesWithDeepEqual(t *testing.T) {
	// Each call makes the same values in other memory, and no two of one call are equal.
	values := func(zero float64, size int) []any {
		slice, table := []any{1, nil}, map[string]any{"a": 1}
		slice[1], table["self"] = slice, table
		squares := func(last int) map[int][]int {
			return lo.SliceToMap(append(lo.Range(500), last), func(i int) (int, []int) { return i, []int{i * i} })
		}
		return []any{
			nil, true, "a", "b", 7, uint8(8), 1.5, []float64{zero}, [2]float32{float32(zero), 1}, map[float64]int{zero: 1},
			[]int{1, 2}, []int{2, 1}, [][]int{{1}, {2}}, [][]int{{1, 2}, {}}, append(lo.Range(1000), 1), append(lo.Range(1000), 2),
			squares(500), squares(501), map[int]int{1: 2, 3: 4}, map[int]int{1: 4, 3: 2},
			lo.ToPtr(3), lo.ToPtr(lo.ToPtr(4)), link{5, &link{value: 6}}, link{5, &link{value: 7}}, ring(size, 1), ring(size, 2), slice, table,
		}
	}
	some, same := values(0, 1), values(math.Copysign(0, -1), 3)
	for i := range some {
		require.True(t, reflect.DeepEqual(some[i], same[i]), "value %d", i)
		assert.Equal(t, Hash(some[i]), Hash(same[i]), "value %d", i)
	}
	assert.Empty(t, lo.FindDuplicates(lo.Map(some, func(v any, _ int) uint64 { return Hash(v) })))
}
