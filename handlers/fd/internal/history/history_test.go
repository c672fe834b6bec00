package history

import (
	"context"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// A removal takes a value from every variable, and counts that it has.
type removal struct {
	value   int
	applied *int
}

func (r removal) Apply(s *engine.Space) bool {
	*r.applied++
	return lo.EveryBy(lo.RangeFrom(1, s.Variables()-1), func(id int) bool { return s.Remove(engine.View{ID: int32(id)}, r.value) })
}

func started(most int) *History[removal] {
	s, h := engine.New(), new(History[removal])
	for range 20 {
		s.NewVariable(0, most)
	}
	h.Start(s)
	h.spare = 0
	return h
}

func TestEveryStateComesBack(t *testing.T) {
	proptest.Check(t, 50, func(t *rapid.T) {
		const most = 300
		h, applied := started(most), 0
		check := func(s *engine.Space, depth int) {
			taken := lo.Map(h.Steps[:depth], func(r removal, _ int) int { return r.value })
			require.Equal(t, lo.Without(lo.Range(most+1), taken...), slices.Collect(s.Values(engine.View{ID: 7})))
		}
		for range 8 {
			for i := range rapid.IntRange(0, 100).Draw(t, "steps") {
				step := removal{(len(h.Steps)*7 + i) % most, &applied}
				h.Push(step)
				require.True(t, step.Apply(h.Space))
			}
			depth := rapid.IntRange(0, len(h.Steps)).Draw(t, "read")
			past, ok := h.CloneAt(depth)
			if !ok {
				fork := h.Fork()
				require.True(t, fork.Back(t.Context(), depth))
				past = fork.Space
			}
			check(past, depth)
			depth = len(h.Steps) - rapid.IntRange(0, len(h.Steps)).Draw(t, "back")
			require.True(t, h.Back(t.Context(), depth))
			check(h.Space, depth)
		}
	})
}

func TestALongBranchKeepsFewCopiesAndIsUnwoundInFewPasses(t *testing.T) {
	const n = 5000
	h, applied := started(n), 0
	for v := range n {
		h.Push(removal{v, &applied})
		h.Steps[v].Apply(h.Space)
	}
	require.Less(t, len(h.snapshots), 25)
	require.Less(t, len(h.marks), 20)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	fork := h.Fork()
	require.False(t, fork.Back(ended, h.snapshots[1].depth-1))
	require.ErrorIs(t, fork.Space.Err, context.Canceled)

	for depth := n - 1; depth >= 0; depth-- {
		require.True(t, h.Back(t.Context(), depth))
		require.Equal(t, depth, h.Space.Min(engine.View{ID: 1}))
	}
	require.Less(t, applied, 10*n)
}
