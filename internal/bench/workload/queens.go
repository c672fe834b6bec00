package workload

import (
	"context"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/bench/puzzle"
)

// PlainQueens counts the ways to place n queens, by Go recursion on one slice.
func PlainQueens(n int) int { return placeQueens(n, make([]int, 0, n)) }

func placeQueens(n int, placed []int) (ways int) {
	if len(placed) == n {
		return 1
	}
	for column := range n {
		if !puzzle.Attacked(placed, column) {
			ways += placeQueens(n, append(placed, column))
		}
	}
	return ways
}

// WalkQueens counts them by the same recursion, reading each from bb.Search.AllWalk.
func WalkQueens(ctx context.Context, n, workers int) (ways int, _ error) {
	root := func(w *bb.Walk[[]int, int]) { walkQueens(w, n, make([]int, 0, n)) }
	for _, err := range (bb.Search[[]int, int]{Workers: workers}).AllWalk(ctx, root) {
		if ways++; err != nil {
			return 0, err
		}
	}
	return ways, nil
}

func walkQueens(w *bb.Walk[[]int, int], n int, placed []int) {
	if len(placed) == n {
		w.Found(placed)
		return
	}
	for column := range n {
		if !puzzle.Attacked(placed, column) {
			for range w.Branch(0) {
				walkQueens(w, n, append(placed, column))
			}
		}
	}
}
