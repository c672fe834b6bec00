package backend_test

import (
	"context"
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

// When maximising, the greater number has the lower Cost.
func ExampleCostOf() {
	better, worse := backend.CostOf(7.5, backend.Maximize), backend.CostOf(2.0, backend.Maximize)
	fmt.Println(better < worse, backend.NumberOf[float64](better, backend.Maximize))
	// Output: true 7.5
}

// One search stops early and lists its open subtrees. Another, which could be in another
// process, finishes them.
func ExampleShare() {
	x := logic.Var[int]()
	model := logic.Range(0, 100, func(i int) logic.Goal { return logic.Conj(bb.Bound(0), logic.Eq(x, logic.Val(i))) })
	search := bb.Search[int, int]{Solution: x, Cost: func(i int) int { return 1 + (i-70)*(i-70) }, MaxNodes: 60}

	open := []backend.Place[int]{{}} // the whole goal
	for len(open) > 0 {
		search.Share = &backend.Share[int]{Subtrees: open, OnAccount: func(a backend.Account[int]) bool {
			open = slices.Concat(a.Given, a.Kept)
			return true
		}}
		best, err := search.Minimize(context.Background(), model)
		if err != nil {
			panic(err)
		}
		fmt.Println(best.Solution, best.Reason)
	}
	// Output:
	// 58 node limit
	// 70 finished
}
