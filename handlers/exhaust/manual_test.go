package exhaust_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/exhaust"
)

func TestBinarySearchFindsTheFirst(t *testing.T) {
	exhaust.Check(t, func(t *exhaust.T) {
		list := exhaust.SliceOf(t.Label("list"), 0, 5, func() int { return t.Int(0, 3) })
		x := t.Label("x").Int(0, 3)
		t.Assume(slices.IsSorted(list))

		at, found := slices.BinarySearch(list, x)
		assert.Equal(t, slices.Contains(list, x), found)
		assert.NotContains(t, list[:at], x)
	}, exhaust.Options{})
}
