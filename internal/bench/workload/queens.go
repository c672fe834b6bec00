package workload

import "github.com/ramify/ramify/internal/bench/puzzle"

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
