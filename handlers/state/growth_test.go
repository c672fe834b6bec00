package state_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/internal/oracle/heap"
	. "github.com/ramify/ramify/logic"
)

func TestALoopUnderKeepRunsInConstantMemory(t *testing.T) {
	const rounds = 20_000
	var early, late int64
	var loop Goal
	loop = Fresh(func(v Term[int]) Goal {
		return Conj(cell.Get(v), With(v, func(n int) Goal {
			switch n {
			case rounds / 10:
				early = heap.Live()
			case rounds:
				late = heap.Live()
				return Eq(x, v)
			}
			return Conj(cell.Put(Val(n+1)), loop)
		}))
	})
	for name, g := range map[string]Goal{
		"alone":             loop,
		"past another Keep": state.NewCell[int]().Keep(0, loop),
		"past an Undo":      state.NewCell[int]().Undo(0, loop),
	} {
		var got []int
		for v, err := range Run(t.Context(), x, cell.Keep(0, g)) {
			require.NoError(t, err)
			got = append(got, v)
		}
		assert.Equal(t, []int{rounds}, got, name)
		assert.Less(t, late-early, int64(4*rounds), "%s: under a word a round", name)
	}
}

func TestAWriteUnderUndoAllocatesLittleAfterManyOthers(t *testing.T) {
	const writes = 2000
	add, all := cell.Update(func(n int) int { return n + 1 }), cell.Get(x)
	for range writes {
		all = Conj(add, all)
	}
	allocations := heap.Allocations(t, func() {
		for v, err := range Run(t.Context(), x, cell.Undo(0, all)) {
			require.NoError(t, err)
			require.Equal(t, writes, v)
		}
	})
	assert.LessOrEqual(t, allocations/writes, 26.0)
}
