package calls_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

type node = calls.Node

var scale = costs.ScaleOf[int16](backend.Minimize)

// drawParts returns disjoint parts beneath parent, in order.
func drawParts(t *rapid.T, parent *node) (parts []*node) {
	call, values := int64(-1), []uint64(nil)
	for left := rapid.IntRange(1, 3).Draw(t, "calls"); left > 0; left-- {
		call += rapid.Int64Range(1, 1<<40).Draw(t, "step")
		values = slices.Concat(values, rapid.SliceOfN(rapid.Uint64(), 0, 2).Draw(t, "values"))
		n := &node{Parent: parent, Depth: parent.Depth + 1, Call: call, Values: values, Own: backend.Cost(rapid.Int16().Draw(t, "bound"))}
		if n.Depth < 4 && rapid.Bool().Draw(t, "entered") {
			parts = append(parts, drawParts(t, n)...)
			continue
		}
		n.Label = backend.Cost(rapid.Int16().Draw(t, "label"))
		n.Kind = calls.Kind(rapid.IntRange(0, lo.Ternary(left == 1, 2, 1)).Draw(t, "kind")) // nothing follows a Rest
		parts = append(parts, n)
	}
	return parts
}

// spelled returns all that is stored of each part.
func spelled(parts []*node) []string {
	return lo.Map(parts, func(n *node, _ int) string {
		text := fmt.Sprint(n.Kind, n.Label)
		for ; n.Parent != nil; n = n.Parent {
			text += fmt.Sprint(" in ", n.Depth, n.Call, lo.Ternary(n.Kind == calls.Rest, 0, n.Own), n.Values)
		}
		return text
	})
}

func TestDecodeUndoesEncode(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		parts := drawParts(t, new(node))
		back, err := calls.Decode(scale, new(node), calls.Encode(scale, rapid.Permutation(parts).Draw(t, "order")))
		require.NoError(t, err)
		require.Equal(t, spelled(parts), spelled(back))
	})
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte{})
	f.Add([]byte{0, 1, 2, 5, 0, 0, 0})
	f.Add([]byte{0, 2, 0, 5, 1, 4, 1, 9, 0, 5, 0, 1, 2, 1, 6, 3, 6, 2, 1, 7, 0, 1, 2, 4, 2, 0, 1, 8})
	f.Add([]byte{0, 1, 0, 5, 3, 5, 0, 0, 1, 0, 5, 3, 5, 0})
	f.Add([]byte{0, 100, 0, 5, 0, 5, 100})
	f.Fuzz(func(t *testing.T, data []byte) {
		var words []uint64
		for word, size := binary.Uvarint(data); size > 0; word, size = binary.Uvarint(data) {
			words, data = append(words, word), data[size:]
		}
		parts, err := calls.Decode(scale, new(node), words)
		if err != nil {
			require.ErrorIs(t, err, logic.ErrReplay)
			return
		}
		again, err := calls.Decode(scale, new(node), calls.Encode(scale, parts))
		require.NoError(t, err)
		require.Equal(t, spelled(parts), spelled(again))
	})
}
