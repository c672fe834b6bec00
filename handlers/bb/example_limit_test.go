package bb_test

import (
	"context"
	"fmt"
	"time"

	"github.com/ramify/ramify/handlers/bb"
)

// Under a time limit, the outcome says how good its solution is known to be.
func ExampleOutcome_Gap_timeLimit() {
	search := bb.Search[int, int]{Cost: func(n int) int { return n }, StopAtFirst: true}
	root := func(w *bb.Walk[int, int]) {
		for _, child := range []struct{ bound, cost int }{{8, 10}, {9, 9}} {
			for range w.Branch(child.bound) {
				w.Found(child.cost)
			}
		}
	}

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	out, err := search.MinimizeWalk(ctx, root)
	if err == nil && out.Found() && out.Bounded {
		fmt.Printf("%v: cost %d, within %.0f%% of the best\n", out.Status, out.Cost, 100*out.Gap())
	}
	// Output: feasible: cost 10, within 10% of the best
}
