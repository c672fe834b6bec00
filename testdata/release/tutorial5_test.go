package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

type loadsTutorial5 struct{ a, b int }

func shareTutorial5(jobs []int, l loadsTutorial5, result logic.Term[loadsTutorial5]) logic.Goal {
	return logic.Conj(bb.Bound(max(l.a, l.b)), logic.Delay(func() logic.Goal {
		if len(jobs) == 0 {
			return logic.Eq(result, logic.Val(l))
		}
		return logic.Disj(shareTutorial5(jobs[1:], loadsTutorial5{l.a + jobs[0], l.b}, result), shareTutorial5(jobs[1:], loadsTutorial5{l.a, l.b + jobs[0]}, result))
	}))
}

func Example_tutorial5() {
	ctx, result := context.Background(), logic.Var[loadsTutorial5]()
	model := shareTutorial5([]int{19, 17, 13, 9, 6, 5}, loadsTutorial5{}, result)
	search := bb.Search[loadsTutorial5, int]{Solution: result, Cost: func(l loadsTutorial5) int { return max(l.a, l.b) }}
	best, err := search.Minimize(ctx, model)
	fmt.Println(best.Status, best.Cost, err)
	// Output:
	// optimal 35 <nil>
}
