package bb_test

import (
	"flag"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

var long = flag.Bool("long", false, "run many more searches, and fill a whole stack")

func endless(w *walk, board [81]int) {
	for range w.Branch(board[0]) {
		endless(w, board)
	}
}

func TestLargeFramesDoNotOverflowTheStack(t *testing.T) {
	if !*long {
		defer debug.SetMaxStack(debug.SetMaxStack(40 << 20))
	}
	s, _ := costs[int]()
	_, err := s.MinimizeWalk(t.Context(), func(w *walk) { endless(w, [81]int{}) })
	assert.ErrorIs(t, err, logic.ErrPendingLimit)
}

// Each search would hold over 100 MB if only its nodes or states were counted.
func TestTheDefaultCapsAllowForSizeAndTheMemoryLimit(t *testing.T) {
	skip.IfShort(t)
	const limit, nodes = 128 << 20, 300_000
	s, x := costs[int]()
	var visited, peak int64
	measure := func() {
		if visited++; visited%(s.MaxNodes/8) == 0 {
			peak = max(peak, heap.Live())
		}
	}
	var branch func(board *[1024]int) logic.Goal
	branch = func(board *[1024]int) logic.Goal {
		return logic.Conj(bb.Bound(board[0]), logic.Delay(func() logic.Goal {
			if measure(); board[0] == 30 {
				return logic.Fail()
			}
			return logic.Disj(branch(&[1024]int{board[0] + 1}), branch(&[1024]int{board[0] + 1}))
		}))
	}
	states := bb.Recursive(x, func(w *walk) {
		for i := range nodes {
			for range w.Branch(0) {
				measure()
				bb.ReachedIn(w, [50]int{i}, 0)
			}
		}
	})
	for _, c := range []struct {
		goal  logic.Goal
		order bb.Order
		nodes int64
	}{{branch(new([1024]int)), bb.BestFirst, 40_000}, {branch(new([1024]int)), bb.Beam, 120_000}, {states, bb.DepthFirst, nodes}} {
		before := heap.Live()
		s.Order, s.MaxNodes, peak = c.order, c.nodes, 0
		was := debug.SetMemoryLimit(before + limit)
		_, err := s.Minimize(t.Context(), c.goal)
		debug.SetMemoryLimit(was)
		require.NoError(t, err)
		assert.Positive(t, peak)
		assert.Less(t, peak-before, int64(limit/2), c.order)
	}
}
