package logic_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

func TestCachedKeysTellPartsOfLongValuesApart(t *testing.T) {
	var cache KeyCache
	proptest.Check(t, 200, func(t *rapid.T) {
		// Pieces of one length are often equal, or else differ in one place.
		size := rapid.IntRange(1, 70).Draw(t, "size") * rapid.SampledFrom([]int{1, 16}).Draw(t, "scale")
		items := make([]byte, 3*size)
		items[rapid.IntRange(0, len(items)-1).Draw(t, "odd one")] = 1
		text := string(items)
		keys, pieces := map[Key]string{}, map[string]Key{}
		for range 8 {
			from := rapid.IntRange(0, 2*size).Draw(t, "from")
			to := rapid.SampledFrom([]int{from + size, len(items)}).Draw(t, "to")
			piece := text[from:to]
			key := lo.Must(CachedKey(PairOf(Val(items[from:to]), Val(piece)), nil, &cache))
			cells := List(lo.Map(items[from:to], func(b byte, _ int) Term[byte] { return Val(b) })...)
			require.Equal(t, lo.Must(PairOf(cells, Val(strings.Clone(piece))).Key(nil)), key)
			for _, head := range []byte{0, 1} {
				longer := Cons(Val(head), Val(items[from:to]))
				require.Equal(t, append([]byte{head}, piece...), lo.Must(Compact(longer, &cache).Value(nil)))
				require.Equal(t, lo.Must(longer.Key(nil)), lo.Must(CachedKey(longer, nil, &cache)))
			}
			require.Equal(t, piece, lo.ValueOr(keys, key, piece))
			require.Equal(t, key, lo.ValueOr(pieces, piece, key))
			keys[key], pieces[piece] = piece, key
		}
	})
}

func TestALongValueKeysByEveryItem(t *testing.T) {
	var cache KeyCache
	keys := map[Key]bool{}
	const size = 600
	for i := range size {
		items := make([]byte, size)
		items[i] = 1
		keys[lo.Must(CachedKey(Val(items), nil, &cache))] = true
		keys[lo.Must(CachedKey(Val(string(items)), nil, &cache))] = true
	}
	assert.Len(t, keys, 2*size)
}

func TestACacheHidesNoError(t *testing.T) {
	type box struct{ inside Term[int] }
	var cache KeyCache
	x := Var[int]()
	boxes := Val(append(slices.Repeat([]box{{Val(0)}}, 99), box{x}))
	loop := make([]any, 100)
	loop[70] = loop[20:]
	for in, err := range Solve(t.Context(), Eq(x, Val(1))) {
		require.NoError(t, err)
		for range 2 {
			assert.ErrorIs(t, lo.T2(CachedKey(boxes, in, &cache)).B, ErrMisuse)
			assert.ErrorIs(t, lo.T2(CachedKey(Val(loop), in, &cache)).B, ErrCyclic)
		}
	}
}

func TestCompactKeepsVariables(t *testing.T) {
	x := Var[int]()
	list := List(Val(1), x, Val(3), Val(4))
	for got, err := range Run(t.Context(), Compact(list, nil), Eq(x, Val(2))) {
		require.NoError(t, err)
		assert.Equal(t, []int{1, 2, 3, 4}, got)
	}
	assert.Equal(t, lo.Must(list.Key(nil)), lo.Must(CachedKey(Compact(list, nil), nil, nil)))
	assert.ErrorIs(t, lo.T2(Compact(List(Term[int]{}), nil).Key(nil)).B, ErrMisuse)
}
