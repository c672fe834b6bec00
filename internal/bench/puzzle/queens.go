// Package puzzle states three classic puzzles as goals, for examples and benchmarks.
package puzzle

import "github.com/ramify/ramify/logic"

// Queens holds when columns gives, row by row, the places of n queens on an n by
// n board of which none attacks another.
func Queens(n int, columns logic.Term[[]int]) logic.Goal {
	var place func(placed []int) logic.Goal
	place = func(placed []int) logic.Goal {
		row := len(placed)
		if row == n {
			return logic.Eq(columns, logic.Val(placed))
		}
		return logic.Range(0, n, func(column int) logic.Goal {
			if Attacked(placed, column) {
				return logic.Fail()
			}
			// The full slice expression makes append copy: branches share placed.
			return place(append(placed[:row:row], column))
		})
	}
	return place(nil)
}

// Attacked reports whether a queen in the next row, at column, is attacked.
func Attacked(placed []int, column int) bool {
	for row, other := range placed {
		if apart := len(placed) - row; other == column || other == column-apart || other == column+apart {
			return true
		}
	}
	return false
}
