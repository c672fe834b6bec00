package bb_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

var price = [3][3]int{{9, 2, 7}, {6, 4, 3}, {5, 8, 1}} // of each worker, for each job

func totalPrice(jobs [3]int) int { return price[0][jobs[0]] + price[1][jobs[1]] + price[2][jobs[2]] }

func assign(w *bb.Walk[[3]int, int], worker, taken, cost int, jobs [3]int) {
	if worker == len(price) {
		w.Found(jobs)
		return
	}
	for job, extra := range price[worker] {
		if taken&(1<<job) == 0 {
			jobs[worker] = job
			for range w.Branch(cost + extra) {
				assign(w, worker+1, taken|1<<job, cost+extra, jobs)
			}
		}
	}
}

// assignment is assign in combinators.
func assignment(worker, taken, cost int, jobs [3]int, result logic.Term[[3]int]) logic.Goal {
	if worker == len(price) {
		return logic.Eq(result, logic.Val(jobs))
	}
	return logic.Range(0, len(price), func(job int) logic.Goal { // try each job
		jobs, cost := jobs, cost+price[worker][job]
		jobs[worker] = job
		return logic.Conj(logic.When(taken&(1<<job) == 0), bb.Bound(cost), assignment(worker+1, taken|1<<job, cost, jobs, result))
	})
}

// Three workers get a job each, at least cost.
func ExampleSearch_MinimizeWalk() {
	search := bb.Search[[3]int, int]{Cost: totalPrice}
	best, err := search.MinimizeWalk(context.Background(), func(w *bb.Walk[[3]int, int]) { assign(w, 0, 0, 0, [3]int{}) })
	fmt.Println(best.Status, best.Solution, best.Cost, err)
	// Output: optimal [1 0 2] 9 <nil>
}

// A recursion is a goal, with the answers and the nodes of its combinators.
func ExampleRecursive() {
	jobs := logic.Var[[3]int]()
	search := bb.Search[[3]int, int]{Solution: jobs, Cost: totalPrice}
	for _, model := range []logic.Goal{
		bb.Recursive(jobs, func(w *bb.Walk[[3]int, int]) { assign(w, 0, 0, 0, [3]int{}) }),
		assignment(0, 0, 0, [3]int{}, jobs),
	} {
		best, err := search.Minimize(context.Background(), model)
		fmt.Println(best.Solution, best.Nodes, search.CheckMinimize(context.Background(), model), err)
	}
	// Output:
	// [1 0 2] 13 <nil> <nil>
	// [1 0 2] 13 <nil> <nil>
}

// A branch that knows the best cost need not offer what cannot beat it.
func ExampleWithBest() {
	x := logic.Var[int]()
	multiples := func(of int) logic.Goal {
		return bb.WithBest(func(best int, found bool) logic.Goal {
			if !found {
				best = 1000
			}
			fmt.Println("multiples of", of, "below", best)
			return logic.Range(100, best, func(n int) logic.Goal {
				return logic.Conj(logic.When(n%of == 0), logic.Eq(x, logic.Val(n)))
			})
		})
	}
	search := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }}
	best, err := search.Minimize(context.Background(), logic.Each([]int{37, 13}, multiples))
	fmt.Println(best.Status, best.Cost, err)
	// Output:
	// multiples of 37 below 1000
	// multiples of 13 below 111
	// optimal 104 <nil>
}

// The children come in a random order, which each replay repeats.
func ExampleWalk_Decide() {
	costs := []int{7, 4, 9, 5}
	search := bb.Search[int, int]{Cost: func(i int) int { return costs[i] }, Order: bb.BestFirst, Workers: 2}
	best, err := search.MinimizeWalk(context.Background(), func(w *bb.Walk[int, int]) {
		first := w.Decide(func() int { return rand.IntN(len(costs)) })
		for step := range costs {
			i := (first + step) % len(costs)
			for range w.Branch(costs[i]) {
				w.Found(i)
			}
		}
	})
	fmt.Println(best.Status, best.Solution, err)
	// Output: optimal 1 <nil>
}
