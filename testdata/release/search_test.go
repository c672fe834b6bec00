package release_test

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/logic"
)

// A board is the 8-puzzle, row by row. Tile t belongs on square t, and 0 is the blank.
type board [9]int

func distance(a, b int) int { return max(a/3-b/3, b/3-a/3) + max(a%3-b%3, b%3-a%3) }

// manhattan never overestimates, since a move takes one tile one square.
func (b board) manhattan() (sum float64) {
	for square, tile := range b {
		if tile != 0 {
			sum += float64(distance(square, tile))
		}
	}
	return sum
}

// solve holds when sliding the tiles in moves, in turn, puts b in order.
func solve(b board, blank int, moves logic.Term[[]int]) logic.Goal {
	if b.manhattan() == 0 {
		return logic.Eq(moves, logic.Nil[int]())
	}
	return logic.Range(0, 9, func(from int) logic.Goal {
		if distance(from, blank) != 1 {
			return logic.Fail()
		}
		next := b
		next[blank], next[from] = b[from], 0
		return logic.Fresh(func(rest logic.Term[[]int]) logic.Goal {
			return logic.Conj(
				search.StepTo(next, 1, next.manhattan()),
				logic.Eq(moves, logic.Cons(logic.Val(b[from]), rest)),
				solve(next, from, rest))
		})
	})
}

func ExampleCheapestFirst() {
	moves := logic.Var[[]int]()
	puzzle := solve(board{7, 2, 4, 5, 0, 6, 8, 3, 1}, 4, moves)
	plans, err := findall.First(context.Background(), 1, moves, search.CheapestFirst(puzzle))
	fmt.Println(len(plans[0]), "moves", err)
	// Output: 26 moves <nil>
}

func ExampleDeepening() {
	moves := logic.Var[[]int]()
	puzzle := solve(board{1, 4, 2, 3, 7, 5, 6, 8, 0}, 8, moves)
	fmt.Println(findall.First(context.Background(), 1, moves, search.Deepening(puzzle)))
	// Output: [[8 7 4 1]] <nil>
}

// words holds for each word of a and b that starts with prefix.
func words(prefix string, w logic.Term[string]) logic.Goal {
	return logic.Disj(logic.Eq(w, logic.Val(prefix)), logic.Each([]string{"a", "b"}, func(letter string) logic.Goal {
		return logic.Conj(search.Step(), words(prefix+letter, w))
	}))
}

func ExampleBreadthFirst() {
	w := logic.Var[string]()
	fmt.Println(findall.First(context.Background(), 5, w, search.BreadthFirst(words(">", w))))
	// Output: [> >a >b >aa >ab] <nil>
}

func ExampleInterleave() {
	n := logic.Var[int]()
	odd := logic.Range(0, math.MaxInt, func(i int) logic.Goal {
		return logic.Conj(search.Step(), logic.Eq(n, logic.Val(2*i+1)))
	})
	// The step before odd lets the endless choice be put aside as a whole.
	oddOrTwo := logic.Disj(logic.Conj(search.Step(), odd), logic.Eq(n, logic.Val(2)))
	even := logic.Conj(oddOrTwo, logic.Guard(n, func(n int) bool { return n%2 == 0 }))
	fmt.Println(findall.First(context.Background(), 1, n, search.Interleave(even)))
	// Output: [2] <nil>
}

func ExampleDepthLimit() {
	w := logic.Var[string]()
	fmt.Println(findall.All(context.Background(), w, search.DepthLimit(1, words(">", w))))
	// Output: [> >a >b] search: cut off at a limit
}

func ExampleIfCutOff() {
	w := logic.Var[string]()
	short := search.IfCutOff(search.DepthLimit(1, words(">", w)), logic.Eq(w, logic.Val("and more")))
	all, err := findall.All(context.Background(), w, short)
	fmt.Println(strings.Join(all, ", "), err)
	// Output: >, >a, >b, and more <nil>
}

func ExampleDiscrepancy() {
	w := logic.Var[string]()
	three := logic.Conj(search.DepthLimit(3, words("", w)), logic.Guard(w, func(w string) bool { return len(w) == 3 }))
	fmt.Println(findall.All(context.Background(), w, search.Discrepancy(1, three)))
	// Output: [aaa aab aba baa] search: cut off at a limit
}
